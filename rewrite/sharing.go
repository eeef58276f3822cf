package rewrite

import (
	"encoding/binary"
	"math"
	"slices"

	"espalier/graph"
)

var (
	copyGate   = copying(CopyGate, "a gate that is used more than once", isGate)
	copyStep   = copying(CopyStep, "a step that is used more than once", isStep)
	mergeGates = merging(MergeGates, "another gate with the same symbol and children", isGate)
	mergeSteps = merging(MergeSteps, "another step with the same label and values", isStep)
	discard    = &rule{
		name: Discard, needs: "a node that no output reaches", basis: deletion, apply: removeWithAncestors,
		find:  findUnreached,
		holds: func(s site) bool { return !s.at.is(graph.Input) && len(s.with) == 0 && unreachedAncestors(s.at) != nil },
	}
)

func isGate(n *node) bool { return n.symbol.IsGate() }
func isStep(n *node) bool { return n.is(graph.Step) }

func copying(name Rule, needs string, eligible func(*node) bool) *rule {
	return &rule{
		name: name, needs: needs, basis: determinism, apply: copyForEachUse,
		holds: func(s site) bool { return eligible(s.at) && s.at.useCount > 1 && len(s.with) == 0 },
		growth: func(s site) (nodes, edges float64) {
			return float64(s.at.useCount - 1), float64(s.at.useCount-1) * float64(len(s.at.children))
		},
	}
}

func copyForEachUse(e *editor, s site) {
	children, first := s.at.childNodes(), s.at.uses.next
	for use := range s.at.allUses() {
		if use != first {
			use.redirect(e.add(s.at.symbol, s.at.note, children...))
		}
	}
}

// likeness is equal for nodes that differ in nothing but their names.
type likeness struct {
	symbol graph.Symbol
	rest   string
}

func likenessOf(n *node) likeness {
	var rest []byte
	for _, x := range n.children {
		rest = binary.AppendUvarint(rest, uint64(x.child.id))
	}
	for attribute, value := range n.note.Values.All() {
		rest = append(binary.AppendUvarint(rest, uint64(len(attribute))), attribute...)
		rest = binary.BigEndian.AppendUint64(rest, math.Float64bits(value))
	}
	return likeness{n.symbol, string(rest)}
}

func merging(name Rule, needs string, eligible func(*node) bool) *rule {
	return &rule{
		name: name, needs: needs, basis: determinism,
		find: func(e *editor) matcher {
			alike := map[likeness][]*node{}
			for _, n := range e.nodes {
				if !n.removed && eligible(n) {
					alike[likenessOf(n)] = append(alike[likenessOf(n)], n)
				}
			}
			return func(at *node) []*node {
				return slices.DeleteFunc(slices.Clone(alike[likenessOf(at)]), func(n *node) bool { return n == at || n.removed })
			}
		},
		holds: func(s site) bool {
			like := likenessOf(s.at)
			return eligible(s.at) && len(s.with) > 0 && len(setOf(s.with)) == len(s.with) &&
				every(s.with, func(n *node) bool { return n != s.at && likenessOf(n) == like })
		},
		apply: func(e *editor, s site) {
			for _, other := range s.with {
				e.replace(other, s.at)
			}
		},
	}
}

func (e *editor) reached() []bool {
	reached := make([]bool, len(e.nodes))
	for _, n := range slices.Backward(append(e.childrenFirst(), e.ports)) {
		if n == e.ports || reached[n.id] {
			for _, x := range n.children {
				reached[x.child.id] = true
			}
		}
	}
	return reached
}

// findUnreached spoils the site at a reached node, which spares holds a search from each.
func findUnreached(e *editor) matcher {
	reached := e.reached()
	return func(at *node) []*node {
		if reached[at.id] {
			return []*node{at}
		}
		return nil
	}
}

// unreachedAncestors returns n and all above it, or nil if an output is among them.
func unreachedAncestors(n *node) []*node {
	ancestors, seen := []*node{n}, map[*node]bool{n: true}
	for i := 0; i < len(ancestors); i++ {
		for use := range ancestors[i].allUses() {
			if use.parent.id < 0 {
				return nil
			}
			if !seen[use.parent] {
				seen[use.parent] = true
				ancestors = append(ancestors, use.parent)
			}
		}
	}
	return ancestors
}

func removeWithAncestors(e *editor, s site) {
	for _, n := range unreachedAncestors(s.at) {
		e.remove(n)
	}
}
