package library

import (
	"context"
	"errors"

	"espalier/graph"
	"espalier/semantics"
)

// queued runs heavy work when one of the service's slots is free.
func queued[T any](ctx context.Context, s *Service, work func() (T, error)) (T, error) {
	if err := s.evaluations.Acquire(ctx, 1); err != nil {
		var none T
		return none, err
	}
	defer s.evaluations.Release(1)
	return work()
}

// Analyse runs an analysis, such as [semantics.Evaluate], in its turn and under the service's budget.
func Analyse[T any](ctx context.Context, c *Caller, g *graph.Graph, q semantics.Query,
	analysis func(context.Context, *graph.Graph, semantics.Query) (T, error),
) (T, error) {
	q.Budget, q.Cache = c.service.limits.Evaluation, c.service.plans
	return queued(ctx, c.service, func() (T, error) { return analysis(ctx, g, q) })
}

// timed is queued for work that is made of many evaluations, or has no budget of its own. It gets the time of a few.
func timed[T any](ctx context.Context, s *Service, work func(context.Context) (T, error)) (T, error) {
	const evaluations = 4
	return queued(ctx, s, func() (T, error) {
		allowed := evaluations * s.limits.Evaluation.Time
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
