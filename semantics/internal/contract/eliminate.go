package contract

import (
	"math/rand/v2"
	"slices"
)

// elimination is an order in which to sum out the vertices of a network's graph.
// A gate is two vertices, its conjunction and its value, or one for both.
type elimination struct {
	split bool
	order []int32
	// position holds each vertex's place in the order, and len(order) for one that stays.
	position []int32
	// parent holds, for each place, that of the earliest neighbour left at the time.
	parent []int32
}

func (e *elimination) ends(w wire) (from, to int32) {
	from = 2 * w.from.Node()
	switch {
	case w.gate == 0:
		return from, from
	case e.split:
		return from, 2*w.gate + 1
	}
	return from, 2 * w.gate
}

func (e *elimination) bucketOf(w wire) int32 {
	from, to := e.ends(w)
	return min(e.position[from], e.position[to])
}

// eliminate always takes the vertex whose neighbours lack the fewest edges between
// them, breaking ties at random. It gives up, with nil, at one with more than maxWidth.
func eliminate(nw *network, split bool, random *rand.Rand, maxWidth int, check func()) *elimination {
	count := 2 * nw.circuit.Len()
	e := &elimination{split: split, position: make([]int32, count)}
	g := newFillGraph(nw, e, random)
	var starts []int
	var neighbourhoods []int32
	for len(g.heap) > 0 {
		v := g.pop()
		if len(g.neighbours[v]) > maxWidth {
			return nil
		}
		if len(e.order)&0xff == 0 {
			check()
		}
		e.order, starts = append(e.order, v), append(starts, len(neighbourhoods))
		neighbourhoods = append(neighbourhoods, g.neighbours[v]...)
		g.remove(v)
	}
	for v := range e.position {
		e.position[v] = int32(len(e.order))
	}
	for at, v := range e.order {
		e.position[v] = int32(at)
	}
	starts, e.parent = append(starts, len(neighbourhoods)), make([]int32, len(e.order))
	for at := range e.order {
		e.parent[at] = int32(len(e.order))
		for _, u := range neighbourhoods[starts[at]:starts[at+1]] {
			e.parent[at] = min(e.parent[at], e.position[u])
		}
	}
	return e
}

// fillGraph keeps each vertex's count of missing edges up to date as edges come and go.
type fillGraph struct {
	neighbours [][]int32
	fill       []int32
	marks      []int32
	mark       int32
	tieBreak   []uint16
	keys       []uint64
	heap       []int32
	heapIndex  []int32
	changed    []int32
}

func newFillGraph(nw *network, e *elimination, random *rand.Rand) *fillGraph {
	// A hub would make every update slow, and belongs at the end of the order anyway.
	const hubDegree = 512
	count := len(e.position)
	g := &fillGraph{
		neighbours: make([][]int32, count), fill: make([]int32, count), marks: make([]int32, count),
		tieBreak: make([]uint16, count), keys: make([]uint64, count), heapIndex: slices.Repeat([]int32{none}, count),
	}
	var edges [][2]int32
	degree := make([]int, count)
	connect := func(u, v int32) {
		edges = append(edges, [2]int32{u, v})
		degree[u]++
		degree[v]++
	}
	for _, w := range nw.wires {
		if from, to := e.ends(w); from != to {
			connect(from, to)
		}
	}
	for n := nw.circuit.FirstGate(); n < nw.circuit.Len() && e.split; n++ {
		if nw.whole[n].args > 0 {
			connect(2*n, 2*n+1)
		}
	}
	room := make([]int32, 4*len(edges))
	for v, d := range degree {
		g.neighbours[v], room = room[:0:2*d], room[2*d:]
	}
	for _, edge := range edges {
		if u, v := edge[0], edge[1]; max(degree[u], degree[v]) <= hubDegree {
			g.markNeighbours(u)
			g.addEdge(u, v)
		}
	}
	for v, d := range degree {
		if d > 0 && d <= hubDegree && (v&1 == 1 || !nw.open[v/2]) {
			g.tieBreak[v], g.heapIndex[v] = uint16(random.Uint32()), int32(len(g.heap))
			g.heap = append(g.heap, int32(v))
			g.update(int32(v))
		}
	}
	g.changed = g.changed[:0]
	return g
}

func (g *fillGraph) markNeighbours(u int32) {
	g.mark++
	for _, w := range g.neighbours[u] {
		g.marks[w] = g.mark
	}
}

// addEdge needs the neighbours of u to be marked.
func (g *fillGraph) addEdge(u, v int32) {
	common := int32(0)
	for _, w := range g.neighbours[v] {
		if g.marks[w] == g.mark {
			common++
			g.fill[w]--
			g.changed = append(g.changed, w)
		}
	}
	g.fill[u] += int32(len(g.neighbours[u])) - common
	g.fill[v] += int32(len(g.neighbours[v])) - common
	g.neighbours[u], g.neighbours[v] = append(g.neighbours[u], v), append(g.neighbours[v], u)
	g.marks[v] = g.mark
}

func (g *fillGraph) remove(v int32) {
	around := g.neighbours[v]
	for i, u := range around {
		if g.fill[v] == 0 {
			break
		}
		g.markNeighbours(u)
		for _, w := range around[i+1:] {
			if g.marks[w] != g.mark {
				g.addEdge(u, w)
			}
		}
	}
	for _, u := range around {
		list := g.neighbours[u]
		g.fill[u] -= int32(len(list) - len(around))
		list[slices.Index(list, v)] = list[len(list)-1]
		g.neighbours[u] = list[:len(list)-1]
	}
	for _, u := range append(g.changed, around...) {
		if g.heapIndex[u] != none && g.keys[u] != g.key(u) {
			g.update(u)
		}
	}
	g.changed = g.changed[:0]
}

func (g *fillGraph) key(v int32) uint64 { return uint64(g.fill[v])<<16 | uint64(g.tieBreak[v]) }

func (g *fillGraph) pop() int32 {
	v, last := g.heap[0], g.heap[len(g.heap)-1]
	g.heap = g.heap[:len(g.heap)-1]
	if g.heapIndex[v] = none; last != v {
		g.heapIndex[last] = 0
		g.update(last)
	}
	return v
}

func (g *fillGraph) update(v int32) {
	key, at := g.key(v), int(g.heapIndex[v])
	place := func(u int32, at int) { g.heap[at], g.heapIndex[u] = u, int32(at) }
	for ; at > 0 && g.keys[g.heap[(at-1)/2]] > key; at = (at - 1) / 2 {
		place(g.heap[(at-1)/2], at)
	}
	for child := 2*at + 1; child < len(g.heap); at, child = child, 2*child+1 {
		if child+1 < len(g.heap) && g.keys[g.heap[child+1]] < g.keys[g.heap[child]] {
			child++
		}
		if g.keys[g.heap[child]] >= key {
			break
		}
		place(g.heap[child], at)
	}
	g.keys[v] = key
	place(v, at)
}
