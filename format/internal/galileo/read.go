// Package galileo reads and writes the static part of the Galileo format for fault trees.
package galileo

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/phrase"
)

// attributes maps the keys of a basic event to the values of a step.
var attributes = [][2]string{
	{"prob", "probability"}, {"lambda", failure.Lambda}, {"phases", failure.Phases}, {"rate", failure.WeibullScale},
	{"shape", failure.WeibullShape}, {"mean", failure.LogMu}, {"stddev", failure.LogSigma},
}

var dynamicGates = []string{"pand", "por", "wsp", "csp", "hsp", "spare", "seq", "mutex", "fdep", "pdep", "rdep"}

var voting = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:vot(\d{1,9})|(\d{1,9})of(\d{1,9}))$`) })

type reader struct {
	context *source.Context
	netlist *source.Netlist
	top     []source.Wire
	warned  map[string]bool
}

// Read builds a tree, and refuses what has no static meaning.
func Read(c *source.Context, text source.Text) (*graph.Graph, error) {
	r := reader{context: c, netlist: source.NewNetlist(c, strings.Count(text.Content, "\n")), warned: map[string]bool{}}
	if err := statements(text, r.statement); err != nil {
		return nil, err
	}
	if r.top == nil {
		return nil, source.Invalidf(text.PlaceAt(0), `there is no statement toplevel "NAME";`)
	}
	return r.netlist.Build(r.top...)
}

func (r *reader) statement(tokens []token) error {
	first := tokens[0]
	switch {
	case r.netlist.Err() != nil:
		return r.netlist.Err()
	case first.is("toplevel"):
		if len(tokens) != 2 || r.top != nil {
			return source.Invalidf(first.place, "toplevel comes once, with one name and a semicolon")
		}
		r.top = []source.Wire{source.Named(tokens[1].text, tokens[1].place)}
		return nil
	case first.is("param"):
		return source.Invalidf(first.place, "parameters have no values, so the tree cannot be evaluated")
	case first.text == "" || len(tokens) == 1:
		return source.Invalidf(first.place, "a statement is a name, and then a gate with its children or values such as prob=0.1")
	}
	word := strings.ToLower(tokens[1].text)
	if gate, _, _ := strings.Cut(strings.TrimRight(word, "<"), "-"); slices.Contains(dynamicGates, gate) {
		return source.Invalidf(tokens[1].place, "%s is a dynamic gate, %s, which has no meaning in a static tree", phrase.Quote(first.text), gate)
	}
	if len(tokens) > 2 && tokens[2].is("=") {
		return r.event(first, tokens[1:])
	}
	return r.gate(first, tokens[1], tokens[2:])
}

func (r *reader) gate(name, kind token, children []token) error {
	symbol := graph.Symbol{Kind: graph.Kind(strings.ToLower(kind.text))}
	if match := voting().FindStringSubmatch(string(symbol.Kind)); match != nil {
		symbol.Kind = graph.AtLeast
		symbol.N, _ = strconv.Atoi(match[1] + match[2]) // The pattern admits only numbers.
		if of, err := strconv.Atoi(match[3]); err == nil && of != len(children) {
			return source.Invalidf(kind.place, "%s is %s, but has %d children", phrase.Quote(name.text), kind.text, len(children))
		}
	} else if symbol.Kind != graph.And && symbol.Kind != graph.Or {
		return source.Invalidf(kind.place, "%s is not a gate; the static ones are and, or, 2of3 and vot2", phrase.Quote(kind.text))
	}
	wires := make([]source.Wire, len(children))
	for i, child := range children {
		if child.is("=") {
			return source.Invalidf(child.place, "a gate takes no values; a semicolon may be missing before this")
		}
		wires[i] = source.Named(child.text, child.place)
	}
	r.netlist.Add(symbol, graph.Note{Name: name.text, Place: name.place}, wires...)
	return nil
}

func (r *reader) event(name token, tokens []token) error {
	note := graph.Note{Name: name.text, Place: name.place}
	for setting := range slices.Chunk(tokens, 3) {
		if len(setting) < 3 || !setting[1].is("=") {
			return source.Invalidf(setting[0].place, "expected key=value or a semicolon, not %s", phrase.Quote(setting[0].text))
		}
		v, err := source.ParseNumber(setting[2].place, setting[2].text)
		if err != nil {
			return err
		}
		key := strings.ToLower(setting[0].text)
		if known := slices.IndexFunc(attributes, func(a [2]string) bool { return a[0] == key }); known < 0 {
			err = r.leaveOut(setting[0], key, v)
		} else {
			note.Values, err = source.AddValue(note.Values, setting[2].place, name.text, attributes[known][1], v)
		}
		if err != nil {
			return err
		}
	}
	law, err := failure.Of(note.Values)
	if err != nil {
		return source.Invalidf(name.place, "in %s, %v", phrase.Quote(name.text), err)
	}
	if _, constant := note.Values.Get("probability"); constant && law.Kind != failure.None && (law.Kind != failure.Exponential || law.Get(failure.Lambda) != 0) {
		return source.Invalidf(name.place, "%s has both prob and a failure law, which tools combine in different ways; keep one", phrase.Quote(name.text))
	}
	r.netlist.Add(graph.Symbol{Kind: graph.Step, Name: name.text}, note)
	return nil
}

func (r *reader) leaveOut(at token, key string, v float64) error {
	switch {
	case key == "dorm", key == "repair" && v == 0, (key == "cov" || key == "repl") && v == 1:
	case key == "res":
		if !r.warned[key] {
			r.warned[key] = true
			r.context.Warnf(at.place, "res, the restoration factor, is left out")
		}
	case key == "repair" || key == "cov" || key == "repl" || key == "interval":
		return source.Invalidf(at.place, "%s=%v has no meaning in a static tree, and leaving it out would change the result", key, v)
	default:
		return source.Invalidf(at.place, "a basic event has no key %s", phrase.Quote(at.text))
	}
	return nil
}
