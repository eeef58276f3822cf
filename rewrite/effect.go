package rewrite

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"espalier/graph"
	"espalier/semantics"
)

// Effect is a metric before and after.
type Effect struct {
	Metric    *semantics.Metric
	Semantics semantics.Semantics
	// One of Before and After is nil if the metric cannot be computed on that side, and Problem then says why.
	Before, After *semantics.Result
	Problem       string
}

var numericMetrics = []*semantics.Metric{
	semantics.MinCost, semantics.Probability, semantics.MinTimeSequential, semantics.MinTimeParallel,
	semantics.MinSkill, semantics.MaxProbability, semantics.MaxChallenge, semantics.RareEvent,
}

// Effects evaluates two graphs under both semantics, with the rest of q, for each
// built-in numeric metric that either has values for and a meaning under.
func Effects(ctx context.Context, before, after *graph.Graph, q semantics.Query) (all []Effect, _ error) {
	for _, q.Semantics = range bothSemantics {
		found, err := effects(ctx, before, after, q, numericMetrics)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// effects leaves out a metric that can be computed on neither side.
func effects(ctx context.Context, before, after *graph.Graph, q semantics.Query, metrics []*semantics.Metric) (found []Effect, _ error) {
	for _, q.Metric = range metrics {
		var results [2]*semantics.Result
		problem := ""
		for side, g := range []*graph.Graph{before, after} {
			var err error
			results[side], err = semantics.Evaluate(ctx, g, q)
			if aboutTheModel, ok := errors.AsType[*graph.Error](err); ok {
				problem = aboutTheModel.Message
			} else if err != nil {
				return nil, err
			}
		}
		if results[0] != nil || results[1] != nil {
			found = append(found, Effect{q.Metric, q.Semantics, results[0], results[1], problem})
		}
	}
	return found, nil
}

// Differs reports whether both results are there and exact, and differ by more than rounding.
func (e Effect) Differs() bool {
	const rounding = 1e-9
	values := func(r *semantics.Result) []semantics.Value {
		return slices.Concat([]semantics.Value{r.Value}, r.Outputs, slices.Concat(r.Matrix...))
	}
	return e.Problem == "" && e.Before.Exact && e.After.Exact && !slices.EqualFunc(values(e.Before), values(e.After), func(a, b semantics.Value) bool {
		x, isNumber := a.(semantics.Number)
		if y, _ := b.(semantics.Number); isNumber {
			return x == y || math.Abs(float64(x-y)) <= rounding*min(math.Abs(float64(x)), math.Abs(float64(y)))
		}
		return fmt.Sprint(a) == fmt.Sprint(b)
	})
}
