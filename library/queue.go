package library

import (
	"context"
	"slices"
	"sync"
)

// queue shares some slots for heavy work fairly. A free slot goes to the waiting user
// who holds the fewest, and the last only to one who holds none, so nobody can fill them all.
type queue struct {
	mutex       sync.Mutex
	slots, busy int
	running     map[string]int
	queued      map[string]int
	waiting     []*ticket
}

type ticket struct {
	user    string
	granted chan struct{}
}

func newQueue(slots int) *queue {
	return &queue{slots: slots, running: map[string]int{}, queued: map[string]int{}}
}

func add(counts map[string]int, user string, change int) {
	if counts[user] += change; counts[user] == 0 {
		delete(counts, user)
	}
}

// grant needs the mutex.
func (q *queue) grant() {
	for q.busy < q.slots && len(q.waiting) > 0 {
		next := slices.MinFunc(q.waiting, func(a, b *ticket) int { return q.running[a.user] - q.running[b.user] })
		if q.busy == q.slots-1 && q.running[next.user] > 0 {
			return
		}
		q.withdraw(next)
		q.busy++
		add(q.running, next.user, 1)
		close(next.granted)
		// Among users who hold as many slots, the one who was just served goes last.
		slices.SortStableFunc(q.waiting, func(a, b *ticket) int { return count(a.user == next.user) - count(b.user == next.user) })
	}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (q *queue) withdraw(t *ticket) {
	q.waiting = slices.DeleteFunc(q.waiting, func(other *ticket) bool { return other == t })
	add(q.queued, t.user, -1)
}

func (q *queue) join(user string) (*ticket, error) {
	const mostWaiting = 1000
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.queued[user] >= mostWaiting {
		return nil, failf(ErrRateLimited, "you have %d pieces of heavy work waiting already; let some finish", mostWaiting)
	}
	t := &ticket{user, make(chan struct{})}
	q.waiting = append(q.waiting, t)
	add(q.queued, user, 1)
	q.grant()
	return t, nil
}

func (q *queue) leave(t *ticket) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	select {
	case <-t.granted:
		q.busy--
		add(q.running, t.user, -1)
	default:
		q.withdraw(t)
	}
	q.grant()
}

// inTurn runs work when the queue has a slot for the caller.
func inTurn[T any](ctx context.Context, q *queue, c *Caller, work func() (T, error)) (none T, _ error) {
	t, err := q.join(c.User.Name)
	if err != nil {
		return none, err
	}
	defer q.leave(t)
	select {
	case <-t.granted:
		return work()
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// Load returns how many evaluations are running, and how many wait.
func (s *Service) Load() (running, waiting int) {
	s.evaluations.mutex.Lock()
	defer s.evaluations.mutex.Unlock()
	return s.evaluations.busy, len(s.evaluations.waiting)
}
