// Package circuit is the engines' form of a term graph: Boolean gates over
// independent variables, with negation on the edges. Equal gates are merged,
// which keeps every propositional metric; variables never are.
package circuit

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

// Lit is a node, possibly negated.
type Lit uint32

// The constants, which are node 0.
const (
	False Lit = 0
	True  Lit = 1
)

// Positive returns the literal of a node.
func Positive(node int32) Lit { return Lit(node) << 1 }

// Var returns the literal of a variable. Variable i is node i+1.
func Var(i int) Lit { return Positive(int32(i + 1)) }

// Node returns the node of l.
func (l Lit) Node() int32 { return int32(l >> 1) }

// Negated reports whether l is the negation of its node.
func (l Lit) Negated() bool { return l&1 == 1 }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Under returns l with its node replaced by that node's image.
func (l Lit) Under(image []Lit) Lit { return image[l>>1] ^ l&1 }

// Op is what a node computes. Or is a negated And of negations.
type Op uint8

// The operations. Leaf is the constant and the variables.
const (
	Leaf Op = iota
	And
	Xor
	AtLeast
)

type node struct {
	start, end int32
	threshold  int32
	op         Op
}

// Circuit is immutable. Arguments come before the gates that use them.
type Circuit struct {
	// Vars counts the variables. The first Ports of them are inputs, which have no weights.
	Vars, Ports int
	Roots       []Lit
	nodes       []node
	args        []Lit
}

// Len returns the number of nodes.
func (c *Circuit) Len() int32 { return int32(len(c.nodes)) }

// FirstGate returns the first node after the variables.
func (c *Circuit) FirstGate() int32 { return int32(c.Vars + 1) }

// Op returns the operation of a node.
func (c *Circuit) Op(n int32) Op { return c.nodes[n].op }

// Threshold returns the k of an AtLeast gate.
func (c *Circuit) Threshold(n int32) int { return int(c.nodes[n].threshold) }

// Args returns the arguments of a node, which the caller must not change.
func (c *Circuit) Args(n int32) []Lit { return c.args[c.nodes[n].start:c.nodes[n].end] }

// Uses counts, for each node, the roots and the arguments of reached gates that refer to it.
func (c *Circuit) Uses() []int32 {
	uses := make([]int32, c.Len())
	for _, root := range c.Roots {
		uses[root.Node()]++
	}
	for n := c.Len() - 1; n >= c.FirstGate(); n-- {
		if uses[n] > 0 {
			for _, arg := range c.Args(n) {
				uses[arg.Node()]++
			}
		}
	}
	return uses
}

// Truths holds the value of each node under one assignment.
type Truths []bool

// Of returns the value of a literal.
func (t Truths) Of(l Lit) bool { return t[l.Node()] != l.Negated() }

// Simulate evaluates every node. Variables beyond the given ones are false.
func (c *Circuit) Simulate(vars []bool) Truths {
	truths := make(Truths, c.Len())
	copy(truths[1:], vars)
	for n := c.FirstGate(); n < c.Len(); n++ {
		held := 0
		for _, arg := range c.Args(n) {
			if truths.Of(arg) {
				held++
			}
		}
		switch c.Op(n) {
		case And:
			truths[n] = held == len(c.Args(n))
		case Xor:
			truths[n] = held%2 == 1
		default:
			truths[n] = held >= c.Threshold(n)
		}
	}
	return truths
}

// Covered returns c with one new root above every gate, reached or not. That root's function has no meaning.
func (c *Circuit) Covered() *Circuit {
	used := make([]bool, c.Len())
	for _, arg := range c.args {
		used[arg.Node()] = true
	}
	args := slices.Clip(c.args)
	for n := c.FirstGate(); n < c.Len(); n++ {
		if !used[n] {
			args = append(args, Positive(n))
		}
	}
	cover := node{start: int32(len(c.args)), end: int32(len(args)), op: And}
	return &Circuit{c.Vars, c.Ports, []Lit{Positive(c.Len())}, append(slices.Clip(c.nodes), cover), args}
}

// Digest is equal for circuits with equal arrays.
func (c *Circuit) Digest() [sha256.Size]byte {
	data := make([]byte, 0, 4*(4+len(c.Roots)+len(c.args))+9*len(c.nodes))
	put := func(values ...int) {
		for _, v := range values {
			data = binary.LittleEndian.AppendUint32(data, uint32(v))
		}
	}
	put(c.Vars, c.Ports, len(c.Roots), len(c.nodes))
	for _, gate := range c.nodes[c.FirstGate():] {
		put(int(gate.end), int(gate.threshold))
		data = append(data, byte(gate.op))
	}
	for _, l := range slices.Concat(c.args, c.Roots) {
		put(int(l))
	}
	return sha256.Sum256(data)
}
