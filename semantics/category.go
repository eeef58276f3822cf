// Package semantics gives term graphs their meanings.
//
// [Evaluate] and [MinimalAttacks] answer questions under the built-in metrics.
// Beneath them lies the definition that they are tested against: a [Category] of
// channels, an [Interpretation] of the symbols in it, and [Apply], the one
// functor that extends the interpretation to every term graph.
package semantics

import "espalier/graph"

// Category is a channel category whose channels have type C. An instance obeys:
//
//	(f ; g) ; h = f ; (g ; h)        id ; f = f = f ; id
//	(f * g) * h = f * (g * h)        id0 * f = f = f * id0
//	(f * g) ; (h * k) = (f ; h) * (g ; k)
//	swap ; swap = id * id            (f * g) ; swap = swap ; (g * f)
//	copy ; (copy * id) = copy ; (id * copy)
//	copy ; swap = copy               copy ; (del * id) = id
//	f ; del = del
type Category[C any] interface {
	// Identity passes that many wires on unchanged. It is called with 0 and 1 only.
	Identity(wires int) C
	Copy() C
	Delete() C
	Swap() C
	// Sequence feeds the outputs of first to the inputs of second.
	Sequence(first, second C) (C, error)
	// Parallel puts two channels side by side, the left one's ports first.
	Parallel(left, right C) (C, error)
}

// Interpretation gives node n of g a channel from its children to one output.
// It is not asked about inputs.
type Interpretation[C any] func(g *graph.Graph, n graph.Node) (C, error)

const maxAtoms = 10_000_000

// Apply evaluates g by composing channels along its decomposition. It is the
// definition rather than a fast path: matrices grow exponentially with the
// number of wires side by side.
func Apply[C any](category Category[C], interpret Interpretation[C], g *graph.Graph) (C, error) {
	layers, err := g.Decompose(maxAtoms)
	if err != nil {
		var none C
		return none, err
	}
	atom := func(a graph.Atom) (C, error) {
		switch a.Kind {
		case graph.AtomIdentity:
			return category.Identity(1), nil
		case graph.AtomCopy:
			return category.Copy(), nil
		case graph.AtomDelete:
			return category.Delete(), nil
		case graph.AtomSwap:
			return category.Swap(), nil
		}
		return interpret(g, a.Node)
	}
	return combine(layers, category.Sequence, func(layer graph.Layer) (C, error) {
		if len(layer) == 0 {
			return category.Identity(0), nil
		}
		return combine(layer, category.Parallel, atom)
	})
}

// combine joins by halves, so that a category that copies its operands stays near linear.
func combine[T, C any](items []T, join func(C, C) (C, error), channel func(T) (C, error)) (C, error) {
	if len(items) == 1 {
		return channel(items[0])
	}
	left, err := combine(items[:len(items)/2], join, channel)
	if err != nil {
		return left, err
	}
	right, err := combine(items[len(items)/2:], join, channel)
	if err != nil {
		return right, err
	}
	return join(left, right)
}

func checkPorts(outputs, inputs int) error {
	if outputs != inputs {
		return graph.Errorf(graph.ErrPortMismatch, graph.Place{},
			"the outputs of the first channel (%d) do not match the inputs of the second (%d)", outputs, inputs)
	}
	return nil
}
