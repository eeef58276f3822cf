package semantics

import (
	"cmp"
	"context"
	"errors"
	"time"

	"espalier/graph"
	"espalier/internal/cache"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
)

// Query says what to compute. It names steps as [graph.Index.Steps] finds them.
type Query struct {
	Metric    *Metric
	Semantics Semantics
	// Attribute is read in place of the metric's own.
	Attribute string
	// UndoneAttribute holds the weight of leaving each step undone, for general
	// stochastic weights. Each step's two weights must sum to the metric's unit.
	UndoneAttribute string
	// Top names a node to evaluate in place of the graph's outputs.
	Top string
	// Time is the mission time in hours, for steps that have a failure law in place of a probability.
	Time *float64
	// Set replaces steps' values, in order.
	Set []Override
	// Block names steps that cannot be done, and defences that are switched off.
	Block []string
	// Inputs holds a value for each input port, for the bottom-up semantics.
	Inputs []float64
	Budget Budget

	// Method has the engine solve modules in one way wherever it can, so that one can check the other.
	Method Method
	// Witness asks for a best attack beside the value of an optimum on a tree.
	Witness bool
	// Cache, if set, lets evaluations reuse each other's work. It never changes a result.
	Cache *Cache
	// Progress, if set, is told now and then how far the work has come. It may be called from several goroutines.
	Progress func(string)
}

// Cache keeps the plans and results of modules by their content, so that a what-if,
// or a model in which one part has changed, costs little. It is safe for concurrent use.
type Cache struct{ entries *engine.Cache }

// NewCache returns a cache of about that many bytes.
func NewCache(bytes int64) *Cache { return &Cache{cache.New[engine.Key, any](bytes)} }

func (c *Cache) known() *engine.Cache {
	if c == nil {
		return nil
	}
	return c.entries
}

// Override gives steps another value for one evaluation.
type Override struct {
	Step string
	// Attribute defaults to the one that the query reads.
	Attribute string
	Value     float64
}

// Budget bounds an evaluation. A zero field takes its default.
type Budget struct {
	// Time has no limit by default.
	Time time.Duration
	// Memory is in bytes, and defaults to [DefaultMemory].
	Memory int64
	// MatrixPorts is the most inputs and outputs, together, of a matrix. It
	// defaults to [DefaultMatrixPorts].
	MatrixPorts int
}

// The defaults of a [Budget].
const (
	DefaultMemory      = 4 << 30
	DefaultMatrixPorts = 16
)

// spend runs work under the budget. Running out is a [graph.ErrLimit]; the end of ctx is ctx's own error.
func (q Query) spend(ctx context.Context, work func(*budget.Meter) error) error {
	b, timed := q.Budget, ctx
	if b.Time > 0 {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, b.Time)
		defer cancel()
	}
	var err error
	stopped := budget.Catch(func() { err = work(budget.New(timed, cmp.Or(b.Memory, DefaultMemory), q.Progress)) })
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case stopped == nil:
		return err
	}
	return b.explain(stopped)
}

func (b Budget) explain(stopped error) error {
	switch {
	case errors.Is(stopped, budget.ErrMemory):
		return limitf("an exact answer needs more than the memory budget of %.4g MB", float64(cmp.Or(b.Memory, DefaultMemory))/(1<<20))
	case errors.Is(stopped, context.DeadlineExceeded):
		return limitf("an exact answer needs more than the time budget of %v", b.Time)
	}
	return stopped
}

func limitf(format string, args ...any) error {
	return graph.Errorf(graph.ErrLimit, graph.Place{}, format, args...)
}
