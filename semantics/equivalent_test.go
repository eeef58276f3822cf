package semantics_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func TestEquivalenceEqualsEnumeration(t *testing.T) {
	answers := map[semantics.Answer]int{}
	graphtest.Check(t, 1000, func(r *rand.Rand) {
		// Two choices of output in one graph have their steps and inputs in common.
		g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(2), Outputs: 2, Steps: 3, Gates: 10, Kinds: graphtest.Boolean})
		var named graph.Builder
		for n := range g.Len() {
			symbol := g.Symbol(n)
			if symbol.Kind == graph.Step {
				symbol.Name = g.Note(n).Name
			}
			named.Add(symbol, g.Note(n), g.Children(n)...)
		}
		g = must(named.Build(g.Outputs()...))
		a, b := must(g.WithOutputs(g.Outputs()[0])), must(g.WithOutputs(g.Outputs()[1]))
		e := graphtest.Must(semantics.Equivalent(background, a, b, semantics.Comparison{}))
		answers[e.Answer]++
		if want := slices.EqualFunc(attacksByEntry(a), attacksByEntry(b), slices.Equal); want != (e.Answer == semantics.Yes) {
			t.Fatalf("got %+v for %v", e, graphtest.Describe(g))
		}
		if d := e.Difference; d != nil {
			attack, column := 0, 0
			for _, s := range d.Steps {
				attack |= maskOf(g, []graph.Node{max(s.A, s.B)})
			}
			for _, input := range d.Inputs {
				column = int(number(input))
			}
			if x, y := simulate(a, column, attack), simulate(b, column, attack); x == y || float64(x) != number(d.A[0]) || float64(y) != number(d.B[0]) {
				t.Errorf("%+v is no difference", d)
			}
		}
		bottomUp := graphtest.Must(semantics.Equivalent(background, a, b, semantics.Comparison{Semantics: semantics.BottomUp}))
		for _, m := range []*semantics.Metric{semantics.Probability, semantics.MinCost, semantics.RareEvent} {
			q := semantics.Query{Metric: m, Semantics: semantics.BottomUp, Inputs: []float64{0.3}[:len(g.Inputs())]}
			if both, err := semantics.Evaluate(background, g, q); err == nil && bottomUp.Answer == semantics.Yes && !near(numbers(both)[0], numbers(both)[1]) {
				t.Errorf("bottom-up yes, and yet %s gives %v", m.Name(), both.Outputs)
			}
		}
	})
	if answers[semantics.Yes] < 100 || answers[semantics.No] < 100 || answers[semantics.Unknown] > 0 {
		t.Errorf("the answers were %v", answers)
	}
}

func TestTheOfficeAndItsTree(t *testing.T) {
	office, tree := graphtest.Office(), unshared(graphtest.Office()).Named()
	if e := graphtest.Must(semantics.Equivalent(background, office, tree, semantics.Comparison{})); e.Answer != semantics.No ||
		len(e.Difference.Steps) != 1 || office.Label(e.Difference.Steps[0].A) != "F" || len(e.Pairs) != 4 {
		t.Errorf("propositionally: %+v", e)
	}
	if e := graphtest.Must(semantics.Equivalent(background, office, tree, semantics.Comparison{Semantics: semantics.BottomUp})); e.Answer != semantics.Yes {
		t.Errorf("bottom-up: %+v", e)
	}
	tight := semantics.Comparison{Budget: semantics.Budget{Memory: 50 << 10}}
	if e := graphtest.Must(semantics.Equivalent(background, tangle(1, 60, 200), tangle(2, 60, 200), tight)); e.Answer != semantics.Unknown {
		t.Errorf("past the budget: %+v", e)
	}
}

func TestIdleStepsEqualEnumeration(t *testing.T) {
	graphtest.Check(t, 600, func(r *rand.Rand) {
		g := randomComponent(r, graphtest.Boolean)
		want := slices.DeleteFunc(stepsOf(g), func(n graph.Node) bool {
			matters := !g.Reached()[n]
			for column := range 1 << len(g.Inputs()) {
				for attack := range 1 << len(stepsOf(g)) {
					matters = matters || simulate(g, column, attack) != simulate(g, column, attack^maskOf(g, []graph.Node{n}))
				}
			}
			return matters
		})
		if got := graphtest.Must(semantics.IdleSteps(background, g, semantics.Budget{})); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
