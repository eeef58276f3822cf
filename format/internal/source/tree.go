package source

import (
	"strings"
	"unicode"

	"espalier/graph"
)

// Tree builds a graph from a format in which nodes have labels and no names.
type Tree struct {
	context *Context
	builder graph.Builder
	size    Size
	err     error
}

// NewTree returns an empty tree.
func NewTree(c *Context) *Tree { return &Tree{context: c} }

// Add adds a node, which is named after its label unless the note has a name.
func (t *Tree) Add(kind graph.Kind, note graph.Note, children ...graph.Node) graph.Node {
	if t.err == nil {
		t.err = t.context.Grow(note.Place, &t.size, Size{1, int64(len(children)), int64(len(note.Label))})
	}
	if t.err != nil {
		return 0
	}
	symbol := graph.Symbol{Kind: kind}
	if note.Label = OneLine(note.Label); note.Name == "" {
		note.Name = Slug(note.Label)
	}
	if kind == graph.Step {
		symbol.Name, note.Label = note.Label, ""
	} else if note.Label == note.Name {
		note.Label = ""
	}
	return t.builder.Add(symbol, note, children...)
}

// Build returns the graph, with a name of its own on every node.
func (t *Tree) Build(outputs ...graph.Node) (*graph.Graph, error) {
	if t.err != nil {
		return nil, t.err
	}
	g, err := t.builder.Build(outputs...)
	if err != nil {
		return nil, err
	}
	return g.Named(), nil
}

// OneLine returns a label with each run of white space as one space.
func OneLine(label string) string { return Normalize(strings.Join(strings.Fields(label), " ")) }

// Slug returns a short name for a label, or nothing if it has no letters or digits.
func Slug(label string) string {
	const mostWords = 5
	words := strings.FieldsFunc(strings.ToLower(label), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
	return Normalize(strings.Join(words[:min(len(words), mostWords)], "_"))
}
