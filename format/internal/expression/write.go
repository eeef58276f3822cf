package expression

import (
	"fmt"
	"strings"

	"espalier/format/internal/lex"
	"espalier/graph"
)

// Layers returns the text of each atom of g's decomposition.
func Layers(g *graph.Graph, maxAtoms int) ([][]string, error) {
	layers, err := g.Decompose(maxAtoms)
	if err != nil {
		return nil, err
	}
	texts := make([][]string, len(layers))
	for i, layer := range layers {
		for _, atom := range layer {
			texts[i] = append(texts[i], writeAtom(g, atom))
		}
		if len(layer) == 0 {
			texts[i] = []string{"id0"}
		}
	}
	return texts, nil
}

// Join writes layers as one expression, a layer to a line.
func Join(layers [][]string) string {
	lines := make([]string, len(layers))
	for i, layer := range layers {
		lines[i] = strings.Join(layer, " * ")
	}
	return strings.Join(lines, " ;\n")
}

func writeAtom(g *graph.Graph, atom graph.Atom) string {
	switch atom.Kind {
	case graph.AtomIdentity:
		return "id"
	case graph.AtomCopy:
		return "copy"
	case graph.AtomDelete:
		return "del"
	case graph.AtomSwap:
		return "swap"
	}
	symbol, arity := g.Symbol(atom.Node), len(g.Children(atom.Node))
	switch {
	case symbol.Kind == graph.Step:
		parts := []string{lex.WriteString(symbol.Name)}
		for attribute, value := range g.Note(atom.Node).Values.All() {
			parts = append(parts, lex.WriteValue(attribute, value))
		}
		return "step(" + strings.Join(parts, ", ") + ")"
	case symbol.Kind == graph.Declared:
		return fmt.Sprintf("gate(%s)/%d", lex.WriteString(symbol.Name), arity)
	case symbol.Kind == graph.AtLeast:
		return fmt.Sprintf("atleast(%d)/%d", symbol.N, arity)
	case arity == usualArity(symbol.Kind):
		return string(symbol.Kind)
	}
	return fmt.Sprintf("%s/%d", symbol.Kind, arity)
}
