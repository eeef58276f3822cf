package engine

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
)

// Support says, for each variable, whether some root depends on it.
func Support(meter *budget.Meter, c *circuit.Circuit) []bool {
	matters, coneOf := make([]bool, c.Len()), c.Cones()
	for _, root := range c.Roots {
		cone := coneOf(root.Node())
		if !slices.Contains(atLeaves(cone, matters), false) {
			continue
		}
		for v, needed := range treeSupport(meter, cone.Circuit) {
			matters[cone.Leaves[v]] = matters[cone.Leaves[v]] || needed
		}
	}
	return matters[1:c.FirstGate()]
}

// treeSupport relies on this: once no module is constant, a gate depends on each independent argument, and a diagram on each variable in it.
func treeSupport(meter *budget.Meter, c *circuit.Circuit) []bool {
	work := meter.Child()
	defer work.Close()
	p := compile(work, c.Simplified(meter.Check), Diagrams, nil, func(meter *budget.Meter, core *circuit.Circuit) solver { return solveCore(meter, core, Diagrams) })
	c = p.circuit
	matters, constants := make([]bool, c.Len()), map[int32]circuit.Lit{}
	matters[c.Roots[0].Node()] = true
	for _, m := range slices.Backward(p.modules) {
		if m.Core == nil {
			for _, arg := range c.Args(m.Node) {
				matters[arg.Node()] = matters[m.Node]
			}
			continue
		}
		d := p.parts[m.Core].solver.(*dd.Diagram)
		if d.Roots[1] <= dd.True {
			constants[m.Node] = circuit.Lit(d.Roots[1])
		}
		for _, n := range d.Nodes[1:] {
			matters[m.Core.Leaves[d.Order[n.Level]]] = matters[m.Node]
		}
	}
	if len(constants) > 0 {
		work.Close()
		return treeSupport(meter, c.Substituted(constants))
	}
	return matters[1:c.FirstGate()]
}
