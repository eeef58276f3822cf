package graph

import (
	"math"
	"slices"
)

// Builder makes one graph, children before parents, so that a cycle cannot be
// written. It keeps the first fault for [Builder.Build] to return. Its zero
// value is ready to use.
type Builder struct {
	graph   Graph
	arities map[string]int
	err     error
}

// Len returns the number of nodes added so far.
func (b *Builder) Len() Node { return b.graph.Len() }

// Grow makes room for that many more nodes and edges.
func (b *Builder) Grow(nodes, edges int) {
	g := &b.graph
	g.symbols = slices.Grow(g.symbols, nodes)
	g.notes = slices.Grow(g.notes, nodes)
	g.childStart = slices.Grow(g.childStart, nodes+1)
	g.children = slices.Grow(g.children, edges)
}

// Input adds the next input port.
func (b *Builder) Input(note Note) Node { return b.Add(Symbol{Kind: Input}, note) }

// Add adds a node. One of kind [Input] becomes the next input port.
func (b *Builder) Add(symbol Symbol, note Note, children ...Node) Node {
	g := &b.graph
	n := g.Len()
	if b.err == nil {
		b.err = b.check(symbol, note.Place, children)
	}
	if symbol.Kind == Input {
		g.inputs = append(g.inputs, n)
	}
	g.symbols = append(g.symbols, symbol)
	g.notes = append(g.notes, note)
	g.childStart = append(g.childStart, int32(len(g.children)))
	g.children = append(g.children, children...)
	return n
}

func (b *Builder) check(symbol Symbol, place Place, children []Node) error {
	if problem := symbol.problem(len(children)); problem != "" {
		return &Error{Cause: ErrInvalid, Place: place, Message: problem}
	}
	if len(b.graph.children)+len(children) >= math.MaxInt32 || b.Len() == math.MaxInt32 {
		return Errorf(ErrLimit, place, "a graph holds fewer than 2^31 nodes and 2^31 edges")
	}
	for _, child := range children {
		if child < 0 || child >= b.Len() {
			return Errorf(ErrInvalid, place, "%s has the child %d, which was not added before it", symbol, child)
		}
	}
	if symbol.Kind == Declared {
		if arity, seen := b.arities[symbol.Name]; seen && arity != symbol.N {
			return Errorf(ErrInvalid, place, "the gate %s is declared with both %d and %d children", symbol, arity, symbol.N)
		}
		if b.arities == nil {
			b.arities = map[string]int{}
		}
		b.arities[symbol.Name] = symbol.N
	}
	return nil
}

// Instantiate adds a fresh copy of g with its inputs glued to the given nodes,
// and returns the copy's outputs. A path that is not empty goes before the
// name of each new node.
func (b *Builder) Instantiate(g *Graph, path string, inputs ...Node) []Node {
	outputs := make([]Node, len(g.outputs))
	if len(inputs) != len(g.inputs) {
		if b.err == nil {
			b.err = Errorf(ErrPortMismatch, Place{}, "a component with %d inputs is given %d", len(g.inputs), len(inputs))
		}
		return outputs
	}
	image := make([]Node, g.Len())
	for port, n := range g.inputs {
		image[n] = inputs[port]
	}
	var children []Node
	for n := range g.Len() {
		if g.symbols[n].Kind == Input {
			continue
		}
		note := g.notes[n]
		if path != "" && note.Name != "" {
			note.Name = path + "." + note.Name
		}
		children = appendImages(children[:0], image, g.Children(n))
		image[n] = b.Add(g.symbols[n], note, children...)
	}
	return appendImages(outputs[:0], image, g.outputs)
}

func appendImages(to, image, nodes []Node) []Node {
	for _, n := range nodes {
		to = append(to, image[n])
	}
	return to
}

// Rename gives a node that was already added another name and, unless label is empty, another label.
func (b *Builder) Rename(n Node, name, label string) {
	b.graph.notes[n].Name = name
	switch {
	case label == "":
	case b.graph.symbols[n].Kind == Step:
		b.graph.symbols[n].Name = label
	default:
		b.graph.notes[n].Label = label
	}
}

// Build returns the graph with the given outputs, or the first fault as an
// [Error], and leaves b empty.
func (b *Builder) Build(outputs ...Node) (*Graph, error) {
	g, err := b.graph, b.err
	*b = Builder{}
	if err != nil {
		return nil, err
	}
	g.childStart = append(g.childStart, int32(len(g.children)))
	return g.WithOutputs(outputs...)
}
