// Package graph builds, composes, decomposes and compares term graphs.
//
// A term graph i → j is a directed acyclic graph with i distinct input nodes
// and j output nodes, which may repeat and may be inputs. Every other node has
// a [Symbol] and an ordered list of children. An attack tree is a term graph
// 0 → 1; any other is a component.
//
// A step is a node, not a label: one node with two parents is done once, and
// two nodes with one label are independent. Nothing here merges nodes.
package graph

import "slices"

// Node numbers a node within one graph. Children come before their parents.
type Node int32

// Graph is an immutable term graph, safe for concurrent use. The slices that
// its methods return belong to it unless they say otherwise: do not change them.
type Graph struct {
	symbols    []Symbol
	notes      []Note
	childStart []int32
	children   []Node
	inputs     []Node
	outputs    []Node
}

// Len returns the number of nodes, which are numbered from 0.
func (g *Graph) Len() Node { return Node(len(g.symbols)) }

// EdgeCount returns the total number of children over all nodes.
func (g *Graph) EdgeCount() int { return len(g.children) }

// Inputs returns the input nodes in port order.
func (g *Graph) Inputs() []Node { return slices.Clip(g.inputs) }

// Outputs returns the output nodes in port order.
func (g *Graph) Outputs() []Node { return slices.Clip(g.outputs) }

// Symbol returns the symbol of n.
func (g *Graph) Symbol(n Node) Symbol { return g.symbols[n] }

// Note returns the name, values and place of n.
func (g *Graph) Note(n Node) Note { return g.notes[n] }

// Children returns the children of n in order.
func (g *Graph) Children(n Node) []Node {
	end := g.childStart[n+1]
	return g.children[g.childStart[n]:end:end]
}

// Label returns the text by which people know n: its label, or else its name.
func (g *Graph) Label(n Node) string {
	switch {
	case g.symbols[n].Kind == Step:
		return g.symbols[n].Name
	case g.notes[n].Label != "":
		return g.notes[n].Label
	}
	return g.notes[n].Name
}

// Reached returns a new slice that says, for each node, whether an output reaches it.
func (g *Graph) Reached() []bool {
	reached := make([]bool, g.Len())
	for _, n := range g.outputs {
		reached[n] = true
	}
	for n := g.Len() - 1; n >= 0; n-- {
		if reached[n] {
			for _, child := range g.Children(n) {
				reached[child] = true
			}
		}
	}
	return reached
}

// Uses returns a new slice that counts, for each node, how often it is a child or an output.
func (g *Graph) Uses() []int32 {
	uses := make([]int32, g.Len())
	for _, n := range g.children {
		uses[n]++
	}
	for _, n := range g.outputs {
		uses[n]++
	}
	return uses
}

// WithOutputs returns g with other outputs. The nodes keep their numbers.
func (g *Graph) WithOutputs(outputs ...Node) (*Graph, error) {
	for port, n := range outputs {
		if n < 0 || n >= g.Len() {
			return nil, Errorf(ErrInvalid, Place{}, "output %d is node %d, which does not exist", port, n)
		}
	}
	changed := *g
	changed.outputs = slices.Clone(outputs)
	return &changed, nil
}

// WithNotes returns g with each node's note replaced by what change returns.
// The nodes keep their numbers.
func (g *Graph) WithNotes(change func(Node, Note) Note) *Graph {
	changed := *g
	changed.notes = make([]Note, g.Len())
	for n := range g.Len() {
		changed.notes[n] = change(n, g.notes[n])
	}
	return &changed
}
