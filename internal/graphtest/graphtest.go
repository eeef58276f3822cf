// Package graphtest makes term graphs for tests: the office tree, and random ones.
package graphtest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"espalier/graph"
)

// The gates that a random graph may hold.
var (
	Monotone = []graph.Kind{graph.And, graph.Or, graph.And, graph.Or, graph.AtLeast}
	Boolean  = append([]graph.Kind{graph.Not, graph.Xor, graph.True, graph.False}, Monotone...)
	AllKinds = append([]graph.Kind{graph.Sand, graph.Counter, graph.Declared}, Boolean...)
)

// Shape bounds a random graph. Its ports are exact, and its other nodes are at most.
type Shape struct {
	Inputs, Outputs int
	Steps, Gates    int
	Kinds           []graph.Kind
}

// Check runs a property on the seeds 0 to count-1, and names the first that fails.
func Check(t *testing.T, count int, property func(r *rand.Rand)) {
	t.Helper()
	var seed uint64
	defer func() {
		if seed < uint64(count) {
			t.Logf("failed at seed %d", seed)
		}
	}()
	for ; seed < uint64(count); seed++ {
		property(rand.New(rand.NewPCG(seed, 0)))
		if t.Failed() {
			return
		}
	}
}

// Must returns value, and panics on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Random returns a named graph with sharing, repeated labels and unreached
// nodes, whose steps have a value for every built-in attribute.
func Random(r *rand.Rand, shape Shape) *graph.Graph {
	var b graph.Builder
	for range shape.Inputs {
		b.Input(graph.Note{})
	}
	for range 1 + r.IntN(shape.Steps) {
		label := fmt.Sprintf("s%d", r.IntN(shape.Steps))
		b.Add(graph.Symbol{Kind: graph.Step, Name: label}, graph.Note{Values: randomValues(r)})
	}
	for range r.IntN(shape.Gates + 1) {
		symbol, arity := randomGate(r, shape.Kinds)
		b.Add(symbol, graph.Note{}, randomNodes(r, b.Len(), arity)...)
	}
	outputs := randomNodes(r, b.Len(), shape.Outputs)
	if len(outputs) > 0 {
		outputs[r.IntN(len(outputs))] = b.Len() - 1
	}
	return Must(b.Build(outputs...)).Named()
}

func randomValues(r *rand.Rand) graph.Values {
	values := graph.Values{}.With("probability", float64(r.IntN(11))/10).With("done", float64(r.IntN(2)))
	for _, attribute := range []string{"cost", "time", "skill", "challenge"} {
		values = values.With(attribute, float64(r.IntN(20)))
	}
	return values
}

func randomGate(r *rand.Rand, kinds []graph.Kind) (graph.Symbol, int) {
	symbol, arity := graph.Symbol{Kind: kinds[r.IntN(len(kinds))]}, 1+r.IntN(4)
	switch symbol.Kind {
	case graph.AtLeast:
		symbol.N = 1 + r.IntN(arity)
	case graph.Xor:
		arity = max(arity, 2)
	case graph.Not:
		arity = 1
	case graph.Counter:
		arity = 2
	case graph.True, graph.False:
		arity = 0
	case graph.Declared:
		arity--
		symbol.Name, symbol.N = fmt.Sprintf("custom%d", arity), arity
	}
	return symbol, arity
}

func randomNodes(r *rand.Rand, below graph.Node, count int) []graph.Node {
	nodes := make([]graph.Node, count)
	for i := range nodes {
		// Leaning towards recent nodes gives depth.
		nodes[i] = graph.Node(max(r.IntN(int(below)), r.IntN(int(below))*r.IntN(2)))
	}
	return nodes
}

// Shuffled returns g with its nodes added in another order.
func Shuffled(r *rand.Rand, g *graph.Graph) *graph.Graph {
	var b graph.Builder
	image := map[graph.Node]graph.Node{}
	var add func(nodes ...graph.Node) []graph.Node
	add = func(nodes ...graph.Node) []graph.Node {
		var added []graph.Node
		for _, n := range nodes {
			if _, done := image[n]; !done {
				children := add(g.Children(n)...)
				image[n] = b.Add(g.Symbol(n), g.Note(n), children...)
			}
			added = append(added, image[n])
		}
		return added
	}
	add(g.Inputs()...)
	for _, n := range r.Perm(int(g.Len())) {
		add(graph.Node(n))
	}
	return Must(b.Build(add(g.Outputs()...)...))
}

// Office returns and(or(D, F), or(F, S)) with F shared, and with costs and probabilities.
func Office() *graph.Graph {
	var b graph.Builder
	step := func(name string, cost, probability float64) graph.Node {
		values := graph.Values{}.With("cost", cost).With("probability", probability)
		return b.Add(graph.Symbol{Kind: graph.Step, Name: name}, graph.Note{Name: name, Values: values})
	}
	d, f, s := step("D", 30, 0.3), step("F", 100, 0.1), step("S", 80, 0.2)
	turnstile := b.Add(graph.Symbol{Kind: graph.Or}, graph.Note{Name: "turnstile"}, d, f)
	door := b.Add(graph.Symbol{Kind: graph.Or}, graph.Note{Name: "door"}, f, s)
	return Must(b.Build(b.Add(graph.Symbol{Kind: graph.And}, graph.Note{Name: "office"}, turnstile, door)))
}

// Describe lists g's nodes by name with all but their places, and its ports, so
// that two named graphs can be compared whatever their numbering.
func Describe(g *graph.Graph) map[string]string {
	names := func(nodes []graph.Node) string {
		var list []string
		for _, n := range nodes {
			list = append(list, g.Note(n).Name)
		}
		return fmt.Sprintf("%q", list)
	}
	description := map[string]string{"ports": names(g.Inputs()) + names(g.Outputs())}
	for n := range g.Len() {
		note := g.Note(n)
		description["node "+note.Name] = fmt.Sprintf("%#v %q %v %s", g.Symbol(n), g.Label(n), note.Values, names(g.Children(n)))
	}
	return description
}
