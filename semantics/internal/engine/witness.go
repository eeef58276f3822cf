package engine

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Witness implements solver for a tree. No one variable of the result can go
// back to its value at rest without changing the root or adding weight.
func (p *Plan) Witness(meter *budget.Meter, r *ring.Ring, vars []ring.Pair, rest []bool, entry int) []bool {
	c, pairs := p.circuit, p.weigh(meter, r, vars)
	defer budget.Free(meter, pairs)
	resting, chosen := c.Simulate(rest), make(circuit.Truths, c.Len())
	for v, pair := range vars {
		chosen[v+1] = r.Better(pair, resting[v+1])
	}
	chosen[c.Roots[0].Node()] = entry == 1 != c.Roots[0].Negated()
	for _, m := range slices.Backward(p.modules) {
		if m.Core == nil {
			pairs.chooseArguments(r, c, m.Node, resting, chosen)
			continue
		}
		leaves, leavesAtRest := atLeaves(m.Core, pairs), atLeaves(m.Core, resting)
		inner := p.parts[m.Core].solver
		assignment := inner.Witness(meter, r, leaves, leavesAtRest, bit(chosen[m.Node]))
		if _, trimmed := inner.(*Plan); !trimmed {
			trim(meter, r, m.Core.Circuit, leaves, leavesAtRest, assignment)
		}
		for v, n := range m.Core.Leaves {
			chosen[n] = assignment[v]
		}
	}
	return chosen[1:c.FirstGate()]
}

// chooseArguments gives each argument its better value, and then turns the cheapest few until the gate has its chosen one.
func (pairs nodePairs) chooseArguments(r *ring.Ring, c *circuit.Circuit, n int32, resting, chosen circuit.Truths) {
	args, held := c.Args(n), 0
	for _, arg := range args {
		chosen[arg.Node()] = r.Better(pairs[arg.Node()], resting[arg.Node()])
		held += bit(chosen.Of(arg))
	}
	k := len(args)
	if c.Op(n) == circuit.AtLeast {
		k = c.Threshold(n)
	}
	turns := k - held
	if c.Op(n) == circuit.Xor {
		turns = (held + bit(chosen[n])) % 2
	} else if !chosen[n] {
		turns = held - k + 1
	}
	if turns <= 0 {
		return
	}
	turnable := slices.DeleteFunc(slices.Clone(args), func(arg circuit.Lit) bool { return c.Op(n) != circuit.Xor && chosen.Of(arg) == chosen[n] })
	turned := func(arg circuit.Lit) float64 { return pairs[arg.Node()][bit(!chosen[arg.Node()])] }
	slices.SortStableFunc(turnable, func(a, b circuit.Lit) int { return r.Compare(turned(b), turned(a)) })
	for _, arg := range turnable[:turns] {
		chosen[arg.Node()] = !chosen[arg.Node()]
	}
}

// trim puts variables back to rest where that is free and leaves the root as it is.
func trim(meter *budget.Meter, r *ring.Ring, c *circuit.Circuit, vars []ring.Pair, rest, assignment []bool) {
	wanted := c.Simulate(assignment).Of(c.Roots[0])
	for trimmed := true; trimmed; {
		trimmed = false
		for v, pair := range vars {
			// Where weights add up, a best assignment has no weighty variable to spare.
			weighty := (r.Kind == ring.MinPlus || r.Kind == ring.MaxProduct) && pair[0] != pair[1]
			if assignment[v] == rest[v] || pair[bit(rest[v])] != r.One || weighty {
				continue
			}
			meter.Check()
			if assignment[v] = rest[v]; c.Simulate(assignment).Of(c.Roots[0]) == wanted {
				trimmed = true
			} else {
				assignment[v] = !rest[v]
			}
		}
	}
}
