package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"espalier/internal/graphtest"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/circuittest"
	"espalier/semantics/internal/contract"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/ring"
)

const vars = 8

var near = circuittest.Near

func TestSimplifyingKeepsTheFunctions(t *testing.T) {
	before, after := 0, 0
	graphtest.Check(t, 3000, func(r *rand.Rand) {
		c := circuittest.Random(r, 7, r.IntN(2), 1+r.IntN(2))
		simplified := c.Simplified(func() {})
		before, after = before+c.Wires(), after+simplified.Wires()
		assignment := make([]bool, c.Vars)
		for _, other := range []*circuit.Circuit{simplified, c.AndsOnly()} {
			for bits := range 1 << c.Vars {
				for v := range assignment {
					assignment[v] = bits>>v&1 == 1
				}
				want, got := c.Simulate(assignment), other.Simulate(assignment)
				if !slices.EqualFunc(c.Roots, other.Roots, func(a, b circuit.Lit) bool { return want.Of(a) == got.Of(b) }) {
					t.Fatalf("differs at %b", bits)
				}
			}
		}
	})
	if after > before*3/4 {
		t.Errorf("%d wires became %d", before, after)
	}
}

// solvers returns every way to solve a circuit, each forced, and how many were sliced.
func solvers(r *rand.Rand, c *circuit.Circuit) (all map[string]solver, sliced int) {
	meter := circuittest.Meter()
	all = map[string]solver{"plan": Compile(meter, c, Diagrams|Contraction, nil), "plan by contraction": Compile(meter, c, Contraction, nil)}
	construction := dd.NewConstruction(meter, c, c.Order(r.IntN(circuit.Orders)))
	construction.Advance(math.MaxInt32, func() bool { return false })
	all["diagram"] = construction.Finish(meter)
	for name, cells := range map[string]float64{"contraction": 1 << 20, "sliced contraction": 32} {
		if planner := contract.NewPlanner(c, cells); planner != nil {
			if planner.Improve(5000, 1<<16, func() {}); planner.Work() < 1<<17 {
				plan := planner.Plan()
				if _, _, slices := plan.Describe(); slices > 1 {
					sliced++
				}
				all[name] = plan
			}
		}
	}
	return all, sliced
}

func TestEverySolverEqualsEnumeration(t *testing.T) {
	sliced := 0
	graphtest.Check(t, 400, func(r *rand.Rand) {
		c, in := circuittest.Random(r, vars, r.IntN(3), 1+r.IntN(3)), circuittest.Rings[r.IntN(4)]
		pairs := circuittest.Pairs(r, in, vars)
		want := circuittest.Table(c, in, pairs)
		all, count := solvers(r, c)
		for name, s := range all {
			if got := s.Table(circuittest.Meter(), in, pairs); !near(got, want) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
		sliced += count
	})
	if sliced < 20 {
		t.Errorf("only %d plans were sliced", sliced)
	}
}

func TestConditionalsAndWitnessesEqualEnumeration(t *testing.T) {
	graphtest.Check(t, 400, func(r *rand.Rand) {
		c, in := circuittest.Random(r, vars, 0, 1), circuittest.Rings[r.IntN(4)]
		pairs, want := circuittest.Pairs(r, in, vars), []float64{}
		for v := range vars {
			for _, value := range []bool{false, true} {
				held := slices.Clone(pairs)
				held[v] = in.Constant(value)
				want = append(want, circuittest.Table(c, in, held)...)
			}
		}
		best := circuittest.Table(c, in, pairs)[1]
		all, _ := solvers(r, c)
		for name, s := range all {
			var got []float64
			for _, given := range s.Conditionals(circuittest.Meter(), in, pairs) {
				got = slices.Concat(got, given[0][:], given[1][:])
			}
			if !near(got, want) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
			if in != ring.Probability && best != in.Zero {
				witness := s.Witness(circuittest.Meter(), in, pairs, make([]bool, vars), 1)
				if !c.Simulate(witness).Of(c.Roots[0]) || !near([]float64{circuittest.Weight(c, in, pairs, witness)}, []float64{best}) {
					t.Errorf("%s: %v is no witness of %v", name, witness, best)
				}
			}
		}
	})
}

func TestCutDiagramsEncloseTheTruth(t *testing.T) {
	loose := 0
	graphtest.Check(t, 500, func(r *rand.Rand) {
		c, in, meter := circuittest.Random(r, vars, 0, 1), circuittest.Rings[r.IntN(4)], circuittest.Meter()
		pairs := circuittest.Pairs(r, in, vars)
		want := circuittest.Table(c, in, pairs)[1]
		above := func(a, b float64) bool { return in.Above(a, b) && !near([]float64{a}, []float64{b}) }
		bounds := dd.Enclose(meter, c.AndsOnly(), in, pairs, 6+r.IntN(6)).Table(meter, in, pairs)
		if above(bounds[0], want) || above(want, bounds[1]) {
			t.Errorf("%v do not enclose %v", bounds, want)
		}
		if bounds[0] != bounds[1] {
			loose++
		}
		if least, most := Bounds(meter, c, in, pairs); !near([]float64{least, most}, []float64{want, want}) {
			t.Errorf("with no budget the bounds end at %v and %v, not %v", least, most, want)
		}
	})
	if loose < 50 {
		t.Errorf("only %d diagrams were cut", loose)
	}
}
