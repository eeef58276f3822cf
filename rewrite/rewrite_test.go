package rewrite_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/corpus"
	"espalier/internal/graphtest"
	"espalier/rewrite"
	"espalier/semantics"
)

var both = []semantics.Semantics{semantics.Propositional, semantics.BottomUp}

// results returns nil where the metric has no meaning on g.
func results(g *graph.Graph, m *semantics.Metric, s semantics.Semantics) []semantics.Value {
	q := semantics.Query{Metric: m, Semantics: s}
	if s == semantics.BottomUp && m != semantics.Multiset {
		q.Inputs = []float64{0.25, 0.5, 0.75}[:len(g.Inputs())]
		if m == semantics.Boolean {
			q.Inputs = []float64{1, 0, 1}[:len(g.Inputs())]
		}
	}
	result, err := semantics.Evaluate(context.Background(), g, q)
	if err != nil {
		return nil
	}
	return slices.Concat([]semantics.Value{result.Value}, result.Outputs, slices.Concat(result.Matrix...))
}

func value(g *graph.Graph, m *semantics.Metric, s semantics.Semantics) float64 {
	return float64(results(g, m, s)[0].(semantics.Number))
}

func near(a, b semantics.Value) bool {
	if x, isNumber := a.(semantics.Number); isNumber {
		y := b.(semantics.Number)
		return x == y || math.Abs(float64(x-y)) <= 1e-11*float64(min(x, y))
	}
	return fmt.Sprint(a) == fmt.Sprint(b)
}

func parse(text string) *graph.Graph {
	return graphtest.Must(format.Read(format.Options{}, format.File{Name: "m", Data: []byte(text)})).Graph
}

// tree gives the steps a to d costs and probabilities, and then defines the output.
func tree(definitions string) *graph.Graph {
	g := parse("step a cost=1 probability=0.1\nstep b cost=2 probability=0.2\nstep c cost=4 probability=0.3\nstep d cost=8 probability=0.4\n" + definitions)
	return graphtest.Must(rewrite.Apply(context.Background(), g, rewrite.Request{Rule: rewrite.Discard})).Graph
}

func TestUnsharingTheOffice(t *testing.T) {
	office := graphtest.Office()
	for _, request := range []rewrite.Request{{Strategy: rewrite.ToTree}, {Rule: rewrite.CopyStep, At: "F"}, {Rule: rewrite.CopyStep}} {
		for _, keep := range []semantics.Semantics{"", semantics.Propositional} {
			request.Keep = keep
			if _, err := rewrite.Apply(t.Context(), office, request); !errors.Is(err, rewrite.ErrChangesMeaning) || !strings.Contains(err.Error(), `copy-step at "F"`) {
				t.Errorf("%+v: got %v", request, err)
			}
		}
		request.Keep = semantics.BottomUp
		tree := graphtest.Must(rewrite.Apply(t.Context(), office, request)).Graph
		if got := value(tree, semantics.MinCost, semantics.Propositional); got != 110 || tree.Len() != 7 {
			t.Errorf("%+v: got %v with %d nodes", request, got, tree.Len())
		}
		if kept := graphtest.Must(rewrite.Apply(t.Context(), tree, rewrite.Request{Strategy: rewrite.Share})); len(kept.Applications) > 0 {
			t.Errorf("share merged steps without leave: %v", kept.Applications)
		}
		shared := graphtest.Must(rewrite.Apply(t.Context(), tree, rewrite.Request{Strategy: rewrite.Share, AllowChange: true})).Graph
		if !graph.Isomorphic(shared, office) {
			t.Error("share did not undo the copy")
		}
	}
}

// withTwins makes steps with one label alike, so that they can be merged.
func withTwins(g *graph.Graph) *graph.Graph {
	values := map[string]graph.Values{}
	return g.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		if _, seen := values[g.Label(n)]; !seen {
			values[g.Label(n)] = note.Values
		}
		note.Values = values[g.Label(n)]
		return note
	})
}

func randomRequests(r *rand.Rand, g *graph.Graph) (requests []rewrite.Request) {
	name := func() string { return "." + g.Note(graph.Node(r.IntN(int(g.Len())))).Name }
	for _, rule := range rewrite.Rules() {
		if requests = append(requests, rewrite.Request{Rule: rule}); rule == rewrite.Expand {
			requests[len(requests)-1].At, requests[len(requests)-1].With = name(), []string{name()}
		}
	}
	for _, strategy := range rewrite.Strategies() {
		requests = append(requests, rewrite.Request{Strategy: strategy})
	}
	for _, rule := range userRules {
		requests = append(requests, rewrite.Request{UserRule: rule})
	}
	return requests
}

func randomModel(r *rand.Rand) *graph.Graph {
	kinds := slices.Concat(graphtest.Monotone, []graph.Kind{graph.And, graph.Or})
	if r.IntN(3) == 0 {
		kinds = append(kinds, graph.Sand, graph.Counter, graph.Xor, graph.Not, graph.True, graph.False)
	}
	return withTwins(graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(2), Outputs: 1 + r.IntN(2), Steps: 4, Gates: 7, Kinds: kinds}))
}

func TestWhatIsCalledKeptIsKeptUnderEveryMetric(t *testing.T) {
	applied := map[rewrite.Rule]int{}
	graphtest.Check(t, 400, func(r *rand.Rand) {
		g := randomModel(r)
		if r.IntN(3) == 0 {
			// Factor seldom matches by chance.
			g = graphtest.Must(rewrite.Apply(t.Context(), g, rewrite.Request{Rule: rewrite.Distribute, AllowChange: true})).Graph
		}
		for _, request := range randomRequests(r, g) {
			metrics := semantics.Metrics()
			if request.Keep = both[r.IntN(2)]; r.IntN(2) == 0 {
				request.Metric = metrics[r.IntN(len(metrics))]
				metrics = []*semantics.Metric{request.Metric}
			}
			request.MaxNodes = 60
			result, err := rewrite.Apply(t.Context(), g, request)
			if errors.Is(err, rewrite.ErrChangesMeaning) || errors.Is(err, graph.ErrLimit) || err != nil && request.At != "" || err == nil && len(result.Applications) == 0 {
				continue
			}
			for _, a := range graphtest.Must(result, err).Applications {
				applied[a.Rule]++
			}
			for _, m := range metrics {
				if got, want := results(result.Graph, m, request.Keep), results(g, m, request.Keep); got != nil && want != nil && !slices.EqualFunc(got, want, near) {
					t.Errorf("%v under %s: %s went from %v to %v in %v", result.Applications, request.Keep, m.Name(), want, got, graphtest.Describe(g))
				}
			}
		}
	})
	for _, rule := range append(rewrite.Rules(), rewrite.User) {
		if applied[rule] < 5 {
			t.Errorf("%s was tried only %d times", rule, applied[rule])
		}
	}
}

func TestEachRuleAndWhatItChanges(t *testing.T) {
	for _, c := range []struct {
		rule, reverse rewrite.Rule
		with          []string
		before, after string
		changes       semantics.Semantics
	}{
		{rewrite.CopyGate, rewrite.MergeGates, nil, "x = or(a, b)\noutput and(x, x)", "output and(or(a, b), or(a, b))", ""},
		{rewrite.CopyStep, rewrite.MergeSteps, nil, "step x cost=1\noutput and(x, x)", "step x\nstep y \"x\"\noutput and(x, y)", semantics.Propositional},
		{rewrite.Binarise, rewrite.Flatten, nil, "x = sand(a, b, c, d)\noutput x", "output sand(sand(a, b), sand(c, d))", ""},
		{rewrite.Wrap, rewrite.Unwrap, nil, "x = and(a, b)\noutput x", "output or(and(a, b))", ""},
		{rewrite.Reorder, rewrite.Reorder, []string{"c", "a", "b"}, "x = atleast(2, a, b, c)\noutput x", "output atleast(2, c, a, b)", ""},
		{rewrite.Repeat, rewrite.DropRepeat, []string{"b"}, "x = and(a, b)\noutput x", "output and(a, b, b)", semantics.BottomUp},
		{rewrite.Expand, rewrite.Absorb, []string{"b"}, "x = sand(a, b)\noutput x", "x = sand(a, b)\noutput and(x, or(x, b))", semantics.BottomUp},
		{rewrite.Distribute, rewrite.Factor, nil, "x = and(a, or(b, c))\noutput x", "output or(and(a, b), and(a, c))", semantics.BottomUp},
		{rewrite.Distribute, rewrite.Factor, nil, "x = or(a, and(b, c))\noutput x", "output and(or(a, b), or(a, c))", semantics.BottomUp},
	} {
		try := func(g *graph.Graph, request rewrite.Request) *graph.Graph {
			p := graphtest.Must(rewrite.Try(t.Context(), g, request))
			for _, v := range p.Verdicts {
				moved := slices.ContainsFunc(v.Values, func(e rewrite.Effect) bool { return !near(e.Before.Value, e.After.Value) })
				if changes := v.Semantics == c.changes; moved != changes || v.Outcome != map[bool]rewrite.Outcome{true: rewrite.Changed, false: rewrite.Kept}[changes] {
					t.Errorf("%s: %+v", request.Rule, v)
				}
			}
			if _, err := rewrite.Apply(t.Context(), g, request); p.Allowed != (c.changes == "") || p.Allowed == errors.Is(err, rewrite.ErrChangesMeaning) {
				t.Errorf("%s: allowed is %v, and applying gives %v", request.Rule, p.Allowed, err)
			}
			return p.Graph
		}
		there := try(tree(c.before), rewrite.Request{Rule: c.rule, At: "x", With: c.with})
		back := try(there, rewrite.Request{Rule: c.reverse})
		if c.reverse == rewrite.Absorb {
			back = graphtest.Must(rewrite.Apply(t.Context(), back, rewrite.Request{Rule: rewrite.Unwrap})).Graph
		}
		if !graph.Isomorphic(there, tree(c.after)) || !graph.Isomorphic(back, tree(c.before)) {
			t.Errorf("%s gave %v, and %s then %v", c.rule, graphtest.Describe(there), c.reverse, graphtest.Describe(back))
		}
	}
}

func TestAVerdictIsUnknownWhereNothingShowsAChange(t *testing.T) {
	p := graphtest.Must(rewrite.Try(t.Context(), tree("output or(a, and(a, false))"), rewrite.Request{Rule: rewrite.CopyStep}))
	if p.Verdicts[0].Outcome != rewrite.Unknown || p.Allowed {
		t.Errorf("got %+v", p.Verdicts[0])
	}
	p = graphtest.Must(rewrite.Try(t.Context(), parse("step a\noutput and(a, a)"), rewrite.Request{Rule: rewrite.CopyStep}))
	if v := p.Verdicts[0]; v.Outcome != rewrite.Changed || len(v.Values) != 0 {
		t.Errorf("without values: got %+v", v)
	}
}

func TestMatchesApplyAndApplicationsReplay(t *testing.T) {
	graphtest.Check(t, 150, func(r *rand.Rand) {
		g := randomModel(r)
		for _, m := range graphtest.Must(rewrite.Matches(t.Context(), g, rewrite.Request{})) {
			_, err := rewrite.Apply(t.Context(), g, rewrite.Request{Rule: m.Rule, At: m.At, With: m.With})
			if err != nil && !errors.Is(err, rewrite.ErrChangesMeaning) || (err == nil) != (len(m.Keeps) == 2) {
				t.Errorf("%+v: %v", m, err)
			}
		}
		for _, request := range randomRequests(r, g) {
			request.AllowChange, request.MaxNodes = true, 500
			if result, err := rewrite.Apply(t.Context(), g, request); err == nil {
				again := graphtest.Must(rewrite.Replay(t.Context(), g, result.Applications, request))
				if diff := cmp.Diff(graphtest.Describe(result.Graph), graphtest.Describe(again.Graph)); diff != "" {
					t.Errorf("%v: %s", result.Applications, diff)
				}
			}
		}
	})
}

func TestAnyApplicationIsEitherRefusedOrSound(t *testing.T) {
	graphtest.Check(t, 3000, func(r *rand.Rand) {
		g := randomModel(r)
		name := func() string { return g.Note(graph.Node(r.IntN(int(g.Len())))).Name }
		a := rewrite.Application{Rule: rewrite.Rules()[r.IntN(len(rewrite.Rules()))], At: name(), With: []string{name(), name()}[:r.IntN(3)]}
		if result, err := rewrite.Replay(t.Context(), g, []rewrite.Application{a}, rewrite.Request{Keep: semantics.Propositional}); err == nil {
			if !slices.EqualFunc(results(result.Graph, semantics.Probability, ""), results(g, semantics.Probability, ""), near) {
				t.Errorf("%+v changed the probability of %v", a, graphtest.Describe(g))
			}
		}
	})
}

func TestSimplify(t *testing.T) {
	g := tree("output or(and(a, or(b)), and(c, a), or(d, and(d, c)), d)")
	for keep, want := range map[semantics.Semantics]string{
		"":                      "output or(and(a, b), and(c, a), d, and(d, c), d)",
		semantics.Propositional: "output or(and(a, or(b, c)), d)",
	} {
		if got := graphtest.Must(rewrite.Apply(t.Context(), g, rewrite.Request{Strategy: rewrite.Simplify, Keep: keep})).Graph; !graph.Isomorphic(got, tree(want)) {
			t.Errorf("keeping %q: got %v", keep, graphtest.Describe(got))
		}
	}
}

func TestSimplifyKeepsTheProbabilityOfEachAraliaTree(t *testing.T) {
	for _, row := range corpus.Rows(t, "aralia/values.tsv") {
		if testing.Short() && row[0] > "d" {
			break
		}
		if corpus.TooSlow(row[0]) {
			continue
		}
		g := parse(corpus.Read(t, "aralia/"+row[0]+".xml"))
		simplified := graphtest.Must(rewrite.Apply(t.Context(), g, rewrite.Request{Strategy: rewrite.Simplify, Keep: semantics.Propositional})).Graph
		if got, want := value(simplified, semantics.Probability, ""), graphtest.Must(format.ParseNumber(row[1])); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("%s: got %v, want %v", row[0], got, want)
		}
	}
}

func TestStrategiesRunToTheirEnd(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := withTwins(graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 3, Gates: 7, Kinds: graphtest.AllKinds}))
		apply := func(g *graph.Graph, request rewrite.Request) *graph.Graph {
			request.AllowChange = true
			return graphtest.Must(rewrite.Apply(t.Context(), g, request)).Graph
		}
		tree := apply(g, rewrite.Request{Strategy: rewrite.ToTree})
		for n, uses := range tree.Uses() {
			if uses != 1 && tree.Symbol(graph.Node(n)).Kind != graph.Input {
				t.Errorf("node %d has %d uses", n, uses)
			}
		}
		share := rewrite.Request{Strategy: rewrite.Share}
		if !graph.Isomorphic(apply(tree, share), apply(apply(g, rewrite.Request{Rule: rewrite.Discard}), share)) {
			t.Error("a graph and its tree have different most-shared forms")
		}
	})
}

func TestAnExplodingTreeIsMeasuredFirst(t *testing.T) {
	var b graph.Builder
	top := b.Add(graph.Symbol{Kind: graph.Step, Name: "x"}, graph.Note{})
	for range 60 {
		top = b.Add(graph.Symbol{Kind: graph.And}, graph.Note{}, top, top)
	}
	_, err := rewrite.Apply(t.Context(), graphtest.Must(b.Build(top)), rewrite.Request{Strategy: rewrite.ToTree, AllowChange: true})
	if !errors.Is(err, graph.ErrLimit) || !strings.Contains(err.Error(), "2305843009213694000 nodes") {
		t.Errorf("got %v", err)
	}
}

func TestRequestsThatDoNotFit(t *testing.T) {
	for want, request := range map[string]rewrite.Request{
		"either a rule or a strategy":          {},
		`did you mean "copy-gate"?`:            {Rule: "copy-gates"},
		`no node "dor"; did you mean "door"?`:  {Rule: rewrite.CopyGate, At: "dor"},
		`copy-gate does not match at "door"`:   {Rule: rewrite.CopyGate, At: "door"},
		"it needs a node that no output reach": {Rule: rewrite.Discard, At: "F"},
	} {
		if _, err := rewrite.Apply(t.Context(), graphtest.Office(), request); !errors.Is(err, graph.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
