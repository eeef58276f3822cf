package semantics

import (
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/ring"
)

// Law is a property of a metric on which rewrites rely.
type Law uint8

// The laws.
const (
	// Connectives says that the built-in gates have their usual meanings, so that children may be regrouped and reordered.
	Connectives Law = iota
	// Distribution says that, bottom-up, and distributes over or.
	Distribution
	// Lattice says that, bottom-up, every identity of Boolean logic holds.
	Lattice
)

// Obeys reports whether m is known to obey a law. A nil metric stands for all the built-in ones at once.
func (m *Metric) Obeys(law Law) bool {
	if m == nil {
		return law == Connectives
	}
	for key := range m.matrices {
		if key.symbol.IsGate() && key.symbol.Kind != graph.Declared {
			return false
		}
	}
	switch law {
	case Distribution:
		return m.sort != functions && m.sort != chance
	case Lattice:
		return m.sort == truth
	}
	return m.sort != functions
}

// Deterministic reports whether a node's outcome is fixed by its children, so
// that propositionally it makes no difference whether it is shared or copied.
func (m *Metric) Deterministic(symbol graph.Symbol, children int) bool {
	if m != nil && symbol.IsGate() {
		if columns := m.matrices[shape{symbol, children}]; columns != nil {
			return !slices.ContainsFunc(columns, func(p ring.Pair) bool { return p != m.ring.Constant(true) && p != m.ring.Constant(false) })
		}
	}
	return symbol.IsGate() && symbol.Kind != graph.Declared
}
