package semantics

import (
	"context"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
)

// IdleSteps returns the steps that an output reaches but that can never make a
// difference to one, propositionally. It finds none in a graph with declared gates.
func IdleSteps(ctx context.Context, g *graph.Graph, b Budget) ([]graph.Node, error) {
	s, err := newScenario(g, Query{Budget: b})
	if _, declared := s.first(graph.Declared); err != nil || declared {
		return nil, err
	}
	l, err := s.lower(func(graph.Node) (bool, bool) { return false, false })
	if err != nil {
		return nil, err
	}
	var idle []graph.Node
	err = s.spend(ctx, func(meter *budget.Meter) error {
		for v, matters := range engine.Support(meter, l.Circuit) {
			if !matters && v >= l.Ports {
				idle = append(idle, l.nodes[v])
			}
		}
		return nil
	})
	return idle, err
}
