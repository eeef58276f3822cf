package rewrite

import (
	"iter"
	"strconv"
	"strings"

	"espalier/graph"
)

// editor is a term graph that can be changed in time proportional to the
// change. Rules, strategies and replays all go through it, and so agree.
type editor struct {
	nodes      []*node
	ports      *node // its children are the outputs
	inputs     []*node
	byName     map[string]*node
	lastSuffix map[string]int
	nodeCount  int
	edgeCount  int
	// searchErr is set when the search for a user's rule gives up.
	searchErr error
}

type node struct {
	symbol   graph.Symbol
	note     graph.Note
	children []*edge
	// uses is the head of a ring of the edges that point here, oldest first.
	uses     edge
	useCount int
	id       int
	removed  bool
}

type edge struct {
	parent, child  *node
	previous, next *edge
}

// newEditor starts from a named graph. Its nodes keep their numbers as ids.
func newEditor(g *graph.Graph) *editor {
	e := &editor{ports: &node{id: -1}, byName: make(map[string]*node, g.Len()), lastSuffix: map[string]int{}}
	for n := range g.Len() {
		e.add(g.Symbol(n), g.Note(n), e.lookUp(g.Children(n))...)
	}
	e.inputs = e.lookUp(g.Inputs())
	e.setChildren(e.ports, e.lookUp(g.Outputs()))
	return e
}

func (e *editor) lookUp(ids []graph.Node) []*node {
	nodes := make([]*node, len(ids))
	for i, id := range ids {
		nodes[i] = e.nodes[id]
	}
	return nodes
}

// add makes a node, numbering its name if that is taken.
func (e *editor) add(symbol graph.Symbol, note graph.Note, children ...*node) *node {
	for base := note.Name; e.byName[note.Name] != nil; {
		e.lastSuffix[base] = max(e.lastSuffix[base], 1) + 1
		note.Name = base + "_" + strconv.Itoa(e.lastSuffix[base])
	}
	n := &node{symbol: symbol, note: note, id: len(e.nodes)}
	n.uses.previous, n.uses.next = &n.uses, &n.uses
	e.nodes, e.byName[note.Name] = append(e.nodes, n), n
	e.nodeCount++
	e.setChildren(n, children)
	return n
}

func (e *editor) setChildren(n *node, children []*node) {
	for _, old := range n.children {
		old.detach()
	}
	e.edgeCount += len(children) - len(n.children)
	edges := make([]edge, len(children))
	n.children = make([]*edge, len(children))
	for i, child := range children {
		edges[i].parent, n.children[i] = n, &edges[i]
		edges[i].attach(child)
	}
}

func (x *edge) attach(child *node) {
	x.child, x.previous, x.next = child, child.uses.previous, &child.uses
	x.previous.next, x.next.previous = x, x
	child.useCount++
}

func (x *edge) detach() {
	x.previous.next, x.next.previous = x.next, x.previous
	x.child.useCount--
}

func (x *edge) redirect(child *node) {
	x.detach()
	x.attach(child)
}

// allUses yields the edges that point to n. The one being visited may be redirected.
func (n *node) allUses() iter.Seq[*edge] {
	return func(yield func(*edge) bool) {
		for use := n.uses.next; use != &n.uses; {
			next := use.next
			if !yield(use) {
				return
			}
			use = next
		}
	}
}

func (n *node) childNodes() []*node {
	children := make([]*node, len(n.children))
	for i, x := range n.children {
		children[i] = x.child
	}
	return children
}

func (n *node) is(kind graph.Kind) bool { return n.symbol.Kind == kind }

// remove deletes a node that nothing uses.
func (e *editor) remove(n *node) {
	e.setChildren(n, nil)
	n.removed = true
	e.nodeCount--
	delete(e.byName, n.note.Name)
}

// removeIfUnused deletes the gates, in order, that a rule has left without a use.
func (e *editor) removeIfUnused(gates ...*node) {
	for _, n := range gates {
		if n.useCount == 0 && !n.removed {
			e.remove(n)
		}
	}
}

// gateBeside returns a new gate that is named after another, or its child if it would have only one.
func (e *editor) gateBeside(other *node, kind graph.Kind, children ...*node) *node {
	if len(children) == 1 {
		return children[0]
	}
	const longestStem = 40
	// Names must not grow with each nesting.
	stem := other.note.Name[:strings.LastIndexByte(other.note.Name, '.')+1] + string(kind)
	if len(other.note.Name) < longestStem {
		stem = other.note.Name + "_" + string(kind)
	}
	return e.add(graph.Symbol{Kind: kind}, graph.Note{Name: stem, Place: other.note.Place}, children...)
}

// replace moves the uses of old to another node, and deletes old.
func (e *editor) replace(old, with *node) {
	for use := range old.allUses() {
		use.redirect(with)
	}
	e.remove(old)
}

// childrenFirst lists the nodes so that each follows its children, and otherwise by age.
func (e *editor) childrenFirst() []*node {
	order, next := make([]*node, 0, e.nodeCount), make([]int, len(e.nodes))
	done := func(n *node) bool { return n.removed || next[n.id] > len(n.children) }
	var stack []*node
	for _, root := range e.nodes {
		if !done(root) {
			stack = append(stack, root)
		}
		for len(stack) > 0 {
			n := stack[len(stack)-1]
			if next[n.id]++; done(n) {
				order, stack = append(order, n), stack[:len(stack)-1]
			} else if child := n.children[next[n.id]-1].child; !done(child) {
				stack = append(stack, child)
			}
		}
	}
	return order
}

func (e *editor) graph() (*graph.Graph, error) {
	var b graph.Builder
	b.Grow(e.nodeCount, e.edgeCount)
	image := make([]graph.Node, len(e.nodes))
	var children []graph.Node
	gather := func(n *node) []graph.Node {
		children = children[:0]
		for _, x := range n.children {
			children = append(children, image[x.child.id])
		}
		return children
	}
	for _, n := range e.inputs {
		image[n.id] = b.Input(n.note)
	}
	for _, n := range e.childrenFirst() {
		if !n.is(graph.Input) {
			image[n.id] = b.Add(n.symbol, n.note, gather(n)...)
		}
	}
	return b.Build(gather(e.ports)...)
}
