package semantics

import (
	"cmp"
	"slices"
	"time"

	"espalier/graph"
	"espalier/semantics/internal/engine"
)

// Method is a way of computing a result.
type Method string

// The methods.
const (
	// Direct is one pass, gate by gate: bottom-up, or where nothing is shared.
	Direct Method = "direct"
	// Diagram is a binary decision diagram.
	Diagram Method = "diagram"
	// Contraction joins tables along a decomposition of low width.
	Contraction Method = "contraction"
	// Bounds is diagrams cut down to fit the budget.
	Bounds Method = "bounds"
)

// Explanation says how a result was computed.
type Explanation struct {
	// Method is that of the largest module.
	Method Method
	// DirectModules counts the modules that needed only their gate's formula.
	DirectModules int
	// Modules lists the others, largest first.
	Modules []Module
	Time    time.Duration
}

// Module is a part of a model that shares nodes within itself and none with the rest.
type Module struct {
	// Gate is the node at or below which it lies, or -1 if it spans the ports of a component.
	Gate   graph.Node
	Method Method
	// Variables and Gates are counted after simplification.
	Variables, Gates int
	// Width is the base-2 logarithm of a contraction's largest table, and Slices the number of times that it ran.
	Width, Slices int
	// Size is the nodes of a diagram, or the products of a contraction.
	Size float64
	// Reused says that the plan came from the query's cache.
	Reused bool
}

func (l *lowered) explain(plan *engine.Plan) Explanation {
	direct, solved := plan.Explain()
	e := Explanation{Method: Direct, DirectModules: direct}
	if len(solved) == 0 {
		return e
	}
	gateOf := make([]graph.Node, l.Len())
	for n, lit := range slices.Backward(l.lits) {
		gateOf[lit.Node()] = graph.Node(n)
	}
	gateOf[0] = -1
	for _, s := range solved {
		m := Module{gateOf[s.Node], Diagram, s.Vars, s.Gates, s.Width, s.Slices, s.Size, s.Reused}
		if s.Method == engine.Contraction {
			m.Method = Contraction
		}
		e.Modules = append(e.Modules, m)
	}
	slices.SortStableFunc(e.Modules, func(a, b Module) int { return cmp.Compare(b.Gates, a.Gates) })
	e.Method = e.Modules[0].Method
	return e
}
