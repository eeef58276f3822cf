package rewrite

import (
	"context"
	"maps"
	"slices"

	"espalier/graph"
)

// search looks for the left side of a user's rule, by backtracking.
type search struct {
	*UserRule
	*editor
	ctx   context.Context
	image []*node
	tries int
}

const (
	mostUnorderedChildren = 6
	// mostTries bounds the search from one node.
	mostTries = 1 << 20
)

func unordered(n *node) bool { return commutative(n) && len(n.children) <= mostUnorderedChildren }

func sameChildren(n *node, wanted []*node) bool {
	return slices.Equal(n.childNodes(), wanted) || unordered(n) && maps.Equal(tally(n.childNodes()), tally(wanted))
}

// at returns the first match whose first output is n, or nil.
func (s *search) at(n *node) []*node {
	outputs := s.left.Outputs()
	if n.symbol != s.left.Symbol(outputs[0]) {
		return nil
	}
	s.image, s.tries = make([]*node, s.left.Len()), 0
	var rest func(port int) bool
	rest = func(port int) bool {
		if port == len(outputs) {
			return s.matches(s.image)
		}
		return slices.ContainsFunc(s.candidates(outputs[port]), func(c *node) bool {
			return s.bind(outputs[port], c, func() bool { return rest(port + 1) })
		})
	}
	if s.bind(outputs[0], n, func() bool { return rest(1) }) {
		return s.image
	}
	return nil
}

// bind tries p on n, and then whatever is still to be done. It undoes itself if that fails.
func (s *search) bind(p graph.Node, n *node, then func() bool) bool {
	if s.tries++; s.searchErr == nil {
		if s.searchErr = s.ctx.Err(); s.tries > mostTries {
			s.searchErr = graph.Errorf(graph.ErrLimit, n.note.Place, "there are too many ways to try the rule; make its left side smaller")
		}
	}
	symbol, children := s.left.Symbol(p), s.left.Children(p)
	switch {
	case s.searchErr != nil:
		return false
	case s.image[p] != nil:
		return s.image[p] == n && then()
	case symbol.Kind != graph.Input && (n.removed || n.symbol != symbol || len(n.children) != len(children)):
		return false
	}
	s.image[p] = n
	if s.bindChildren(children, n.childNodes()[:len(children)], unordered(n), then) {
		return true
	}
	s.image[p] = nil
	return false
}

func (s *search) bindChildren(patterns []graph.Node, nodes []*node, anyOrder bool, then func() bool) bool {
	if len(patterns) == 0 {
		return then()
	}
	for i, n := range nodes {
		others := nodes[1:]
		if i > 0 {
			others = slices.Delete(slices.Clone(nodes), i, i+1)
		}
		if s.bind(patterns[0], n, func() bool { return s.bindChildren(patterns[1:], others, anyOrder, then) }) {
			return true
		}
		if !anyOrder {
			break
		}
	}
	return false
}

// candidates returns where a further output may lie: above what is bound already, or failing that anywhere.
func (s *search) candidates(p graph.Node) []*node {
	if found, anchored := s.climb(p, map[graph.Node]bool{}); anchored {
		return found
	}
	return slices.DeleteFunc(slices.Clone(s.nodes), func(n *node) bool { return n.symbol != s.left.Symbol(p) })
}

func (s *search) climb(p graph.Node, seen map[graph.Node]bool) (found []*node, anchored bool) {
	if s.image[p] != nil {
		return []*node{s.image[p]}, true
	}
	seen[p] = true
	for _, child := range s.left.Children(p) {
		if seen[child] {
			continue
		}
		if below, anchored := s.climb(child, seen); anchored {
			for _, n := range below {
				for use := range n.allUses() {
					if use.parent.symbol == s.left.Symbol(p) {
						found = append(found, use.parent)
					}
				}
			}
			return distinct(found), true
		}
	}
	return nil, false
}
