package library

import (
	"context"
	"errors"

	"espalier/graph"
	"espalier/semantics"
)

// Analyse runs an analysis, such as [semantics.Evaluate], in its turn and under the service's budget.
func Analyse[T any](ctx context.Context, c *Caller, g *graph.Graph, q semantics.Query,
	analysis func(context.Context, *graph.Graph, semantics.Query) (T, error),
) (T, error) {
	q.Budget, q.Cache = c.service.limits.Evaluation, c.service.plans
	return inTurn(ctx, c.service.evaluations, c, func() (T, error) { return analysis(ctx, g, q) })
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
