// Package jsongraph reads and writes a graph as a list of nodes and its ports.
package jsongraph

import (
	"cmp"
	"slices"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Name is a use of a node's name.
type Name struct {
	Text  string
	Place graph.Place
}

// Value is a value of a step.
type Value struct {
	Attribute string
	Number    float64
	Place     graph.Place
}

// Node is one node, with its children by name.
type Node struct {
	Name, Kind, Label, Gate string
	Threshold               int
	Children                []Name
	Values                  []Value
	Place                   graph.Place
}

// Build checks and builds a graph. An input needs no node of its own unless it has a label.
func Build(c *source.Context, nodes []Node, inputs, outputs []Name) (*graph.Graph, error) {
	netlist := source.NewNetlist(c, len(nodes)+len(inputs))
	labels, ports := map[string]string{}, map[string]bool{}
	for _, node := range nodes {
		if strings.EqualFold(node.Kind, string(graph.Input)) {
			if _, repeated := labels[node.Name]; repeated {
				return nil, source.Invalidf(node.Place, "%s is already defined", phrase.Quote(node.Name))
			}
			labels[node.Name] = node.Label
		}
	}
	for _, input := range inputs {
		ports[input.Text] = true
		netlist.Add(graph.Symbol{Kind: graph.Input}, graph.Note{Name: input.Text, Label: labels[input.Text], Place: input.Place})
	}
	for _, node := range nodes {
		symbol, note, err := node.split()
		switch {
		case err != nil:
			return nil, err
		case symbol.Kind != graph.Input:
			netlist.Add(symbol, note, wires(node.Children)...)
		case !ports[node.Name] || len(node.Children) > 0:
			return nil, source.Invalidf(node.Place, "the input %s must be listed in inputs, and have no children", phrase.Quote(node.Name))
		}
	}
	return netlist.Build(wires(outputs)...)
}

func (node Node) split() (graph.Symbol, graph.Note, error) {
	symbol := graph.Symbol{Kind: graph.Kind(strings.ToLower(node.Kind)), Name: node.Gate, N: node.Threshold}
	note := graph.Note{Name: node.Name, Label: node.Label, Place: node.Place}
	problem := ""
	switch {
	case node.Name == "":
		return symbol, note, source.Invalidf(node.Place, "a node needs a name")
	case node.Kind == "":
		problem = "needs a kind, such as step, and or or"
	case symbol.Kind != graph.Step && symbol.Kind != graph.Input && symbol.Kind != graph.Declared && !slices.Contains(lex.Gates, symbol.Kind):
		problem = "has the kind " + phrase.Quote(node.Kind) + ", which is not step, input, declared or a built-in gate"
	case node.Gate != "" && symbol.Kind != graph.Declared:
		problem = "names a gate, which only a node of the kind declared does"
	case node.Threshold != 0 && symbol.Kind != graph.AtLeast:
		problem = "has a threshold, which only atleast has"
	case len(node.Values) > 0 && symbol.Kind != graph.Step:
		problem = "has values, which only steps have"
	case symbol.Kind == graph.Step:
		symbol.Name, note.Label = cmp.Or(node.Label, node.Name), ""
	case symbol.Kind == graph.Declared:
		symbol.N = len(node.Children)
	}
	if problem != "" {
		return symbol, note, source.Invalidf(node.Place, "%s %s", phrase.Quote(node.Name), problem)
	}
	for _, v := range node.Values {
		var err error
		if note.Values, err = source.AddValue(note.Values, v.Place, node.Name, v.Attribute, v.Number); err != nil {
			return symbol, note, err
		}
	}
	return symbol, note, nil
}

func wires(names []Name) []source.Wire {
	wires := make([]source.Wire, len(names))
	for i, name := range names {
		wires[i] = source.Named(name.Text, name.Place)
	}
	return wires
}
