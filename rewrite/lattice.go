package rewrite

import (
	"slices"

	"espalier/graph"
)

// dual returns or for and, and for or, and otherwise nothing.
func dual(n *node) graph.Kind {
	switch n.symbol.Kind {
	case graph.And:
		return graph.Or
	case graph.Or:
		return graph.And
	}
	return ""
}

var dropRepeat = &rule{
	name: DropRepeat, needs: "an and or an or that has one child twice", basis: idempotence,
	holds: func(s site) bool {
		return dual(s.at) != "" && len(s.with) == 0 && len(distinct(s.at.childNodes())) < len(s.at.children)
	},
	apply: func(e *editor, s site) { e.setChildren(s.at, distinct(s.at.childNodes())) },
}

var repeat = &rule{
	name: Repeat, needs: "an and or an or, and one of its children", basis: idempotence,
	find: locally(func(at *node) []*node { return at.childNodes()[:min(1, len(at.children))] }),
	holds: func(s site) bool {
		return dual(s.at) != "" && len(s.with) == 1 && slices.Contains(s.at.childNodes(), s.with[0])
	},
	apply: func(e *editor, s site) { e.setChildren(s.at, append(s.at.childNodes(), s.with[0])) },
}

// absorbed returns the children of at that are of the dual kind and have one of their siblings as a child.
func absorbed(at *node) []*node {
	if !slices.ContainsFunc(at.children, func(x *edge) bool { return x.child.is(dual(at)) }) {
		return nil
	}
	siblings := setOf(at.childNodes())
	return distinct(slices.DeleteFunc(at.childNodes(), func(child *node) bool {
		return !child.is(dual(at)) || !slices.ContainsFunc(child.children, func(x *edge) bool { return siblings[x.child] })
	}))
}

var absorb = &rule{
	name: Absorb, needs: "and(x, or(x, y)) or or(x, and(x, y))", basis: idempotence,
	find: locally(absorbed),
	holds: func(s site) bool {
		if len(s.with) == 0 {
			return false
		}
		possible := setOf(absorbed(s.at))
		return every(s.with, func(n *node) bool { return possible[n] })
	},
	apply: func(e *editor, s site) {
		dropped := setOf(s.with)
		e.setChildren(s.at, slices.DeleteFunc(s.at.childNodes(), func(n *node) bool { return dropped[n] }))
		e.removeIfUnused(s.with...)
	},
}

var expand = &rule{
	name: Expand, needs: "a node x, and with it a node y that does not depend on x", basis: idempotence,
	holds: func(s site) bool { return len(s.with) == 1 && !reaches(s.with, setOf([]*node{s.at})) },
	apply: func(e *editor, s site) {
		e.above(s.at, func() *node {
			return e.gateBeside(s.at, graph.And, s.at, e.gateBeside(s.at, graph.Or, s.at, s.with[0]))
		})
	},
}

// reaches reports whether one of the targets is among the given nodes or below them.
func reaches(from []*node, targets map[*node]bool) bool {
	seen := setOf(from)
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if targets[queue[0]] {
			return true
		}
		for _, x := range queue[0].children {
			if !seen[x.child] {
				seen[x.child], queue = true, append(queue, x.child)
			}
		}
	}
	return false
}

var distribute = &rule{
	name: Distribute, needs: "an and with an or among several children, or the dual", basis: distribution,
	find: locally(func(at *node) []*node {
		sums := slices.DeleteFunc(at.childNodes(), func(child *node) bool { return !child.is(dual(at)) })
		return sums[:min(1, len(sums))]
	}),
	holds: func(s site) bool {
		return len(s.with) == 1 && s.with[0].is(dual(s.at)) && len(s.at.children) > 1 && slices.Contains(s.at.childNodes(), s.with[0])
	},
	growth: func(s site) (nodes, edges float64) {
		return float64(len(s.with[0].children)), float64(len(s.with[0].children)) * float64(1+len(s.at.children))
	},
	apply: func(e *editor, s site) {
		factors, sum := s.at.childNodes(), s.with[0]
		place, terms := slices.Index(factors, sum), sum.childNodes()
		for i, term := range terms {
			factors[place] = term
			terms[i] = e.gateBeside(s.at, s.at.symbol.Kind, factors...)
		}
		s.at.symbol = sum.symbol
		e.setChildren(s.at, terms)
		e.removeIfUnused(sum)
	},
}

// groupTerms gives each factor in turn the terms of at that hold it and that no earlier one has taken.
// A term is a child of the dual kind with several children and no other use. Without factors given, the commonest go first.
func groupTerms(at *node, factors []*node) (used []*node, groups [][]*node) {
	holding := map[*node][]*node{}
	var met []*node
	for _, x := range at.children {
		if term := x.child; term.is(dual(at)) && term.useCount == 1 && len(term.children) > 1 {
			for _, f := range distinct(term.childNodes()) {
				if holding[f] = append(holding[f], term); len(holding[f]) == 2 {
					met = append(met, f)
				}
			}
		}
	}
	if factors == nil {
		slices.SortStableFunc(met, func(a, b *node) int { return len(holding[b]) - len(holding[a]) })
		factors = met
	}
	taken := map[*node]bool{}
	for _, f := range factors {
		if terms := slices.DeleteFunc(slices.Clone(holding[f]), func(term *node) bool { return taken[term] }); len(terms) > 1 {
			used, groups = append(used, f), append(groups, terms)
			for _, term := range terms {
				taken[term] = true
			}
		}
	}
	return used, groups
}

var factor = &rule{
	name: Factor, needs: "an or of ands that have a child in common and no other use, or the dual", basis: distribution,
	find: locally(func(at *node) []*node { factors, _ := groupTerms(at, nil); return factors }),
	holds: func(s site) bool {
		if len(s.with) == 0 {
			return false
		}
		used, _ := groupTerms(s.at, s.with)
		return len(used) == len(s.with)
	},
	apply: func(e *editor, s site) {
		_, groups := groupTerms(s.at, s.with)
		sum, product := s.at.symbol.Kind, dual(s.at)
		standIn := map[*node]*node{}
		for i, terms := range groups {
			rests := make([]*node, len(terms))
			for j, term := range terms {
				others := term.childNodes()
				place := slices.Index(others, s.with[i])
				rests[j], standIn[term] = e.gateBeside(s.at, product, slices.Delete(others, place, place+1)...), nil
			}
			factored := []*node{s.with[i], e.gateBeside(s.at, sum, rests...)}
			if len(terms) == len(s.at.children) {
				s.at.symbol.Kind = product
				e.setChildren(s.at, factored)
			} else {
				standIn[terms[0]] = e.gateBeside(s.at, product, factored...)
			}
		}
		var children []*node
		for _, child := range s.at.childNodes() {
			if replacement, grouped := standIn[child]; !grouped {
				children = append(children, child)
			} else if replacement != nil {
				children = append(children, replacement)
			}
		}
		e.setChildren(s.at, children)
		e.removeIfUnused(slices.Concat(groups...)...)
	},
}
