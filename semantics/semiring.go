package semantics

import (
	"math/bits"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/ring"
)

// Semiring is a commutative semiring on T. Its operations do not change their operands.
type Semiring[T any] struct {
	Zero, One     T
	Add, Multiply func(a, b T) T
}

func semiringOf(r *ring.Ring) Semiring[float64] {
	return Semiring[float64]{r.Zero, r.One, r.Add, r.Mul}
}

// BottomUp interprets or as the sum, and and sand as the product, atleast as the
// sum of the products of k children, and a step as its value. Other gates have no meaning in it.
func (s Semiring[T]) BottomUp(value func(g *graph.Graph, step graph.Node) (T, error)) Interpretation[Function[T]] {
	return s.algebra("a semiring, bottom-up", value).interpretation()
}

func (s Semiring[T]) algebra(name string, value func(*graph.Graph, graph.Node) (T, error)) algebra[T] {
	sum, product := folding(s.Add), folding(s.Multiply)
	return func(g *graph.Graph, n graph.Node) (operation[T], error) {
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.Step:
			v, err := value(g, n)
			return constant(v), err
		case graph.Or:
			return sum, nil
		case graph.And, graph.Sand:
			return product, nil
		case graph.AtLeast:
			return func(children []T) T { return s.choose(symbol.N, children) }, nil
		case graph.True:
			return constant(s.One), nil
		case graph.False:
			return constant(s.Zero), nil
		}
		return nil, errNoMeaning(g, n, name)
	}
}

// choose sums the products of k items. It never multiplies by Zero, which need not annihilate.
func (s Semiring[T]) choose(k int, items []T) T {
	ways := make([]T, k+1)
	ways[0] = s.One
	for i, item := range items {
		for count := min(k, i+1); count >= max(1, k-(len(items)-1-i)); count-- {
			with := s.Multiply(ways[count-1], item)
			if count <= i {
				with = s.Add(ways[count], with)
			}
			ways[count] = with
		}
	}
	return ways[k]
}

// Stochastic interprets each gate as its truth table, and a step as the weights
// of leaving it undone and of doing it, which must sum to One. The weights
// (One, v) give the propositional semantics, and (1-p, p) unreliability.
func (s Semiring[T]) Stochastic(weights func(g *graph.Graph, step graph.Node) (undone, done T, err error)) Interpretation[Matrix[T]] {
	return func(g *graph.Graph, n graph.Node) (Matrix[T], error) {
		symbol, arity := g.Symbol(n), len(g.Children(n))
		switch {
		case symbol.Kind == graph.Step:
			undone, done, err := weights(g, n)
			return Matrix[T]{0, 1, [][]Entry[T]{{{0, undone}, {1, done}}}}, err
		case symbol.Kind == graph.Declared:
			return Matrix[T]{}, errNoMeaning(g, n, "truth tables")
		case arity > maxMatrixWires:
			return Matrix[T]{}, errMatrixTooLarge()
		}
		return Matrices[T]{s}.deterministic(arity, 1, func(x int) int {
			if holds(symbol, arity, bits.OnesCount(uint(x)), x&1 == 1) {
				return 1
			}
			return 0
		}), nil
	}
}

// holds is the truth table of every built-in gate: it depends only on how many
// children are true and on whether the last one is.
func holds(symbol graph.Symbol, arity, held int, last bool) bool {
	switch symbol.Kind {
	case graph.And, graph.Sand, graph.True:
		return held == arity
	case graph.Or:
		return held > 0
	case graph.AtLeast:
		return held >= symbol.N
	case graph.Not:
		return !last
	case graph.Xor:
		return held%2 == 1
	case graph.Counter:
		return held == 1 && !last
	}
	return false
}

func errNoMeaning(g *graph.Graph, n graph.Node, under string) error {
	return graph.Errorf(graph.ErrInvalid, g.Note(n).Place, "the %s gate %s has no meaning under %s",
		g.Symbol(n), phrase.Quote(g.Note(n).Name), under)
}
