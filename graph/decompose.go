package graph

import "slices"

// AtomKind says which atom stands at a place in a layer.
type AtomKind uint8

// The atoms of a decomposition.
const (
	AtomIdentity AtomKind = iota // 1 → 1
	AtomCopy                     // 1 → 2
	AtomDelete                   // 1 → 0
	AtomSwap                     // 2 → 2
	AtomNode                     // the symbol of a node: its children → 1
)

// Atom is one box of a layer.
type Atom struct {
	Kind AtomKind
	// Node is, for AtomNode, the node of the decomposed graph.
	Node Node
}

// Layer is atoms in parallel. An empty one is id0.
type Layer []Atom

// Decompose returns at least one layer of atoms; in sequence, the layers are
// isomorphic to g. Crossing wires can make them far larger than g, so it
// returns [ErrLimit] once they would hold more than maxAtoms.
func (g *Graph) Decompose(maxAtoms int) ([]Layer, error) {
	d := decomposer{graph: g, room: maxAtoms, pending: g.Uses(), rank: make([]int, g.Len())}
	d.wires = slices.Clone(g.outputs)
	for _, n := range g.outputs {
		d.pending[n]--
	}
	d.deleteUnused()
	for progress := true; progress && d.room >= 0; {
		d.joinRepeats()
		progress = d.expandReady()
	}
	for port, n := range g.inputs {
		d.rank[n] = port
	}
	d.sortByRank()
	if len(d.layers) == 0 {
		d.add(make(Layer, len(d.wires)))
	}
	if d.room < 0 {
		return nil, Errorf(ErrLimit, Place{}, "the decomposition has more than %d atoms", maxAtoms)
	}
	slices.Reverse(d.layers)
	return d.layers, nil
}

// decomposer peels layers off a graph, from its outputs towards its inputs.
type decomposer struct {
	graph   *Graph
	wires   []Node  // the node on each wire below the layers peeled so far
	pending []int32 // each node's uses by parents that are not peeled yet
	rank    []int
	layers  []Layer
	room    int
}

func (d *decomposer) add(layer Layer) {
	d.layers = append(d.layers, layer)
	d.room -= len(layer)
}

func (d *decomposer) deleteUnused() {
	layer := make(Layer, len(d.wires))
	for n, uses := range d.graph.Uses() {
		if uses == 0 {
			layer = append(layer, Atom{Kind: AtomDelete})
			d.wires = append(d.wires, Node(n))
		}
	}
	if len(layer) > len(d.graph.outputs) {
		d.add(layer)
	}
}

// joinRepeats leaves one wire for each node.
func (d *decomposer) joinRepeats() {
	for i, n := range slices.Backward(d.wires) {
		d.rank[n] = i
	}
	d.sortByRank()
	for d.room >= 0 {
		var layer Layer
		var joined []Node
		for i := 0; i < len(d.wires); i++ {
			joined = append(joined, d.wires[i])
			if i+1 < len(d.wires) && d.wires[i] == d.wires[i+1] {
				layer = append(layer, Atom{Kind: AtomCopy})
				i++
			} else {
				layer = append(layer, Atom{})
			}
		}
		if len(joined) == len(d.wires) {
			return
		}
		d.add(layer)
		d.wires = joined
	}
}

// sortByRank swaps neighbours, as many in one layer as do not overlap.
func (d *decomposer) sortByRank() {
	for d.room >= 0 {
		var layer Layer
		for i := 0; i < len(d.wires); i++ {
			if i+1 < len(d.wires) && d.rank[d.wires[i]] > d.rank[d.wires[i+1]] {
				d.wires[i], d.wires[i+1] = d.wires[i+1], d.wires[i]
				layer = append(layer, Atom{Kind: AtomSwap})
				i++
			} else {
				layer = append(layer, Atom{})
			}
		}
		if len(layer) == len(d.wires) {
			return
		}
		d.add(layer)
	}
}

// expandReady peels every node whose parents are all peeled, and reports whether there was one.
func (d *decomposer) expandReady() bool {
	layer := make(Layer, len(d.wires))
	var below, used []Node
	expanded := false
	for i, n := range d.wires {
		if d.pending[n] > 0 || d.graph.symbols[n].Kind == Input {
			below = append(below, n)
			continue
		}
		layer[i] = Atom{Kind: AtomNode, Node: n}
		below = append(below, d.graph.Children(n)...)
		used = append(used, d.graph.Children(n)...)
		expanded = true
	}
	if expanded {
		for _, n := range used {
			d.pending[n]--
		}
		d.add(layer)
		d.wires = below
	}
	return expanded
}
