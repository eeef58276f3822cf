package semantics

import (
	"cmp"
	"context"
	"errors"
	"time"

	"espalier/graph"
	"espalier/semantics/internal/budget"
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
	// Set replaces steps' values, in order.
	Set []Override
	// Block names steps that cannot be done, and defences that are switched off.
	Block []string
	// Inputs holds a value for each input port, for the bottom-up semantics.
	Inputs []float64
	Budget Budget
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
func (b Budget) spend(ctx context.Context, work func(*budget.Meter) error) error {
	timed := ctx
	if b.Time > 0 {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, b.Time)
		defer cancel()
	}
	memory := cmp.Or(b.Memory, DefaultMemory)
	var err error
	stopped := budget.Catch(func() {
		meter := budget.New(timed, memory)
		meter.Check()
		err = work(meter)
	})
	switch {
	case stopped == nil:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(stopped, budget.ErrMemory):
		return limitf("an exact answer needs more than the memory budget of %s MB", Number(float64(memory*10>>20)/10))
	case errors.Is(stopped, context.DeadlineExceeded):
		return limitf("an exact answer needs more than the time budget of %v", b.Time)
	}
	return stopped
}

func limitf(format string, args ...any) error {
	return graph.Errorf(graph.ErrLimit, graph.Place{}, format, args...)
}
