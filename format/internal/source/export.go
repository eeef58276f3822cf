package source

import (
	"fmt"
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// Export holds what the writers of other tools' formats share: what they refuse, and what they lose.
type Export struct {
	Graph   *graph.Graph
	Reached []bool
	format  string
	losses  []string
	losers  map[string][]string
}

// NewExport refuses a named graph with inputs, or with a gate that is not among the kinds.
func NewExport(g *graph.Graph, format string, kinds ...graph.Kind) (*Export, error) {
	e := &Export{Graph: g, Reached: g.Reached(), format: format, losers: map[string][]string{}}
	if len(g.Inputs()) > 0 || len(g.Outputs()) == 0 {
		return nil, e.errPorts()
	}
	for n := range g.Len() {
		if kind := g.Symbol(n).Kind; !e.Reached[n] {
			e.Lose(n, "nodes that no output reaches are left out")
		} else if kind != graph.Step && !slices.Contains(kinds, kind) {
			return nil, e.Refuse(n, "a gate "+g.Symbol(n).String())
		}
	}
	return e, nil
}

func (e *Export) errPorts() error {
	return graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "%s cannot hold a component %d → %d; feed its inputs, and choose one node as the top",
		e.format, len(e.Graph.Inputs()), len(e.Graph.Outputs()))
}

// Top returns the output of a tree.
func (e *Export) Top() (graph.Node, error) {
	if len(e.Graph.Outputs()) != 1 {
		return 0, e.errPorts()
	}
	return e.Graph.Outputs()[0], nil
}

// Refuse returns the error for something at a node that the format cannot hold.
func (e *Export) Refuse(n graph.Node, what string) error {
	note := e.Graph.Note(n)
	return Invalidf(note.Place, "%s cannot hold %s, as at %s", e.format, what, phrase.Quote(note.Name))
}

// Lose notes a loss at a node. Each kind of loss gives one warning.
func (e *Export) Lose(n graph.Node, what string) {
	if e.losers[what] == nil {
		e.losses = append(e.losses, what)
	}
	if name, earlier := e.Graph.Note(n).Name, e.losers[what]; len(earlier) == 0 || earlier[len(earlier)-1] != name {
		e.losers[what] = append(earlier, name)
	}
}

// Warnings returns the losses.
func (e *Export) Warnings() (warnings []graph.Warning) {
	for _, what := range e.losses {
		warnings = append(warnings, graph.Warning{Message: fmt.Sprintf("in %s, %s: %s", e.format, what, phrase.List(e.losers[what]))})
	}
	return warnings
}

// WriteNumber returns the shortest text that reads back as v.
func WriteNumber(v float64) string { return semantics.Number(v).String() }
