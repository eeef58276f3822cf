package semantics_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

var background = context.Background()

func randomTree(r *rand.Rand, kinds []graph.Kind) *graph.Graph {
	return graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 8, Gates: 16, Kinds: kinds})
}

func anyWeighedMetric(r *rand.Rand) *semantics.Metric {
	return []*semantics.Metric{semantics.Probability, semantics.MinCost, semantics.MinSkill, semantics.MaxProbability}[r.IntN(4)]
}

func pathOf(g *graph.Graph, n graph.Node) string { return "." + g.Note(n).Name }

func TestContractionEqualsTheFunctor(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: 1 + r.IntN(2), Steps: 4, Gates: 5, Kinds: graphtest.Boolean})
		m := anyWeighedMetric(r)
		s, weigh := stochasticOf(m)
		category := semantics.Matrices[float64]{Semiring: s}
		want := slices.Concat(category.Rows(graphtest.Must(semantics.Apply(category, s.Stochastic(weigh), g)))...)
		if got := numbers(evaluate(g, semantics.Query{Metric: m, Method: semantics.Contraction})); !nearAll(got, reported(g, want)) {
			t.Errorf("%s: got %v, want %v", m.Name(), got, want)
		}
	})
}

func TestAWitnessIsABestAttackWithNothingToSpare(t *testing.T) {
	graphtest.Check(t, 600, func(r *rand.Rand) {
		g, m := randomTree(r, graphtest.Boolean), optima[r.IntN(len(optima))]
		result := evaluate(g, semantics.Query{Metric: m, Witness: true, Method: []semantics.Method{semantics.Diagram, semantics.Contraction}[r.IntN(2)]})
		if (result.Witness == nil) != (number(result.Value) == semirings[m].Zero) {
			t.Fatalf("the value %v has the witness %v", result.Value, result.Witness)
		}
		if result.Witness == nil {
			return
		}
		attack := maskOf(g, result.Witness.Steps)
		if simulate(g, 0, attack) != 1 || !near(productOf(g, m, attack), number(result.Value)) {
			t.Errorf("%s: %b is no witness of %v", m.Name(), attack, result.Value)
		}
		for _, step := range result.Witness.Steps {
			if simulate(g, 0, attack&^maskOf(g, []graph.Node{step})) == 1 {
				t.Errorf("%s: %b does not need node %d", m.Name(), attack, step)
			}
		}
	})
}

func TestABottomUpWitnessHasTheValueOnTheUnsharedTree(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		g := unshared(graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 4, Gates: 4, Kinds: graphtest.Monotone}))
		result := evaluate(g, semantics.Query{Metric: semantics.MinCost, Semantics: semantics.BottomUp, Witness: true})
		if attack := maskOf(g, result.Witness.Steps); len(stepsOf(g)) < 63 &&
			(simulate(g, 0, attack) != 1 || productOf(g, semantics.MinCost, attack) != number(result.Value)) {
			t.Errorf("%b is no witness of %v", attack, result.Value)
		}
	})
}

func TestEveryNodeHasTheValueThatItHasAsTheTop(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1 + r.IntN(3), Steps: 8, Gates: 16, Kinds: graphtest.Boolean})
		q := semantics.Query{Metric: anyWeighedMetric(r)}
		values := graphtest.Must(semantics.EvaluateNodes(background, g, q)).Values
		for n, reached := range g.Reached() {
			q.Top = pathOf(g, graph.Node(n))
			if want := evaluate(g, q).Value; reached != (values[n] != nil) || reached && !near(number(values[n]), number(want)) {
				t.Errorf("node %d: got %v, want %v", n, values[n], want)
			}
		}
	})
}

func TestImportanceEqualsWhatIf(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g, m := randomTree(r, graphtest.Boolean), anyWeighedMetric(r)
		for _, i := range graphtest.Must(semantics.RankSteps(background, g, semantics.Query{Metric: m})).Steps {
			held := func(done bool) float64 {
				s, weigh := stochasticOf(m)
				return enumerate(g, s, func(g *graph.Graph, n graph.Node) (float64, float64, error) {
					if n != i.Step {
						return weigh(g, n)
					} else if done {
						return s.Zero, s.One, nil
					}
					return s.One, s.Zero, nil
				})[1]
			}
			blocked := number(evaluate(g, semantics.Query{Metric: m, Block: []string{pathOf(g, i.Step)}}).Value)
			if !nearAll([]float64{number(i.IfBlocked), blocked, number(i.IfCertain)}, []float64{held(false), held(false), held(true)}) {
				t.Errorf("%s: got %+v and %v, want %v and %v", m.Name(), i, blocked, held(false), held(true))
			}
			if m == semantics.Probability && math.Abs(number(i.Birnbaum)-(held(true)-held(false))) > 1e-14 {
				t.Errorf("got %+v, want the difference of %v and %v", i, held(true), held(false))
			}
		}
	})
}

func TestImportanceInTheOffice(t *testing.T) {
	first := graphtest.Must(semantics.RankSteps(background, graphtest.Office(), semantics.Query{Metric: semantics.Probability})).Steps[0]
	got := []float64{number(first.Birnbaum), number(first.Criticality), number(first.FussellVesely), number(first.Diagnosis), number(first.RAW), number(first.RRW)}
	if want := []float64{0.94, 0.094 / 0.154, (0.154 - 0.06) / 0.154, 0.1 / 0.154, 1 / 0.154, 0.154 / 0.06}; graphtest.Office().Label(first.Step) != "F" || !nearAll(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestASmallBirnbaumKeepsItsDigits(t *testing.T) {
	var b graph.Builder
	step := func(name string, p float64) graph.Node { return stepWith(&b, name, "probability", p) }
	g := must(b.Build(gate(&b, graph.Or, step("big", 0.5), gate(&b, graph.And, step("x", 0.5), step("rare", 1e-30)))))
	steps := graphtest.Must(semantics.RankSteps(background, g, semantics.Query{Metric: semantics.Probability})).Steps
	if x := steps[slices.IndexFunc(steps, func(i semantics.Importance) bool { return g.Label(i.Step) == "x" })]; !near(number(x.Birnbaum), 5e-31) {
		t.Errorf("got %v, want 5e-31", x.Birnbaum)
	}
}

func TestParetoFrontEqualsEnumeration(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		g := randomTree(r, graphtest.Boolean)
		metrics := []*semantics.Metric{semantics.MinCost, semantics.MaxProbability, semantics.MinSkill}[:2+r.IntN(2)]
		// Lower is better in each place, and rounding is taken out.
		key := func(attack int) (k [3]float64) {
			for i, m := range metrics {
				if k[i] = math.Round(productOf(g, m, attack) * 1e9); m == semantics.MaxProbability {
					k[i] = -k[i] - 1
				}
			}
			return k
		}
		attacks, want := attacksByEntry(g)[1], map[[3]float64]bool{}
		for _, a := range attacks {
			if x := key(a); !slices.ContainsFunc(attacks, func(b int) bool { y := key(b); return y != x && y[0] <= x[0] && y[1] <= x[1] && y[2] <= x[2] }) {
				want[x] = true
			}
		}
		points := graphtest.Must(semantics.ParetoFront(background, g, semantics.Query{}, metrics...)).Points
		for _, p := range points {
			if attack := maskOf(g, p.Steps); !want[key(attack)] || simulate(g, 0, attack) != 1 || number(p.Values[0]) != productOf(g, metrics[0], attack) {
				t.Errorf("%v is not on the front %v", p, want)
			}
		}
		if len(points) != len(want) {
			t.Errorf("got %d points, want %v", len(points), want)
		}
	})
}

// tangle returns a random disjunction of triples, which has no good order and no narrow cut.
func tangle(seed uint64, steps, terms int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 0))
	var b graph.Builder
	for i := range steps {
		values := graph.Values{}.With("probability", 0.02+r.Float64()/20).With("cost", float64(1+r.IntN(99)))
		b.Add(graph.Symbol{Kind: graph.Step, Name: fmt.Sprint("s", i)}, graph.Note{Values: values})
	}
	triples := make([]graph.Node, terms)
	for i := range triples {
		picked := r.Perm(steps)
		triples[i] = gate(&b, graph.And, graph.Node(picked[0]), graph.Node(picked[1]), graph.Node(picked[2]))
	}
	return must(b.Build(gate(&b, graph.Or, triples...))).Named()
}

func TestAResultIsTheSameOnAnyNumberOfCoresAndByEitherMethod(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(3) {
		g, q := tangle(seed, 44, 56), semantics.Query{Metric: semantics.Probability}
		var results []float64
		for _, cores := range []int{1, 2, 8} {
			runtime.GOMAXPROCS(cores)
			results = append(results, number(evaluate(g, q).Value))
		}
		for _, q.Method = range []semantics.Method{semantics.Diagram, semantics.Contraction} {
			r := evaluate(g, q)
			if !near(number(r.Value), results[0]) || r.Explanation.Method != q.Method || slices.Min(results) != slices.Max(results) {
				t.Errorf("%s gives %v by %s, against %v", q.Method, r.Value, r.Explanation.Method, results)
			}
		}
	}
}

func TestPastTheBudgetThereAreBoundsOrARefusal(t *testing.T) {
	g := tangle(1, 40, 60)
	for _, m := range []*semantics.Metric{semantics.Probability, semantics.MinCost} {
		want := number(evaluate(g, semantics.Query{Metric: m}).Value)
		for _, b := range []semantics.Budget{{Memory: 200 << 10}, {Time: time.Nanosecond}} {
			r := evaluate(g, semantics.Query{Metric: m, Budget: b, Method: semantics.Diagram})
			if r.Exact || r.Value != nil || len(r.Warnings) != 1 || number(r.Lower) > want || number(r.Upper) < want {
				t.Fatalf("%s under %+v: got %+v, want bounds on %v", m.Name(), b, r, want)
			}
			if trivial := number(r.Lower) == 0; trivial != (b.Time > 0) {
				t.Errorf("%s under %+v: the lower bound is %v", m.Name(), b, r.Lower)
			}
		}
	}
	_, err := semantics.Evaluate(background, g, semantics.Query{Metric: semantics.RareEvent, Budget: semantics.Budget{Memory: 200 << 10}})
	if !errors.Is(err, graph.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func TestHopelessWorkReportsProgressAndCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	var reports atomic.Int32
	_, err := semantics.Evaluate(ctx, tangle(1, 300, 900), semantics.Query{Metric: semantics.Probability, Progress: func(string) {
		if reports.Add(1) == 3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestACacheReusesPlansAndChangesNoResult(t *testing.T) {
	cache, a := semantics.NewCache(64<<20), tangle(1, 30, 40)
	both := func(b *graph.Graph) *graph.Graph {
		return must(graph.Sequence(must(graph.Parallel(a, b)), must(graph.Single(graph.Symbol{Kind: graph.And}, graph.Note{}, 2)))).Named()
	}
	for i, c := range []struct {
		graph  *graph.Graph
		query  semantics.Query
		reused int
	}{
		{both(tangle(2, 30, 40)), semantics.Query{Metric: semantics.Probability}, 0},
		{both(tangle(3, 30, 40)), semantics.Query{Metric: semantics.Probability}, 1},
		{both(tangle(3, 30, 40)), semantics.Query{Metric: semantics.MinCost}, 2},
		{both(tangle(3, 30, 40)), semantics.Query{Metric: semantics.Probability, Block: []string{"s1"}, Set: []semantics.Override{{Step: "s2", Value: 1}}}, 2},
	} {
		want := evaluate(c.graph, c.query).Value
		c.query.Cache = cache
		got, reused := evaluate(c.graph, c.query), map[graph.Node]bool{}
		for _, m := range got.Explanation.Modules {
			if m.Reused {
				reused[m.Gate] = true
			}
		}
		if got.Value != want || len(reused) != c.reused {
			t.Errorf("case %d: got %v with %d plans reused, want %v with %d", i, got.Value, len(reused), want, c.reused)
		}
	}
}
