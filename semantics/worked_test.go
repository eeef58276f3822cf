package semantics_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func ExampleEvaluate() {
	for _, s := range []semantics.Semantics{semantics.Propositional, semantics.BottomUp} {
		result, _ := semantics.Evaluate(context.Background(), graphtest.Office(), semantics.Query{Metric: semantics.MinCost, Semantics: s})
		fmt.Println(s, result.Value)
	}
	// Output:
	// propositional 100
	// bottom-up 110
}

func TestOfficeTree(t *testing.T) {
	office := graphtest.Office()
	for m, want := range map[*semantics.Metric][]float64{
		semantics.MinCost:        {100, 110, 110},
		semantics.Probability:    {0.154, 0.1036, 0.1036},
		semantics.MaxProbability: {0.1, 0.06, 0.06},
		semantics.RareEvent:      {0.16, 0.12, 0.12},
	} {
		got := []float64{
			number(evaluate(office, semantics.Query{Metric: m}).Value),
			number(evaluate(office, semantics.Query{Metric: m, Semantics: semantics.BottomUp}).Value),
			number(evaluate(unshared(office), semantics.Query{Metric: m}).Value),
		}
		if !nearAll(got, want) {
			t.Errorf("%s: got %v, want %v", m.Name(), got, want)
		}
	}
	done := []semantics.Override{{Step: "D", Value: 1}, {Step: "F"}, {Step: "S", Value: 1}}
	for want, q := range map[string]semantics.Query{
		"{{F}, {D, S}}":         {Metric: semantics.Attacks},
		"D·F + D·S + F^2 + F·S": {Metric: semantics.Multiset},
		"true":                  {Metric: semantics.Boolean, Set: done},
		"false":                 {Metric: semantics.Boolean, Set: done, Block: []string{"S"}, Semantics: semantics.BottomUp},
		"110":                   {Metric: semantics.MinCost, Block: []string{"F"}},
		"Infinity":              {Metric: semantics.MinCost, Block: []string{"F", "S"}},
		"80":                    {Metric: semantics.MinCost, Top: "door"},
	} {
		if got := evaluate(office, q).Value.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOfficeWithoutItsTopGate(t *testing.T) {
	office := graphtest.Office()
	both := must(office.WithOutputs(office.Children(office.Outputs()[0])...))
	for _, c := range []struct {
		query semantics.Query
		want  []float64
	}{
		{semantics.Query{Metric: semantics.MinCost, Semantics: semantics.BottomUp}, []float64{30, 80}},
		{semantics.Query{Metric: semantics.MinCost}, []float64{0, 80, 30, 100}},
		{semantics.Query{Metric: semantics.Probability}, []float64{0.504, 0.126, 0.216, 0.154}},
	} {
		if got := numbers(evaluate(both, c.query)); !nearAll(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func stepWith(b *graph.Builder, name, attribute string, value float64) graph.Node {
	return b.Add(graph.Symbol{Kind: graph.Step, Name: name}, graph.Note{Name: name, Values: graph.Values{}.With(attribute, value)})
}

func gate(b *graph.Builder, kind graph.Kind, children ...graph.Node) graph.Node {
	return b.Add(graph.Symbol{Kind: kind}, graph.Note{Name: string(kind)}, children...)
}

func TestTinyProbabilitiesSurviveNegation(t *testing.T) {
	var b graph.Builder
	not := func(n graph.Node) graph.Node { return gate(&b, graph.Not, n) }
	x, y := stepWith(&b, "x", "probability", 1e-120), stepWith(&b, "y", "probability", 2e-120)
	g := must(b.Build(not(gate(&b, graph.And, not(x), not(y), not(x)))))
	for s, want := range map[semantics.Semantics]float64{semantics.Propositional: 3e-120, semantics.BottomUp: 4e-120} {
		if got := number(evaluate(g, semantics.Query{Metric: semantics.Probability, Semantics: s}).Value); !near(got, want) {
			t.Errorf("%s: got %v, want %v", s, got, want)
		}
	}
}

func TestCountermeasuresAndSequences(t *testing.T) {
	var b graph.Builder
	step := func(name string, time float64) graph.Node { return stepWith(&b, name, "time", time) }
	guard := gate(&b, graph.Counter, step("guard", inf), step("bribe", 7))
	g := must(b.Build(gate(&b, graph.Counter, gate(&b, graph.Sand, step("scout", 2), step("enter", 3)), guard)))
	for _, c := range []struct {
		query semantics.Query
		want  float64
	}{
		{semantics.Query{Metric: semantics.MinTimeSequential}, 12},
		{semantics.Query{Metric: semantics.MinTimeSequential, Semantics: semantics.BottomUp}, 12},
		{semantics.Query{Metric: semantics.MinTimeSequential, Block: []string{"guard"}}, 5},
		{semantics.Query{Metric: semantics.MinTimeSequential, Block: []string{"bribe"}}, inf},
		{semantics.Query{Metric: semantics.MinTimeParallel, Semantics: semantics.BottomUp}, 7},
		{semantics.Query{Metric: semantics.MinTimeParallel, Semantics: semantics.BottomUp, Block: []string{"guard"}}, 5},
	} {
		if got := number(evaluate(g, c.query).Value); got != c.want {
			t.Errorf("%+v: got %v, want %v", c.query, got, c.want)
		}
	}
	_, err := semantics.Evaluate(context.Background(), g, semantics.Query{Metric: semantics.MinTimeParallel})
	if err == nil || !strings.Contains(err.Error(), "has no meaning under propositional min-time-parallel") {
		t.Errorf("got %v", err)
	}
}

func TestRefusals(t *testing.T) {
	var b graph.Builder
	doubled := stepWith(&b, "x", "cost", 1)
	for range 1100 {
		doubled = gate(&b, graph.And, doubled, doubled)
	}
	huge := must(b.Build(doubled))
	negated := must(b.Build(gate(&b, graph.Not, stepWith(&b, "x", "cost", 1))))
	office, cost, up := graphtest.Office(), semantics.MinCost, semantics.BottomUp
	for _, c := range []struct {
		graph *graph.Graph
		query semantics.Query
		cause error
		want  string
	}{
		{office, semantics.Query{Metric: semantics.MinSkill}, graph.ErrInvalid, `the steps "D", "F" and "S" have no skill`},
		{office, semantics.Query{Metric: semantics.Probability, Attribute: "cost"}, graph.ErrInvalid, `the cost 30 of "D" is outside [0, 1]`},
		{office, semantics.Query{Metric: cost, Set: []semantics.Override{{Step: "F", Value: -1}}}, graph.ErrInvalid, "is negative"},
		{office, semantics.Query{Metric: cost, Set: []semantics.Override{{Step: "f"}}}, graph.ErrInvalid, `did you mean "F"?`},
		{office, semantics.Query{Metric: cost, UndoneAttribute: "probability"}, graph.ErrInvalid, "not stochastic"},
		{negated, semantics.Query{Metric: cost, Semantics: up}, graph.ErrInvalid, "no meaning under bottom-up min-cost"},
		{graph.Copy().Named(), semantics.Query{Metric: cost, Semantics: up}, graph.ErrPortMismatch, "each input needs a value"},
		{graph.Identity(20), semantics.Query{Metric: cost}, graph.ErrLimit, "40 ports"},
		{huge, semantics.Query{Metric: cost, Semantics: up}, graph.ErrLimit, "too large for a 64-bit"},
		{huge, semantics.Query{Metric: semantics.Multiset, Budget: semantics.Budget{Memory: 1 << 20}}, graph.ErrLimit, "memory budget of 1 MB"},
	} {
		_, err := semantics.Evaluate(context.Background(), c.graph, c.query)
		if !errors.Is(err, c.cause) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestCancellationIsNotALimit(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := semantics.Evaluate(ctx, graphtest.Office(), semantics.Query{Metric: semantics.MinCost}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOverridingByLabelAndByPath(t *testing.T) {
	var b graph.Builder
	office := graphtest.Office()
	g := must(b.Build(gate(&b, graph.And, b.Instantiate(office, "east")[0], b.Instantiate(office, "west")[0])))
	for step, want := range map[string]float64{"F": 2, "west.F": 101} {
		q := semantics.Query{Metric: semantics.MinCost, Set: []semantics.Override{{Step: step, Value: 1}}}
		if got := number(evaluate(g, q).Value); got != want {
			t.Errorf("%s: got %v, want %v", step, got, want)
		}
	}
}
