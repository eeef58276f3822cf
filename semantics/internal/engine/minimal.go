package engine

import (
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/family"
)

// Minimal returns, for each entry of the matrix, the least sets of variables that give
// the entry's outputs when all other variables are false. The plan must hold diagrams only.
func (p *Plan) Minimal(meter *budget.Meter) (*family.Forest, []family.ID) {
	forest, singles := family.NewForest(p.circuit.Vars), make([]family.ID, p.circuit.Vars)
	for v := range singles {
		singles[v] = family.Single(v)
	}
	return forest, p.minimal(meter, forest, nil, singles)
}

func (p *Plan) minimal(meter *budget.Meter, forest *family.Forest, rest []bool, flips []family.ID) []family.ID {
	c := p.circuit
	s := minimizer{meter: meter, forest: forest, Plan: p, rest: c.Simulate(rest), flips: make([]family.ID, c.Len())}
	copy(s.flips[1:], flips)
	for _, m := range p.modules {
		if m.Core != nil {
			s.flips[m.Node] = s.core(m.Core)[bit(!s.rest[m.Node])]
		} else {
			s.flips[m.Node] = s.independentGate(m.Node)
		}
	}
	if p.top != nil {
		return s.core(p.top)
	}
	entries := []family.ID{family.Empty, family.Empty}
	entries[bit(!s.rest.Of(c.Roots[0]))] = s.flips[c.Roots[0].Node()]
	return entries
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// minimizer finds, for each module, the least sets that flip it from its value
// at rest. A least set of the whole takes one of those or nothing from each
// module, so modules compose even under negation.
type minimizer struct {
	*Plan
	meter  *budget.Meter
	forest *family.Forest
	rest   circuit.Truths
	flips  []family.ID
}

func (s *minimizer) independentGate(n int32) family.ID {
	c := s.circuit
	var held, unheld []family.ID
	for _, arg := range c.Args(n) {
		if s.rest.Of(arg) {
			held = append(held, s.flips[arg.Node()])
		} else {
			unheld = append(unheld, s.flips[arg.Node()])
		}
	}
	k := len(c.Args(n))
	switch c.Op(n) {
	case circuit.Xor:
		return s.choose(1, append(held, unheld...))
	case circuit.AtLeast:
		k = c.Threshold(n)
	}
	if s.rest[n] {
		return s.choose(len(held)-k+1, held)
	}
	return s.choose(k-len(held), unheld)
}

// choose returns the ways to flip exactly k of some independent modules.
func (s *minimizer) choose(k int, ids []family.ID) family.ID {
	switch k {
	case 1:
		return s.forest.Union(s.meter, ids)
	case len(ids):
		return s.forest.Product(s.meter, ids)
	}
	return circuit.Threshold(k, ids, family.None, family.Empty, func(id, oneFewer, already family.ID) family.ID {
		return s.forest.Join(s.meter, id, oneFewer, already)
	})
}

func (s *minimizer) core(core *circuit.Core) []family.ID {
	rest, inner := atLeaves(core, s.rest), s.parts[core].solver
	if nested, ok := inner.(*Plan); ok {
		return nested.minimal(s.meter, s.forest, rest, atLeaves(core, s.flips))
	}
	work := s.meter.Child()
	defer work.Close()
	functions := inner.(*dd.Diagram)
	work.Reportf("finding the minimal attacks in a diagram of %d nodes", len(functions.Nodes))
	sets := functions.Minimal(work, rest)
	ids := budget.Make[family.ID](work, 2*len(sets.Nodes))
	ids[dd.True] = family.Empty
	for at := 1; at < len(sets.Nodes); at++ {
		n := sets.Nodes[at]
		ids[2*at] = s.forest.Join(s.meter, s.flips[core.Leaves[sets.Order[n.Level]]], ids[n.High], ids[n.Low])
	}
	entries := make([]family.ID, len(sets.Roots))
	for i, root := range sets.Roots {
		entries[i] = ids[root]
	}
	return entries
}
