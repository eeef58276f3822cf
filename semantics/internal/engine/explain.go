package engine

import (
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/contract"
	"espalier/semantics/internal/dd"
)

// Solved describes how one core was solved.
type Solved struct {
	// Node is the module of the plan's circuit that the core came from, or 0 for what lies above all modules.
	Node        int32
	Method      Methods
	Vars, Gates int
	// Width and Slices are those of a contraction, and Size its products or a diagram's nodes.
	Width, Slices int
	Size          float64
	Reused        bool
}

// Explain returns the number of modules that needed only their gate's formula, and how the others were solved.
func (p *Plan) Explain() (independent int, solved []Solved) {
	describe := func(node int32, core *circuit.Core) {
		part := p.parts[core]
		found := []Solved{{Vars: core.Vars, Gates: len(core.Gates)}}
		switch s := part.solver.(type) {
		case *Plan:
			var inner int
			inner, found = s.Explain()
			independent += inner
		case *dd.Diagram:
			found[0].Method, found[0].Size = Diagrams, float64(len(s.Nodes)-1)
		case *contract.Plan:
			found[0].Method = Contraction
			found[0].Width, found[0].Size, found[0].Slices = s.Describe()
		}
		for _, s := range found {
			s.Node, s.Reused = node, part.reused
			solved = append(solved, s)
		}
	}
	for _, m := range p.modules {
		if m.Core == nil {
			independent++
		} else {
			describe(m.Node, m.Core)
		}
	}
	if p.top != nil {
		describe(0, p.top)
	}
	return independent, solved
}
