package rewrite

import (
	"encoding/binary"
	"math"
	"slices"

	"espalier/graph"
	"espalier/semantics"
)

var (
	copyGate = local(rule{
		name: CopyGate, needs: "a gate that is used more than once",
		holds: func(s site) bool { return s.at.symbol.IsGate() && s.at.useCount > 1 },
		apply: copyForEachUse, changes: changesIfRandom,
	})
	copyStep = local(rule{
		name: CopyStep, needs: "a step that is used more than once",
		holds: func(s site) bool { return s.at.is(graph.Step) && s.at.useCount > 1 },
		apply: copyForEachUse, changes: changesIfRandom,
	})
	mergeGates = merging(MergeGates, "another gate with the same symbol and children", func(n *node) bool { return n.symbol.IsGate() })
	mergeSteps = merging(MergeSteps, "another step with the same label and values", func(n *node) bool { return n.is(graph.Step) })
	discard    = &rule{
		name: Discard, needs: "a node that no output reaches",
		find: findUnreached, apply: removeWithAncestors, changes: keepsBoth,
		holds: func(s site) bool { return !s.at.is(graph.Input) && unreachedAncestors(s.at) != nil },
	}
)

// changesIfRandom is the law that only deterministic channels commute with copy.
func changesIfRandom(s site) (semantics.Semantics, string) {
	switch s.at.symbol.Kind {
	case graph.Step:
		return semantics.Propositional, "a shared step is done once, and separate steps are independent attempts"
	case graph.Declared:
		return semantics.Propositional, "a declared gate may be noisy, and separate gates then have separate outcomes"
	}
	return "", ""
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
		name: name, needs: needs, changes: changesIfRandom,
		find: func(e *editor) matcher {
			alike := map[likeness][]*node{}
			for _, n := range e.nodes {
				if !n.removed && eligible(n) {
					alike[likenessOf(n)] = append(alike[likenessOf(n)], n)
				}
			}
			return func(at *node) (site, bool) {
				others := slices.DeleteFunc(slices.Clone(alike[likenessOf(at)]), func(n *node) bool { return n == at || n.removed })
				return site{at, others}, eligible(at) && len(others) > 0
			}
		},
		holds: func(s site) bool {
			like := likenessOf(s.at)
			return eligible(s.at) && len(s.with) > 0 && !slices.ContainsFunc(s.with, func(n *node) bool { return likenessOf(n) != like })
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

func findUnreached(e *editor) matcher {
	reached := e.reached()
	return func(at *node) (site, bool) { return site{at: at}, !reached[at.id] && !at.is(graph.Input) }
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
