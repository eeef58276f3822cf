package library

import (
	"errors"
	"testing"

	"espalier/internal/graphtest"
)

func TestAQueueServesUsersInTurnAndIsBounded(t *testing.T) {
	q := newQueue(3)
	var tickets []*ticket
	for _, user := range "aaaabbc" {
		tickets = append(tickets, graphtest.Must(q.join(string(user))))
	}
	expect := func(want string) {
		t.Helper()
		got := ""
		for _, ticket := range tickets {
			select {
			case <-ticket.granted:
				got += ticket.user
			default:
				got += "-"
			}
		}
		if got != want {
			t.Errorf("granted %s, want %s", got, want)
		}
	}
	expect("aa--b--")
	q.leave(tickets[0])
	expect("aa--b-c")
	q.leave(tickets[2])
	q.leave(tickets[1])
	expect("aa-ab-c")
	var err error
	for range 1001 {
		_, err = q.join("a")
	}
	if !errors.Is(err, ErrRateLimited) {
		t.Errorf("got %v", err)
	}
}
