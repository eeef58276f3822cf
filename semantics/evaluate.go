package semantics

import (
	"context"

	"espalier/graph"
	"espalier/semantics/internal/budget"
)

// Result is the meaning of a graph. A tree has a Value; any other component has
// Outputs under the bottom-up semantics, and a Matrix under the propositional one.
type Result struct {
	// Semantics is the one that was used.
	Semantics Semantics
	Value     Value
	Outputs   []Value
	// Matrix has a row for each pattern of outputs and a column for each pattern
	// of inputs, counted in binary with port 0 as the most significant bit.
	Matrix [][]Value
	// Exact says that nothing but floating-point rounding was approximated.
	Exact    bool
	Warnings []graph.Warning
}

// Evaluate computes a metric. A missing or impossible value, and a gate that has
// no meaning under the metric, give [graph.ErrInvalid]; running out of budget
// gives [graph.ErrLimit]. Nodes that no output reaches are ignored.
func Evaluate(ctx context.Context, g *graph.Graph, q Query) (*Result, error) {
	if q.Metric == nil {
		return nil, invalidf("the query names no metric")
	}
	s, err := newScenario(g, q)
	if err != nil {
		return nil, err
	}
	result := &Result{Semantics: s.Semantics, Exact: true, Warnings: s.warnings}
	err = q.Budget.spend(ctx, func(meter *budget.Meter) error {
		if s.Semantics == BottomUp {
			return s.evaluateBottomUp(meter, result)
		}
		return s.evaluatePropositional(meter, result)
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}
