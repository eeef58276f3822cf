// Package circuittest makes random circuits, and solves them by trying every assignment.
package circuittest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Meter returns a meter that does not run out.
func Meter() *budget.Meter { return budget.New(context.Background(), math.MaxInt64, nil) }

// Random returns a circuit in which some gates are shared and many are not, as in real trees.
func Random(r *rand.Rand, vars, ports, roots int) *circuit.Circuit {
	b := circuit.NewBuilder(vars, ports, 0)
	var shared []circuit.Lit
	for v := range vars {
		shared = append(shared, circuit.Var(v))
	}
	negations := r.IntN(2)
	var formula func(depth int) circuit.Lit
	formula = func(depth int) circuit.Lit {
		if depth == 0 || r.IntN(5) == 0 {
			return shared[r.IntN(len(shared))] ^ circuit.Lit(negations*r.IntN(5)/4)
		}
		args := make([]circuit.Lit, 2+r.IntN(2))
		for i := range args {
			args[i] = formula(depth - 1)
		}
		switch kind := r.IntN(16); {
		case kind == 0:
			return b.AtLeast(2, args...)
		case kind == 1 && negations == 1:
			return b.Xor(args...)
		case kind < 4 != (depth%2 == 0):
			return b.And(args...)
		}
		return b.Or(args...)
	}
	for range r.IntN(8) {
		shared = append(shared, formula(1+r.IntN(2)))
	}
	tops := make([]circuit.Lit, roots)
	for i := range tops {
		tops[i] = formula(2 + r.IntN(3))
	}
	return b.Finish(tops...)
}

// Rings are those that matrices can use.
var Rings = []*ring.Ring{ring.Probability, ring.Cheapest, ring.Easiest, ring.Likeliest}

// Pairs returns random stochastic weights.
func Pairs(r *rand.Rand, in *ring.Ring, vars int) []ring.Pair {
	pairs := make([]ring.Pair, vars)
	for v := range pairs {
		switch p := float64(r.IntN(9)) / 8; in {
		case ring.Probability:
			pairs[v] = ring.Pair{1 - p, p}
		case ring.Likeliest:
			pairs[v] = ring.Pair{1, p}
		default:
			pairs[v] = ring.Pair{0, 1/p - 1}
		}
	}
	return pairs
}

// Weight returns the product of an assignment's weights, ports aside.
func Weight(c *circuit.Circuit, in *ring.Ring, pairs []ring.Pair, assignment []bool) float64 {
	weight := in.One
	for v := c.Ports; v < c.Vars; v++ {
		if assignment[v] {
			weight = in.Mul(weight, pairs[v][1])
		} else {
			weight = in.Mul(weight, pairs[v][0])
		}
	}
	return weight
}

// Table returns the matrix, row by row.
func Table(c *circuit.Circuit, in *ring.Ring, pairs []ring.Pair) []float64 {
	entries := slices.Repeat([]float64{in.Zero}, 1<<(len(c.Roots)+c.Ports))
	assignment := make([]bool, c.Vars)
	for bits := range 1 << c.Vars {
		for v := range assignment {
			assignment[v] = bits>>v&1 == 1
		}
		truths, entry, ports := c.Simulate(assignment), 0, slices.Clone(c.Roots)
		for port := range c.Ports {
			ports = append(ports, circuit.Var(port))
		}
		for _, l := range ports {
			if entry *= 2; truths.Of(l) {
				entry++
			}
		}
		entries[entry] = in.Add(entries[entry], Weight(c, in, pairs, assignment))
	}
	return entries
}

// Near reports whether two lists are equal but for rounding.
func Near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.Abs(x-y) <= 1e-12*min(x, y) })
}
