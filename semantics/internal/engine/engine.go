// Package engine computes the propositional semantics of a circuit exactly.
package engine

import (
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/ring"
)

// Matrix returns c's matrix, row by row, given the pair of each variable.
func Matrix(meter *budget.Meter, c *circuit.Circuit, r *ring.Ring, vars []ring.Pair) []float64 {
	pairs := make([]ring.Pair, c.Len())
	pairs[0] = r.Constant(false)
	copy(pairs[1:], vars)
	solve := func(core *circuit.Core) []float64 {
		work := meter.Child()
		defer work.Close()
		leaves := make([]ring.Pair, len(core.Leaves))
		for i, n := range core.Leaves {
			leaves[i] = pairs[n]
		}
		d := dd.Build(work, core.Circuit, core.DepthFirstOrder())
		weights := d.Weigh(work, r, leaves)
		entries := make([]float64, len(d.Roots))
		for i, root := range d.Roots {
			entries[i] = weights.Of(root)[1]
		}
		return entries
	}
	modules, top := c.Split()
	for _, m := range modules {
		if m.Core != nil {
			pairs[m.Node] = ring.Pair(solve(m.Core))
		} else {
			pairs[m.Node] = independentGate(r, c, m.Node, pairs)
		}
	}
	if top != nil {
		return solve(top)
	}
	root := pairOf(pairs, c.Roots[0])
	return root[:]
}

func pairOf(pairs []ring.Pair, l circuit.Lit) ring.Pair {
	if l.Negated() {
		return pairs[l.Node()].Flipped()
	}
	return pairs[l.Node()]
}

func independentGate(r *ring.Ring, c *circuit.Circuit, n int32, pairs []ring.Pair) ring.Pair {
	args := c.Args(n)
	if c.Op(n) == circuit.AtLeast {
		gathered := make([]ring.Pair, len(args))
		for i, arg := range args {
			gathered[i] = pairOf(pairs, arg)
		}
		return r.AtLeast(c.Threshold(n), gathered)
	}
	result := pairOf(pairs, args[0])
	for _, arg := range args[1:] {
		if c.Op(n) == circuit.And {
			result = r.And(result, pairOf(pairs, arg))
		} else {
			result = r.Xor(result, pairOf(pairs, arg))
		}
	}
	return result
}
