package format

import (
	"fmt"

	"espalier/format/internal/jsongraph"
	"espalier/graph"
)

// Node is a node of the JSON form, for callers that hold it as data rather than text.
type Node struct {
	Name  string
	Kind  graph.Kind
	Label string
	// Gate is the name of a declared gate.
	Gate      string
	Threshold int
	Children  []string
	Values    []Value
}

// Value is a value of a step.
type Value struct {
	Attribute string
	Value     float64
}

// FromNodes builds a model from nodes in any order, and from the names at its ports.
func FromNodes(nodes []Node, inputs, outputs []string, limits Limits) (*Model, error) {
	named := func(where string, texts []string) []jsongraph.Name {
		names := make([]jsongraph.Name, len(texts))
		for i, text := range texts {
			names[i] = jsongraph.Name{Text: text, Place: graph.Place{File: where}}
		}
		return names
	}
	placed := make([]jsongraph.Node, len(nodes))
	for i, n := range nodes {
		place := graph.Place{File: fmt.Sprintf("nodes[%d]", i)}
		placed[i] = jsongraph.Node{
			Name: n.Name, Kind: string(n.Kind), Label: n.Label, Gate: n.Gate, Threshold: n.Threshold,
			Children: named(place.File, n.Children), Place: place,
		}
		for _, v := range n.Values {
			placed[i].Values = append(placed[i].Values, jsongraph.Value{Attribute: v.Attribute, Number: v.Value, Place: place})
		}
	}
	r := newReader(Options{Limits: limits})
	g, err := jsongraph.Build(&r.Context, placed, named("inputs", inputs), named("outputs", outputs))
	return r.finish(&Model{Graph: g, Format: JSON}, err)
}
