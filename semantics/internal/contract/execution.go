package contract

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// execution runs a plan on one set of values, a slice at a time.
type execution struct {
	*Plan
	kernel
	meter  *budget.Meter
	vars   []ring.Pair
	slice  int
	tables [][]float64
	// unused holds tables that are no longer needed, by length.
	unused map[int][][]float64
	axes   [][]offsets
	moves  []offsets
	// outRadix holds, for each axis, the states of its digit in the join's result.
	outRadix []int32
}

func newExecution(p *Plan, meter *budget.Meter, r *ring.Ring, vars []ring.Pair) *execution {
	return &execution{
		Plan: p, kernel: kernel{ring: r, pause: meter.Check}, meter: meter, vars: vars,
		tables: budget.Make[[]float64](meter, len(p.branches)), unused: map[int][][]float64{},
	}
}

func (e *execution) zeros(length int) []float64 {
	var table []float64
	if spare := e.unused[length]; len(spare) > 0 {
		table, e.unused[length] = spare[len(spare)-1], spare[:len(spare)-1]
		clear(table)
	} else {
		if e.meter.Used() > int64(2*8*e.peakCells) && length > blockSize {
			e.dropUnused()
		}
		table = budget.Make[float64](e.meter, length)
	}
	if zero := e.ring.Zero; zero != 0 {
		for i := range table {
			table[i] = zero
		}
	}
	return table
}

func (e *execution) dropUnused() {
	for _, spare := range e.unused {
		for _, table := range spare {
			budget.Free(e.meter, table)
		}
	}
	clear(e.unused)
}

func (e *execution) recycle(table []float64) {
	e.unused[len(table)] = append(e.unused[len(table)], table)
}

func (e *execution) release(b int32) {
	e.recycle(e.tables[b])
	e.tables[b] = nil
}

// forward fills the tables. Unless they are to be kept, only the root's is left.
func (e *execution) forward(keep bool) {
	e.meter.Check()
	for _, at := range e.order {
		b := &e.branches[at]
		if e.tables[at] = e.zeros(int(b.size)); e.isLeaf(at) {
			e.fillLeaf(e.wires[at], e.tables[at])
			continue
		}
		larger, smaller := e.operands(b)
		e.run(e.axesOf(larger, smaller), e.tables[larger], e.tables[smaller], e.tables[at])
		if !keep {
			e.release(larger)
			e.release(smaller)
		}
	}
}

func (e *execution) operands(b *branch) (larger, smaller int32) {
	if e.branches[b.right].size > e.branches[b.left].size {
		return b.right, b.left
	}
	return b.left, b.right
}

// fixed returns a node's value in this slice, if it is sliced.
func (e *execution) fixed(node int32) (value int, sliced bool) {
	if place := slices.Index(e.sliced, node); place >= 0 {
		return e.slice >> place & 1, true
	}
	return 0, false
}

func (e *execution) fillLeaf(w wire, table []float64) {
	first, sliced := e.fixed(w.from.Node())
	states := 2
	if sliced {
		states = 1
	}
	for state := range states {
		truth := (first + state) ^ int(w.from&1)
		switch {
		case w.gate == 0:
			table[state] = e.vars[w.from.Node()-1][truth]
		case w.pinsGate:
			pinned, _ := e.fixed(w.gate)
			for rest := range 2 {
				if truth&rest == pinned {
					table[state+states*rest] = e.ring.One
				}
			}
		default:
			table[state+states*truth] = e.ring.One
		}
	}
}

// axesOf returns the axes of the join of two branches, valid until the next call.
func (e *execution) axesOf(left, right int32) [][]offsets {
	const mostMoves = 5
	a, b := e.branches[left].shares, e.branches[right].shares
	e.axes, e.outRadix, e.moves = e.axes[:0], e.outRadix[:0], slices.Grow(e.moves[:0], mostMoves*(len(a)+len(b)))
	for stride := (offsets{1, 1, 1}); len(a)+len(b) > 0; {
		var x, y share
		if len(b) == 0 || len(a) > 0 && a[0].node <= b[0].node {
			x, a = a[0], a[1:]
		}
		if len(b) > 0 && (x.node == 0 || b[0].node == x.node) {
			y, b = b[0], b[1:]
		}
		whole := e.whole[max(x.node, y.node)]
		dx, dy, dz := x.digit(whole), y.digit(whole), share{args: x.args + y.args, users: x.users + y.users}.digit(whole)
		start := len(e.moves)
		for _, m := range moveTable[dx][dy][dz] {
			e.moves = append(e.moves, offsets{int32(m.left) * stride.x, int32(m.right) * stride.y, int32(m.out) * stride.z})
		}
		e.axes, e.outRadix = append(e.axes, e.moves[start:]), append(e.outRadix, int32(radix[dz]))
		stride = offsets{stride.x * int32(radix[dx]), stride.y * int32(radix[dy]), stride.z * int32(radix[dz])}
	}
	return e.axes
}
