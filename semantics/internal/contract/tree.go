package contract

import (
	"cmp"
	"math"
	"slices"

	"espalier/semantics/internal/circuit"
)

// wire is a leaf of the tree: an argument of a gate, or, with no gate, the weights of a variable.
type wire struct {
	from circuit.Lit
	gate int32
	// pinsGate says that the gate is sliced, and that this wire holds it to its value.
	pinsGate bool
}

// network is a circuit as its wires.
type network struct {
	circuit *circuit.Circuit
	wires   []wire
	// whole counts each node's wires. A root has a user, and a port both a user and an argument, that is never inside.
	whole []share
	open  []bool
	// sliced lists the nodes whose values are tried in turn rather than kept in tables.
	sliced []int32
}

func newNetwork(c *circuit.Circuit) *network {
	nw := &network{circuit: c, whole: make([]share, c.Len()), open: make([]bool, c.Len())}
	for _, root := range c.Roots {
		nw.open[root.Node()] = true
	}
	uses := c.Uses()
	for n := int32(1); n < c.Len(); n++ {
		if uses[n] == 0 {
			continue
		}
		nw.whole[n] = share{n, max(1, int32(len(c.Args(n)))), uses[n]}
		switch {
		case int(n) <= c.Ports:
			nw.open[n] = true
			nw.whole[n].users++
		case n < c.FirstGate():
			nw.wires = append(nw.wires, wire{from: circuit.Positive(n)})
		}
		for _, arg := range c.Args(n) {
			nw.wires = append(nw.wires, wire{from: arg, gate: n})
		}
	}
	return nw
}

// branch is a subtree. The first branches are the wires, which have no operands.
type branch struct {
	left, right int32
	// shares holds the nodes that the table has a digit for, in ascending order.
	shares []share
	// work counts the products of the join, and size the cells of the table.
	work, size float64
}

type tree struct {
	*network
	branches []branch
	root     int32
}

const none = -1

func (t *tree) isLeaf(b int32) bool { return int(b) < len(t.wires) }

// join works out a join, appending its shares to room.
func (t *tree) join(left, right int32, room []share) branch {
	joined := branch{left: left, right: right}
	joined.shares, joined.work, joined.size = t.merge(t.branches[left].shares, t.branches[right].shares, room)
	return joined
}

func (nw *network) merge(a, b, merged []share) (_ []share, work, size float64) {
	work, size = 1, 1
	for len(a)+len(b) > 0 {
		var s share
		if len(b) == 0 || len(a) > 0 && a[0].node < b[0].node {
			s, a = a[0], a[1:]
		} else if len(a) == 0 || b[0].node < a[0].node {
			s, b = b[0], b[1:]
		} else {
			whole := nw.whole[a[0].node]
			s = share{a[0].node, a[0].args + b[0].args, a[0].users + b[0].users}
			out := s.digit(whole)
			work *= float64(len(moveTable[a[0].digit(whole)][b[0].digit(whole)][out]))
			if a, b = a[1:], b[1:]; out != absent {
				merged, size = append(merged, s), size*float64(radix[out])
			}
			continue
		}
		states := float64(radix[s.digit(nw.whole[s.node])])
		merged, work, size = append(merged, s), work*states, size*states
	}
	return merged, work, size
}

func (nw *network) leaf(w wire) branch {
	leaf := branch{left: none, right: none, shares: make([]share, 0, 2)}
	switch from := w.from.Node(); {
	case slices.Contains(nw.sliced, from):
	case w.gate == 0:
		leaf.shares = append(leaf.shares, share{node: from, args: 1})
	default:
		leaf.shares = append(leaf.shares, share{node: from, users: 1})
	}
	if w.pinsGate {
		leaf.shares = append(leaf.shares, share{w.gate, 1, 1})
	} else if w.gate != 0 {
		leaf.shares = append(leaf.shares, share{node: w.gate, args: 1})
	}
	leaf.size = float64(int(1) << len(leaf.shares))
	return leaf
}

// newTree joins the wires as the elimination of the nodes would.
func newTree(nw *network, e *elimination) *tree {
	t := &tree{network: nw, branches: make([]branch, len(nw.wires), 2*len(nw.wires)), root: none}
	buckets := make([][]int32, len(e.order)+1)
	for i, w := range nw.wires {
		t.branches[i] = nw.leaf(w)
		at := e.bucketOf(w)
		buckets[at] = append(buckets[at], int32(i))
	}
	var arena []share
	for at, bucket := range buckets {
		if len(bucket) == 0 {
			continue
		}
		slices.SortStableFunc(bucket, func(a, b int32) int { return cmp.Compare(t.branches[a].size, t.branches[b].size) })
		t.root = bucket[0]
		for _, next := range bucket[1:] {
			if needed := len(t.branches[t.root].shares) + len(t.branches[next].shares); cap(arena) < needed {
				arena = make([]share, 0, max(needed, 1024))
			}
			joined := t.join(t.root, next, arena)
			arena, joined.shares = joined.shares[len(joined.shares):], slices.Clip(joined.shares)
			t.root, t.branches = int32(len(t.branches)), append(t.branches, joined)
		}
		if at < len(e.order) {
			buckets[e.parent[at]] = append(buckets[e.parent[at]], t.root)
		}
	}
	return t
}

// cost returns the products of all the joins in all the slices, and the cells of the largest table.
func (t *tree) cost() (work, size float64) {
	for i := range t.branches {
		work, size = work+t.branches[i].work, max(size, t.branches[i].size)
	}
	return math.Ldexp(work, len(t.sliced)), size
}

// operandsFirst lists the branches so that each follows its operands.
func (t *tree) operandsFirst() []int32 {
	order := append(make([]int32, 0, len(t.branches)), t.root)
	for i := 0; i < len(order); i++ {
		if b := &t.branches[order[i]]; !t.isLeaf(order[i]) {
			order = append(order, b.left, b.right)
		}
	}
	slices.Reverse(order)
	return order
}

// slicing returns the same tree over a network in which one more node is sliced.
func (t *tree) slicing(node int32) *tree {
	nw := *t.network
	nw.wires, nw.whole, nw.sliced = slices.Clone(nw.wires), slices.Clone(nw.whole), append(slices.Clip(nw.sliced), node)
	if first := slices.IndexFunc(nw.wires, func(w wire) bool { return w.gate == node }); first >= 0 {
		nw.wires[first].pinsGate, nw.whole[node].users = true, 1
	}
	sliced := &tree{network: &nw, branches: make([]branch, len(t.branches)), root: t.root}
	for _, b := range t.operandsFirst() {
		if old := t.branches[b]; t.isLeaf(b) {
			sliced.branches[b] = nw.leaf(nw.wires[b])
		} else {
			sliced.branches[b] = sliced.join(old.left, old.right, make([]share, 0, len(old.shares)))
		}
	}
	return sliced
}

func (t *tree) clone() *tree {
	c := *t
	c.branches = slices.Clone(t.branches)
	total := 0
	for i := range c.branches {
		total += len(c.branches[i].shares)
	}
	arena := make([]share, total)
	for i := range c.branches {
		count := copy(arena, c.branches[i].shares)
		c.branches[i].shares, arena = arena[:count:count], arena[count:]
	}
	return &c
}
