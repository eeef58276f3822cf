package format_test

import (
	"errors"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
)

var small = format.Limits{Bytes: 1 << 20, Nodes: 5000, Nesting: 100}

func explained(t *testing.T, err error) bool {
	if _, known := errors.AsType[*graph.Error](err); err != nil && !known {
		t.Errorf("an error without a cause: %v", err)
	}
	return err == nil
}

// fuzzReader holds that a text is refused with a cause, or gives a model that .esp keeps and every writer survives.
func fuzzReader(f *testing.F, from format.Format, seeds ...string) {
	if text, _, err := format.Write(graphtest.Office(), from); err == nil {
		f.Add(text)
	}
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = format.Detect(format.File{Data: data})
		m, err := format.Read(format.Options{Format: from, Limits: small}, format.File{Data: data})
		if !explained(t, err) {
			return
		}
		for _, to := range []format.Format{format.ESP, format.JSON, format.OpenPSA, format.Galileo, format.DOT} {
			text, _, err := format.Write(m.Graph, to)
			if explained(t, err) && (to == format.ESP || to == format.JSON) {
				if back, err := format.Read(format.Options{Format: to}, format.File{Data: text}); err != nil || back.Graph.Hash() != m.Graph.Hash() {
					t.Errorf("%v in\n%s", err, text)
				}
			}
		}
	})
}

func FuzzESP(f *testing.F) {
	fuzzReader(f, format.ESP, "gate g/2\ninput x \"in\"\nstep `a b` cost=3%\nt = atleast(1, g(x, `a b`), not(true))\noutput t, x")
}

func FuzzLayout(f *testing.F) {
	f.Add(commented, "step F cost=5\ngoal = or(F, F)\noutput goal")
	f.Add("gate g/2 # a\ninput x,\n y # b\nstep `step` cost=3%\nset step time=1\noutput g(x, `step`)", "input x\nstep `step` cost=0.03\noutput x")
	f.Fuzz(func(t *testing.T, earlier, now string) {
		read := func(text string) (*format.Model, error) {
			return format.Read(format.Options{Format: format.ESP, Limits: small}, format.File{Data: []byte(text)})
		}
		decoded, _, _ := format.Decode(format.File{Data: []byte(earlier)})
		_, unreadable := read(earlier)
		m, err := read(now)
		if err != nil || unreadable != nil {
			return
		}
		text := m.Outline().ESPLike(decoded)
		if back, err := read(text); err != nil || !graph.Isomorphic(back.Graph, m.Graph) {
			t.Errorf("%v in\n%s", err, text)
		}
	})
}

func FuzzExpression(f *testing.F) {
	fuzzReader(f, format.Expression, `(step("a") ; copy) * id ; swap * id ; or/3`)
}

func FuzzJSON(f *testing.F) { fuzzReader(f, format.JSON) }

func FuzzOpenPSA(f *testing.F) {
	fuzzReader(f, format.OpenPSA, withEvent(call("mul", 0.5, call("periodic-test", 1e-4, 4e-3, 720, 100, "T"))),
		`<opsa-mef><define-gate name="t"><cardinality min="1" max="1"><event name="a"/></cardinality></define-gate><define-CCF-group name="g" model="MGL">`+
			`<members><basic-event name="a"/><basic-event name="b"/></members>`+call("distribution", 0.1)+call("factor", 0.2)+`</define-CCF-group></opsa-mef>`)
}

func FuzzADTool(f *testing.F) {
	fuzzReader(f, format.ADTool, adtree(leaf("a", `<parameter domainId="A">H</parameter><node switchRole="yes"/>`)+domain("A", "DiffLMH")))
}

func FuzzGalileo(f *testing.F) {
	fuzzReader(f, format.Galileo, "toplevel T; /* c */ T 1of2 a \"b\"; a lambda=1 phases=2; b mean=1 stddev=2; // d")
}

func FuzzDeciduous(f *testing.F) {
	fuzzReader(f, format.Deciduous, "facts:\n- f: &x F\nattacks:\n- a: *x\n  from:\n  - g:\n    backwards: true\n  - reality\ngoals:\n- g:\n  from: [a, f]")
}

func FuzzOutline(f *testing.F) {
	fuzzReader(f, format.TypedOutline, "# T\n```\n1 a (AND)\n 1.1 b;l=0.3\n```", "= a\n== b;AND\n- c\n\t2 d")
}

func FuzzValues(f *testing.F) {
	f.Add([]byte("Title\n\nstep;cost (€);probability\nF;\"1.200,5\";30%\n"))
	f.Add(workbook([]any{"step", "cost"}, []any{"F", 1.5}))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _, err := format.ApplyValues(graphtest.Office(), format.File{Data: data}, small)
		explained(t, err)
	})
}

func FuzzInterpretation(f *testing.F) {
	f.Add([]byte("attribute: cost\nfunctions:\n  and: sum(x)\n  or: min(x)\n"))
	f.Add([]byte("matrices: {}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := format.ReadInterpretation(format.File{Data: data}, small)
		explained(t, err)
	})
}
