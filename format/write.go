package format

import (
	"espalier/format/internal/adtool"
	"espalier/format/internal/drawing"
	"espalier/format/internal/expression"
	"espalier/format/internal/galileo"
	"espalier/format/internal/jsongraph"
	"espalier/format/internal/openpsa"
	"espalier/format/internal/source"
	"espalier/graph"
)

// Write returns g as text, with a warning for whatever the format cannot hold.
func Write(g *graph.Graph, f Format) ([]byte, []graph.Warning, error) {
	switch f {
	case ESP:
		return []byte((&Model{Graph: g.Named()}).Outline().ESP()), nil, nil
	case JSON:
		data, err := jsongraph.Write(g.Named())
		return data, nil, err
	case OpenPSA:
		return openpsa.Write(g.Named())
	case ADTool:
		return adtool.Write(g.Named(), DefaultNodes, DefaultNesting)
	case Galileo:
		return galileo.Write(g.Named())
	case DOT:
		return drawing.DOT(g.Named()), nil, nil
	case Mermaid:
		return drawing.Mermaid(g.Named()), nil, nil
	case Expression:
		d, err := Decompose(g)
		if err != nil {
			return nil, nil, err
		}
		lost := graph.Warning{Message: "an expression keeps the graph and its steps' labels and values, but no names and no labels of gates"}
		return []byte(d.String() + "\n"), []graph.Warning{lost}, nil
	}
	return nil, nil, errUnknown(f, "written", Writable())
}

// Decomposition holds layers in sequence, each of atoms in parallel, as expressions write them.
type Decomposition [][]string

// Decompose returns g's decomposition, or [graph.ErrLimit] if it has more than [DefaultNodes] atoms.
func Decompose(g *graph.Graph) (Decomposition, error) { return expression.Layers(g, DefaultNodes) }

// String returns the decomposition as one expression.
func (d Decomposition) String() string { return expression.Join(d) }

// ParseNumber reads a value as .esp does: a decimal number, a percentage, Infinity, true or false.
func ParseNumber(text string) (float64, error) { return source.ParseNumber(graph.Place{}, text) }
