package semantics

import (
	"context"
	"time"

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
	// Otherwise the budget ran out, and Lower and Upper enclose the missing Value.
	Exact        bool
	Lower, Upper Value
	// Witness is an attack that has the Value. Propositionally, no step can be
	// dropped from it. It is nil unless the query asks for it and there is one.
	Witness     *Attack
	Explanation Explanation
	Warnings    []graph.Warning
}

// Evaluate computes a metric. A missing or impossible value, and a gate that has
// no meaning under the metric, give [graph.ErrInvalid]; running out of budget
// gives bounds for a tree's probability or optimum, and otherwise [graph.ErrLimit]. Nodes that no output reaches are ignored.
func Evaluate(ctx context.Context, g *graph.Graph, q Query) (*Result, error) {
	s, err := newMeasuredScenario(g, q)
	if err != nil {
		return nil, err
	}
	started := time.Now()
	result := &Result{Semantics: s.Semantics, Exact: true, Warnings: s.warnings, Explanation: Explanation{Method: Direct}}
	err = q.spend(ctx, func(meter *budget.Meter) error {
		if s.Semantics == BottomUp {
			return s.evaluateBottomUp(meter, result)
		}
		return s.evaluatePropositional(meter, result)
	})
	if err != nil {
		return nil, err
	}
	result.Explanation.Time = time.Since(started)
	return result, nil
}
