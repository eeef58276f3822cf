// Package engine computes the propositional semantics of a circuit exactly. It
// splits the circuit into modules, simplifies those that share nodes, and solves
// each by a decision diagram or by contraction, whichever proves cheaper. A
// [Plan] holds no values, so it serves every ring and every what-if.
package engine

import (
	"crypto/sha256"
	"errors"
	"math"

	"espalier/internal/cache"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/contract"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/ring"
)

// Methods is a set of ways to solve a core.
type Methods uint8

// The methods.
const (
	Diagrams Methods = 1 << iota
	Contraction
)

// Cache keeps the plans of cores, and their results, by content. A nil one keeps nothing.
type Cache = cache.Cache[Key, any]

// Key identifies a plan, or with a digest of the values a result.
type Key struct {
	circuit, values [sha256.Size]byte
	methods         Methods
	ring            *ring.Ring
}

// solver answers questions about one circuit, given the pairs of its variables.
type solver interface {
	// Table returns the matrix, row by row; for a tree, its pair.
	Table(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []float64
	// Conditionals returns a tree's pair with each variable held false and held true.
	Conditionals(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []ring.Given
	// Witness returns a best assignment for an entry that has one, in a ring whose sum chooses.
	Witness(meter *budget.Meter, r *ring.Ring, vars []ring.Pair, rest []bool, entry int) []bool
}

// Plan solves a circuit module by module. It is safe for concurrent use.
type Plan struct {
	circuit *circuit.Circuit
	modules []circuit.Module
	top     *circuit.Core
	parts   map[*circuit.Core]part
	cache   *Cache
}

type part struct {
	solver
	key    Key
	reused bool
}

// Compile returns the plan of a circuit.
func Compile(meter *budget.Meter, c *circuit.Circuit, methods Methods, known *Cache) *Plan {
	return compile(meter, c, methods, known, func(meter *budget.Meter, core *circuit.Circuit) solver {
		const tooSmallToSimplify = 32
		if core.Len() < tooSmallToSimplify {
			return solveCore(meter, core, methods)
		}
		return compile(meter, core.Simplified(meter.Check), methods, nil, func(meter *budget.Meter, core *circuit.Circuit) solver {
			return solveCore(meter, core, methods)
		})
	})
}

func compile(meter *budget.Meter, c *circuit.Circuit, methods Methods, known *Cache, solve func(*budget.Meter, *circuit.Circuit) solver) *Plan {
	p := &Plan{circuit: c, parts: map[*circuit.Core]part{}, cache: known}
	p.modules, p.top = c.Split()
	var unsolved []*circuit.Core
	twin := map[Key]int{}
	for _, core := range p.cores() {
		found := part{key: Key{circuit: core.Digest(), methods: methods}}
		if cached, ok := known.Get(found.key); ok {
			found.solver, found.reused = cached.(solver), true
		} else if _, seen := twin[found.key]; !seen {
			twin[found.key], unsolved = len(unsolved), append(unsolved, core)
		}
		p.parts[core] = found
	}
	solvers := make([]solver, len(unsolved))
	sharingMemory(meter, len(unsolved), func(i int) {
		solvers[i] = solve(meter, unsolved[i].Circuit)
		known.Put(p.parts[unsolved[i]].key, solvers[i], bytesOf(solvers[i]))
	})
	for core, found := range p.parts {
		if !found.reused {
			found.solver = solvers[twin[found.key]]
			p.parts[core] = found
		}
	}
	return p
}

// sharingMemory works on all cores, and then does alone whatever ran out of memory in company.
func sharingMemory(meter *budget.Meter, count int, work func(i int)) {
	crowded := make([]bool, count)
	budget.Each(count, math.MaxInt, func(i int) {
		meter.Check()
		err := budget.Catch(func() { work(i) })
		if crowded[i] = count > 1 && errors.Is(err, budget.ErrMemory); err != nil && !crowded[i] {
			budget.Stop(err)
		}
	})
	for i, again := range crowded {
		if again {
			work(i)
		}
	}
}

func (p *Plan) cores() (cores []*circuit.Core) {
	for _, m := range p.modules {
		if m.Core != nil {
			cores = append(cores, m.Core)
		}
	}
	if p.top != nil {
		cores = append(cores, p.top)
	}
	return cores
}

func bytesOf(s solver) int64 {
	const overhead = 256
	switch s := s.(type) {
	case *dd.Diagram:
		return overhead + 12*int64(len(s.Nodes)) + 4*int64(len(s.Order)+len(s.Roots))
	case *contract.Plan:
		return overhead + s.Bytes()
	}
	p := s.(*Plan)
	bytes := overhead + 96*int64(p.circuit.Len())
	for _, part := range p.parts {
		bytes += bytesOf(part.solver)
	}
	return bytes
}
