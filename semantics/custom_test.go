package semantics_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

// Dependencies is a channel category of one's own: a channel says, for each output, on which inputs and steps it depends.
type Dependencies struct{}

type Dependency struct {
	Inputs  int
	Outputs [][]any // an int is an input, and a string a step
}

func (Dependencies) Identity(wires int) Dependency { return Dependency{wires, [][]any{{0}}[:wires]} }
func (Dependencies) Copy() Dependency              { return Dependency{1, [][]any{{0}, {0}}} }
func (Dependencies) Delete() Dependency            { return Dependency{1, nil} }
func (Dependencies) Swap() Dependency              { return Dependency{2, [][]any{{1}, {0}}} }

func (Dependencies) Sequence(f, g Dependency) (Dependency, error) {
	return Dependency{f.Inputs, g.substitute(func(input int) []any { return f.Outputs[input] })}, nil
}

func (Dependencies) Parallel(f, g Dependency) (Dependency, error) {
	shifted := g.substitute(func(input int) []any { return []any{f.Inputs + input} })
	return Dependency{f.Inputs + g.Inputs, slices.Concat(f.Outputs, shifted)}, nil
}

func (d Dependency) substitute(input func(int) []any) [][]any {
	outputs := make([][]any, len(d.Outputs))
	for port, causes := range d.Outputs {
		for _, cause := range causes {
			if i, isInput := cause.(int); isInput {
				outputs[port] = append(outputs[port], input(i)...)
			} else {
				outputs[port] = append(outputs[port], cause)
			}
		}
	}
	return outputs
}

func ExampleCategory() {
	interpret := func(g *graph.Graph, n graph.Node) (Dependency, error) {
		if g.Symbol(n).Kind == graph.Step {
			return Dependency{0, [][]any{{g.Label(n)}}}, nil
		}
		return Dependency{2, [][]any{{0, 1}}}, nil
	}
	office, _ := semantics.Apply(Dependencies{}, interpret, graphtest.Office())
	fmt.Println(office.Outputs)
	// Output: [[D F F S]]
}

func TestMatricesEqualTheFunctor(t *testing.T) {
	graphtest.Check(t, 200, func(r *rand.Rand) {
		base := []*semantics.Metric{semantics.Probability, semantics.MinCost}[r.IntN(2)]
		g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(2), Outputs: 1 + r.IntN(2), Steps: 3, Gates: 5, Kinds: []graph.Kind{graph.Declared, graph.Or, graph.And}})
		shapes := []semantics.Noise{{Symbol: graph.Symbol{Kind: graph.Or}, Children: 2}, {Symbol: graph.Symbol{Kind: graph.Step, Name: "s0"}}}
		for arity := range 4 {
			shapes = append(shapes, semantics.Noise{Symbol: graph.Symbol{Kind: graph.Declared, Name: fmt.Sprint("custom", arity), N: arity}, Children: arity})
		}
		for i := range shapes {
			for range 1 << shapes[i].Children {
				p := float64(r.IntN(5)) / 4
				column := []float64{1 - p, p}
				if base == semantics.MinCost {
					column = []float64{math.Max(0, 1/(1-p)-2), math.Max(0, 1/p-2)}
				}
				shapes[i].False, shapes[i].True = append(shapes[i].False, column[0]), append(shapes[i].True, column[1])
			}
		}
		s, weigh := stochasticOf(base)
		category := semantics.Matrices[float64]{Semiring: s}
		whole := graphtest.Must(semantics.Apply(category, func(g *graph.Graph, n graph.Node) (semantics.Matrix[float64], error) {
			for _, noise := range shapes {
				if m := (semantics.Matrix[float64]{Inputs: noise.Children, Outputs: 1}); noise.Symbol == g.Symbol(n) && noise.Children == len(g.Children(n)) {
					for x := range noise.True {
						m.Columns = append(m.Columns, []semantics.Entry[float64]{{Row: 0, Value: noise.False[x]}, {Row: 1, Value: noise.True[x]}})
					}
					return m, nil
				}
			}
			return s.Stochastic(weigh)(g, n)
		}, g))
		q := semantics.Query{Metric: graphtest.Must(semantics.MatrixMetric("noisy", base, shapes...))}
		for _, q.Method = range []semantics.Method{semantics.Diagram, semantics.Contraction} {
			if got, want := numbers(evaluate(g, q)), reported(g, slices.Concat(category.Rows(whole)...)); !nearAll(got, want) {
				t.Errorf("%s: got %v, want %v", q.Method, got, want)
			}
		}
	})
}

func TestASemiringAbsorbsOrNotByItsValues(t *testing.T) {
	largest := graphtest.Must(semantics.SemiringMetric("largest", "cost", maxProduct, 0, inf))
	var b graph.Builder
	x, y := stepWith(&b, "x", "cost", 2), stepWith(&b, "y", "cost", 3)
	// Over all attacks the answer would be 6, for {x, y}, which is not minimal.
	if got := number(evaluate(must(b.Build(gate(&b, graph.Or, x, y))), semantics.Query{Metric: largest}).Value); got != 3 {
		t.Errorf("got %v, want 3", got)
	}
}
