// Package dd holds decision diagrams: binary ones for a circuit's functions, and
// zero-suppressed ones for their minimal solutions.
package dd

import (
	"math"

	"espalier/semantics/internal/budget"
)

// Ref points to a node. In a binary diagram its low bit negates the node.
type Ref uint32

// The terminals. In a zero-suppressed diagram False is no sets, and True the empty set alone.
const (
	False Ref = 0
	True  Ref = 1
)

// Index returns the position of r's node; the terminals are at 0.
func (r Ref) Index() uint32 { return uint32(r >> 1) }

const terminalLevel = math.MaxInt32

type tableNode struct {
	level     int32
	low, high Ref
	next      uint32
}

type memo struct{ a, b, result Ref }

// table makes each node once, and remembers recent results of one operation.
type table struct {
	meter   *budget.Meter
	nodes   []tableNode
	buckets []uint32
	memos   []memo
	shift   uint8
	steps   int64
}

const firstTableBits = 6

func newTable(meter *budget.Meter) table {
	t := table{meter: meter}
	t.resize(firstTableBits)
	t.nodes = append(t.nodes, tableNode{level: terminalLevel})
	return t
}

func hashNode(level int32, low, high Ref) uint64 {
	return (uint64(low)<<32 | uint64(high) + uint64(level)*0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
}

func (t *table) memoFor(a, b Ref) *memo {
	return &t.memos[(uint64(a)<<32|uint64(b))*0x9e3779b97f4a7c15>>t.shift]
}

// step counts a unit of work, and now and then looks at the clock.
func (t *table) step() {
	if t.steps++; t.steps&0xfff == 0 {
		t.meter.Check()
	}
}

func (t *table) unique(level int32, low, high Ref) Ref {
	if len(t.nodes) == cap(t.nodes) {
		t.resize(64 - t.shift + 1)
	}
	bucket := &t.buckets[hashNode(level, low, high)>>t.shift]
	for at := *bucket; at != 0; {
		n := &t.nodes[at]
		if n.low == low && n.high == high && n.level == level {
			return Ref(at << 1)
		}
		at = n.next
	}
	t.nodes = append(t.nodes, tableNode{level, low, high, *bucket})
	*bucket = uint32(len(t.nodes) - 1)
	return Ref(*bucket << 1)
}

func (t *table) resize(bits uint8) {
	if bits > 30 {
		budget.Stop(budget.ErrMemory)
	}
	old := *t
	budget.Free(t.meter, old.buckets)
	t.shift = 64 - bits
	t.nodes = append(budget.Make[tableNode](t.meter, 1<<bits)[:0], old.nodes...)
	budget.Free(t.meter, old.nodes)
	t.buckets = budget.Make[uint32](t.meter, 1<<bits)
	for at := 1; at < len(t.nodes); at++ {
		n := &t.nodes[at]
		bucket := &t.buckets[hashNode(n.level, n.low, n.high)>>t.shift]
		n.next, *bucket = *bucket, uint32(at)
	}
	t.memos = budget.Make[memo](t.meter, 1<<bits)
	for _, m := range old.memos {
		if m.a != 0 {
			*t.memoFor(m.a, m.b) = m
		}
	}
	budget.Free(t.meter, old.memos)
}

// Node tests a variable. In a binary diagram Low is never negated.
type Node struct {
	Level     int32
	Low, High Ref
}

// Diagram is a finished diagram. Children come before parents, and node 0 stands for the terminals.
type Diagram struct {
	// Order holds the variable that each level tests.
	Order []int32
	Nodes []Node
	Roots []Ref
}

// freeze copies out what the roots reach.
func (t *table) freeze(meter *budget.Meter, order []int32, roots []Ref) *Diagram {
	image := budget.Make[Ref](t.meter, len(t.nodes))
	for _, root := range roots {
		image[root.Index()] = 1
	}
	count := 1
	for at := len(t.nodes) - 1; at > 0; at-- {
		if n := t.nodes[at]; image[at] != 0 {
			image[n.low.Index()], image[n.high.Index()] = 1, 1
			count++
		}
	}
	image[0] = 0
	moved := func(r Ref) Ref { return image[r.Index()] | r&1 }
	d := &Diagram{Order: order, Nodes: budget.Make[Node](meter, count)[:1]}
	d.Nodes[0].Level = terminalLevel
	for at, n := range t.nodes {
		if image[at] != 0 {
			image[at] = Ref(len(d.Nodes) << 1)
			d.Nodes = append(d.Nodes, Node{n.level, moved(n.low), moved(n.high)})
		}
	}
	for _, root := range roots {
		d.Roots = append(d.Roots, moved(root))
	}
	return d
}
