package library

import (
	"context"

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
