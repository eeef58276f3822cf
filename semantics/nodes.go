package semantics

import (
	"context"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
	"espalier/semantics/internal/ring"
)

// NodeValues holds a value for every gate and step that an output reaches.
type NodeValues struct {
	Semantics Semantics
	// Values is by node, and nil for those that no output reaches.
	Values   []Value
	Warnings []graph.Warning
}

// EvaluateNodes computes a metric at every node. Under an optimum, the value of
// a node of the opponent's is what it takes to defeat it. Propositionally the
// graph can have no inputs, and the metric is an optimum, a probability or Boolean.
func EvaluateNodes(ctx context.Context, g *graph.Graph, q Query) (*NodeValues, error) {
	s, err := newMeasuredScenario(g, q)
	if err != nil {
		return nil, err
	}
	result := &NodeValues{Semantics: s.Semantics, Values: make([]Value, g.Len()), Warnings: s.warnings}
	err = q.spend(ctx, func(meter *budget.Meter) error {
		valuesOf := s.propositionalValues
		if s.Semantics == BottomUp {
			valuesOf = s.bottomUpValues
		}
		valueOf, err := valuesOf(meter)
		for n := range g.Len() {
			if err == nil && s.reached(n) {
				result.Values[n] = valueOf(n)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (s *scenario) propositionalValues(meter *budget.Meter) (func(graph.Node) Value, error) {
	m := s.Metric
	if len(s.graph.Inputs()) > 0 {
		return nil, graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "a gate above an input has a matrix, not a value; use the bottom-up semantics")
	}
	if m.sort != optimum && m.sort != chance && m.sort != truth {
		return nil, invalidf("%s has no propositional value for every gate; use the bottom-up semantics, or choose one gate as the top", m.name)
	}
	if err := s.checkMeaning(); err != nil {
		return nil, err
	}
	w, err := s.weigh(func(graph.Node, ring.Pair) bool { return true })
	if err != nil {
		return nil, err
	}
	pairOf := engine.GatePairs(meter, w.Circuit, m.ring, w.pairs, s.Cache.known())
	return func(n graph.Node) Value {
		if m.sort == optimum && s.roles[n] == opponent {
			return m.value(pairOf(w.lits[n])[0])
		}
		return m.value(pairOf(w.lits[n])[1])
	}, nil
}
