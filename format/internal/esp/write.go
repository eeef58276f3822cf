package esp

import (
	"bytes"
	"fmt"
	"strings"

	"espalier/format/internal/lex"
	"espalier/graph"
)

// Write prints a named graph: its declared gates, inputs, steps, gates and outputs.
func Write(g *graph.Graph) []byte {
	var declarations, steps, gates bytes.Buffer
	declared := map[string]bool{}
	for n := range g.Len() {
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.Input:
		case graph.Step:
			steps.WriteString("step " + target(g, n))
			for attribute, value := range g.Note(n).Values.All() {
				steps.WriteString(" " + lex.WriteValue(attribute, value))
			}
			steps.WriteByte('\n')
		default:
			if symbol.Kind == graph.Declared && !declared[symbol.Name] {
				declared[symbol.Name] = true
				fmt.Fprintf(&declarations, "gate %s/%d\n", lex.WriteName(symbol.Name), symbol.N)
			}
			fmt.Fprintf(&gates, "%s = %s\n", target(g, n), formula(g, n))
		}
	}
	if len(g.Inputs()) > 0 {
		declarations.WriteString("input " + list(g, g.Inputs(), target) + "\n")
	}
	output := strings.TrimSpace("output "+list(g, g.Outputs(), name)) + "\n"
	return bytes.Join([][]byte{declarations.Bytes(), steps.Bytes(), gates.Bytes(), []byte(output)}, nil)
}

func name(g *graph.Graph, n graph.Node) string { return lex.WriteName(g.Note(n).Name) }

func target(g *graph.Graph, n graph.Node) string {
	if g.Label(n) == g.Note(n).Name {
		return name(g, n)
	}
	return name(g, n) + " " + lex.WriteString(g.Label(n))
}

func list(g *graph.Graph, nodes []graph.Node, write func(*graph.Graph, graph.Node) string) string {
	items := make([]string, len(nodes))
	for i, n := range nodes {
		items[i] = write(g, n)
	}
	return strings.Join(items, ", ")
}

func formula(g *graph.Graph, n graph.Node) string {
	symbol, children := g.Symbol(n), list(g, g.Children(n), name)
	switch symbol.Kind {
	case graph.True, graph.False:
		return string(symbol.Kind)
	case graph.AtLeast:
		return fmt.Sprintf("atleast(%d, %s)", symbol.N, children)
	case graph.Declared:
		return lex.WriteName(symbol.Name) + "(" + children + ")"
	}
	return string(symbol.Kind) + "(" + children + ")"
}
