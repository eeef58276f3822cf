// Package library holds the use cases of a server: what can be done with stored
// components, and by whom. Errors meant for the caller are [graph.Error]s, whose
// causes are this package's, the store's, or those of the packages below.
package library

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/singleflight"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/cache"
	"espalier/internal/phrase"
	"espalier/semantics"
	"espalier/store"
)

// The causes that this package adds.
var (
	ErrUnauthenticated = errors.New("unauthenticated")
	ErrForbidden       = errors.New("forbidden")
	ErrRateLimited     = errors.New("rate limited")
	ErrShuttingDown    = errors.New("shutting down")
	ErrInvalidArgument = errors.New("invalid argument")
)

// Limits bound the work of one request. A zero field takes its default.
type Limits struct {
	Reading    format.Limits
	Evaluation semantics.Budget
	// Evaluations is how many run at once; the others wait. One user can have all but one. It defaults to [DefaultEvaluations].
	Evaluations int
}

// DefaultEvaluations returns one more than the number of cores.
func DefaultEvaluations() int { return runtime.GOMAXPROCS(0) + 1 }

// Service is the use cases over one store. It keeps no state but caches of what is immutable.
type Service struct {
	store    store.Store
	limits   Limits
	graphs   *cache.Cache[store.Ref, *graph.Graph]
	versions *cache.Cache[store.Ref, store.Version]
	plans    *semantics.Cache
	results  *cache.Cache[evaluationKey, *semantics.Result]
	pointers cache.Fresh[address, []store.Pointer]
	loading  singleflight.Group
	// Reading has a queue of its own, so that a commit does not wait for evaluations.
	evaluations, readings *queue
	// closing is closed when the server is going down.
	closing chan struct{}
	// written is closed, and replaced, whenever this server has written something.
	written atomic.Pointer[chan struct{}]
}

// cachedBytes bounds the cache of graphs, and that of plans.
const cachedBytes = 512 << 20

// New returns a service over a store, which the caller goes on owning.
func New(s store.Store, limits Limits) *Service {
	if limits.Evaluations == 0 {
		limits.Evaluations = DefaultEvaluations()
	}
	service := &Service{
		store: s, limits: limits,
		graphs:      cache.New[store.Ref, *graph.Graph](cachedBytes),
		results:     cache.New[evaluationKey, *semantics.Result](cachedBytes / 16),
		versions:    cache.New[store.Ref, store.Version](cachedBytes / 64),
		plans:       semantics.NewCache(cachedBytes),
		closing:     make(chan struct{}),
		evaluations: newQueue(limits.Evaluations), readings: newQueue(limits.Evaluations),
	}
	service.written.Store(new(make(chan struct{})))
	return service
}

// Ready returns an error unless the store answers.
func (s *Service) Ready(ctx context.Context) error {
	_, err := s.store.Users(ctx, "", 1)
	return err
}

func failf(cause error, format string, args ...any) error {
	return graph.Errorf(cause, graph.Place{}, format, args...)
}

// notFound words a store's ErrNotFound, and passes on anything else.
func notFound(err error, noun, name string) error {
	if errors.Is(err, store.ErrNotFound) {
		return failf(store.ErrNotFound, "there is no %s %s", noun, phrase.Quote(name))
	}
	return err
}
