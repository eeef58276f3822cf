package semantics_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

var (
	must = graphtest.Must[*graph.Graph]
	inf  = math.Inf(1)

	reals      = semantics.Semiring[float64]{One: 1, Add: plus, Multiply: times}
	minPlus    = semantics.Semiring[float64]{Zero: inf, Add: math.Min, Multiply: plus}
	minMax     = semantics.Semiring[float64]{Zero: inf, Add: math.Min, Multiply: math.Max}
	maxProduct = semantics.Semiring[float64]{One: 1, Add: math.Max, Multiply: times}

	// semirings restates the table of metrics apart from the code under test.
	semirings = map[*semantics.Metric]semantics.Semiring[float64]{
		semantics.MinCost: minPlus, semantics.MinTimeSequential: minPlus,
		semantics.MinTimeParallel: minMax, semantics.MinSkill: minMax,
		semantics.MaxProbability: maxProduct, semantics.RareEvent: reals,
		semantics.MaxChallenge: {Add: math.Max, Multiply: math.Max},
	}
	optima = []*semantics.Metric{
		semantics.MinCost, semantics.MinTimeSequential, semantics.MinTimeParallel, semantics.MinSkill, semantics.MaxProbability,
	}
)

func plus(a, b float64) float64  { return a + b }
func times(a, b float64) float64 { return a * b }

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-12*math.Min(math.Abs(a), math.Abs(b))
}

func nearAll(a, b []float64) bool { return slices.EqualFunc(a, b, near) }

func valueOf(g *graph.Graph, n graph.Node, attribute string) float64 {
	value, found := g.Note(n).Values.Get(attribute)
	if !found {
		panic("no " + attribute)
	}
	return value
}

func reading(attribute string) func(*graph.Graph, graph.Node) (float64, error) {
	return func(g *graph.Graph, n graph.Node) (float64, error) { return valueOf(g, n, attribute), nil }
}

type weights = func(*graph.Graph, graph.Node) (float64, float64, error)

func stochasticOf(m *semantics.Metric) (semantics.Semiring[float64], weights) {
	s, absorbing := semirings[m]
	if !absorbing {
		s = reals
	}
	return s, func(g *graph.Graph, n graph.Node) (float64, float64, error) {
		v := valueOf(g, n, m.Attribute())
		if absorbing {
			return s.One, v, nil
		}
		return 1 - v, v, nil
	}
}

func evaluate(g *graph.Graph, q semantics.Query) *semantics.Result {
	return graphtest.Must(semantics.Evaluate(context.Background(), g, q))
}

func number(v semantics.Value) float64 {
	if truth, isTruth := v.(semantics.Truth); isTruth {
		return map[semantics.Truth]float64{true: 1}[truth]
	}
	return float64(v.(semantics.Number))
}

// numbers flattens whichever field of a result is set.
func numbers(r *semantics.Result) []float64 {
	var flat []float64
	for _, v := range slices.Concat(r.Outputs, slices.Concat(r.Matrix...), []semantics.Value{r.Value}) {
		if v != nil {
			flat = append(flat, number(v))
		}
	}
	return flat
}

// reported drops the entry that a tree's result leaves out.
func reported[T any](g *graph.Graph, entries []T) []T {
	if len(g.Inputs()) == 0 && len(g.Outputs()) == 1 {
		return entries[1:]
	}
	return entries
}

func randomComponent(r *rand.Rand, kinds []graph.Kind) *graph.Graph {
	shape := graphtest.Shape{Outputs: 1, Steps: 8, Gates: 14, Kinds: kinds}
	if r.IntN(2) == 0 {
		shape.Inputs, shape.Outputs = r.IntN(3), r.IntN(4)
	}
	return graphtest.Random(r, shape)
}

func stepsOf(g *graph.Graph) []graph.Node {
	var steps []graph.Node
	for n := range g.Len() {
		if g.Symbol(n).Kind == graph.Step {
			steps = append(steps, n)
		}
	}
	return steps
}

// simulate returns the matrix row that the attack gives in a column. Bit i of attack is step i.
func simulate(g *graph.Graph, column, attack int) int {
	on := make([]bool, g.Len())
	for port, n := range g.Inputs() {
		on[n] = column>>(len(g.Inputs())-1-port)&1 == 1
	}
	for i, n := range stepsOf(g) {
		on[n] = attack>>i&1 == 1
	}
	for n := range g.Len() {
		children, count := g.Children(n), 0
		for _, child := range children {
			if on[child] {
				count++
			}
		}
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.And, graph.Sand, graph.True:
			on[n] = count == len(children)
		case graph.Or:
			on[n] = count > 0
		case graph.AtLeast:
			on[n] = count >= symbol.N
		case graph.Not:
			on[n] = count == 0
		case graph.Xor:
			on[n] = count%2 == 1
		case graph.Counter:
			on[n] = on[children[0]] && !on[children[1]]
		}
	}
	row := 0
	for _, n := range g.Outputs() {
		row *= 2
		if on[n] {
			row++
		}
	}
	return row
}

// attacksByEntry lists every attack under the matrix entry to which it leads.
func attacksByEntry(g *graph.Graph) [][]int {
	columns := 1 << len(g.Inputs())
	entries := make([][]int, columns<<len(g.Outputs()))
	for column := range columns {
		for attack := range 1 << len(stepsOf(g)) {
			at := simulate(g, column, attack)*columns + column
			entries[at] = append(entries[at], attack)
		}
	}
	return entries
}

func enumerate(g *graph.Graph, s semantics.Semiring[float64], weigh weights) []float64 {
	var entries []float64
	for _, attacks := range attacksByEntry(g) {
		sum := s.Zero
		for _, attack := range attacks {
			product := s.One
			for i, n := range stepsOf(g) {
				undone, done, _ := weigh(g, n)
				product = s.Multiply(product, []float64{undone, done}[attack>>i&1])
			}
			sum = s.Add(sum, product)
		}
		entries = append(entries, sum)
	}
	return entries
}

func minimalOf(attacks []int) []int {
	return slices.DeleteFunc(slices.Clone(attacks), func(a int) bool {
		return slices.ContainsFunc(attacks, func(b int) bool { return b != a && a&b == b })
	})
}

func maskOf(g *graph.Graph, steps []graph.Node) int {
	mask := 0
	for _, n := range steps {
		mask |= 1 << slices.Index(stepsOf(g), n)
	}
	return mask
}

func productOf(g *graph.Graph, m *semantics.Metric, attack int) float64 {
	s := semirings[m]
	product := s.One
	for i, n := range stepsOf(g) {
		if attack>>i&1 == 1 {
			product = s.Multiply(product, valueOf(g, n, m.Attribute()))
		}
	}
	return product
}
