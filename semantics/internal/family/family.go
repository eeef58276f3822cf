// Package family holds families of sets, such as a tree's minimal attacks, in a
// shared form that is counted, summed and ranked without being listed.
package family

import (
	"math/big"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// ID names a family within a [Forest].
type ID int32

// The two families without variables.
const (
	None  ID = 0 // no sets
	Empty ID = 1 // the empty set alone
)

// Single returns the family whose one set holds one variable.
func Single(variable int) ID { return ID(variable + 2) }

// join is rest, and each set of left united with each set of right. No set
// arises in two ways, and neither left nor right is None.
type join struct{ left, right, rest ID }

// Forest holds families, each after those that it is made of.
type Forest struct {
	first ID
	joins []join
}

// NewForest returns a forest over that many variables.
func NewForest(vars int) *Forest { return &Forest{first: Single(vars)} }

// Len returns the number of families.
func (f *Forest) Len() int { return int(f.first) + len(f.joins) }

// Join returns rest together with every union of a set of left and a set of
// right. The caller sees to it that no set arises twice.
func (f *Forest) Join(meter *budget.Meter, left, right, rest ID) ID {
	switch {
	case left == None || right == None:
		return rest
	case right == Empty && rest == None:
		return left
	}
	f.joins = budget.Append(meter, f.joins, join{left, right, rest})
	return ID(f.Len() - 1)
}

// Union returns the sets of all the given families, which have no variable in common.
func (f *Forest) Union(meter *budget.Meter, ids []ID) ID {
	if len(ids) == 1 {
		return ids[0]
	}
	half := len(ids) / 2
	return f.Join(meter, f.Union(meter, ids[:half]), Empty, f.Union(meter, ids[half:]))
}

// Product returns the unions of one set from each family. They have no variable in common.
func (f *Forest) Product(meter *budget.Meter, ids []ID) ID {
	if len(ids) == 1 {
		return ids[0]
	}
	half := len(ids) / 2
	return f.Join(meter, f.Product(meter, ids[:half]), f.Product(meter, ids[half:]), None)
}

// Count returns the number of sets in a family.
func (f *Forest) Count(meter *budget.Meter, id ID) *big.Int {
	work := meter.Child()
	defer work.Close()
	counts := budget.Make[big.Int](work, f.Len())
	for leaf := Empty; leaf < f.first; leaf++ {
		counts[leaf].SetInt64(1)
	}
	for i, j := range f.joins {
		count := &counts[int(f.first)+i]
		work.Reserve(48 + int64(counts[j.left].BitLen()+counts[j.right].BitLen()+counts[j.rest].BitLen())/8)
		count.Add(count.Mul(&counts[j.left], &counts[j.right]), &counts[j.rest])
		if i&0x3ff == 0 {
			work.Check()
		}
	}
	return new(big.Int).Set(&counts[id])
}

// Sums returns, for each family, the sum over its sets of the product of their variables' values.
func (f *Forest) Sums(meter *budget.Meter, r *ring.Ring, values []float64) []float64 {
	sums := budget.Make[float64](meter, f.Len())
	sums[None], sums[Empty] = r.Zero, r.One
	copy(sums[Single(0):], values)
	for i, j := range f.joins {
		sums[int(f.first)+i] = r.Add(r.Mul(sums[j.left], sums[j.right]), sums[j.rest])
	}
	return sums
}
