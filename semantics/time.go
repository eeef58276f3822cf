package semantics

import (
	"context"
	"fmt"
	"slices"

	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/phrase"
)

// valueOf returns a step's value, with the place at which it was written.
func (s *scenario) valueOf(n graph.Node, attribute string) (value float64, at graph.Place, found bool, err error) {
	if value, found = s.overrides[n].Get(attribute); found {
		return value, at, true, nil
	}
	note := s.graph.Note(n)
	value, found = note.Values.Get(attribute)
	if attribute != Probability.attribute {
		return value, note.Place, found, nil
	}
	fail := func(format string, args ...any) (float64, graph.Place, bool, error) {
		return 0, at, false, graph.Errorf(graph.ErrInvalid, note.Place, "the probability of %s %s", phrase.Quote(s.describe(n)), fmt.Sprintf(format, args...))
	}
	if found {
		if only, fixed := note.Values.Get(failure.ValidAt); fixed && s.Time != nil && *s.Time != only {
			return fail("was worked out for %v hours; read its file again for the time %v", only, *s.Time)
		}
		return value, note.Place, true, nil
	}
	note.Values = s.valuesWithOverrides(n)
	law, err := failure.Of(note.Values)
	if err != nil {
		return fail("cannot be worked out: %v", err)
	}
	if law.Kind == failure.None {
		return 0, at, false, nil
	}
	time, known := note.Values.Get(failure.MissionTime)
	if s.Time != nil {
		time = *s.Time
	} else if !known {
		return fail("depends on time; give a time in hours, as with --time")
	}
	value, err = law.At(time)
	return value, note.Place, true, err
}

func (s *scenario) valuesWithOverrides(n graph.Node) graph.Values {
	values := s.graph.Note(n).Values
	for attribute, value := range s.overrides[n].All() {
		values = values.With(attribute, value)
	}
	return values
}

// Curve is a tree's probability at several times.
type Curve struct {
	Times, Values []float64
	Warnings      []graph.Warning
}

// EvaluateCurve computes the query's metric, or [Probability] without one, at each
// time. The time budget is for the whole curve, and past it the error is [graph.ErrLimit].
func EvaluateCurve(ctx context.Context, g *graph.Graph, q Query, times []float64) (*Curve, error) {
	const mostTimes = 1001
	if len(times) == 0 || len(times) > mostTimes {
		return nil, invalidf("a curve takes from 1 to %d times, not %d", mostTimes, len(times))
	}
	if q.Metric == nil {
		q.Metric = Probability
	}
	if q.Cache == nil {
		q.Cache = NewCache(256 << 20)
	}
	curve := &Curve{Times: slices.Sorted(slices.Values(times))}
	for _, t := range curve.Times {
		q.Time = &t
		r, err := Evaluate(ctx, g, q)
		if err != nil {
			return nil, err
		}
		value, isNumber := r.Value.(Number)
		if !r.Exact || q.Budget.Time > 0 && q.Budget.Time <= r.Explanation.Time {
			return nil, limitf("the budget ran out at the time %v", t)
		}
		if !isNumber {
			return nil, graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "a curve needs a numeric metric and a tree, 0 → 1; choose one node as the top")
		}
		if q.Budget.Time > 0 {
			q.Budget.Time -= r.Explanation.Time
		}
		curve.Values, curve.Warnings = append(curve.Values, float64(value)), r.Warnings
	}
	if len(times) > 1 && slices.Min(curve.Values) == slices.Max(curve.Values) {
		curve.Warnings = append(curve.Warnings, graph.Warning{Message: "the result is the same at every time; a step changes with time only if it has a failure law and no probability"})
	}
	return curve, nil
}
