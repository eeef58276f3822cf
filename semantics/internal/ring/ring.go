// Package ring holds the semirings on float64 in a form that hot loops can switch on.
package ring

import (
	"math"

	"espalier/semantics/internal/circuit"
)

// Kind names a pair of operations.
type Kind uint8

// The kinds, each named for its sum and then its product.
const (
	SumProduct Kind = iota
	MinPlus
	MinMax
	MaxProduct
	MaxMax
	Custom
)

// Ring is a commutative semiring.
type Ring struct {
	Kind      Kind
	Zero, One float64
	// CustomAdd and CustomMul are the operations of a Custom ring.
	CustomAdd, CustomMul func(a, b float64) float64
}

// The built-in rings. MaxMax's zero does not annihilate, so it is no use to matrices.
var (
	Probability = &Ring{Kind: SumProduct, One: 1}
	Cheapest    = &Ring{Kind: MinPlus, Zero: math.Inf(1)}
	Easiest     = &Ring{Kind: MinMax, Zero: math.Inf(1)}
	Likeliest   = &Ring{Kind: MaxProduct, One: 1}
	Hardest     = &Ring{Kind: MaxMax}
)

// Add returns the sum.
func (r *Ring) Add(a, b float64) float64 {
	switch r.Kind {
	case SumProduct:
		return a + b
	case MinPlus, MinMax:
		return min(a, b)
	case Custom:
		return r.CustomAdd(a, b)
	}
	return max(a, b)
}

// Mul returns the product.
func (r *Ring) Mul(a, b float64) float64 {
	switch r.Kind {
	case SumProduct, MaxProduct:
		return a * b
	case MinPlus:
		return a + b
	case Custom:
		return r.CustomMul(a, b)
	}
	return max(a, b)
}

// Pair weighs the ways in which something is false (index 0) and true (index 1).
// The two sum to One. Both are carried because 1-p loses small values, and
// because most rings cannot subtract.
type Pair [2]float64

// Flipped returns the pair of the negation.
func (p Pair) Flipped() Pair { return Pair{p[1], p[0]} }

// Constant returns the pair of a fixed truth value.
func (r *Ring) Constant(value bool) Pair {
	if value {
		return Pair{r.Zero, r.One}
	}
	return Pair{r.One, r.Zero}
}

// Choose returns the pair of "if test then high else low", for a test independent of both.
func (r *Ring) Choose(test, high, low Pair) Pair {
	if r.Kind == SumProduct {
		return Pair{test[0]*low[0] + test[1]*high[0], test[0]*low[1] + test[1]*high[1]}
	}
	return Pair{
		r.Add(r.Mul(test[0], low[0]), r.Mul(test[1], high[0])),
		r.Add(r.Mul(test[0], low[1]), r.Mul(test[1], high[1])),
	}
}

// And returns the pair of the conjunction of two independent things.
func (r *Ring) And(a, b Pair) Pair { return Pair{r.Add(a[0], r.Mul(a[1], b[0])), r.Mul(a[1], b[1])} }

// Xor returns the pair of the parity of two independent things.
func (r *Ring) Xor(a, b Pair) Pair { return r.Choose(a, b.Flipped(), b) }

// AtLeast returns the pair of "k or more of these independent things hold".
func (r *Ring) AtLeast(k int, args []Pair) Pair {
	return circuit.Threshold(k, args, r.Constant(false), r.Constant(true), r.Choose)
}

// Above reports whether a weighs more than b: it is likelier, or cheaper.
func (r *Ring) Above(a, b float64) bool {
	if r.Kind == SumProduct {
		return a > b
	}
	return a != b && r.Add(a, b) == a
}

// Better returns the value whose weight in p is above the other's, or tie.
func (r *Ring) Better(p Pair, tie bool) bool {
	return r.Above(p[1], p[0]) || tie && !r.Above(p[0], p[1])
}

// Sum adds two pairs.
func (r *Ring) Sum(a, b Pair) Pair { return Pair{r.Add(a[0], b[0]), r.Add(a[1], b[1])} }

// Scale multiplies both halves of a pair.
func (r *Ring) Scale(by float64, p Pair) Pair { return Pair{r.Mul(by, p[0]), r.Mul(by, p[1])} }

// Given holds the pair of a whole with some part of it held false (index 0) and held true (index 1).
type Given [2]Pair

// Through returns how the whole depends on something inside a part, from how it depends on the part.
func (r *Ring) Through(outer, inner Given) Given {
	return Given{r.Choose(inner[0], outer[1], outer[0]), r.Choose(inner[1], outer[1], outer[0])}
}

// Compare orders weights as [Ring.Above] does.
func (r *Ring) Compare(a, b float64) int {
	switch {
	case r.Above(a, b):
		return 1
	case r.Above(b, a):
		return -1
	}
	return 0
}
