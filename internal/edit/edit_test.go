package edit_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/edit"
	"espalier/internal/graphtest"
)

func expand(o *format.Outline, part *graph.Graph) (*format.Model, error) {
	return format.Read(format.Options{Format: format.ESP, Resolve: func(string) (*graph.Graph, error) { return part, nil }}, format.File{Data: []byte(o.ESP())})
}

func outlineOf(g *graph.Graph) *format.Outline { return (&format.Model{Graph: g}).Outline() }

func randomGraph(r *rand.Rand) *graph.Graph {
	return graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 5, Gates: 9, Kinds: graphtest.AllKinds})
}

func TestExtractingAndInliningChangeNothing(t *testing.T) {
	extracted := 0
	graphtest.Check(t, 400, func(r *rand.Rand) {
		g := randomGraph(r)
		o, pick := outlineOf(g), func() string { return g.Note(graph.Node(r.IntN(int(g.Len())))).Name }
		part, err := edit.Extract(o, []string{pick(), pick()}, "acme/part@1", "part")
		if err != nil {
			return
		}
		component := graphtest.Must(expand(part, nil)).Graph.Canonical()
		whole, err := expand(o, component)
		if err != nil {
			return
		}
		extracted++
		again := graphtest.Must(expand(whole.Outline(), component))
		inlined := again.Outline()
		if err := edit.Inline(inlined, again.Graph, "part"); err != nil || !graph.Isomorphic(whole.Graph, g) {
			t.Fatalf("%v in\n%s", err, o.ESP())
		}
		if diff := cmp.Diff(graphtest.Describe(whole.Graph), graphtest.Describe(graphtest.Must(expand(inlined, nil)).Graph)); diff != "" {
			t.Error(diff)
		}
		if hasLookalikes(g) {
			return // Which of two such nodes became which is anyone's guess.
		}
		changes, ports := edit.Diff(g, whole.Graph)
		for _, c := range changes {
			if ports || len(c.Fields) == 0 || !g.Note(c.Before).Values.Equal(whole.Graph.Note(c.After).Values) {
				t.Errorf("more than names changed: %+v", c)
			}
		}
	})
	if extracted < 200 {
		t.Errorf("only %d parts could be extracted", extracted)
	}
}

func TestMergingWithAnUnchangedSideGivesTheOther(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		base, changed := randomGraph(r), randomGraph(r)
		for _, sides := range [][2]*graph.Graph{{base, changed}, {changed, base}, {changed, changed}} {
			merged, conflicts := edit.Merge(outlineOf(base), outlineOf(sides[0]), outlineOf(sides[1]), nil)
			if diff := cmp.Diff(graphtest.Describe(changed), graphtest.Describe(graphtest.Must(expand(merged, nil)).Graph)); diff != "" || len(conflicts) > 0 {
				t.Errorf("%v %s", conflicts, diff)
			}
		}
	})
}

func TestGatesWithoutNamesAreNotMergedByPosition(t *testing.T) {
	outline := func(output string) *format.Outline {
		return graphtest.Must(format.Read(format.Options{}, format.File{Data: []byte("step a\nstep b\nstep c\nstep d\noutput " + output)})).Outline()
	}
	// Ours has renumbered and(a, b), to which theirs adds d.
	if _, conflicts := edit.Merge(outline("or(and(a, b))"), outline("or(and(a, b, c), and(a, b))"), outline("or(and(a, b, d))"), nil); len(conflicts) == 0 {
		t.Error("there was no conflict")
	}
}

func hasLookalikes(g *graph.Graph) bool {
	shapes := map[string]bool{}
	for n := range g.Len() {
		shapes[fmt.Sprint(g.Symbol(n), g.Children(n))] = true
	}
	return len(shapes) < int(g.Len())
}
