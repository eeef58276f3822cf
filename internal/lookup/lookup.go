// Package lookup finds nodes by what people type, whichever Unicode form their keyboards give.
// It stands apart from graph, which uses only the standard library.
package lookup

import (
	"golang.org/x/text/unicode/norm"

	"espalier/graph"
)

// Nodes returns the node that each key names, as [graph.Index.One] finds it.
func Nodes(g *graph.Graph, keys ...string) ([]graph.Node, error) {
	index, nodes := graph.NewIndex(g, nil), make([]graph.Node, len(keys))
	for i, key := range keys {
		var err error
		if nodes[i], err = index.One(norm.NFC.String(key)); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

// Under returns g with one node as its only output, or g itself if none is named.
func Under(g *graph.Graph, top string) (*graph.Graph, error) {
	if top == "" {
		return g, nil
	}
	nodes, err := Nodes(g, top)
	if err != nil {
		return nil, err
	}
	return g.WithOutputs(nodes...)
}

// StepIndex finds steps alone.
type StepIndex struct{ index *graph.Index }

// NewStepIndex indexes the steps of g.
func NewStepIndex(g *graph.Graph) StepIndex {
	return StepIndex{graph.NewIndex(g, func(n graph.Node) bool { return g.Symbol(n).Kind == graph.Step })}
}

// Has is [graph.Index.Has].
func (s StepIndex) Has(key string) bool { return s.index.Has(norm.NFC.String(key)) }

// Steps is [graph.Index.Steps].
func (s StepIndex) Steps(key string) ([]graph.Node, error) {
	return s.index.Steps(norm.NFC.String(key))
}

// Twins is [graph.Index.Twins].
func (s StepIndex) Twins(key string) string { return s.index.Twins(norm.NFC.String(key)) }

// Steps returns all the steps that some labels or paths name.
func Steps(g *graph.Graph, keys []string) (found []graph.Node, _ error) {
	if len(keys) == 0 {
		return nil, nil
	}
	index := NewStepIndex(g)
	for _, key := range keys {
		steps, err := index.Steps(key)
		if err != nil {
			return nil, err
		}
		found = append(found, steps...)
	}
	return found, nil
}

// Names returns the path of each node, by which it can be found again.
func Names(g *graph.Graph, nodes []graph.Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = g.Note(n).Name
	}
	return names
}
