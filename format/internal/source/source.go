// Package source holds what the readers of all formats share: decoding, numbers,
// limits, and the netlist that turns named definitions into a graph.
package source

import (
	"fmt"

	"espalier/graph"
)

// Text is a decoded file: valid UTF-8, with lines that end in \n.
type Text struct {
	Name    string
	Content string
}

// Context is what a reader may ask of its surroundings.
type Context struct {
	MaxNodes, MaxNesting int
	// Stored returns a stored version, and Included another file's model.
	Stored   func(ref string, at graph.Place) (*graph.Graph, error)
	Included func(path string, at graph.Place) (*graph.Graph, error)
	Warnings []graph.Warning
	// Instances lists the instances of stored versions in the graph that was built last.
	Instances []Instance
}

// Instance is a copy of a component within a graph. Its nodes, inputs aside, run on from First in their own order.
type Instance struct {
	Ref, Path       string
	Component       *graph.Graph
	First           graph.Node
	Inputs, Outputs []graph.Node
}

// Warnf records a warning.
func (c *Context) Warnf(place graph.Place, format string, args ...any) {
	c.Warnings = append(c.Warnings, graph.Warning{Place: place, Message: fmt.Sprintf(format, args...)})
}

// CheckNesting refuses text that is nested too deeply.
func (c *Context) CheckNesting(place graph.Place, depth int) error {
	if depth > c.MaxNesting {
		return graph.Errorf(graph.ErrLimit, place, "the text is nested more than %d levels deep; give the inner parts names", c.MaxNesting)
	}
	return nil
}

// Invalidf returns a [graph.ErrInvalid].
func Invalidf(place graph.Place, format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, place, format, args...)
}

// Size measures a model before it is built.
type Size struct{ Nodes, Wires, TextBytes int64 }

// SizeOf measures an instance of g whose names go under a path.
func SizeOf(g *graph.Graph, path string) Size {
	size := Size{Nodes: int64(g.Len()) - int64(len(g.Inputs())), Wires: int64(g.EdgeCount() + len(g.Inputs()) + len(g.Outputs()))}
	for n := range g.Len() {
		note := g.Note(n)
		size.TextBytes += int64(len(path) + len(note.Name) + len(note.Label) + len(g.Symbol(n).Name))
		for attribute := range note.Values.All() {
			size.TextBytes += int64(len(attribute))
		}
	}
	return size
}

// Grow adds more to total, and refuses a total past the limits. Wires and text
// are bounded along with nodes, since a few nodes can hold any amount of either.
func (c *Context) Grow(place graph.Place, total *Size, more Size) error {
	const wiresPerNode, bytesPerNode = 10, 256
	total.Nodes += more.Nodes
	total.Wires += more.Wires
	total.TextBytes += more.TextBytes
	switch most := int64(c.MaxNodes); {
	case total.Nodes > most:
		return graph.Errorf(graph.ErrLimit, place, "the model would have more than %d nodes", most)
	case total.Wires > most*wiresPerNode:
		return graph.Errorf(graph.ErrLimit, place, "the model would have more than %d wires", most*wiresPerNode)
	case total.TextBytes > most*bytesPerNode:
		return graph.Errorf(graph.ErrLimit, place, "the model would have more than %d bytes of names and labels", most*bytesPerNode)
	}
	return nil
}
