package graph

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// Hash returns the SHA-256 of g's canonical form, in hexadecimal. Graphs with
// one hash are isomorphic, and isomorphic graphs have one hash, with a single
// exception: where unreached nodes form a knot so symmetric that ordering it
// would take exponential time, the order in which they were added counts too.
func (g *Graph) Hash() string {
	sum := sha256.Sum256(g.number(g.searchBudget()).encode())
	return hex.EncodeToString(sum[:])
}

// Canonical returns g renumbered, so that graphs with one hash differ in their
// notes alone: the inputs first, then depth first from the outputs, then the rest.
func (g *Graph) Canonical() *Graph {
	numbers := g.number(g.searchBudget())
	c := &Graph{
		symbols:    make([]Symbol, g.Len()),
		notes:      make([]Note, g.Len()),
		childStart: make([]int32, g.Len()+1),
		children:   make([]Node, 0, g.EdgeCount()),
		inputs:     appendImages(nil, numbers.of, g.inputs),
		outputs:    appendImages(nil, numbers.of, g.outputs),
	}
	for i, n := range numbers.order {
		c.symbols[i], c.notes[i] = g.symbols[n], g.notes[n]
		c.children = appendImages(c.children, numbers.of, g.Children(n))
		c.childStart[i+1] = int32(len(c.children))
	}
	return c
}

// Isomorphic reports whether a and b are the same term graph, whatever their
// notes and numbering. It is always exact. It takes linear time if outputs
// reach every node; unreached nodes can encode any graph, and so can be slow.
func Isomorphic(a, b *Graph) bool {
	return a.Len() == b.Len() && a.EdgeCount() == b.EdgeCount() &&
		bytes.Equal(a.number(math.MaxInt).encode(), b.number(math.MaxInt).encode())
}

// searchBudget is part of the definition of stored hashes, so it cannot change.
func (g *Graph) searchBudget() int { return 1<<20 + 16*(int(g.Len())+g.EdgeCount()) }

const unnumbered Node = -1

// numbering gives nodes their canonical numbers, always children first.
type numbering struct {
	graph *Graph
	of    []Node
	order []Node
	stack []cursor
}

type cursor struct {
	node Node
	next int
}

func (g *Graph) number(budget int) *numbering {
	nb := &numbering{graph: g, of: make([]Node, g.Len()), order: make([]Node, 0, g.Len())}
	for n := range nb.of {
		nb.of[n] = unnumbered
	}
	nb.visit(g.inputs...)
	nb.visit(g.outputs...)
	if len(nb.order) < int(g.Len()) {
		nb.numberUnreached(budget)
	}
	return nb
}

// visit numbers all that the roots reach, without recursion: a graph may be of any depth.
func (nb *numbering) visit(roots ...Node) {
	for _, root := range roots {
		if nb.of[root] != unnumbered {
			continue
		}
		nb.stack = append(nb.stack, cursor{node: root})
		for len(nb.stack) > 0 {
			top := &nb.stack[len(nb.stack)-1]
			if children := nb.graph.Children(top.node); top.next < len(children) {
				child := children[top.next]
				top.next++
				if nb.of[child] == unnumbered {
					nb.stack = append(nb.stack, cursor{node: child})
				}
				continue
			}
			nb.of[top.node] = Node(len(nb.order))
			nb.order = append(nb.order, top.node)
			nb.stack = nb.stack[:len(nb.stack)-1]
		}
	}
}

func (nb *numbering) encode() []byte {
	data := []byte("espalier term graph 1\n")
	data = nb.appendNumbers(data, nb.graph.inputs)
	data = nb.appendNumbers(data, nb.graph.outputs)
	return nb.appendNodes(data, nb.order)
}

func (nb *numbering) appendNodes(data []byte, nodes []Node) []byte {
	for _, n := range nodes {
		data = nb.appendNumbers(appendSymbol(data, nb.graph.symbols[n]), nb.graph.Children(n))
	}
	return data
}

func (nb *numbering) appendNumbers(data []byte, nodes []Node) []byte {
	data = binary.AppendUvarint(data, uint64(len(nodes)))
	for _, n := range nodes {
		data = binary.AppendUvarint(data, uint64(nb.of[n]))
	}
	return data
}

func appendSymbol(data []byte, s Symbol) []byte {
	for _, text := range []string{string(s.Kind), s.Name} {
		data = append(binary.AppendUvarint(data, uint64(len(text))), text...)
	}
	return binary.AppendUvarint(data, uint64(s.N))
}
