package library

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"espalier/graph"
	"espalier/semantics"
	"espalier/store"
)

// Analyse runs an analysis, such as [semantics.Evaluate], in its turn and under the service's budget.
func Analyse[T any](ctx context.Context, c *Caller, g *graph.Graph, q semantics.Query,
	analysis func(context.Context, *graph.Graph, semantics.Query) (T, error),
) (T, error) {
	q.Budget, q.Cache = c.service.limits.Evaluation, c.service.plans
	return inTurn(ctx, c.service.evaluations, c, func() (T, error) { return analysis(ctx, g, q) })
}

// evaluationKey is a stored version and a query, written out.
type evaluationKey struct {
	version store.Ref
	query   string
}

// Evaluate is [semantics.Evaluate] on the graph of a version, or of a draft if that has no number. Since a version
// never changes, a number that is exact under a built-in metric is kept, and given again without a turn in the queue.
func (c *Caller) Evaluate(ctx context.Context, version store.Ref, g *graph.Graph, q semantics.Query) (*semantics.Result, error) {
	if version.Number == 0 || !slices.Contains(semantics.Metrics(), q.Metric) {
		return Analyse(ctx, c, g, q, semantics.Evaluate)
	}
	plain := q
	plain.Metric, plain.Time = nil, nil
	key := evaluationKey{version, fmt.Sprintf("%s %#v", q.Metric.Name(), plain)}
	if q.Time != nil {
		key.query += fmt.Sprint(*q.Time)
	}
	if result, known := c.service.results.Get(key); known {
		return result, nil
	}
	result, err := Analyse(ctx, c, g, q, semantics.Evaluate)
	if err != nil {
		return nil, err
	}
	if _, isNumber := result.Value.(semantics.Number); isNumber && result.Exact {
		const leastBytes, moduleBytes = 16 << 10, 100
		kept := *result
		kept.Explanation.Time, kept.Explanation.Modules = 0, slices.Clone(result.Explanation.Modules)
		for i := range kept.Explanation.Modules {
			kept.Explanation.Modules[i].Reused = true
		}
		c.service.results.Put(key, &kept, int64(leastBytes+len(key.query)+moduleBytes*len(kept.Explanation.Modules)+4*int(g.Len())))
	}
	return result, nil
}

// timed is inTurn for work that is made of many evaluations, or has no budget of its own. It gets the time of a few.
func timed[T any](ctx context.Context, c *Caller, work func(context.Context) (T, error)) (T, error) {
	const evaluations = 4
	return inTurn(ctx, c.service.evaluations, c, func() (T, error) {
		allowed := evaluations * c.service.limits.Evaluation.Time
		if allowed == 0 {
			return work(ctx)
		}
		bounded, cancel := context.WithTimeout(ctx, allowed)
		defer cancel()
		result, err := work(bounded)
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			err = failf(graph.ErrLimit, "the work needs more than %v", allowed)
		}
		return result, err
	})
}
