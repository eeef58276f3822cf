package dd

import (
	"math/bits"
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// Weights holds the pair of each node of a binary diagram.
type Weights []ring.Pair

// Of returns the pair of a function.
func (w Weights) Of(r Ref) ring.Pair { return ring.Pair{w[r.Index()][r&1], w[r.Index()][r&1^1]} }

// Weigh returns the pairs of a binary diagram's nodes, given those of its variables.
func (d *Diagram) Weigh(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) Weights {
	weights := Weights(budget.Make[ring.Pair](meter, len(d.Nodes)))
	weights[0] = r.Constant(false)
	for at := 1; at < len(d.Nodes); at++ {
		if at&0xffff == 0 {
			meter.Check()
		}
		n := d.Nodes[at]
		weights[at] = r.Choose(vars[d.Order[n.Level]], weights.Of(n.High), weights.Of(n.Low))
	}
	return weights
}

// Table returns the weight of each root's being true.
func (d *Diagram) Table(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []float64 {
	weights := d.Weigh(meter, r, vars)
	defer budget.Free(meter, weights)
	entries := make([]float64, len(d.Roots))
	for i, root := range d.Roots {
		entries[i] = weights.Of(root)[1]
	}
	return entries
}

// Witness returns a best assignment for an entry, in a ring whose sum chooses.
// Where it makes no difference, a variable has its value at rest.
func (d *Diagram) Witness(meter *budget.Meter, r *ring.Ring, vars []ring.Pair, rest []bool, entry int) []bool {
	weights := d.Weigh(meter, r, vars)
	defer budget.Free(meter, weights)
	assignment := make([]bool, len(vars))
	for v, pair := range vars {
		assignment[v] = r.Better(pair, rest[v])
	}
	for f := d.Roots[entry]; f > True; {
		n := d.Nodes[f.Index()]
		v, low, high := d.Order[n.Level], n.Low^f&1, n.High^f&1
		assignment[v] = r.Better(ring.Pair{r.Mul(vars[v][0], weights.Of(low)[1]), r.Mul(vars[v][1], weights.Of(high)[1])}, rest[v])
		if f = low; assignment[v] {
			f = high
		}
	}
	return assignment
}

// Conditionals returns the pair of a tree's root with each variable held false and held true, in one pass down.
func (d *Diagram) Conditionals(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []ring.Given {
	work := meter.Child()
	defer work.Close()
	weights, reach := d.Weigh(work, r, vars), budget.Make[float64](work, 2*len(d.Nodes))
	for i := range reach {
		reach[i] = r.Zero
	}
	levels, nothing := int32(len(d.Order)), ring.Pair{r.Zero, r.Zero}
	given := slices.Repeat([]ring.Given{{nothing, nothing}}, len(vars))
	skipping := newSpans(r, levels)
	arrive := func(from int32, to Ref, weight float64) {
		reach[to] = r.Add(reach[to], weight)
		skipping.add(from+1, min(d.Nodes[to.Index()].Level, levels), r.Scale(weight, weights.Of(to)))
	}
	arrive(-1, d.Roots[1], r.One)
	for f := Ref(len(reach) - 1); f > True; f-- {
		if f&0xffff == 0 {
			work.Check()
		}
		if reach[f] == r.Zero {
			continue
		}
		n := d.Nodes[f.Index()]
		v := d.Order[n.Level]
		for value, child := range [2]Ref{n.Low ^ f&1, n.High ^ f&1} {
			given[v][value] = r.Sum(given[v][value], r.Scale(reach[f], weights.Of(child)))
			arrive(n.Level, child, r.Mul(reach[f], vars[v][value]))
		}
	}
	absent := slices.Repeat([]bool{true}, len(vars))
	for level, v := range d.Order {
		skipped := skipping.at(int32(level))
		given[v], absent[v] = ring.Given{r.Sum(given[v][0], skipped), r.Sum(given[v][1], skipped)}, false
	}
	for v := range given {
		if absent[v] {
			given[v] = ring.Given{weights.Of(d.Roots[1]), weights.Of(d.Roots[1])}
		}
	}
	return given
}

// spans sums, for each level, the paths that skip it. It is a segment tree, since a running total would need subtraction.
type spans struct {
	ring   *ring.Ring
	leaves int32
	sums   []ring.Pair
}

func newSpans(r *ring.Ring, levels int32) spans {
	leaves := int32(1) << bits.Len32(uint32(levels))
	return spans{r, leaves, slices.Repeat([]ring.Pair{{r.Zero, r.Zero}}, 2*int(leaves))}
}

func (s spans) add(from, to int32, weight ring.Pair) {
	for from, to = from+s.leaves, to+s.leaves; from < to; from, to = (from+1)/2, to/2 {
		if from&1 == 1 {
			s.sums[from] = s.ring.Sum(s.sums[from], weight)
		}
		if to&1 == 1 {
			s.sums[to-1] = s.ring.Sum(s.sums[to-1], weight)
		}
	}
}

func (s spans) at(level int32) ring.Pair {
	sum := s.sums[0]
	for at := level + s.leaves; at > 0; at /= 2 {
		sum = s.ring.Sum(sum, s.sums[at])
	}
	return sum
}
