package graph

import (
	"bytes"
	"cmp"
	"hash/fnv"
	"slices"
)

// Ports and child positions order every node that an output reaches. The others
// have no order of their own, so this file finds one by colour refinement, with
// a search where colours tie. The work done depends on the shape alone, so
// isomorphic graphs all run out of budget or none does.

type unreachedSearch struct {
	*numbering
	budget int
	colour []uint64
	above  []uint64
	leader []Node
}

func (nb *numbering) numberUnreached(budget int) {
	g := nb.graph
	s := unreachedSearch{nb, budget, make([]uint64, g.Len()), make([]uint64, g.Len()), make([]Node, g.Len())}
	var unreached []Node
	for n := range g.Len() {
		if nb.of[n] == unnumbered {
			unreached = append(unreached, n)
		}
	}
	mark := len(nb.order)
	s.numberAll(unreached)
	if s.budget < 0 {
		s.undo(mark)
		uses := g.Uses()
		nb.visit(slices.DeleteFunc(unreached, func(n Node) bool { return uses[n] > 0 })...)
	}
}

// trial is a numbering of some nodes that was tried and undone.
type trial struct {
	order    []Node
	encoding []byte
}

func compareTrials(a, b trial) int { return bytes.Compare(a.encoding, b.encoding) }

func (s *unreachedSearch) undo(mark int) trial {
	t := trial{slices.Clone(s.order[mark:]), s.appendNodes(nil, s.order[mark:])}
	for _, n := range t.order {
		s.of[n] = unnumbered
	}
	s.order = s.order[:mark]
	return t
}

func (s *unreachedSearch) spend(nodes []Node) bool {
	for _, n := range nodes {
		s.budget -= 1 + len(s.graph.Children(n))
	}
	return s.budget >= 0
}

// numberAll numbers those of the nodes, given in ascending order, that have no number yet.
func (s *unreachedSearch) numberAll(nodes []Node) {
	if !s.spend(nodes) {
		return
	}
	mark := len(s.order)
	var trials []trial
	for _, piece := range s.connectedPieces(nodes) {
		s.numberConnected(piece)
		if s.budget < 0 {
			return
		}
		trials = append(trials, s.undo(mark))
	}
	slices.SortStableFunc(trials, compareTrials)
	for _, t := range trials {
		s.visit(t.order...)
	}
}

func (s *unreachedSearch) connectedPieces(nodes []Node) [][]Node {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(n Node) bool { return s.of[n] != unnumbered })
	for _, n := range nodes {
		s.leader[n] = n
		for _, child := range s.graph.Children(n) {
			if s.of[child] == unnumbered {
				s.leader[s.findLeader(child)] = n
			}
		}
	}
	var pieces [][]Node
	index := map[Node]int{}
	for _, n := range nodes {
		leader := s.findLeader(n)
		if _, seen := index[leader]; !seen {
			index[leader] = len(pieces)
			pieces = append(pieces, nil)
		}
		pieces[index[leader]] = append(pieces[index[leader]], n)
	}
	return pieces
}

func (s *unreachedSearch) findLeader(n Node) Node {
	for s.leader[n] != n {
		s.leader[n] = s.leader[s.leader[n]]
		n = s.leader[n]
	}
	return n
}

func (s *unreachedSearch) numberConnected(piece []Node) {
	classes := s.refine(piece)
	if len(classes[0]) == 1 {
		for _, class := range classes {
			if len(class) == 1 {
				s.visit(class[0])
			}
		}
		s.numberAll(piece)
		return
	}
	mark := len(s.order)
	var best trial
	for i, first := range classes[0] {
		s.visit(first)
		s.numberAll(piece)
		if s.budget < 0 {
			return
		}
		if t := s.undo(mark); i == 0 || compareTrials(t, best) < 0 {
			best = t
		}
	}
	s.visit(best.order...)
}

// refine colours the nodes by their surroundings until one stands alone or no
// class splits, and returns the classes, smallest first.
func (s *unreachedSearch) refine(piece []Node) [][]Node {
	for _, n := range piece {
		digest := fnv.New64a()
		digest.Write(appendSymbol(nil, s.graph.symbols[n]))
		s.colour[n] = digest.Sum64()
	}
	for count := 0; ; {
		s.recolour(piece)
		classes := s.classes(piece)
		if !s.spend(piece) || len(classes[0]) == 1 || len(classes) <= count {
			return classes
		}
		count = len(classes)
	}
}

func (s *unreachedSearch) recolour(piece []Node) {
	for _, n := range piece {
		s.above[n] = 0
		for _, child := range s.graph.Children(n) {
			if s.of[child] == unnumbered {
				s.colour[n] = mix(s.colour[n], s.colour[child])
			} else {
				s.colour[n] = mix(s.colour[n], uint64(s.of[child]))
			}
		}
	}
	for _, n := range slices.Backward(piece) {
		s.colour[n] = mix(s.colour[n], s.above[n])
		for position, child := range s.graph.Children(n) {
			s.above[child] += mix(s.colour[n], uint64(position))
		}
	}
}

func (s *unreachedSearch) classes(piece []Node) [][]Node {
	sorted := slices.Clone(piece)
	slices.SortStableFunc(sorted, func(a, b Node) int { return cmp.Compare(s.colour[a], s.colour[b]) })
	var classes [][]Node
	for start, i := 0, 1; i <= len(sorted); i++ {
		if i == len(sorted) || s.colour[sorted[i]] != s.colour[sorted[start]] {
			classes = append(classes, sorted[start:i])
			start = i
		}
	}
	slices.SortStableFunc(classes, func(a, b []Node) int { return len(a) - len(b) })
	return classes
}

func mix(a, b uint64) uint64 {
	x := (a^a>>31)*0x9e3779b97f4a7c15 + b + 1
	x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
	return x ^ x>>32
}
