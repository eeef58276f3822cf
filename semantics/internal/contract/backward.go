package contract

import (
	"slices"
	"sync"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

func (p *Plan) allCells() (cells float64) {
	for i := range p.branches {
		cells += p.branches[i].size
	}
	return cells
}

func (e *execution) releaseAll() {
	for _, b := range e.order {
		e.release(b)
	}
}

// Conditionals returns the pair of a tree's root with each variable held false
// and held true. These are the derivatives by its weights, which one pass back finds.
func (p *Plan) Conditionals(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []ring.Given {
	nothing := ring.Given{{r.Zero, r.Zero}, {r.Zero, r.Zero}}
	bySlice := budget.Make[ring.Given](meter, len(vars)<<len(p.sliced))
	defer budget.Free(meter, bySlice)
	p.eachSlice(meter, r, vars, p.allCells(), func(run *execution) {
		given := bySlice[run.slice*len(vars):][:len(vars)]
		run.forward(true)
		for outcome := range 2 {
			cell, _ := p.cellOf(outcome)
			for v := range given {
				// A variable without wires makes no difference.
				given[v][0][outcome], given[v][1][outcome] = run.tables[p.root][cell], run.tables[p.root][cell]
			}
			run.backward(cell, func(variable int32, derivative []float64) {
				g := &given[variable-1]
				g[0][outcome], g[1][outcome] = r.Zero, r.Zero
				first, _ := run.fixed(variable)
				for state, weight := range derivative {
					g[first+state][outcome] = weight
				}
			})
		}
		run.releaseAll()
	})
	total := slices.Repeat([]ring.Given{nothing}, len(vars))
	for i, g := range bySlice {
		sum := &total[i%len(vars)]
		*sum = ring.Given{r.Sum(sum[0], g[0]), r.Sum(sum[1], g[1])}
	}
	return total
}

func (e *execution) backward(cell int, found func(variable int32, derivative []float64)) {
	derivatives := map[int32][]float64{e.root: e.zeros(len(e.tables[e.root]))}
	derivatives[e.root][cell] = e.ring.One
	for _, at := range slices.Backward(e.order) {
		b, own := &e.branches[at], derivatives[at]
		if !e.isLeaf(at) {
			for _, sides := range [2][2]int32{{b.left, b.right}, {b.right, b.left}} {
				wanted, other := sides[0], sides[1]
				axes := e.axesOf(wanted, other)
				for i := range e.moves {
					e.moves[i].x, e.moves[i].z = e.moves[i].z, e.moves[i].x
				}
				derivatives[wanted] = e.zeros(len(e.tables[wanted]))
				e.run(axes, own, e.tables[other], derivatives[wanted])
			}
		} else if w := e.wires[at]; w.gate == 0 {
			found(w.from.Node(), own)
		}
		e.recycle(own)
		delete(derivatives, at)
	}
}

// Witness returns a best assignment for an entry, in a ring whose sum chooses.
func (p *Plan) Witness(meter *budget.Meter, r *ring.Ring, vars []ring.Pair, rest []bool, entry int) []bool {
	cell, _ := p.cellOf(entry)
	var best struct {
		sync.Mutex
		assignment []bool
		weight     float64
		slice      int
	}
	p.eachSlice(meter, r, vars, p.allCells(), func(run *execution) {
		run.forward(true)
		defer run.releaseAll()
		weight := run.tables[p.root][cell]
		best.Lock()
		defer best.Unlock()
		if best.assignment == nil || r.Above(weight, best.weight) || weight == best.weight && run.slice < best.slice {
			best.assignment, best.weight, best.slice = run.trace(cell, rest), weight, run.slice
		}
	})
	return best.assignment
}

// trace follows a cell of the root's table down to the weights that it came from.
func (e *execution) trace(cell int, rest []bool) []bool {
	assignment := make([]bool, len(e.vars))
	for v, pair := range e.vars {
		assignment[v] = e.ring.Better(pair, rest[v])
	}
	cells := make([]int32, len(e.branches))
	cells[e.root] = int32(cell)
	for _, at := range slices.Backward(e.order) {
		if b := &e.branches[at]; !e.isLeaf(at) {
			cells[b.left], cells[b.right] = e.bestSource(b, cells[at])
		} else if w := e.wires[at]; w.gate == 0 {
			first, _ := e.fixed(w.from.Node())
			assignment[w.from.Node()-1] = first+int(cells[at]) == 1
		}
	}
	return assignment
}

func (e *execution) bestSource(b *branch, cell int32) (left, right int32) {
	axes, best := e.axesOf(b.left, b.right), e.ring.Zero
	var search func(axis int, stride int32, at offsets)
	search = func(axis int, stride int32, at offsets) {
		if axis == len(axes) {
			if weight := e.ring.Mul(e.tables[b.left][at.x], e.tables[b.right][at.y]); e.ring.Above(weight, best) {
				best, left, right = weight, at.x, at.y
			}
			return
		}
		for _, o := range axes[axis] {
			if o.z == cell/stride%e.outRadix[axis]*stride {
				search(axis+1, stride*e.outRadix[axis], offsets{x: at.x + o.x, y: at.y + o.y})
			}
		}
	}
	search(0, 1, offsets{})
	return left, right
}
