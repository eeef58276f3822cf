// Package ring holds the semirings on float64 in a form that hot loops can switch on.
package ring

import "math"

// Kind names a pair of operations.
type Kind uint8

// The kinds, each named for its sum and then its product.
const (
	SumProduct Kind = iota
	MinPlus
	MinMax
	MaxProduct
	MaxMax
)

// Ring is a commutative semiring.
type Ring struct {
	Kind      Kind
	Zero, One float64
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
	reached := make([]Pair, k+1)
	for count := range reached {
		reached[count] = r.Constant(count == 0)
	}
	for i, arg := range args {
		for count := min(k, i+1); count >= max(1, k-(len(args)-1-i)); count-- {
			reached[count] = r.Choose(arg, reached[count-1], reached[count])
		}
	}
	return reached[k]
}
