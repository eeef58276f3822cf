package semantics_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

// instance is a category with a way to compare its channels.
type instance[C any] struct {
	semantics.Category[C]
	interpret semantics.Interpretation[C]
	equal     func(a, b C) bool
	// equalObservably, if set, compares for the one law that holds only up to discarding.
	equalObservably func(a, b C) bool
}

func (c instance[C]) seq(first C, rest ...C) C {
	for _, next := range rest {
		first = graphtest.Must(c.Sequence(first, next))
	}
	return first
}

func (c instance[C]) par(all ...C) C {
	result := c.Identity(0)
	for _, next := range all {
		result = graphtest.Must(c.Parallel(result, next))
	}
	return result
}

func (c instance[C]) of(g *graph.Graph) C {
	return graphtest.Must(semantics.Apply(c.Category, c.interpret, g))
}

func (c instance[C]) check(t *testing.T) {
	graphtest.Check(t, 60, func(r *rand.Rand) {
		draw := func(inputs, outputs int) *graph.Graph {
			return graphtest.Random(r, graphtest.Shape{Inputs: inputs, Outputs: outputs, Steps: 2, Gates: 2, Kinds: graphtest.Monotone})
		}
		i, j, k := r.IntN(3), r.IntN(3), r.IntN(3)
		a, b := draw(i, j), draw(j, k)
		f, g, h := c.of(a), c.of(b), c.of(draw(k, 1))
		u, v := c.of(draw(1, 1)), c.of(draw(1, 1))
		id, cp, del, swap := c.Identity(1), c.Copy(), c.Delete(), c.Swap()
		ids := func(n int) C { return c.par(slices.Repeat([]C{id}, n)...) }
		for law, sides := range map[string][2]C{
			"; is associative":      {c.seq(c.seq(f, g), h), c.seq(f, c.seq(g, h))},
			"id is a unit of ;":     {c.seq(ids(i), f, ids(j)), f},
			"* is associative":      {c.par(c.par(f, u), v), c.par(f, c.par(u, v))},
			"id0 is a unit of *":    {c.par(f, c.Identity(0)), f},
			"interchange":           {c.seq(c.par(f, u), c.par(g, v)), c.par(c.seq(f, g), c.seq(u, v))},
			"swap is an involution": {c.seq(swap, swap), ids(2)},
			"swap is natural":       {c.seq(c.par(u, v), swap), c.seq(swap, c.par(v, u))},
			"copy is associative":   {c.seq(cp, c.par(cp, id)), c.seq(cp, c.par(id, cp))},
			"copy is commutative":   {c.seq(cp, swap), cp},
			"del is a unit of copy": {c.seq(cp, c.par(del, id)), id},
			"Apply respects ;":      {c.of(must(graph.Sequence(a, b))), c.seq(f, g)},
			"Apply respects *":      {c.of(must(graph.Parallel(a, b))), c.par(f, g)},
		} {
			if !c.equal(sides[0], sides[1]) {
				t.Errorf("not true: %s", law)
			}
		}
		observably := c.equal
		if c.equalObservably != nil {
			observably = c.equalObservably
		}
		if !observably(c.seq(u, del), del) {
			t.Error("not true: f ; del = del")
		}
		if c.equal(swap, ids(2)) {
			t.Error("the comparison cannot tell swap from id * id")
		}
		if _, err := c.Sequence(cp, del); err == nil {
			t.Error("copy ; del was accepted")
		}
	})
}

func itself(g *graph.Graph, n graph.Node) (*graph.Graph, error) {
	return graph.Single(g.Symbol(n), g.Note(n), len(g.Children(n)))
}

func TestLawsOfTermGraphs(t *testing.T) {
	noOutputs := func(a, b *graph.Graph) bool {
		return len(a.Inputs()) == len(b.Inputs()) && len(a.Outputs())+len(b.Outputs()) == 0
	}
	instance[*graph.Graph]{semantics.TermGraphs{}, itself, graph.Isomorphic, noOutputs}.check(t)
}

func TestLawsOfFunctions(t *testing.T) {
	equal := func(f, g semantics.Function[float64]) bool {
		x := []float64{2, 3, 5, 7, 11, 13}[:f.Inputs]
		return f.Inputs == g.Inputs && f.Outputs == g.Outputs && nearAll(f.Call(x), g.Call(x))
	}
	instance[semantics.Function[float64]]{semantics.Functions[float64]{}, reals.BottomUp(reading("cost")), equal, nil}.check(t)
}

func TestLawsOfMatrices(t *testing.T) {
	for _, m := range []*semantics.Metric{semantics.Probability, semantics.MinCost, semantics.MinSkill, semantics.MaxProbability} {
		t.Run(m.Name(), func(t *testing.T) {
			s, weigh := stochasticOf(m)
			category := semantics.Matrices[float64]{Semiring: s}
			equal := func(f, g semantics.Matrix[float64]) bool {
				return slices.EqualFunc(category.Rows(f), category.Rows(g), nearAll)
			}
			instance[semantics.Matrix[float64]]{category, s.Stochastic(weigh), equal, nil}.check(t)
		})
	}
}

func TestTheFunctorIntoTermGraphsIsTheIdentity(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := randomComponent(r, graphtest.AllKinds)
		if !graph.Isomorphic(g, must(semantics.Apply(semantics.TermGraphs{}, itself, g))) {
			t.Errorf("changed: %v", graphtest.Describe(g))
		}
	})
}
