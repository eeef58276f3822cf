package dd

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Enclose returns a diagram with two roots, a function that implies the root of
// c and one that it implies. c has Ands only. Whenever a diagram grows past size
// nodes, the edges that carry the least weight are cut.
func Enclose(meter *budget.Meter, c *circuit.Circuit, r *ring.Ring, vars []ring.Pair, size int) *Diagram {
	work := meter.Child()
	defer work.Close()
	e := encloser{binary: binary{newTable(work)}, ring: r, vars: vars, order: c.Order(0), size: size}
	// certain holds, for each literal, a function that implies it.
	certain, pending := budget.Make[Ref](work, 2*int(c.Len())), c.Uses()
	certain[circuit.True] = True
	for level, v := range e.order {
		certain[circuit.Var(int(v))] = e.node(int32(level), False, True)
		certain[circuit.Var(int(v)).Not()] = certain[circuit.Var(int(v))] ^ 1
	}
	for n := c.FirstGate(); n < c.Len(); n++ {
		if pending[n] == 0 {
			continue
		}
		gate, args := circuit.Positive(n), slices.Clone(c.Args(n))
		slices.SortStableFunc(args, func(a, b circuit.Lit) int { return int(int64(e.level(certain[b])) - int64(e.level(certain[a]))) })
		certain[gate] = True
		for _, arg := range args {
			e.collect(certain)
			certain[gate] = e.cut(e.and(certain[gate], certain[arg]))
			certain[gate.Not()] = e.cut(e.or(certain[gate.Not()], certain[arg.Not()]))
			if pending[arg.Node()]--; pending[arg.Node()] == 0 {
				certain[arg], certain[arg.Not()] = False, False
			}
		}
	}
	return e.freeze(meter, e.order, []Ref{certain[c.Roots[0]], certain[c.Roots[0].Not()] ^ 1})
}

type encloser struct {
	binary
	ring  *ring.Ring
	vars  []ring.Pair
	order []int32
	size  int
	// slots holds, by function, its place in the list being cut, counted from 1.
	slots []int32
}

// cut returns a function of about size nodes at most that implies f.
func (e *encloser) cut(f Ref) Ref {
	if len(e.slots) < 2*len(e.nodes) {
		budget.Free(e.meter, e.slots)
		e.slots = budget.Make[int32](e.meter, 2*cap(e.nodes))
	}
	functions := e.list([]Ref{False, True}, f)
	defer func() {
		for _, g := range functions {
			e.slots[g] = 0
		}
	}()
	if len(functions) <= e.size {
		return f
	}
	e.slots[True] = 1
	reach, r := e.reach(functions), e.ring
	ranked := slices.Clone(reach[2:])
	slices.SortFunc(ranked, func(a, b float64) int { return r.Compare(b, a) })
	floor, room := ranked[e.size/2], e.size/2
	kept := make([]Ref, len(functions))
	// Ties go to the nodes nearest the root, without which the others are out of reach.
	for i := len(functions) - 1; i >= 2; i-- {
		if reach[i] == floor {
			room--
		}
		if r.Above(reach[i], floor) || reach[i] == floor && room >= 0 {
			kept[i] = True
		}
	}
	kept[True] = True
	for i := 2; i < len(functions); i++ {
		if kept[i] == True {
			level := e.level(functions[i])
			low, high := e.cofactors(functions[i], level)
			kept[i] = e.node(level, kept[e.slots[low]], kept[e.slots[high]])
		}
	}
	return kept[len(kept)-1]
}

// list appends the functions below f, and then f.
func (e *encloser) list(functions []Ref, f Ref) []Ref {
	if f <= True || e.slots[f] != 0 {
		return functions
	}
	e.step()
	low, high := e.cofactors(f, e.level(f))
	functions = e.list(e.list(functions, low), high)
	e.slots[f] = int32(len(functions))
	return append(functions, f)
}

// reach returns the weight of the true paths through each function: what cutting it would lose.
func (e *encloser) reach(functions []Ref) []float64 {
	r := e.ring
	above, below := slices.Repeat([]float64{r.Zero}, len(functions)), make([]float64, len(functions))
	below[False], below[True], above[len(above)-1] = r.Zero, r.One, r.One
	edges := func(i int) (pair ring.Pair, low, high int32) {
		level := e.level(functions[i])
		f0, f1 := e.cofactors(functions[i], level)
		return e.vars[e.order[level]], e.slots[f0], e.slots[f1]
	}
	for i := 2; i < len(functions); i++ {
		pair, low, high := edges(i)
		below[i] = r.Add(r.Mul(pair[0], below[low]), r.Mul(pair[1], below[high]))
	}
	for i := len(functions) - 1; i >= 2; i-- {
		pair, low, high := edges(i)
		above[low], above[high] = r.Add(above[low], r.Mul(above[i], pair[0])), r.Add(above[high], r.Mul(above[i], pair[1]))
		above[i] = r.Mul(above[i], below[i])
	}
	return above
}
