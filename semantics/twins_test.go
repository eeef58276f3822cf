package semantics_test

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func TestEngineEqualsEnumeration(t *testing.T) {
	graphtest.Check(t, 500, func(r *rand.Rand) {
		g := randomComponent(r, graphtest.Boolean)
		for _, m := range append([]*semantics.Metric{semantics.Probability, semantics.Boolean}, optima...) {
			s, weigh := stochasticOf(m)
			got, want := numbers(evaluate(g, semantics.Query{Metric: m})), reported(g, enumerate(g, s, weigh))
			if !nearAll(got, want) {
				t.Errorf("%s: got %v, want %v for %v", m.Name(), got, want, graphtest.Describe(g))
			}
		}
	})
}

func TestEngineEqualsTheFunctor(t *testing.T) {
	graphtest.Check(t, 150, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 4, Gates: 4, Kinds: graphtest.Boolean})
		for _, m := range []*semantics.Metric{semantics.Probability, semantics.MinCost} {
			s, weigh := stochasticOf(m)
			category := semantics.Matrices[float64]{Semiring: s}
			want := slices.Concat(category.Rows(graphtest.Must(semantics.Apply(category, s.Stochastic(weigh), g)))...)
			if got := numbers(evaluate(g, semantics.Query{Metric: m})); !nearAll(got, reported(g, want)) {
				t.Errorf("%s: got %v, want %v", m.Name(), got, want)
			}
		}
	})
}

func TestGeneralWeightsEqualEnumeration(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := randomComponent(r, graphtest.Boolean).WithNotes(func(_ graph.Node, note graph.Note) graph.Note {
			pair := []float64{0, 0}
			pair[r.IntN(2)] = float64(r.IntN(9))
			note.Values = note.Values.With("refrain", pair[0]).With("cost", pair[1])
			return note
		})
		want := enumerate(g, minPlus, func(g *graph.Graph, n graph.Node) (float64, float64, error) {
			return valueOf(g, n, "refrain"), valueOf(g, n, "cost"), nil
		})
		got := numbers(evaluate(g, semantics.Query{Metric: semantics.MinCost, UndoneAttribute: "refrain"}))
		if !nearAll(got, reported(g, want)) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestBottomUpEqualsTheFunctor(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := randomComponent(r, append([]graph.Kind{graph.True, graph.False}, graphtest.Monotone...))
		inputs := []float64{0.25, 0.5}[:len(g.Inputs())]
		for m, s := range semirings {
			f := graphtest.Must(semantics.Apply(semantics.Functions[float64]{}, s.BottomUp(reading(m.Attribute())), g))
			got := numbers(evaluate(g, semantics.Query{Metric: m, Semantics: semantics.BottomUp, Inputs: inputs}))
			if want := f.Call(inputs); !nearAll(got, want) {
				t.Errorf("%s: got %v, want %v", m.Name(), got, want)
			}
		}
	})
}

// unshared gives every use below the outputs a node of its own.
func unshared(g *graph.Graph) *graph.Graph {
	var b graph.Builder
	var unfold func(nodes []graph.Node) []graph.Node
	unfold = func(nodes []graph.Node) []graph.Node {
		var copies []graph.Node
		for _, n := range nodes {
			children := unfold(g.Children(n))
			copies = append(copies, b.Add(g.Symbol(n), g.Note(n), children...))
		}
		return copies
	}
	return must(b.Build(unfold(g.Outputs())...))
}

func TestBottomUpEqualsPropositionalWithoutSharing(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		metrics, kinds := append([]*semantics.Metric{semantics.RareEvent, semantics.MaxChallenge}, optima...), graphtest.Monotone
		if r.IntN(2) == 0 {
			metrics, kinds = []*semantics.Metric{semantics.Probability, semantics.Boolean}, append([]graph.Kind{graph.Counter, graph.Sand}, graphtest.Boolean...)
		}
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 5, Gates: 6, Kinds: kinds})
		for _, m := range metrics {
			got := numbers(evaluate(g, semantics.Query{Metric: m, Semantics: semantics.BottomUp}))
			if want := numbers(evaluate(unshared(g), semantics.Query{Metric: m})); !nearAll(got, want) {
				t.Errorf("%s: got %v, want %v", m.Name(), got, want)
			}
		}
	})
}

func TestMultisetAtTheValuesIsTheRareEventSum(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 3, Gates: 5, Kinds: graphtest.Monotone})
		at := map[string]float64{"s0": 0.2, "s1": 0.3, "s2": 0.7}
		q := semantics.Query{Metric: semantics.RareEvent, Semantics: semantics.BottomUp}
		for _, n := range stepsOf(g) {
			q.Set = append(q.Set, semantics.Override{Step: g.Label(n), Value: at[g.Label(n)]})
		}
		sum := 0.0
		for _, term := range evaluate(g, semantics.Query{Metric: semantics.Multiset}).Value.(semantics.Polynomial) {
			product, _ := term.Count.Float64()
			for _, label := range term.Steps {
				product *= at[label]
			}
			sum += product
		}
		if want := number(evaluate(g, q).Value); !near(sum, want) {
			t.Errorf("got %v, want %v", sum, want)
		}
	})
}

func TestMetricsOnMinimalAttacksEqualEnumeration(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		g := randomComponent(r, graphtest.Boolean)
		entries := reported(g, attacksByEntry(g))
		for _, m := range []*semantics.Metric{semantics.RareEvent, semantics.MaxChallenge} {
			want := make([]float64, len(entries))
			for i, attacks := range entries {
				for _, attack := range minimalOf(attacks) {
					want[i] = semirings[m].Add(want[i], productOf(g, m, attack))
				}
			}
			if got := numbers(evaluate(g, semantics.Query{Metric: m})); !nearAll(got, want) {
				t.Errorf("%s: got %v, want %v", m.Name(), got, want)
			}
		}
		result := evaluate(g, semantics.Query{Metric: semantics.Attacks})
		listed := slices.Concat(result.Matrix...)
		if result.Value != nil {
			listed = append(listed, result.Value)
		}
		for i, attacks := range entries {
			if got, want := len(listed[i].(semantics.Sets)), len(minimalOf(attacks)); got != want {
				t.Errorf("entry %d lists %d attacks, want %d", i, got, want)
			}
		}
	})
}

func TestMinimalAttacksEqualEnumerationInOrder(t *testing.T) {
	graphtest.Check(t, 600, func(r *rand.Rand) {
		kinds := [][]graph.Kind{graphtest.Monotone, graphtest.Boolean}[r.IntN(2)]
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 9, Gates: 12, Kinds: kinds})
		m := []*semantics.Metric{nil, semantics.MinCost, semantics.MinSkill, semantics.MaxProbability, semantics.MaxChallenge}[r.IntN(5)]
		page := func(offset, limit int) *semantics.AttackPage {
			return graphtest.Must(semantics.MinimalAttacks(context.Background(), g, semantics.Query{Metric: m}, offset, limit))
		}
		var got []int
		var keys []float64
		for _, attack := range append(page(0, 2).Attacks, page(2, 1000).Attacks...) {
			mask := maskOf(g, attack.Steps)
			key := float64(bits.OnesCount(uint(mask)))
			if m != nil {
				if key = number(attack.Value); !near(key, productOf(g, m, mask)) {
					t.Errorf("attack %b has the value %v", mask, key)
				}
			}
			if m == semantics.MaxProbability || m == semantics.MaxChallenge {
				key = -key
			}
			got, keys = append(got, mask), append(keys, key)
		}
		slices.Sort(got)
		want := minimalOf(attacksByEntry(g)[1])
		if !slices.Equal(got, want) || !slices.IsSorted(keys) || page(0, 0).Count.Int64() != int64(len(want)) {
			t.Errorf("keys %v, count %v: %s", keys, page(0, 0).Count, cmp.Diff(want, got))
		}
	})
}
