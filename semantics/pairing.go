package semantics

import (
	"maps"
	"slices"

	"espalier/graph"
)

// Pairing says which step of one graph is taken for which of another. Either is -1 for a step that has no partner.
type Pairing struct{ A, B graph.Node }

// PairSteps pairs the steps that outputs reach, by label. Where several bear one
// label, those with the same path go together, and the rest in the order in which
// a walk from the outputs meets them. Between isomorphic graphs that order alone decides.
func PairSteps(a, b *graph.Graph) []Pairing {
	left, right := stepsByLabel(a), stepsByLabel(b)
	byPath := a.Hash() != b.Hash()
	var pairs []Pairing
	for _, label := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(left)), maps.Keys(right))))) {
		named, taken := map[string]graph.Node{}, map[graph.Node]bool{}
		for _, n := range right[label] {
			named[b.Note(n).Name] = n
		}
		var waiting []graph.Node
		for _, n := range left[label] {
			if partner, found := named[a.Note(n).Name]; found && byPath && !taken[partner] {
				pairs, taken[partner] = append(pairs, Pairing{n, partner}), true
			} else {
				waiting = append(waiting, n)
			}
		}
		for _, partner := range right[label] {
			switch {
			case taken[partner]:
			case len(waiting) == 0:
				pairs = append(pairs, Pairing{-1, partner})
			default:
				pairs, waiting = append(pairs, Pairing{waiting[0], partner}), waiting[1:]
			}
		}
		for _, n := range waiting {
			pairs = append(pairs, Pairing{n, -1})
		}
	}
	return pairs
}

func stepsByLabel(g *graph.Graph) map[string][]graph.Node {
	steps, seen := map[string][]graph.Node{}, make([]bool, g.Len())
	stack := slices.Clone(g.Outputs())
	for slices.Reverse(stack); len(stack) > 0; {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n] {
			continue
		}
		if seen[n] = true; g.Symbol(n).Kind == graph.Step {
			steps[g.Label(n)] = append(steps[g.Label(n)], n)
		}
		for _, child := range slices.Backward(g.Children(n)) {
			stack = append(stack, child)
		}
	}
	return steps
}

// sideBySide is two graphs as one, over shared inputs and steps. Its outputs are the first's and then the second's.
type sideBySide struct {
	*graph.Graph
	ports int
	// pairOf holds, for each shared step, the first pairing that it stands for.
	pairOf map[graph.Node]Pairing
	// images holds where the reached nodes of each graph went.
	images [2][]graph.Node
}

// join gives the pairings that have the same key one step.
func join(a, b *graph.Graph, pairs []Pairing, key func(i int) int) (*sideBySide, error) {
	var builder graph.Builder
	j := &sideBySide{ports: len(a.Outputs()), pairOf: map[graph.Node]Pairing{}, images: [2][]graph.Node{make([]graph.Node, a.Len()), make([]graph.Node, b.Len())}}
	for port, n := range a.Inputs() {
		j.images[0][n] = builder.Input(graph.Note{Name: a.Note(n).Name})
		j.images[1][b.Inputs()[port]] = j.images[0][n]
	}
	shared, graphs := map[int]graph.Node{}, [2]*graph.Graph{a, b}
	for i, pair := range pairs {
		for side, n := range [2]graph.Node{pair.A, pair.B} {
			if n < 0 {
				continue
			}
			if _, made := shared[key(i)]; !made {
				shared[key(i)] = builder.Add(graphs[side].Symbol(n), graph.Note{})
				j.pairOf[shared[key(i)]] = pair
			}
			j.images[side][n] = shared[key(i)]
		}
	}
	var outputs []graph.Node
	for side, g := range graphs {
		image := j.images[side]
		mapped := func(nodes []graph.Node) (images []graph.Node) {
			for _, n := range nodes {
				images = append(images, image[n])
			}
			return images
		}
		for n, reached := range g.Reached() {
			if n := graph.Node(n); reached && g.Symbol(n).IsGate() {
				image[n] = builder.Add(g.Symbol(n), graph.Note{Name: g.Note(n).Name}, mapped(g.Children(n))...)
			}
		}
		outputs = append(outputs, mapped(g.Outputs())...)
	}
	var err error
	j.Graph, err = builder.Build(outputs...)
	return j, err
}
