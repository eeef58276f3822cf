// Package deciduous reads the YAML of Deciduous, a tool that draws attack trees and does not evaluate them.
package deciduous

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/yamltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

const start = "reality"

type entry struct {
	list    string
	note    graph.Note
	edges   []edge
	sources []*entry
	visit   int
}

type edge struct {
	from      string
	place     graph.Place
	backwards bool
}

type reader struct {
	context *source.Context
	entries []*entry
	byID    map[string]*entry
	visits  int
	work    int
}

// Read gives an output for each goal.
func Read(c *source.Context, text source.Text) (*graph.Graph, error) {
	root, err := yamltree.Read(text)
	if err != nil {
		return nil, err
	}
	r := reader{context: c, byID: map[string]*entry{}}
	for _, section := range root.Entries() {
		switch list := strings.ToLower(section.Key.Text()); list {
		case "facts", "attacks", "mitigations", "goals":
			for _, item := range section.Value.Items() {
				r.readEntry(list, item)
			}
		case "title", "theme", "legend", "filter":
		default:
			c.Warnf(section.Key.Place(), "%s is left out", phrase.Quote(list))
		}
	}
	if err := cmp.Or(root.Err(), r.link()); err != nil {
		return nil, err
	}
	c.Warnf(text.PlaceAt(0), "Deciduous only draws, so this is Espalier's reading: an attack is its own step and any of its sources; "+
		"a fact, a mitigation or a goal is reached through any of its sources, and stops nothing")
	return r.build(text)
}

func (r *reader) readEntry(list string, item yamltree.Node) {
	e := &entry{list: list, note: graph.Note{Place: item.Place()}}
	if item.IsText() {
		e.note.Name = item.Text()
	} else {
		for i, field := range item.Entries() {
			switch {
			case i == 0:
				e.note.Name, e.note.Label = field.Key.Text(), source.OneLine(field.Value.Text())
			case !strings.EqualFold(field.Key.Text(), "from"):
				r.context.Warnf(field.Key.Place(), "%s is left out", phrase.Quote(field.Key.Text()))
			case field.Value.IsText() && !field.Value.IsNull():
				e.edges = append(e.edges, readEdge(field.Value))
			default:
				for _, from := range field.Value.Items() {
					e.edges = append(e.edges, readEdge(from))
				}
			}
		}
	}
	if earlier := r.byID[e.note.Name]; earlier != nil {
		r.context.Warnf(e.note.Place, "%s is defined again, after %s; it has the sources of both", phrase.Quote(e.note.Name), earlier.note.Place)
		earlier.edges = append(earlier.edges, e.edges...)
		return
	}
	if e.note.Name == "" {
		item.Failf("an entry begins with its id")
	}
	r.byID[e.note.Name], r.entries = e, append(r.entries, e)
}

func readEdge(from yamltree.Node) edge {
	e := edge{place: from.Place()}
	if from.IsText() {
		e.from = from.Text()
		return e
	}
	for i, field := range from.Entries() {
		if i == 0 {
			e.from = field.Key.Text()
		} else if strings.EqualFold(field.Key.Text(), "backwards") {
			e.backwards = strings.EqualFold(field.Value.Text(), "true")
		}
	}
	return e
}

// link takes the forward edges first, so that it is a backward one that is left out of a cycle.
func (r *reader) link() error {
	const mostWork = 50_000_000
	if r.byID[start] == nil {
		r.byID[start] = &entry{note: graph.Note{Name: start}}
	}
	for _, backwards := range []bool{false, true} {
		for _, e := range r.entries {
			for _, in := range e.edges {
				from := r.byID[in.from]
				switch r.visits++; {
				case from == nil:
					return source.Invalidf(in.place, "%s is not defined%s", phrase.Quote(in.from), phrase.DidYouMean(in.from, maps.Keys(r.byID)))
				case r.work > mostWork:
					return graph.Errorf(graph.ErrLimit, in.place, "there are too many edges to check for cycles")
				case in.backwards != backwards || slices.Contains(e.sources, from):
				case r.dependsOn(from, e):
					r.context.Warnf(in.place, "the edge from %s to %s closes a cycle, and is left out with any attack that needs it", phrase.Quote(in.from), phrase.Quote(e.note.Name))
				default:
					e.sources = append(e.sources, from)
				}
				r.work += len(e.sources)
			}
		}
	}
	return nil
}

func (r *reader) dependsOn(e, target *entry) bool {
	for stack := []*entry{e}; len(stack) > 0; r.work++ {
		e, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if e == target {
			return true
		}
		if e.visit != r.visits {
			e.visit, stack = r.visits, append(stack, e.sources...)
		}
	}
	return false
}

func (r *reader) build(text source.Text) (*graph.Graph, error) {
	netlist, reality := source.NewNetlist(r.context, len(r.entries)), r.byID[start]
	needsStart := false
	var goals []source.Wire
	for _, e := range r.entries {
		var sources []source.Wire
		if len(e.sources) != 1 || e.sources[0] != reality || reality.list != "" {
			for _, from := range e.sources {
				sources, needsStart = append(sources, source.Named(from.note.Name, e.note.Place)), needsStart || from == reality
			}
		}
		if n := define(netlist, e, sources); e.list == "goals" {
			goals = append(goals, n)
		}
	}
	if needsStart && reality.list == "" {
		netlist.Add(graph.Symbol{Kind: graph.True}, reality.note)
	}
	if len(goals) == 0 {
		return nil, source.Invalidf(text.PlaceAt(0), "there are no goals")
	}
	return netlist.Build(goals...)
}

func define(netlist *source.Netlist, e *entry, sources []source.Wire) source.Wire {
	step, inner := graph.Symbol{Kind: graph.Step, Name: cmp.Or(e.note.Label, e.note.Name)}, graph.Note{Place: e.note.Place}
	named := graph.Note{Name: e.note.Name, Place: e.note.Place}
	switch {
	case e.list == "attacks" && len(sources) == 0:
		return netlist.Add(step, named)
	case e.list == "attacks":
		if len(sources) > 1 {
			sources = []source.Wire{netlist.Add(graph.Symbol{Kind: graph.Or}, inner, sources...)}
		}
		inner.Name = e.note.Name + ".step"
		return netlist.Add(graph.Symbol{Kind: graph.And}, named, sources[0], netlist.Add(step, inner))
	case len(sources) > 0:
		return netlist.Add(graph.Symbol{Kind: graph.Or}, e.note, sources...)
	case len(e.sources) == 0 && (e.list == "goals" || len(e.edges) > 0):
		return netlist.Add(graph.Symbol{Kind: graph.False}, e.note)
	}
	return netlist.Add(graph.Symbol{Kind: graph.True}, e.note)
}
