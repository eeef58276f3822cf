package rewrite

import (
	"context"
	"fmt"
	"hash/fnv"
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
