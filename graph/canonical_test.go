package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/graph"
	"espalier/internal/graphtest"
)

// Stores key graphs by their hashes, so these values are part of the format.
func TestHashesArePinned(t *testing.T) {
	for want, g := range map[string]*graph.Graph{
		"a67bb66de28dcb5cb74d35e00b512d594e744d100b7f1283c6cd2ae5fe677a07": graphtest.Office(),
		"b0855818b39a444118bddfb6e3168c4c1612f9e0579f036cbac65000eefba132": knot(5, [][2]graph.Node{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {0, 3}}),
	} {
		if got := g.Hash(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestHashIgnoresNumberingAndNotes(t *testing.T) {
	graphtest.Check(t, 1000, func(r *rand.Rand) {
		g := randomGraph(r)
		other := graphtest.Shuffled(r, g).WithNotes(func(graph.Node, graph.Note) graph.Note { return unnoted })
		if g.Hash() != other.Hash() || !graph.Isomorphic(g, other) || g.Canonical().Hash() != g.Hash() {
			t.Errorf("hashes differ for %v", graphtest.Describe(g))
		}
		if diff := cmp.Diff(graphtest.Describe(g), graphtest.Describe(g.Canonical())); diff != "" {
			t.Error(diff)
		}
	})
}

func TestASharedStepDiffersFromTwoWithOneLabel(t *testing.T) {
	f := must(graph.Single(step("F"), unnoted, 0))
	shared, apart := must(graph.Sequence(f, graph.Copy())), must(graph.Parallel(f, f))
	if graph.Isomorphic(shared, apart) || shared.Hash() == apart.Hash() {
		t.Error("sharing was ignored")
	}
}

// knot encodes a directed graph in unreached nodes: a step a vertex, a gate an edge.
func knot(vertices int, edges [][2]graph.Node) *graph.Graph {
	var b graph.Builder
	for range vertices {
		b.Add(step("v"), unnoted)
	}
	for _, edge := range edges {
		b.Add(and, unnoted, edge[:]...)
	}
	return must(b.Build())
}

// isomorphicBySearch tries every bijection between graphs without ports.
func isomorphicBySearch(a, b *graph.Graph, image []graph.Node) bool {
	n := graph.Node(len(image))
	if n == a.Len() {
		return a.Len() == b.Len()
	}
	for m := range b.Len() {
		sameChildren := slices.EqualFunc(a.Children(n), b.Children(m), func(x, y graph.Node) bool { return image[x] == y })
		if a.Symbol(n) == b.Symbol(m) && sameChildren && !slices.Contains(image, m) && isomorphicBySearch(a, b, append(image, m)) {
			return true
		}
	}
	return false
}

func TestIsomorphicAgreesWithSearchOnRegularKnots(t *testing.T) {
	// Two permutations give every vertex the same degrees, so colours alone decide nothing.
	regular := func(r *rand.Rand) *graph.Graph {
		var edges [][2]graph.Node
		for range 2 {
			for from, to := range r.Perm(4) {
				edges = append(edges, [2]graph.Node{graph.Node(from), graph.Node(to)})
			}
		}
		return knot(4, edges)
	}
	verdicts := map[bool]int{}
	graphtest.Check(t, 600, func(r *rand.Rand) {
		a, b := regular(r), regular(r)
		want := isomorphicBySearch(a, b, nil)
		verdicts[want]++
		if graph.Isomorphic(a, b) != want || (a.Hash() == b.Hash()) != want {
			t.Errorf("want isomorphic = %v", want)
		}
	})
	if verdicts[true] == 0 || verdicts[false] == 0 {
		t.Errorf("the sample is one-sided: %v", verdicts)
	}
}

func TestHashOfAHopelessKnotEndsAndSurvivesRenumbering(t *testing.T) {
	var edges [][2]graph.Node
	for i := range graph.Node(20 * 20) {
		edges = append(edges, [2]graph.Node{i / 20, i % 20})
	}
	if g := knot(20, edges); g.Hash() != g.Canonical().Hash() {
		t.Error("the canonical form has another hash")
	}
}

func TestDeepGraphsNeedNoRecursion(t *testing.T) {
	var b graph.Builder
	top := b.Add(step("x"), unnoted)
	for range 100_000 {
		top = b.Add(not, unnoted, top)
	}
	reached := must(b.Build(top))
	if unreached := must(reached.WithOutputs()); unreached.Hash() == reached.Hash() || unreached.Canonical().Len() != reached.Len() {
		t.Error("outputs were ignored or nodes were lost")
	}
}
