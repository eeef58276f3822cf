package graph_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
)

var (
	must    = graphtest.Must[*graph.Graph]
	and     = graph.Symbol{Kind: graph.And}
	or      = graph.Symbol{Kind: graph.Or}
	not     = graph.Symbol{Kind: graph.Not}
	unnoted graph.Note
)

func step(label string) graph.Symbol { return graph.Symbol{Kind: graph.Step, Name: label} }

func randomGraph(r *rand.Rand) *graph.Graph {
	return graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(4), Outputs: r.IntN(4), Steps: 5, Gates: 10, Kinds: graphtest.AllKinds})
}

func ExampleSequence() {
	atom := func(s graph.Symbol, children int) *graph.Graph { return must(graph.Single(s, unnoted, children)) }
	office := must(graph.Sequence(
		must(graph.Parallel(atom(step("D"), 0), atom(step("F"), 0), atom(step("S"), 0))),
		must(graph.Parallel(graph.Identity(1), graph.Copy(), graph.Identity(1))),
		must(graph.Parallel(atom(or, 2), atom(or, 2))),
		atom(and, 2)))
	fmt.Println(office.Len(), graph.Isomorphic(office, graphtest.Office()))
	// Output: 6 true
}

func TestBuilderRefusesMalformedNodes(t *testing.T) {
	for want, c := range map[string]struct {
		symbol   graph.Symbol
		children []graph.Node
	}{
		"not takes 1 child, not 2":                     {not, []graph.Node{0, 0}},
		"and takes at least 1 child, not 0":            {and, nil},
		"atleast 3 takes at least 3 children, not 2":   {graph.Symbol{Kind: graph.AtLeast, N: 3}, []graph.Node{0, 0}},
		"threshold of atleast must be 1 or more":       {graph.Symbol{Kind: graph.AtLeast}, []graph.Node{0}},
		"child 1, which was not added before it":       {not, []graph.Node{1}},
		"a step needs a label":                         {step(""), nil},
		`"nand" is not a kind of node`:                 {graph.Symbol{Kind: "nand"}, nil},
		"noisy is declared with both 0 and 1 children": {graph.Symbol{Kind: graph.Declared, Name: "noisy", N: 1}, []graph.Node{0}},
	} {
		var b graph.Builder
		b.Add(graph.Symbol{Kind: graph.Declared, Name: "noisy"}, unnoted)
		_, err := b.Build(b.Add(c.symbol, graph.Note{Place: graph.Place{File: "f", Line: 2, Column: 3}}, c.children...))
		if !errors.Is(err, graph.ErrInvalid) || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "f:2:3: ") {
			t.Errorf("got %v, want f:2:3 and %q", err, want)
		}
	}
}

func TestSequenceRefusesMismatchedPorts(t *testing.T) {
	_, err := graph.Sequence(graph.Copy(), graph.Swap(), graph.Delete())
	if !errors.Is(err, graph.ErrPortMismatch) || !strings.Contains(err.Error(), "part 2 (2)") {
		t.Errorf("got %v", err)
	}
}

func TestUsingAGraphTwiceMakesTwoInstances(t *testing.T) {
	office := graphtest.Office()
	if both := must(graph.Parallel(office, office)); both.Len() != 12 {
		t.Errorf("got %d nodes, want 12", both.Len())
	}
}

func TestNamedGivesEveryNodeItsOwnName(t *testing.T) {
	var b graph.Builder
	for _, name := range []string{"x", "x", "x_2", "", ""} {
		b.Add(step("F"), graph.Note{Name: name})
	}
	g := must(b.Build(b.Add(not, unnoted, b.Add(not, unnoted, 0)))).Named()
	var names []string
	for n := range g.Len() {
		names = append(names, g.Note(n).Name)
	}
	if got, want := strings.Join(names, " "), "x x_3 x_2 F F_2 not_1 not_2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func recompose(g *graph.Graph, layers []graph.Layer) *graph.Graph {
	wires := map[graph.AtomKind]*graph.Graph{
		graph.AtomIdentity: graph.Identity(1), graph.AtomCopy: graph.Copy(),
		graph.AtomDelete: graph.Delete(), graph.AtomSwap: graph.Swap(),
	}
	var rows []*graph.Graph
	for _, layer := range layers {
		var atoms []*graph.Graph
		for _, atom := range layer {
			box := wires[atom.Kind]
			if atom.Kind == graph.AtomNode {
				box = must(graph.Single(g.Symbol(atom.Node), unnoted, len(g.Children(atom.Node))))
			}
			atoms = append(atoms, box)
		}
		rows = append(rows, must(graph.Parallel(atoms...)))
	}
	return must(graph.Sequence(rows...))
}

func TestDecompositionComposesBack(t *testing.T) {
	graphtest.Check(t, 500, func(r *rand.Rand) {
		g := randomGraph(r)
		if !graph.Isomorphic(g, recompose(g, graphtest.Must(g.Decompose(1e6)))) {
			t.Errorf("not isomorphic: %v", graphtest.Describe(g))
		}
	})
	for _, g := range []*graph.Graph{graph.Identity(0), graph.Identity(3), graph.Swap(), graph.Delete()} {
		if layers := graphtest.Must(g.Decompose(10)); len(layers) != 1 || !graph.Isomorphic(g, recompose(g, layers)) {
			t.Errorf("wiring decomposes into %v", layers)
		}
	}
}

func TestDecomposeStopsAtItsLimit(t *testing.T) {
	if _, err := graphtest.Office().Decompose(5); !errors.Is(err, graph.ErrLimit) {
		t.Errorf("got %v", err)
	}
}
