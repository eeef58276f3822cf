package rewrite_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/rewrite"
	"espalier/semantics"
)

var both = []semantics.Semantics{semantics.Propositional, semantics.BottomUp}

func numbers(g *graph.Graph, m *semantics.Metric, s semantics.Semantics) []float64 {
	q := semantics.Query{Metric: m, Semantics: s}
	if s == semantics.BottomUp {
		q.Inputs = []float64{0.25, 0.5, 0.75}[:len(g.Inputs())]
	}
	result := graphtest.Must(semantics.Evaluate(context.Background(), g, q))
	var flat []float64
	for _, v := range slices.Concat(result.Outputs, slices.Concat(result.Matrix...), []semantics.Value{result.Value}) {
		if v != nil {
			flat = append(flat, float64(v.(semantics.Number)))
		}
	}
	return flat
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-11*math.Min(a, b) }

func TestUnsharingTheOffice(t *testing.T) {
	office := graphtest.Office()
	for _, request := range []rewrite.Request{{Strategy: rewrite.ToTree}, {Rule: rewrite.CopyStep, At: "F"}, {Rule: rewrite.CopyStep}} {
		for _, keep := range []semantics.Semantics{"", semantics.Propositional} {
			request.Keep = keep
			if _, err := rewrite.Apply(office, request); !errors.Is(err, rewrite.ErrChangesMeaning) || !strings.Contains(err.Error(), `copy-step at "F"`) {
				t.Errorf("%+v: got %v", request, err)
			}
		}
		request.Keep = semantics.BottomUp
		tree := graphtest.Must(rewrite.Apply(office, request)).Graph
		if got := numbers(tree, semantics.MinCost, semantics.Propositional); got[0] != 110 || tree.Len() != 7 {
			t.Errorf("%+v: got %v with %d nodes", request, got, tree.Len())
		}
		if kept := graphtest.Must(rewrite.Apply(tree, rewrite.Request{Strategy: rewrite.Share})); len(kept.Applications) > 0 {
			t.Errorf("share merged steps without leave: %v", kept.Applications)
		}
		shared := graphtest.Must(rewrite.Apply(tree, rewrite.Request{Strategy: rewrite.Share, AllowChange: true})).Graph
		if !graph.Isomorphic(shared, office) {
			t.Error("share did not undo the copy")
		}
	}
}

func everyRequest() []rewrite.Request {
	var requests []rewrite.Request
	for _, rule := range rewrite.Rules() {
		requests = append(requests, rewrite.Request{Rule: rule})
	}
	for _, strategy := range rewrite.Strategies() {
		requests = append(requests, rewrite.Request{Strategy: strategy})
	}
	return requests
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

func TestWhatIsNotRefusedIsKept(t *testing.T) {
	applied := map[rewrite.Rule]int{}
	graphtest.Check(t, 300, func(r *rand.Rand) {
		g := withTwins(graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(2), Outputs: 1 + r.IntN(2), Steps: 3, Gates: 7, Kinds: graphtest.Monotone}))
		for _, request := range everyRequest() {
			request.Keep = both[r.IntN(2)]
			result, err := rewrite.Apply(g, request)
			if errors.Is(err, rewrite.ErrChangesMeaning) {
				continue
			}
			for _, a := range graphtest.Must(result, err).Applications {
				applied[a.Rule]++
			}
			for _, m := range []*semantics.Metric{semantics.MinCost, semantics.MinSkill, semantics.Probability, semantics.RareEvent} {
				if got, want := numbers(result.Graph, m, request.Keep), numbers(g, m, request.Keep); !slices.EqualFunc(got, want, near) {
					t.Errorf("%+v: %s went from %v to %v", request, m.Name(), want, got)
				}
			}
		}
	})
	for _, rule := range rewrite.Rules() {
		if applied[rule] == 0 {
			t.Errorf("%s was never tried", rule)
		}
	}
}

func TestStrategiesRunToTheirEnd(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		g := withTwins(graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 3, Gates: 7, Kinds: graphtest.AllKinds}))
		apply := func(g *graph.Graph, request rewrite.Request) *graph.Graph {
			request.AllowChange = true
			return graphtest.Must(rewrite.Apply(g, request)).Graph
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
	_, err := rewrite.Apply(graphtest.Must(b.Build(top)), rewrite.Request{Strategy: rewrite.ToTree, AllowChange: true})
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
		if _, err := rewrite.Apply(graphtest.Office(), request); !errors.Is(err, graph.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
