package openpsa

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/failure"
)

// valueType marks the attributes that are values of a step.
const valueType = "number"

const reshaped = "gates that SCRAM would refuse are written in another form with the same logic"

type writer struct {
	*source.Export
	gates, events bytes.Buffer
	taken         lex.Paths
	names         []string
}

// Write returns a named graph without inputs as one fault tree, with a top gate for each output.
func Write(g *graph.Graph) ([]byte, []graph.Warning, error) {
	e, err := source.NewExport(g, "Open-PSA", lex.Gates...)
	if err != nil {
		return nil, nil, err
	}
	w := writer{Export: e, taken: lex.Paths{}, names: make([]string, g.Len())}
	for n := range g.Len() {
		if w.names[n] = w.taken.Next(identifier(g.Note(n).Name)); e.Reached[n] && w.names[n] != g.Note(n).Name {
			w.Lose(n, "names hold only letters, digits, _ and -, so these change")
		}
	}
	uses, defined := g.Uses(), make([]bool, g.Len())
	// The top gates come first and in order, for they are read back as the ports.
	for _, n := range g.Outputs() {
		if defined[n] = uses[n] == 1 && len(g.Children(n)) > 0; defined[n] {
			w.gate(n)
		} else {
			w.Lose(n, "a top gate is a gate that nothing uses, so these outputs get one above them")
			w.helper("top", w.reference(n))
		}
	}
	for n := g.Len() - 1; n >= 0; n-- {
		switch kind := g.Symbol(n).Kind; {
		case !e.Reached[n] || defined[n]:
		case kind == graph.Step:
			if err := w.step(n); err != nil {
				return nil, nil, err
			}
		case kind == graph.True || kind == graph.False:
			fmt.Fprintf(&w.events, "    <define-house-event name=%q>%s<constant value=%q/></define-house-event>\n", w.names[n], w.label(n), kind)
		default:
			w.gate(n)
		}
	}
	return fmt.Appendf(nil, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<opsa-mef>\n  <define-fault-tree name=\"model\">\n%s  </define-fault-tree>\n"+
		"  <model-data>\n%s  </model-data>\n</opsa-mef>\n", &w.gates, &w.events), w.Warnings(), nil
}

func identifier(name string) string {
	id := strings.Map(func(r rune) rune {
		if r == '-' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if id = strings.TrimRight(strings.ReplaceAll(strings.ReplaceAll(id, "--", "-_"), "--", "-_"), "-"); id == "" || id[0] <= '9' {
		return "_" + id
	}
	return id
}

func (w *writer) reference(n graph.Node) string {
	element := map[graph.Kind]string{graph.Step: "basic-event", graph.True: "house-event", graph.False: "house-event"}[w.Graph.Symbol(n).Kind]
	return fmt.Sprintf("<%s name=%q/>", cmp.Or(element, "gate"), w.names[n])
}

func (w *writer) label(n graph.Node) string {
	label := w.Graph.Label(n)
	if !xmltree.Holds(label) {
		w.Lose(n, "labels lose their line breaks and control characters")
	}
	if label = source.OneLine(label); label == w.names[n] || label == "" {
		return ""
	}
	return "<label>" + xmltree.Escape(label) + "</label>"
}

func (w *writer) define(name, body string) {
	fmt.Fprintf(&w.gates, "    <define-gate name=%q>%s</define-gate>\n", name, body)
}

// helper defines a further gate, and returns a reference to it.
func (w *writer) helper(base, formula string) string {
	name := w.taken.Next(base)
	w.define(name, formula)
	return fmt.Sprintf("<gate name=%q/>", name)
}

func apply(operator string, args ...string) string {
	name, _, _ := strings.Cut(operator, " ")
	return "<" + operator + ">" + strings.Join(args, "") + "</" + name + ">"
}

func (w *writer) gate(n graph.Node) {
	symbol, seen := w.Graph.Symbol(n), map[graph.Node]bool{}
	var args []string
	for _, child := range w.Graph.Children(n) {
		arg := w.reference(child)
		if seen[child] {
			arg = w.helper(w.names[n], arg)
			w.Lose(n, reshaped)
		}
		seen[child], args = true, append(args, arg)
	}
	operator := string(symbol.Kind)
	switch symbol.Kind {
	case graph.Sand:
		operator = "and"
		w.Lose(n, "sand becomes and")
	case graph.Counter:
		operator, args[1] = "and", w.helper(w.names[n], apply("not", args[1]))
		w.Lose(n, "counter(x, d) becomes and(x, not d), which keeps only probability and logic")
	case graph.Xor:
		for ; len(args) > 2; args = args[1:] {
			args[1] = w.helper(w.names[n], apply("xor", args[:2]...))
			w.Lose(n, reshaped)
		}
	case graph.AtLeast:
		if operator = fmt.Sprintf(`atleast min="%d"`, symbol.N); symbol.N == 1 || symbol.N == len(args) {
			operator = map[bool]string{true: "or", false: "and"}[symbol.N == 1]
			w.Lose(n, reshaped)
		}
	}
	formula := apply(operator, args...)
	if len(args) == 1 && operator != "not" {
		if formula = args[0]; operator != "or" {
			w.Lose(n, reshaped)
		}
	}
	w.define(w.names[n], w.label(n)+formula)
}

func float(v float64) string { return `<float value="` + source.WriteNumber(v) + `"/>` }

func (w *writer) step(n graph.Node) (err error) {
	var expression string
	values := w.Graph.Note(n).Values
	p, constant := values.Get("probability")
	if constant {
		expression = float(p)
	} else if expression, err = w.law(n); err != nil {
		return err
	}
	var attributes []string
	for name, v := range values.All() {
		switch {
		case name == "probability" || !constant && failure.IsAttribute(name):
		case identifier(name) != name:
			w.Lose(n, "the values of "+name+" are left out")
		default:
			attributes = append(attributes, fmt.Sprintf("<attribute name=%q value=%q type=%q/>", name, source.WriteNumber(v), valueType))
		}
	}
	if len(attributes) > 0 {
		expression = apply("attributes", attributes...) + expression
	}
	fmt.Fprintf(&w.events, "    <define-basic-event name=%q>%s%s</define-basic-event>\n", w.names[n], w.label(n), expression)
	return nil
}

func (w *writer) law(n graph.Node) (string, error) {
	const time = "<system-mission-time/>"
	law, err := failure.Of(w.Graph.Note(n).Values)
	if err != nil || law.Kind == failure.Erlang && law.Get(failure.Phases) != 1 || law.Kind == failure.LogNormal {
		return "", w.Refuse(n, "an Erlang, log-normal or incomplete failure law")
	}
	if law.Kind == failure.None {
		return "", nil
	}
	if law.Get(failure.MissionTime) != DefaultMissionTime {
		w.Lose(n, "a file has no mission time, and its readers assume 8760 hours unless they are told another")
	}
	expression := apply("mul", float(law.Get(failure.PerHour)), time)
	if law.Kind != failure.Linear {
		element := cmp.Or(map[failure.Kind]string{failure.Repairable: "GLM", failure.Tested: "periodic-test", failure.Weibull: "Weibull"}[law.Kind], "exponential")
		forms := lawParameters[strings.ToLower(element)]
		if _, repaired := law.Values.Get(failure.RepairRate); repaired {
			forms = forms[len(forms)-1:]
		}
		var args []string
		for _, name := range forms[0] {
			args = append(args, float(law.Get(name)))
		}
		expression = apply(element, append(args, time)...)
	}
	if law.Share() != 1 {
		expression = apply("mul", float(law.Share()), expression)
	}
	return expression, nil
}
