package family

import (
	"container/heap"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// Ranking lists the sets of a family from the best on, making only as many as
// are asked for (Huang and Chiang's lazy k-best). The order is the same on every run.
type Ranking struct {
	forest     *Forest
	meter      *budget.Meter
	ring       *ring.Ring
	descending bool
	best       []pick
	later      map[ID]*frontier
}

// pick is one set of a join: by ranks within left and right, or within rest.
type pick struct {
	value       float64
	size        int32
	left, right int32 // right is fromRest if left is a rank within rest
}

const fromRest = -1

// Rank orders sets by the product of their variables' values, and then mostly by size.
func (f *Forest) Rank(meter *budget.Meter, r *ring.Ring, values []float64, descending bool) *Ranking {
	k := &Ranking{f, meter, r, descending, budget.Make[pick](meter, f.Len()), map[ID]*frontier{}}
	k.best[Empty].value = r.One
	for variable, value := range values {
		k.best[Single(variable)] = pick{value: value, size: 1}
	}
	for id := f.first; int(id) < f.Len(); id++ {
		best, _ := k.candidate(id, 0, 0)
		if other, ok := k.candidate(id, 0, fromRest); ok && k.before(other, best) {
			best = other
		}
		k.best[id] = best
	}
	return k
}

func (k *Ranking) before(a, b pick) bool {
	if a.value != b.value {
		return a.value > b.value == k.descending
	}
	return a.size < b.size
}

func (k *Ranking) candidate(id ID, left, right int32) (pick, bool) {
	j := k.forest.joins[id-k.forest.first]
	if right == fromRest {
		p, ok := k.pick(j.rest, left)
		return pick{p.value, p.size, left, right}, ok
	}
	a, ok := k.pick(j.left, left)
	if !ok {
		return pick{}, false
	}
	b, ok := k.pick(j.right, right)
	return pick{k.ring.Mul(a.value, b.value), a.size + b.size, left, right}, ok
}

func (k *Ranking) pick(id ID, rank int32) (pick, bool) {
	if rank == 0 || id < k.forest.first {
		return k.best[id], rank == 0 && id != None
	}
	f := k.later[id]
	if f == nil {
		k.meter.Reserve(256)
		f = &frontier{ranking: k, picked: []pick{k.best[id]}}
		k.later[id] = f
		if k.best[id].right == fromRest {
			f.offer(k.candidate(id, 0, 0))
		} else {
			f.offer(k.candidate(id, 0, fromRest))
		}
	}
	for int(rank) >= len(f.picked) && !f.exhausted {
		k.meter.Check()
		last := f.picked[len(f.picked)-1]
		if last.right != fromRest {
			f.offer(k.candidate(id, last.left, last.right+1))
		}
		if last.right <= 0 {
			f.offer(k.candidate(id, last.left+1, last.right))
		}
		if f.exhausted = f.Len() == 0; !f.exhausted {
			f.picked = budget.Append(k.meter, f.picked, f.waiting[0])
			heap.Pop(f)
		}
	}
	if int(rank) >= len(f.picked) {
		return pick{}, false
	}
	return f.picked[rank], true
}

// Set returns the variables and the value of the set at a rank, counted from 0,
// and whether the family has that many.
func (k *Ranking) Set(id ID, rank int32) (vars []int, value float64, ok bool) {
	top, ok := k.pick(id, rank)
	if !ok {
		return nil, 0, false
	}
	type part struct {
		id   ID
		rank int32
	}
	for stack := []part{{id, rank}}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if at.id < k.forest.first {
			if at.id != Empty {
				vars = append(vars, int(at.id-Single(0)))
			}
			continue
		}
		j := k.forest.joins[at.id-k.forest.first]
		if p, _ := k.pick(at.id, at.rank); p.right == fromRest {
			stack = append(stack, part{j.rest, p.left})
		} else {
			stack = append(stack, part{j.left, p.left}, part{j.right, p.right})
		}
	}
	return vars, top.value, true
}

// frontier holds the sets of one family found so far, and a heap of those that may come next.
type frontier struct {
	ranking   *Ranking
	picked    []pick
	waiting   []pick
	exhausted bool
}

func (f *frontier) offer(p pick, ok bool) {
	if ok {
		heap.Push(f, p)
	}
}

func (f *frontier) Len() int           { return len(f.waiting) }
func (f *frontier) Less(i, j int) bool { return f.ranking.before(f.waiting[i], f.waiting[j]) }
func (f *frontier) Swap(i, j int)      { f.waiting[i], f.waiting[j] = f.waiting[j], f.waiting[i] }
func (f *frontier) Push(p any)         { f.waiting = budget.Append(f.ranking.meter, f.waiting, p.(pick)) }
func (f *frontier) Pop() any {
	f.waiting = f.waiting[:len(f.waiting)-1]
	return nil
}
