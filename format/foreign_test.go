package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func readText(text string) (*format.Model, error) {
	return format.Read(format.Options{}, format.File{Data: []byte(text)})
}

// formulaOf spells a tree out with its labels.
func formulaOf(g *graph.Graph, n graph.Node) string {
	var parts []string
	for _, child := range g.Children(n) {
		parts = append(parts, formulaOf(g, child))
	}
	if g.Symbol(n).Kind == graph.Step {
		for attribute, v := range g.Note(n).Values.All() {
			parts = append(parts, fmt.Sprintf(" %s=%v", attribute, v))
		}
		return g.Label(n) + strings.Join(parts, "")
	}
	return fmt.Sprintf("%s(%s)", g.Symbol(n).Kind, strings.Join(parts, ", "))
}

func adtree(body string) string { return "<adtree>" + body + "</adtree>" }

func leaf(label string, parameters ...string) string {
	return "<node><label>" + label + "</label>" + strings.Join(parameters, "") + "</node>"
}

func domain(id, class string) string {
	return `<domain id="` + id + `"><class>lu.uni.adtool.domains.adtpredefined.` + class + `</class></domain>`
}

func TestOtherToolsFilesAreReadOrRefused(t *testing.T) {
	const both, five = `<node refinement="CONJUNCTIVE"><label>top</label>`, `<parameter domainId="A">5</parameter>`
	for _, c := range []struct{ text, want, says string }{
		{adtree(both + `<node switchRole="yes"><label>d</label></node>` + leaf("a\nb") + leaf("c") + "</node>"), "counter(and(a b, c), d)", ""},
		{adtree(both + leaf("a", five) + leaf("b") + "</node>" + domain("A", "MinCost")), "and(a cost=5, b cost=+Inf)", "ADTool's default"},
		{adtree(both + leaf("a", five) + leaf("a") + "</node>" + domain("A", "MinCost")), "and(a cost=5, a cost=5)", "one shared step"},
		{adtree(leaf("a", five, `<parameter domainId="B">7</parameter>`) + domain("A", "MinTimeSeq") + domain("B", "MinTimePar")), "a a=5 b=7", "different values for time"},
		{adtree(leaf("a", `<parameter domainId="A">h</parameter>`) + domain("A", "DiffLMH")), "a skill=3", ""},
		{adtree(leaf("a", five) + domain("A", "ProbSucc")), "", "probability"},
		{adtree(`<node refinement="both">` + leaf("a") + "</node>"), "", "a refinement is"},
		{`<!DOCTYPE adtree [<!ENTITY x SYSTEM "file:///etc/hostname">]>` + adtree(leaf("&x;")), "", "not well-formed"},
		{"/* a\n*/ TOPLEVEL T; // b\nT VOT2 \"a b\" c c;\"a b\" PROB= 2e-5 dorm=.5; c lambda=1;", "atleast(a b probability=2e-05, c lambda=1, c lambda=1)", ""},
		{"toplevel T; T pand a b;", "", "dynamic gate, pand"},
		{"toplevel T; T pdep=0.2 a b;", "", "dynamic gate, pdep"},
		{"toplevel T; T lambda=1 repair=2;", "", "repair=2 has no meaning"},
		{"toplevel T; T 2of3 a b;", "", "has 2 children"},
		{"toplevel T;\nT or a\na prob=1;", "", "3:7: a gate takes no values"},
		{"toplevel T; T prob=0.1", "", "cut short"},
		{"toplevel T; T shape=2;", "", "no failure law"},
		{"attacks:\n- a: A\n  from: [reality]\n- b:\n  from: [m]\nmitigations:\n- m: M\n  from: [a]\ngoals:\n- g: G\n  from: [b]", "or(and(or(A), b))", "Espalier's reading"},
		{"attacks:\n- a:\n  from:\n  - b:\n    backwards: true\n  - reality\n- b:\n  from: [a]\ngoals:\n- g:\n  from: [b]", "or(and(a, b))", "closes a cycle"},
		{"goals:\n- g:\n  from: [nowhere]", "", `"nowhere" is not defined`},
		{"Goal;AND\n\ta;cost=3\n\tb (or)\n\t\tc; then d\n\t\t2 guards", "and(a cost=3, or(c; then d, 2 guards))", ""},
		{"Goal (AND)\n- a\n- b\n  * c", "and(a, or(c))", ""},
		{"= Goal\n== a\n=== b\n== c", "or(or(b), c)", ""},
		{"# Title\n```\n1 a (AND)\n1.1 b\n1.2 c\n2 d\n```\n", "or(and(b, c), d)", "several items"},
		{"Goal\n  1. a (AND)\n  2. b (AND)\n  3. c", "and(a, b, c)", "joining its item to the next"},
		{"**Goal (AND)**\n- a\n- b", "or(a, b)", `1: "(AND)" looks like a gate`},
		{"Goal [2 of 3]\n- a\n- b\n- c", "or(a, b, c)", `"[2 of 3]" looks like a gate`},
		{"Goal, by all of:\n- a\n- b", "or(a, b)", `"all of:" looks like a gate`},
		{"Goal\n\ta\n\tAND b", "or(a, AND b)", `3: "AND" looks like a gate`},
		{"Search and rescue\n\tcut and run\n\tSANDBOX escape", "or(cut and run, SANDBOX escape)", ""},
		{`<opsa-mef><define-gate name="g"><basic-event name="e"/></define-gate><define-basic-event name="e"><parameter name="p"/></define-basic-event>
		  <define-parameter name="p" unit="fit"><float value="0.5"/></define-parameter></opsa-mef>`, "or(e probability=0.5)", `"fit" is not converted`},
		{"Goal\n\ta\n    b", "", "mix tabs and spaces"},
		{"Goal\n    a\n  b", "", "level is unclear"},
		{`<opsa-mef><include file="other.xml"/></opsa-mef>`, "", "cannot name another"},
	} {
		m, err := readText(c.text)
		got, said := "", fmt.Sprint(err)
		if err == nil {
			got, said = formulaOf(m.Graph, m.Graph.Outputs()[0]), fmt.Sprint(m.Warnings)
		}
		if got != c.want || !strings.Contains(said, c.says) || c.says == "" && said != "[]" {
			t.Errorf("%s\ngives %s, and says %s", c.text, got, said)
		}
	}
}

func TestSeparateLeavesAreCountedApart(t *testing.T) {
	twice := leaf("a", `<parameter domainId="A">5</parameter>`)
	file := format.File{Data: []byte(adtree(`<node refinement="conjunctive">` + twice + twice + "</node>" + domain("A", "MinCost")))}
	for separate, want := range map[bool]semantics.Number{false: 5, true: 10} {
		g := graphtest.Must(format.Read(format.Options{SeparateLeaves: separate}, file)).Graph
		if got := graphtest.Must(semantics.Evaluate(t.Context(), g, semantics.Query{Metric: semantics.MinCost})).Value; got != want {
			t.Errorf("separate %v: got %v", separate, got)
		}
	}
}

// plainTree is a random model that every format can hold as it is, if its kinds allow.
func plainTree(r *rand.Rand, kinds []graph.Kind, attributes ...string) *graph.Graph {
	var b graph.Builder
	var steps []graph.Node
	for i := range 6 {
		var values graph.Values
		for _, attribute := range attributes {
			values = values.With(attribute, r.Float64())
		}
		steps = append(steps, b.Add(graph.Symbol{Kind: graph.Step, Name: fmt.Sprintf("<é & %d>", i)}, graph.Note{Values: values}))
	}
	var grow func(depth int) graph.Node
	grow = func(depth int) graph.Node {
		symbol, children := graph.Symbol{Kind: kinds[r.IntN(len(kinds))]}, []graph.Node{}
		for _, i := range r.Perm(len(steps))[:3] {
			if children = append(children, steps[i]); depth > 0 && r.IntN(2) == 0 {
				children[len(children)-1] = grow(depth - 1)
			}
		}
		if symbol.Kind == graph.AtLeast {
			symbol.N = 2
		}
		return b.Add(symbol, graph.Note{}, children...)
	}
	top := grow(3)
	return graphtest.Must(b.Build(b.Add(graph.Symbol{Kind: graph.And}, graph.Note{}, append(steps, top)...))).Named()
}

func TestWritingAndReadingBackKeepsTheGraphAndItsValues(t *testing.T) {
	graphtest.Check(t, 100, func(r *rand.Rand) {
		for f, g := range map[format.Format]*graph.Graph{
			format.ADTool:  plainTree(r, []graph.Kind{graph.And, graph.Or, graph.Sand}[:2+r.IntN(2)], "cost", "time", "probability", "own"),
			format.OpenPSA: plainTree(r, []graph.Kind{graph.And, graph.Or, graph.AtLeast}, "probability", "cost"),
			format.Galileo: plainTree(r, []graph.Kind{graph.And, graph.Or, graph.AtLeast}, []string{"probability", "lambda"}[r.IntN(2)]),
		} {
			text, _, err := format.Write(g, f)
			back := graphtest.Must(readText(string(graphtest.Must(text, err))))
			diff := cmp.Diff(formulaOf(g, g.Outputs()[0]), formulaOf(back.Graph, back.Graph.Outputs()[0]))
			if back.Format != f || diff != "" || !graph.Isomorphic(g, back.Graph) {
				t.Errorf("%s\n%s", text, diff)
			}
		}
	})
}

func probability(t *testing.T, g *graph.Graph, time *float64) float64 {
	r := graphtest.Must(semantics.Evaluate(t.Context(), g, semantics.Query{Metric: semantics.Probability, Time: time}))
	return float64(r.Value.(semantics.Number))
}

var everyKind = []graph.Kind{graph.And, graph.Or, graph.AtLeast, graph.Not, graph.Xor, graph.Sand, graph.Counter, graph.True, graph.False}

func TestAnExportKeepsTheProbabilityAndSaysWhatElseItLoses(t *testing.T) {
	written := map[format.Format]int{}
	graphtest.Check(t, 600, func(r *rand.Rand) {
		kinds := [][]graph.Kind{everyKind, everyKind[:3], {graph.And, graph.Or, graph.Counter}}[r.IntN(3)]
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 6, Gates: 6, Kinds: kinds}).Named()
		for _, f := range []format.Format{format.ADTool, format.OpenPSA, format.Galileo} {
			text, warnings, err := format.Write(g, f)
			if err != nil {
				continue
			}
			written[f]++
			back := graphtest.Must(readText(string(text))).Graph
			if math.Abs(probability(t, g, nil)-probability(t, back, nil)) > 1e-12 || len(warnings) == 0 && !graph.Isomorphic(g, back) {
				t.Errorf("%v\n%s", warnings, text)
			}
		}
	})
	if written[format.OpenPSA] != 600 || written[format.ADTool] < 100 || written[format.Galileo] < 100 {
		t.Errorf("too many were refused: %v", written)
	}
}

func TestLabelsStayTextInDrawings(t *testing.T) {
	g := graphtest.Must(readText(`step a "\"]; x [\\N <b>&amp;$$:"` + "\noutput a")).Graph
	for f, want := range map[format.Format]string{
		format.DOT: `label="\"]; x [\\N <b>&amp;amp;$$:"]`, format.Mermaid: `(["#34;#93;#59; x #91;#92;N #60;b#62;#38;amp#59;#36;#8288;#36;#8288;#58;#8288;"])`,
	} {
		if text, _, _ := format.Write(g, f); !strings.Contains(string(text), want) {
			t.Errorf("%s", text)
		}
	}
}
