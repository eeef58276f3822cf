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
	meter            *budget.Meter
	nodes            []tableNode
	buckets          []uint32
	memos            []memo
	shift, memoShift uint8
	steps            int64
	// pause is called now and then, and may stop the work.
	pause func()
}

const (
	firstTableBits = 6
	// Remembering more results than this saves less than the cache misses cost.
	mostMemoBits = 20
)

func newTable(meter *budget.Meter) table {
	t := table{meter: meter, pause: meter.Check}
	t.resize(firstTableBits)
	t.nodes = append(t.nodes, tableNode{level: terminalLevel})
	return t
}

func hashNode(level int32, low, high Ref) uint64 {
	return (uint64(low)<<32 | uint64(high) + uint64(level)*0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
}

func (t *table) memoFor(a, b Ref) *memo {
	return &t.memos[(uint64(a)<<32|uint64(b))*0x9e3779b97f4a7c15>>t.memoShift]
}

// step counts a unit of work, and now and then looks at the clock.
func (t *table) step() {
	if t.steps++; t.steps&0x3ff == 0 {
		t.pause()
	}
}

func (t *table) unique(level int32, low, high Ref) Ref {
	if len(t.nodes) == cap(t.nodes) {
		t.grow()
	}
	bucket := &t.buckets[hashNode(level, low, high)>>t.shift]
	// Chains run from new to old, and a node is newer than its children, so the search can often stop unread.
	for at, newestChild := *bucket, max(low, high).Index(); at > newestChild; {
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

// grow takes long strides while the table is small, since each means hashing every node again.
func (t *table) grow() {
	if bits := 64 - t.shift; bits < mostMemoBits {
		t.resize(bits + 2)
	} else {
		t.resize(bits + 1)
	}
}

func (t *table) resize(bits uint8) {
	if bits > 30 {
		budget.Stop(budget.ErrMemory)
	}
	nodes := append(budget.Make[tableNode](t.meter, 1<<bits)[:0], t.nodes...)
	budget.Free(t.meter, t.nodes)
	budget.Free(t.meter, t.buckets)
	t.nodes, t.shift, t.buckets = nodes, 64-bits, budget.Make[uint32](t.meter, 1<<bits)
	t.rehash()
	if old, bits := t.memos, min(bits-2, mostMemoBits); len(old) < 1<<bits {
		t.memos, t.memoShift = budget.Make[memo](t.meter, 1<<bits), 64-bits
		for _, m := range old {
			if m.a != 0 {
				*t.memoFor(m.a, m.b) = m
			}
		}
		budget.Free(t.meter, old)
	}
}

func (t *table) rehash() {
	for at := 1; at < len(t.nodes); at++ {
		n := &t.nodes[at]
		bucket := &t.buckets[hashNode(n.level, n.low, n.high)>>t.shift]
		n.next, *bucket = *bucket, uint32(at)
	}
}

// compact drops the nodes that the roots do not reach, and changes the roots to
// match. It borrows the buckets, so the table is of no use until they are rebuilt.
func (t *table) compact(roots ...[]Ref) {
	image := t.buckets
	clear(image)
	for _, list := range roots {
		for _, root := range list {
			image[root.Index()] = 1
		}
	}
	for at := len(t.nodes) - 1; at > 0; at-- {
		if n := t.nodes[at]; image[at] != 0 {
			image[n.low.Index()], image[n.high.Index()] = 1, 1
		}
	}
	image[0] = 0
	moved := func(r Ref) Ref { return Ref(image[r.Index()]) | r&1 }
	kept := t.nodes[:1]
	for at, n := range t.nodes {
		if image[at] != 0 {
			image[at] = uint32(len(kept) << 1)
			kept = append(kept, tableNode{level: n.level, low: moved(n.low), high: moved(n.high)})
		}
	}
	t.nodes = kept
	for _, list := range roots {
		for i, root := range list {
			list[i] = moved(root)
		}
	}
}

// collect makes room, if the table is large and nearly full, by dropping what the roots do not reach.
func (t *table) collect(roots ...[]Ref) {
	if cap(t.nodes) < 1<<mostMemoBits || len(t.nodes) < cap(t.nodes)/4*3 {
		return
	}
	t.compact(roots...)
	clear(t.buckets)
	clear(t.memos)
	if len(t.nodes) > cap(t.nodes)/2 {
		t.grow()
	} else {
		t.rehash()
	}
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

// freeze copies out what the roots reach, and is the end of the table.
func (t *table) freeze(meter *budget.Meter, order []int32, roots []Ref) *Diagram {
	t.compact(roots)
	d := &Diagram{Order: order, Nodes: budget.Make[Node](meter, len(t.nodes)), Roots: roots}
	for at, n := range t.nodes {
		d.Nodes[at] = Node{n.level, n.low, n.high}
	}
	return d
}
