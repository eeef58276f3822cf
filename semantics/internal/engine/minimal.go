package engine

import (
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/family"
)

// Minimal returns, for each entry of c's matrix, the least sets of variables
// that give the entry's outputs when all other variables are false.
func Minimal(meter *budget.Meter, c *circuit.Circuit) (*family.Forest, []family.ID) {
	s := minimizer{meter: meter, forest: family.NewForest(c.Vars), circuit: c, rest: c.Simulate(nil), flips: make([]family.ID, c.Len())}
	for v := range c.Vars {
		s.flips[v+1] = family.Single(v)
	}
	modules, top := c.Split()
	for _, m := range modules {
		if m.Core != nil {
			s.flips[m.Node] = s.core(m.Core)[bit(!s.rest[m.Node])]
		} else {
			s.flips[m.Node] = s.independentGate(m.Node)
		}
	}
	if top != nil {
		return s.forest, s.core(top)
	}
	entries := []family.ID{family.Empty, family.Empty}
	entries[bit(!s.rest.Of(c.Roots[0]))] = s.flips[c.Roots[0].Node()]
	return s.forest, entries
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
	meter   *budget.Meter
	forest  *family.Forest
	circuit *circuit.Circuit
	rest    circuit.Truths
	flips   []family.ID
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
	ways := make([]family.ID, k+1)
	ways[0] = family.Empty
	for i, id := range ids {
		for count := min(k, i+1); count >= max(1, k-(len(ids)-1-i)); count-- {
			ways[count] = s.forest.Join(s.meter, id, ways[count-1], ways[count])
		}
	}
	return ways[k]
}

func (s *minimizer) core(core *circuit.Core) []family.ID {
	work := s.meter.Child()
	defer work.Close()
	inverted := make([]bool, core.Vars)
	for v, n := range core.Leaves {
		inverted[v] = s.rest[n]
	}
	c := core.Inverted(inverted)
	functions := dd.Build(work, c, c.DepthFirstOrder())
	sets := functions.Minimal(work, functions.Roots)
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
