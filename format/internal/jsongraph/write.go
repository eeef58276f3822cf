package jsongraph

import (
	"bytes"
	"encoding/json"
	"fmt"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/semantics"
)

type writtenNode struct {
	Name      string                      `json:"name"`
	Kind      graph.Kind                  `json:"kind"`
	Label     string                      `json:"label,omitempty"`
	Gate      string                      `json:"gate,omitempty"`
	Threshold int                         `json:"threshold,omitempty"`
	Children  []string                    `json:"children,omitempty"`
	Values    map[string]semantics.Number `json:"values,omitempty"`
}

// Write prints a named graph with a node to a line, so that it compares well.
func Write(g *graph.Graph) ([]byte, error) {
	var out bytes.Buffer
	var failure error
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	write := func(before string, value any) {
		out.WriteString(before)
		if err := encoder.Encode(value); err != nil {
			failure = err
			return
		}
		out.Truncate(out.Len() - len("\n"))
	}
	fmt.Fprintf(&out, "{\n  \"version\": %d,\n  \"nodes\": [", version)
	separator := "\n    "
	for n := range g.Len() {
		write(separator, describe(g, n))
		separator = ",\n    "
	}
	write("\n  ],\n  \"inputs\": ", lookup.Names(g, g.Inputs()))
	write(",\n  \"outputs\": ", lookup.Names(g, g.Outputs()))
	out.WriteString("\n}\n")
	return out.Bytes(), failure
}

func describe(g *graph.Graph, n graph.Node) writtenNode {
	symbol, note := g.Symbol(n), g.Note(n)
	node := writtenNode{Name: note.Name, Kind: symbol.Kind, Children: lookup.Names(g, g.Children(n))}
	if g.Label(n) != note.Name {
		node.Label = g.Label(n)
	}
	switch symbol.Kind {
	case graph.Declared:
		node.Gate = symbol.Name
	case graph.AtLeast:
		node.Threshold = symbol.N
	case graph.Step:
		node.Values = map[string]semantics.Number{}
		for attribute, value := range note.Values.All() {
			node.Values[attribute] = semantics.Number(value)
		}
	}
	return node
}
