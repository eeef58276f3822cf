package rewrite

import (
	"cmp"
	"maps"
	"slices"

	"espalier/graph"
)

func associative(n *node) bool {
	return n.is(graph.And) || n.is(graph.Or) || n.is(graph.Xor) || n.is(graph.Sand)
}
func commutative(n *node) bool {
	return n.is(graph.And) || n.is(graph.Or) || n.is(graph.Xor) || n.is(graph.AtLeast)
}

// The other nodes of a flatten are the gates to be opened. One that is shared stays for its other uses.
var flatten = &rule{
	name: Flatten, needs: "an and, or, xor or sand with a child of the same kind", basis: regrouping,
	find: locally(func(at *node) []*node {
		if nested := privatelyNested(at); len(nested) > 0 {
			return nested
		}
		return distinct(slices.DeleteFunc(at.childNodes(), func(child *node) bool { return child.symbol != at.symbol }))
	}),
	holds: func(s site) bool {
		below := setOf(s.at.childNodes())
		return associative(s.at) && len(s.with) > 0 && every(s.with, func(n *node) bool {
			opens := n.symbol == s.at.symbol && below[n]
			for _, x := range n.children {
				below[x.child] = below[x.child] || n.useCount == 1 && x.child.useCount == 1
			}
			return opens
		})
	},
	growth: func(s site) (_, edges float64) {
		opened := setOf(s.with)
		for _, x := range s.at.children {
			if opened[x.child] && x.child.useCount > 1 {
				edges += float64(len(x.child.children))
			}
		}
		return 0, edges
	},
	apply: func(e *editor, s site) {
		opened := setOf(s.with)
		var children []*node
		stack := slices.Clone(s.at.children)
		for slices.Reverse(stack); len(stack) > 0; {
			x := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; !opened[x.child] || x.parent != s.at && x.child.useCount > 1 {
				children = append(children, x.child)
				continue
			}
			for _, below := range slices.Backward(x.child.children) {
				stack = append(stack, below)
			}
		}
		e.setChildren(s.at, children)
		e.removeIfUnused(s.with...)
	},
}

// privatelyNested lists, from the top down, the gates of at's kind that are used only on the way down from it.
func privatelyNested(at *node) []*node {
	if !associative(at) {
		return nil
	}
	nested := []*node{at}
	for i := 0; i < len(nested); i++ {
		for _, x := range nested[i].children {
			if x.child.symbol == at.symbol && x.child.useCount == 1 {
				nested = append(nested, x.child)
			}
		}
	}
	return nested[1:]
}

var binarise = &rule{
	name: Binarise, needs: "an and, or, xor or sand with more than two children", basis: regrouping,
	holds: func(s site) bool { return associative(s.at) && len(s.at.children) > 2 && len(s.with) == 0 },
	growth: func(s site) (nodes, edges float64) {
		return float64(len(s.at.children) - 2), float64(len(s.at.children) - 2)
	},
	apply: func(e *editor, s site) {
		var halves func(children []*node) []*node
		halves = func(children []*node) []*node {
			if len(children) == 1 {
				return children
			}
			middle := (len(children) + 1) / 2
			left := e.gateBeside(s.at, s.at.symbol.Kind, halves(children[:middle])...)
			return []*node{left, e.gateBeside(s.at, s.at.symbol.Kind, halves(children[middle:])...)}
		}
		e.setChildren(s.at, halves(s.at.childNodes()))
	},
}

var unwrap = &rule{
	name: Unwrap, needs: "an and, or, sand or atleast with one child", basis: regrouping,
	holds: func(s site) bool {
		return (associative(s.at) || commutative(s.at)) && len(s.at.children) == 1 && len(s.with) == 0
	},
	apply: func(e *editor, s site) { e.replace(s.at, s.at.children[0].child) },
}

var wrap = &rule{
	name: Wrap, needs: "any node", basis: regrouping,
	holds: func(s site) bool { return len(s.with) == 0 },
	apply: func(e *editor, s site) {
		e.above(s.at, func() *node {
			return e.add(graph.Symbol{Kind: graph.Or}, graph.Note{Name: s.at.note.Name + "_or"}, s.at)
		})
	},
}

// above moves the uses of n to a node that is built over it.
func (e *editor) above(n *node, build func() *node) {
	uses := slices.Collect(n.allUses())
	top := build()
	for _, use := range uses {
		use.redirect(top)
	}
}

var reorder = &rule{
	name: Reorder, needs: "an and, or, xor or atleast, and its children in another order", basis: regrouping,
	find: locally(func(at *node) []*node {
		return slices.SortedFunc(slices.Values(at.childNodes()), func(a, b *node) int { return cmp.Compare(a.note.Name, b.note.Name) })
	}),
	holds: func(s site) bool {
		return commutative(s.at) && !slices.Equal(s.with, s.at.childNodes()) && maps.Equal(tally(s.with), tally(s.at.childNodes()))
	},
	apply: func(e *editor, s site) { e.setChildren(s.at, s.with) },
}

func tally(nodes []*node) map[*node]int {
	counts := map[*node]int{}
	for _, n := range nodes {
		counts[n]++
	}
	return counts
}
