package format_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

var errNoSuchVersion = errors.New("no such version")

func resolve(ref string) (*graph.Graph, error) {
	switch ref {
	case "acme/office@1":
		return graphtest.Office(), nil
	case "acme/fork":
		return parse("input x\nstep A cost=1\nstep B cost=2\noutput and(x, A), and(x, B)"), nil
	}
	return nil, errNoSuchVersion
}

func read(text string) (*format.Model, error) {
	return format.Read(format.Options{Resolve: resolve}, format.File{Name: "m", Data: []byte(text)})
}

func parse(text string) *graph.Graph { return graphtest.Must(read(text)).Graph }

func sample(name string) string { return string(graphtest.Must(os.ReadFile("../testdata/" + name))) }

func valueOf(g *graph.Graph, q semantics.Query) float64 {
	return float64(graphtest.Must(semantics.Evaluate(context.Background(), g, q)).Value.(semantics.Number))
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-12*math.Abs(b) }

func TestEveryFormOfTheOfficeIsOneGraph(t *testing.T) {
	for _, text := range []string{
		"OUTPUT AND(t, door)\nt = or(D,\n F)\ndoor = or(\n F, S,\n) # last\nstep S\nstep F\nStep D",
		`step("D") * step("F") * step("S") ; id * copy * id ; (or * or) ; and`,
		"acme/office@1",
		"output inner()\nuse acme/office@1 as inner",
		`{"outputs": ["top"], "nodes": [{"name": "top", "kind": "AND", "children": ["a", "b"]},
		  {"name": "a", "kind": "or", "children": ["D", "F"]}, {"name": "b", "kind": "or", "children": ["F", "S"]},
		  {"name": "D", "kind": "step"}, {"name": "F", "kind": "step"}, {"name": "S", "kind": "step"}]}`,
	} {
		if !graph.Isomorphic(parse(text), graphtest.Office()) {
			t.Errorf("not the office: %s", text)
		}
	}
}

func TestInstancesAreIndependentAndNamedByPath(t *testing.T) {
	g := parse("use acme/fork as fork\nstep K cost=10\nx, y = fork(K)\nz, _ = fork(y)\noutput and(x, z)")
	want := "step K cost=10\nstep fork.A \"A\" cost=1\nstep fork.B \"B\" cost=2\nstep fork_2.A \"A\" cost=1\nstep fork_2.B \"B\" cost=2\n" +
		"x = and(K, fork.A)\ny = and(K, fork.B)\nz = and(y, fork_2.A)\nfork_2.and_2 = and(y, fork_2.B)\nand_1 = and(x, z)\noutput and_1\n"
	if got, _, _ := format.Write(g, format.ESP); string(got) != want {
		t.Error(cmp.Diff(want, string(got)))
	}
	if got := valueOf(g, semantics.Query{Metric: semantics.MinCost}); got != 14 {
		t.Errorf("got %v, want 14", got)
	}
}

var awkward = []string{"", "and", "True", "step", "use", "_", "2 of 3", "a`b", `"\`, "x\ny\r\x00", "é#,(=", "a/b@1", "<b>", "=1+1", "\ufeff", "😀"}

func awkwardGraph(r *rand.Rand) *graph.Graph {
	g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 4, Gates: 8, Kinds: graphtest.AllKinds})
	pick := func() string { return awkward[r.IntN(len(awkward))] }
	var b graph.Builder
	for n := range g.Len() {
		symbol, note := g.Symbol(n), g.Note(n)
		if note.Name = pick(); symbol.Kind == graph.Step {
			symbol.Name = pick() + "s"
			note.Values = note.Values.With(strings.ToLower(pick())+"x", []float64{math.Inf(1), r.NormFloat64() * 1e-200, 1e300}[r.IntN(3)])
		} else if note.Label = pick(); symbol.Kind == graph.Declared {
			symbol.Name = []string{"and", "a b", "noisy", "step"}[symbol.N]
		}
		b.Add(symbol, note, g.Children(n)...)
	}
	return graphtest.Must(b.Build(g.Outputs()...)).Named()
}

func TestPrintThenParseIsTheIdentity(t *testing.T) {
	graphtest.Check(t, 400, func(r *rand.Rand) {
		g := awkwardGraph(r)
		for _, f := range []format.Format{format.ESP, format.JSON, format.Expression} {
			text, _, _ := format.Write(g, f)
			m, err := read(string(text))
			if err != nil || m.Format != f || !graph.Isomorphic(m.Graph, g) {
				t.Fatalf("%s: %v\n%s", f, err, text)
			}
			if diff := cmp.Diff(graphtest.Describe(g), graphtest.Describe(m.Graph)); diff != "" && f != format.Expression {
				t.Errorf("%s: %s", f, diff)
			}
		}
	})
}

func TestADecompositionKeepsValues(t *testing.T) {
	text := graphtest.Must(format.Decompose(parse(sample("office.esp")))).String()
	if got := valueOf(parse(text), semantics.Query{Metric: semantics.MinCost}); got != 100 {
		t.Errorf("got %v from %s", got, text)
	}
}

func TestFaultsNameTheirPlaceAndCause(t *testing.T) {
	psa := func(body string) string { return "<opsa-mef>\n" + body + "</opsa-mef>" }
	for _, c := range []struct {
		text  string
		cause error
		want  string
	}{
		{"step F\noutput or(F, G)", graph.ErrInvalid, `m:2:14: "G" is not defined; did you mean "F"?`},
		{"a = or(b)\nb = and(a)\noutput a", graph.ErrInvalid, `m:2:9: "a" depends on itself, through the cycle a → b → a`},
		{"a = a\noutput a", graph.ErrInvalid, `m:1:5: "a" depends on itself`},
		{"step a\nb = not(a, a)\noutput b", graph.ErrInvalid, `m:2:1: in "b", not takes 1 child, not 2`},
		{"step a\noutput atleast(3, a, a)", graph.ErrInvalid, "m:2:8: atleast 3 takes at least 3 children, not 2"},
		{"step é probability=1.5", graph.ErrInvalid, `m:1:20: the probability 1.5 of "é" is outside [0, 1]`},
		{"step a cost=NaN", graph.ErrInvalid, `m:1:13: "NaN" is not a number`},
		{"step a cost=1e-999", graph.ErrInvalid, "m:1:13: \"1e-999\" is out of the range"},
		{"step a cost=1,200", graph.ErrInvalid, `m:1:14: expected a value such as cost=30, found ","`},
		{"step a cost=1 Cost=2", graph.ErrInvalid, `m:1:20: "a" has two values for cost`},
		{"step a\nstep a", graph.ErrInvalid, `m:2:6: "a" is already defined, at m:1:6`},
		{"step a\n", graph.ErrInvalid, "m:2:1: the model has no output"},
		{"step a \"open\noutput a", graph.ErrInvalid, `m:1:8: this " is not closed`},
		{"step a\noutput annd(a)", graph.ErrInvalid, `m:2:8: "annd" is neither a gate nor a component in use; did you mean "and"?`},
		{"use \"door.esp\" as door", graph.ErrInvalid, "m:1:5: a file cannot be named here"},
		{"use acme/gone as x", errNoSuchVersion, "m:1:5: no such version"},
		{"use acme/fork as f\nx, y = f()", graph.ErrPortMismatch, `m:2:8: "f" has 1 input, and is given 0`},
		{"use acme/fork as f\nx = f(true)", graph.ErrPortMismatch, `m:2:5: "f" has 2 outputs, and is given 1 name`},
		{"copy ;\n and/3", graph.ErrPortMismatch, "m:2:2: this part has 3 inputs, but what comes before it has 2 outputs"},
		{"id * cpy", graph.ErrInvalid, `m:1:6: "cpy" is neither an atom nor a ref such as acme/door@3; did you mean "copy"?`},
		{"and/2000000000", graph.ErrLimit, "m:1:1: the model would have more than 2000000 nodes"},
		{strings.Repeat("(", 6000), graph.ErrLimit, "m:1:5001: the text is nested more than 5000"},
		{"output " + strings.Repeat("or(", 6000), graph.ErrLimit, "m:1:15008: the text is nested"},
		{"{\"nodes\": [\n {\"name\": \"a\", \"kind\": \"or\", \"children\": [\"b\"]}], \"outputs\": []}", graph.ErrInvalid, `m:2:43: "b" is not defined`},
		{`{"outputs": [], "outputs": []}`, graph.ErrInvalid, `m:1:17: the field "outputs" appears twice`},
		{`{"version": 2}`, graph.ErrInvalid, "m:1:13: this is version 2"},
		{`{"nodes": [`, graph.ErrInvalid, "m:1:12: this is not valid JSON"},
		{psa(`<define-gate name="g"><or><gate name="h"/></or></define-gate>`), graph.ErrInvalid, `m:2:27: the gate "h" is not defined`},
		{psa(`<define-gate name="g"><gate name="g"/></define-gate>`), graph.ErrInvalid, `m:2:23: "g" depends on itself`},
		{psa(`<define-basic-event name="e"><float value="2"/></define-basic-event>`), graph.ErrInvalid, "m:2:30: the probability 2"},
		{psa(`<define-substitution/>`), graph.ErrInvalid, "m:2:1: <define-substitution> is not supported"},
		{`<!DOCTYPE x [<!ENTITY e SYSTEM "other.xml">]>` + psa("&e;"), graph.ErrInvalid, "m:2:4: this is not well-formed XML"},
	} {
		if _, err := read(c.text); !errors.Is(err, c.cause) || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got  %v\nwant %s", err, c.want)
		}
	}
}

func TestOpenPSAConnectives(t *testing.T) {
	const ab = `<basic-event name="a"/><event name="b"/>`
	for formula, want := range map[string]float64{
		"<nand>" + ab + "</nand>": 0.94, "<nor>" + ab + "</nor>": 0.56, "<xor>" + ab + "</xor>": 0.38,
		"<iff>" + ab + "</iff>": 0.62, "<imply>" + ab + "</imply>": 0.86, `<event name="a"/>`: 0.2,
		`<cardinality min="0" max="1">` + ab + "</cardinality>":    0.94,
		`<cardinality min="1" max="2">` + ab + "</cardinality>":    0.44,
		`<and><house-event name="on"/><event name="b"/></and>`:     0.3,
		`<or><constant value="false"/><event name="F.b"/></or>`:    0.3,
		`<and><event name="b"/><not><event name="b"/></not></and>`: 0,
	} {
		tree := `<opsa-mef><define-fault-tree name="F"><define-gate name="top">` + formula + `</define-gate>
			<define-basic-event name="b" role="private"><float value="0.3"/></define-basic-event></define-fault-tree></opsa-mef>`
		data := `<opsa-mef><model-data><define-basic-event name="a"><float value="0.2"/></define-basic-event>
			<define-basic-event name="b"><float value="0.9"/></define-basic-event>
			<define-house-event name="on"><constant value="true"/></define-house-event></model-data></opsa-mef>`
		m := graphtest.Must(format.Read(format.Options{}, format.File{Data: []byte(tree)}, format.File{Data: []byte(data)}))
		if got := valueOf(m.Graph, semantics.Query{Metric: semantics.Probability}); !near(got, want) {
			t.Errorf("%s: got %v, want %v", formula, got, want)
		}
	}
}

func TestEncodingsGiveTheSameModel(t *testing.T) {
	clean := sample("cooling.xml")
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + clean, "UTF-16": string(wide), "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"),
		"Latin-1": strings.ReplaceAll(clean, "é", "\xe9"), "combining accents": strings.ReplaceAll(clean, "é", "e\u0301"),
	} {
		if diff := cmp.Diff(graphtest.Describe(parse(clean)), graphtest.Describe(parse(text))); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func ExampleReplaceRefs() {
	fmt.Println(format.ReplaceRefs(`acme/a * step("acme/b") ; and/2 # acme/c`, func(ref string) string { return ref + "@7" }))
	// Output: acme/a@7 * step("acme/b") ; and/2 # acme/c
}
