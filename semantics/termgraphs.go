package semantics

import "espalier/graph"

// TermGraphs is the free channel category. An interpretation in it substitutes a graph for each symbol.
type TermGraphs struct{}

// Identity implements [Category].
func (TermGraphs) Identity(wires int) *graph.Graph { return graph.Identity(wires) }

// Copy implements [Category].
func (TermGraphs) Copy() *graph.Graph { return graph.Copy() }

// Delete implements [Category]. A term graph keeps what is deleted, so here
// f ; del = del holds only once unreached nodes are discarded.
func (TermGraphs) Delete() *graph.Graph { return graph.Delete() }

// Swap implements [Category].
func (TermGraphs) Swap() *graph.Graph { return graph.Swap() }

// Sequence implements [Category].
func (TermGraphs) Sequence(first, second *graph.Graph) (*graph.Graph, error) {
	return graph.Sequence(first, second)
}

// Parallel implements [Category].
func (TermGraphs) Parallel(left, right *graph.Graph) (*graph.Graph, error) {
	return graph.Parallel(left, right)
}
