package library

import (
	"context"
	"time"

	"espalier/graph"
	"espalier/store"
)

// Graph returns a version's graph.
func (c *Caller) Graph(ctx context.Context, v store.Version) (*graph.Graph, error) {
	s := c.service
	if g, cached := s.graphs.Get(v.Ref); cached {
		return g, nil
	}
	// Others may be waiting for the same load, so it outlives this caller.
	loaded := s.loading.DoChan(v.String(), func() (any, error) {
		const patience = 10 * time.Minute
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		g, err := s.store.Graph(ctx, v.Ref)
		if err == nil {
			s.remember(v.Ref, g)
		}
		return g, err
	})
	select {
	case result := <-loaded:
		return result.Val.(*graph.Graph), result.Err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *Service) remember(ref store.Ref, g *graph.Graph) {
	const nodeBytes, edgeBytes, valueBytes = 160, 4, 32
	weight := nodeBytes*(1+int(g.Len())) + edgeBytes*g.EdgeCount()
	for n := range g.Len() {
		weight += len(g.Note(n).Name) + len(g.Label(n)) + valueBytes*g.Note(n).Values.Len()
	}
	// A floor keeps a stream of small commits from filling memory with graphs that are quick to load again.
	const mostGraphs = 500
	s.graphs.Put(ref, g, int64(max(weight, cachedBytes/mostGraphs)))
}
