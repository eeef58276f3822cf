package rewrite

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/semantics"
)

// Outcome says what became of a semantics.
type Outcome string

// The outcomes. Kept is proved for all values of the steps, and Changed is shown by some.
const (
	Kept    Outcome = "kept"
	Changed Outcome = "changed"
	Unknown Outcome = "unknown"
)

// Verdict says whether a rewrite keeps a semantics.
type Verdict struct {
	Semantics semantics.Semantics
	Outcome   Outcome
	Reason    string
	// Values holds the request's metric or, without one, each built-in metric for which the model has values.
	Values []Effect
}

// Effect is a metric before and after.
type Effect struct {
	Metric        *semantics.Metric
	Before, After *semantics.Result
}

// Preview is a rewrite with its verdicts.
type Preview struct {
	Result
	Verdicts []Verdict
	// Allowed says whether [Apply] would accept the same request.
	Allowed bool
}

// Try does what [Apply] does, but refuses nothing for changing a meaning, and says what becomes of each.
func Try(ctx context.Context, g *graph.Graph, request Request) (*Preview, error) {
	r, err := perform(ctx, g, request, true)
	if err != nil {
		return nil, err
	}
	result, err := r.result()
	if err != nil {
		return nil, err
	}
	p := &Preview{Result: *result, Allowed: true}
	for _, under := range bothSemantics {
		v, err := r.verdict(result.Graph, under)
		if err != nil {
			return nil, err
		}
		waived := request.AllowChange || request.Keep != "" && request.Keep != under
		p.Verdicts, p.Allowed = append(p.Verdicts, v), p.Allowed && (waived || v.Outcome == Kept)
	}
	return p, nil
}

var numericMetrics = []*semantics.Metric{
	semantics.MinCost, semantics.Probability, semantics.MinTimeSequential, semantics.MinTimeParallel,
	semantics.MinSkill, semantics.MaxProbability, semantics.MaxChallenge, semantics.RareEvent,
}

func (r *run) verdict(rewritten *graph.Graph, under semantics.Semantics) (Verdict, error) {
	v := Verdict{Semantics: under, Outcome: Kept, Reason: strings.Join(r.reasons[under], "; ")}
	metrics := numericMetrics
	if r.request.Metric != nil {
		metrics = []*semantics.Metric{r.request.Metric}
	}
	q := semantics.Query{Semantics: under, Budget: r.request.Budget, Cache: semantics.NewCache(256 << 20)}
	var err error
	if v.Values, err = effects(r.ctx, r.original, rewritten, q, metrics); err != nil || r.doubts[under] == "" {
		if len(r.applications) == 0 {
			v.Reason = "nothing was rewritten"
		}
		return v, err
	}
	v.Outcome, v.Reason = Changed, r.doubts[under]
	if slices.ContainsFunc(v.Values, Effect.Differs) {
		return v, nil
	}
	const tries = 4
	for try := range tries {
		if under == semantics.BottomUp {
			q.Inputs = nil
			for port := range r.original.Inputs() {
				q.Inputs = append(q.Inputs, trialValue(fmt.Sprint(port), try))
			}
		}
		trials, err := effects(r.ctx, withTrialValues(r.original, metrics, try), withTrialValues(rewritten, metrics, try), q, metrics[:min(2, len(metrics))])
		if err != nil || slices.ContainsFunc(trials, Effect.Differs) {
			v.Reason += "; there are values of the steps for which the result differs"
			return v, err
		}
	}
	v.Outcome, v.Reason = Unknown, v.Reason+"; yet no values that were tried show a difference"
	return v, nil
}

// Effects evaluates two graphs under both semantics, with the rest of q, for each
// built-in numeric metric that both have values for and a meaning under.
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

// effects leaves out a metric that one of the graphs has no values for, or no meaning under.
func effects(ctx context.Context, before, after *graph.Graph, q semantics.Query, metrics []*semantics.Metric) (found []Effect, _ error) {
	for _, q.Metric = range metrics {
		e := Effect{Metric: q.Metric}
		var err error
		if e.Before, err = semantics.Evaluate(ctx, before, q); err == nil {
			e.After, err = semantics.Evaluate(ctx, after, q)
		}
		if _, aboutTheModel := errors.AsType[*graph.Error](err); err == nil {
			found = append(found, e)
		} else if !aboutTheModel {
			return nil, err
		}
	}
	return found, nil
}

// Differs reports whether both results are exact, and differ by more than rounding.
func (e Effect) Differs() bool {
	const rounding = 1e-9
	values := func(r *semantics.Result) []semantics.Value {
		return slices.Concat([]semantics.Value{r.Value}, r.Outputs, slices.Concat(r.Matrix...))
	}
	return e.Before.Exact && e.After.Exact && !slices.EqualFunc(values(e.Before), values(e.After), func(a, b semantics.Value) bool {
		x, isNumber := a.(semantics.Number)
		if y, _ := b.(semantics.Number); isNumber {
			return x == y || math.Abs(float64(x-y)) <= rounding*min(math.Abs(float64(x)), math.Abs(float64(y)))
		}
		return fmt.Sprint(a) == fmt.Sprint(b)
	})
}

// trialValue lies strictly between 0 and 1, which suits every numeric metric.
func trialValue(label string, try int) float64 {
	digest := fnv.New32a()
	digest.Write(fmt.Append(nil, try, label, try))
	return float64(1+digest.Sum32()%97) / 98
}

// withTrialValues goes by label, so that a step and its copy get the same value.
func withTrialValues(g *graph.Graph, metrics []*semantics.Metric, try int) *graph.Graph {
	return g.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		for _, m := range metrics[:min(2, len(metrics))] {
			note.Values = note.Values.With(m.Attribute(), trialValue(g.Label(n), try))
		}
		return note
	})
}
