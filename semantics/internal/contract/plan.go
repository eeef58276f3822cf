package contract

import (
	"math"
	"slices"
	"sync/atomic"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Plan is a finished tree. It holds no values, and is safe for concurrent use.
type Plan struct {
	*tree
	// order lists the branches so that few tables are alive at once.
	order     []int32
	peakCells float64
}

func newPlan(t *tree) *Plan {
	peak := make([]float64, len(t.branches))
	hungrierFirst := func(b *branch) (int32, int32) {
		if peak[b.right]-t.branches[b.right].size > peak[b.left]-t.branches[b.left].size {
			return b.right, b.left
		}
		return b.left, b.right
	}
	for _, at := range t.operandsFirst() {
		b := &t.branches[at]
		if peak[at] = b.size; !t.isLeaf(at) {
			first, second := hungrierFirst(b)
			peak[at] = max(peak[first], t.branches[first].size+max(peak[second], t.branches[second].size+b.size))
		}
	}
	p := &Plan{tree: t, peakCells: peak[t.root]}
	for stack := []int32{t.root}; len(stack) > 0; {
		at := stack[len(stack)-1]
		if p.order, stack = append(p.order, at), stack[:len(stack)-1]; !t.isLeaf(at) {
			first, second := hungrierFirst(&t.branches[at])
			stack = append(stack, first, second)
		}
	}
	slices.Reverse(p.order)
	return p
}

// Describe returns the base-2 logarithm of the largest table, rounded up, the number of products, and that of slices.
func (p *Plan) Describe() (width int, work float64, slices int) {
	work, size := p.cost()
	return int(math.Ceil(math.Log2(size))), work, 1 << len(p.sliced)
}

// Bytes returns about how much memory the plan itself takes.
func (p *Plan) Bytes() int64 { return int64(len(p.branches)) * 200 }

// eachSlice runs work for every slice, on as many cores as memory allows.
func (p *Plan) eachSlice(meter *budget.Meter, r *ring.Ring, vars []ring.Pair, cells float64, work func(run *execution)) {
	count := 1 << len(p.sliced)
	workers := min(count, max(1, int(float64(meter.Limit())/(3*8*cells))))
	var next, done atomic.Int64
	budget.Each(workers, workers, func(int) {
		run := newExecution(p, meter.Child(), r, vars)
		defer run.meter.Close()
		for run.slice = int(next.Add(1) - 1); run.slice < count; run.slice = int(next.Add(1) - 1) {
			if work(run); count > 1 {
				meter.Reportf("contracting: %d of %d slices", done.Add(1), count)
			}
		}
	})
}

// Table returns the circuit's matrix, row by row.
func (p *Plan) Table(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []float64 {
	cells := int(p.branches[p.root].size)
	bySlice := budget.Make[float64](meter, cells<<len(p.sliced))
	defer budget.Free(meter, bySlice)
	p.eachSlice(meter, r, vars, p.peakCells, func(run *execution) {
		run.forward(false)
		copy(bySlice[run.slice*cells:], run.tables[p.root])
		run.release(p.root)
	})
	// The slices are summed in one order, whichever core ran them.
	for i := cells; i < len(bySlice); i++ {
		bySlice[i%cells] = r.Add(bySlice[i%cells], bySlice[i])
	}
	entries := make([]float64, 1<<(len(p.circuit.Roots)+p.circuit.Ports))
	for entry := range entries {
		entries[entry] = r.Zero
		if cell, possible := p.cellOf(entry); possible {
			entries[entry] = bySlice[cell]
		}
	}
	return entries
}

// cellOf finds an entry of the matrix in the root's table. One that asks a node to be both true and false has no cell.
func (p *Plan) cellOf(entry int) (cell int, possible bool) {
	c, shares := p.circuit, p.branches[p.root].shares
	values := map[int32]int{0: 0}
	for i := range len(c.Roots) + c.Ports {
		l := circuit.Var(i - len(c.Roots))
		if i < len(c.Roots) {
			l = c.Roots[i]
		}
		value := entry>>(len(c.Roots)+c.Ports-1-i)&1 ^ int(l&1)
		if earlier, seen := values[l.Node()]; seen && earlier != value {
			return 0, false
		}
		values[l.Node()] = value
	}
	for place, s := range shares {
		cell |= values[s.node] << place
	}
	return cell, true
}
