package semantics

import (
	"slices"

	"espalier/graph"
)

// Function is a channel of [Functions].
type Function[T any] struct {
	Inputs, Outputs int
	// Call takes Inputs values, which it does not change, and returns Outputs values.
	Call func([]T) []T
}

// Functions is the category of functions on T, the home of the bottom-up semantics.
type Functions[T any] struct{}

// Identity implements [Category].
func (Functions[T]) Identity(wires int) Function[T] {
	return Function[T]{wires, wires, func(x []T) []T { return x }}
}

// Copy implements [Category].
func (Functions[T]) Copy() Function[T] {
	return Function[T]{1, 2, func(x []T) []T { return []T{x[0], x[0]} }}
}

// Delete implements [Category].
func (Functions[T]) Delete() Function[T] {
	return Function[T]{1, 0, func([]T) []T { return nil }}
}

// Swap implements [Category].
func (Functions[T]) Swap() Function[T] {
	return Function[T]{2, 2, func(x []T) []T { return []T{x[1], x[0]} }}
}

// Sequence implements [Category].
func (Functions[T]) Sequence(first, second Function[T]) (Function[T], error) {
	call := func(x []T) []T { return second.Call(first.Call(x)) }
	return Function[T]{first.Inputs, second.Outputs, call}, checkPorts(first.Outputs, second.Inputs)
}

// Parallel implements [Category].
func (Functions[T]) Parallel(left, right Function[T]) (Function[T], error) {
	call := func(x []T) []T { return slices.Concat(left.Call(x[:left.Inputs]), right.Call(x[left.Inputs:])) }
	return Function[T]{left.Inputs + right.Inputs, left.Outputs + right.Outputs, call}, nil
}

// operation computes a node from its children.
type operation[T any] func(children []T) T

// algebra is an interpretation in functions, in the form that one pass over a graph can use.
type algebra[T any] func(g *graph.Graph, n graph.Node) (operation[T], error)

func (a algebra[T]) interpretation() Interpretation[Function[T]] {
	return func(g *graph.Graph, n graph.Node) (Function[T], error) {
		operate, err := a(g, n)
		return Function[T]{len(g.Children(n)), 1, func(x []T) []T { return []T{operate(x)} }}, err
	}
}

func constant[T any](value T) operation[T] { return func([]T) T { return value } }

func folding[T any](join func(a, b T) T) operation[T] {
	return func(children []T) T {
		result := children[0]
		for _, child := range children[1:] {
			result = join(result, child)
		}
		return result
	}
}
