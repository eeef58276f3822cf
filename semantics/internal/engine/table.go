package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// nodePairs holds the pair of each variable and each module of a circuit.
type nodePairs []ring.Pair

func newNodePairs(meter *budget.Meter, c *circuit.Circuit, r *ring.Ring, vars []ring.Pair) nodePairs {
	pairs := budget.Make[ring.Pair](meter, int(c.Len()))
	pairs[0] = r.Constant(false)
	copy(pairs[1:], vars)
	return pairs
}

func (pairs nodePairs) of(l circuit.Lit) ring.Pair {
	if l.Negated() {
		return pairs[l.Node()].Flipped()
	}
	return pairs[l.Node()]
}

func (pairs nodePairs) ofAll(lits []circuit.Lit) []ring.Pair {
	gathered := make([]ring.Pair, len(lits))
	for i, l := range lits {
		gathered[i] = pairs.of(l)
	}
	return gathered
}

// atLeaves picks out a core's variables from a slice by node.
func atLeaves[S ~[]T, T any](core *circuit.Core, byNode S) []T {
	picked := make([]T, len(core.Leaves))
	for v, n := range core.Leaves {
		picked[v] = byNode[n]
	}
	return picked
}

// independentGate returns the pair of a gate whose arguments share nothing.
func (pairs nodePairs) independentGate(meter *budget.Meter, r *ring.Ring, c *circuit.Circuit, n int32) ring.Pair {
	args := c.Args(n)
	if c.Op(n) == circuit.AtLeast {
		return circuit.Threshold(c.Threshold(n), pairs.ofAll(args), r.Constant(false), r.Constant(true), checked(meter, r.Choose))
	}
	result := pairs.of(args[0])
	for _, arg := range args[1:] {
		if c.Op(n) == circuit.And {
			result = r.And(result, pairs.of(arg))
		} else {
			result = r.Xor(result, pairs.of(arg))
		}
	}
	return result
}

// checked looks at the clock now and then: a threshold gate takes quadratic time.
func checked[A, T any](meter *budget.Meter, step func(A, T, T) T) func(A, T, T) T {
	calls := 0
	return func(arg A, oneFewer, already T) T {
		if calls++; calls&0xffff == 0 {
			meter.Check()
		}
		return step(arg, oneFewer, already)
	}
}

// Table implements solver.
func (p *Plan) Table(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []float64 {
	pairs := p.weigh(meter, r, vars)
	defer budget.Free(meter, pairs)
	if p.top != nil {
		return p.coreTable(meter, r, p.top, pairs)
	}
	root := pairs.of(p.circuit.Roots[0])
	return root[:]
}

func (p *Plan) weigh(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) nodePairs {
	pairs := newNodePairs(meter, p.circuit, r, vars)
	for i, m := range p.modules {
		if i&0xfff == 0 {
			meter.Check()
		}
		if m.Core != nil {
			pairs[m.Node] = ring.Pair(p.coreTable(meter, r, m.Core, pairs))
		} else {
			pairs[m.Node] = pairs.independentGate(meter, r, p.circuit, m.Node)
		}
	}
	return pairs
}

func (p *Plan) coreTable(meter *budget.Meter, r *ring.Ring, core *circuit.Core, pairs nodePairs) []float64 {
	part, vars := p.parts[core], atLeaves(core, pairs)
	if p.cache == nil {
		return part.Table(meter, r, vars)
	}
	data := make([]byte, 0, 16*len(vars))
	for _, pair := range vars {
		data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, math.Float64bits(pair[0])), math.Float64bits(pair[1]))
	}
	part.key.ring, part.key.values = r, sha256.Sum256(data)
	if cached, ok := p.cache.Get(part.key); ok {
		return slices.Clone(cached.([]float64))
	}
	const overhead = 256
	table := part.Table(meter, r, vars)
	p.cache.Put(part.key, slices.Clone(table), overhead+8*int64(len(table)))
	return table
}
