package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/contract"
	"espalier/semantics/internal/dd"
)

// race finds a way to solve a core. Diagrams in several orders and a search for a
// contraction run side by side, in rounds of growing length. Rounds are measured
// in work and not in time, so the winner, and with it the rounding of the
// result, is the same on every run and on any number of cores.
type race struct {
	meter    *budget.Meter
	circuit  *circuit.Circuit
	runners  []*runner
	planner  *contract.Planner
	rotation int
}

type runner struct {
	heuristic int
	meter     *budget.Meter
	*dd.Construction
	start            func()
	finished, failed bool
}

// What other work costs, in steps of a diagram.
const (
	productsPerStep = 100
	effortPerStep   = 12
)

const (
	firstRoundSteps = 8 << 10
	roundGrowth     = 1.5
	// patience is how many rounds' worth of work a contraction may take and still end the race.
	patience = 12
	// hopelessProducts would take days.
	hopelessProducts = 1 << 48
	// tediousProducts take a few minutes, and after settledSteps a search seldom finds a far better tree.
	tediousProducts, settledSteps = 1 << 37, 1 << 22
)

func solveCore(meter *budget.Meter, c *circuit.Circuit, methods Methods) solver {
	r := &race{meter: meter, circuit: c}
	defer func() {
		for _, runner := range r.runners {
			runner.meter.Close()
		}
	}()
	steps := float64(firstRoundSteps + 4*c.Wires())
	if methods == Contraction {
		r.planner = contract.NewPlanner(c, maxCells(meter))
	}
	if r.planner == nil {
		// Most cores are done here, before there is any race.
		if first := r.enter(0); first.advance(int64(steps), func() bool { return false }) {
			return first.Finish(meter)
		}
		for heuristic := 1; heuristic < circuit.Orders; heuristic++ {
			r.enter(heuristic)
		}
	}
	if methods == Diagrams|Contraction {
		r.planner = contract.NewPlanner(c, maxCells(meter))
	}
	for ; ; steps *= roundGrowth {
		meter.Reportf("solving a module of %d gates: %.2g steps so far", c.Len()-c.FirstGate(), steps/(roundGrowth-1))
		if winner := r.round(int64(steps)); winner != nil {
			return winner.Finish(meter)
		}
		if r.planner != nil && r.planner.Work() < patience*steps*productsPerStep {
			return r.planner.Plan()
		}
		if len(r.runners) == 0 && r.outOfReach(steps) {
			budget.Stop(budget.ErrMemory)
		}
	}
}

// outOfReach reports whether to give up on a contraction, when nothing else is left.
// Slices can trade any amount of time for memory, so without a time budget there must be another end.
func (r *race) outOfReach(steps float64) bool {
	if r.planner == nil || r.planner.Promise() > hopelessProducts || steps > hopelessProducts/productsPerStep {
		return true
	}
	expected := r.planner.Work()
	if math.IsInf(expected, 1) {
		expected = max(r.planner.Promise(), patience*steps*productsPerStep)
	}
	return !r.meter.Timed() && steps > settledSteps && expected > tediousProducts
}

// maxCells keeps tables small enough for several cores to hold a few each.
func maxCells(meter *budget.Meter) float64 {
	return min(1<<24, float64(meter.Limit())/8/24)
}

func (r *race) enter(heuristic int) *runner {
	r.runners = append(r.runners, &runner{heuristic: heuristic, meter: r.meter.Child()})
	entered := r.runners[len(r.runners)-1]
	entered.start = func() {
		entered.Construction = dd.NewConstruction(entered.meter, r.circuit, r.circuit.Order(heuristic))
	}
	return entered
}

func (r *runner) advance(steps int64, yield func() bool) bool {
	err := budget.Catch(func() {
		if r.Construction == nil {
			r.start()
		}
		r.finished = r.Advance(steps, yield)
	})
	if r.failed = errors.Is(err, budget.ErrMemory); err != nil && !r.failed {
		budget.Stop(err)
	}
	return r.finished
}

// pace is how far a runner has come; among equals, the one that took fewer steps is ahead.
func (r *runner) pace() (joined int, steps int64) {
	if r.Construction == nil || r.failed {
		return 0, 0
	}
	return r.Joined(), r.Steps()
}

var errOvertaken = errors.New("another method has finished")

// round gives the leader the given steps, and the other methods about as many between them.
func (r *race) round(steps int64) *runner {
	var tasks []func()
	// Of those that finish in one round the first in rank wins, so only those behind it may stop early.
	var firstDone atomic.Int64
	firstDone.Store(math.MaxInt64)
	run := func(rank int, steps int64) {
		runner := r.runners[rank]
		tasks = append(tasks, func() {
			overtaken := func() bool { return firstDone.Load() < int64(rank) }
			if !overtaken() && runner.advance(steps, overtaken) {
				for done := firstDone.Load(); int64(rank) < done && !firstDone.CompareAndSwap(done, int64(rank)); {
					done = firstDone.Load()
				}
			}
		})
	}
	r.shareMemory()
	if len(r.runners) > 0 {
		run(0, steps)
	}
	rest := steps
	if r.planner != nil {
		planning := r.planningSteps(steps)
		rest = max(steps/8, (steps-planning)/2)
		tasks = append(tasks, func() { r.plan(planning, steps, func() bool { return firstDone.Load() != math.MaxInt64 }) })
	}
	// The others take turns, so that a far better order gets enough at once to overtake the leader.
	if len(r.runners) > 1 {
		run(1+r.rotation%(len(r.runners)-1), rest)
		r.rotation++
	}
	budget.Each(len(tasks), len(tasks), func(i int) { tasks[i]() })
	if done := firstDone.Load(); done != math.MaxInt64 {
		return r.runners[done]
	}
	r.rank()
	return nil
}

// planningSteps spends less on a contraction that is far out of reach.
func (r *race) planningSteps(steps int64) int64 {
	const withinReach = 1 << 14
	if promise := r.planner.Promise(); len(r.runners) > 0 && promise > withinReach*productsPerStep*float64(steps) && r.rotation > 0 {
		return steps / 8
	}
	return steps
}

func (r *race) plan(planning, steps int64, overtaken func() bool) {
	err := budget.Catch(func() {
		r.planner.Improve(int(planning*effortPerStep), patience*float64(steps)*productsPerStep, func() {
			if r.meter.Check(); overtaken() {
				budget.Stop(errOvertaken)
			}
		})
	})
	if err != nil && !errors.Is(err, errOvertaken) {
		budget.Stop(err)
	}
}

// shareMemory gives each runner a limit of its own, so that which of them runs out does not depend on timing.
func (r *race) shareMemory() {
	left := r.meter.Limit()
	for _, runner := range slices.Backward(r.runners) {
		share := r.meter.Limit() / 24
		if runner == r.runners[0] {
			share = left
		}
		runner.meter.SetLimit(share)
		left -= max(share, runner.meter.Used())
	}
}

func (r *race) rank() {
	r.runners = slices.DeleteFunc(r.runners, func(runner *runner) bool {
		if runner.failed {
			runner.meter.Close()
		}
		return runner.failed
	})
	if len(r.runners) < 2 {
		return
	}
	best := slices.Index(r.runners, slices.MaxFunc(r.runners, func(a, b *runner) int {
		joinedA, stepsA := a.pace()
		joinedB, stepsB := b.pace()
		return cmp.Or(joinedA-joinedB, cmp.Compare(stepsB, stepsA))
	}))
	r.runners[0], r.runners[best] = r.runners[best], r.runners[0]
}
