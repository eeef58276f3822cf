package engine

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Conditionals implements solver.
func (p *Plan) Conditionals(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) []ring.Given {
	given, _ := p.Sensitivities(meter, r, vars)
	return given
}

// Sensitivities returns the conditionals and, for probabilities, the difference
// that each variable makes. Differences are multiplied down through the modules,
// because subtracting at the top would lose those that are small.
func (p *Plan) Sensitivities(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) ([]ring.Given, []float64) {
	work := meter.Child()
	defer work.Close()
	c, pairs := p.circuit, p.weigh(work, r, vars)
	given, differences := budget.Make[ring.Given](work, int(c.Len())), budget.Make[float64](work, int(c.Len()))
	root := c.Roots[0]
	for n := range c.FirstGate() {
		given[n] = ring.Given{pairs.of(root), pairs.of(root)}
	}
	given[root.Node()], differences[root.Node()] = ring.Given{r.Constant(root.Negated()), r.Constant(!root.Negated())}, sign(root)
	for _, m := range slices.Backward(p.modules) {
		outer, scale := given[m.Node], differences[m.Node]
		if m.Core == nil {
			inner, own := pairs.gateSensitivities(work, r, c, m.Node)
			for i, arg := range c.Args(m.Node) {
				if arg.Negated() {
					inner[i] = ring.Given{inner[i][1], inner[i][0]}
				}
				given[arg.Node()], differences[arg.Node()] = r.Through(outer, inner[i]), scale*own[i]*sign(arg)
			}
			continue
		}
		inner, own := coreSensitivities(work, r, p.parts[m.Core].solver, atLeaves(m.Core, pairs))
		for v, n := range m.Core.Leaves {
			given[n], differences[n] = r.Through(outer, inner[v]), scale*own[v]
		}
	}
	return given[1:c.FirstGate()], differences[1:c.FirstGate()]
}

func sign(l circuit.Lit) float64 { return float64(1 - 2*bit(l.Negated())) }

func coreSensitivities(meter *budget.Meter, r *ring.Ring, s solver, vars []ring.Pair) ([]ring.Given, []float64) {
	if nested, ok := s.(*Plan); ok {
		return nested.Sensitivities(meter, r, vars)
	}
	given := s.Conditionals(meter, r, vars)
	return given, differencesOf(given)
}

// differencesOf subtracts on whichever side is smaller, which loses the fewest digits.
func differencesOf(given []ring.Given) []float64 {
	differences := make([]float64, len(given))
	for v, g := range given {
		if differences[v] = g[1][1] - g[0][1]; g[0][0]+g[1][0] < g[0][1]+g[1][1] {
			differences[v] = g[0][0] - g[1][0]
		}
	}
	return differences
}

// gateSensitivities does the same for the arguments of an independent gate, from those before and after each.
func (pairs nodePairs) gateSensitivities(meter *budget.Meter, r *ring.Ring, c *circuit.Circuit, n int32) ([]ring.Given, []float64) {
	args := pairs.ofAll(c.Args(n))
	given := make([]ring.Given, len(args))
	if c.Op(n) == circuit.AtLeast {
		thresholdConditionals(meter, r, c.Threshold(n), args, given)
		return given, differencesOf(given)
	}
	join, before := r.And, r.Constant(true)
	if c.Op(n) == circuit.Xor {
		join, before = r.Xor, r.Constant(false)
	}
	after := slices.Repeat([]ring.Pair{before}, len(args)+1)
	for i, arg := range slices.Backward(args) {
		after[i] = join(arg, after[i+1])
	}
	for i, arg := range args {
		others := join(before, after[i+1])
		given[i], before = ring.Given{join(r.Constant(false), others), join(r.Constant(true), others)}, join(before, arg)
	}
	return given, differencesOf(given)
}

func thresholdConditionals(meter *budget.Meter, r *ring.Ring, k int, args []ring.Pair, given []ring.Given) {
	// after[i][j] is the pair of "j or more of the arguments from i on".
	cells := budget.Make[ring.Pair](meter, (len(args)+1)*(k+1))
	defer budget.Free(meter, cells)
	after := slices.Collect(slices.Chunk(cells, k+1))
	for i := len(args); i >= 0; i-- {
		for j := range after[i] {
			if after[i][j] = r.Constant(j == 0); j > 0 && i < len(args) {
				after[i][j] = r.Choose(args[i], after[i+1][j-1], after[i+1][j])
			}
		}
	}
	// needed[j] is the weight of the arguments before i leaving j to be found.
	needed := slices.Repeat([]float64{r.Zero}, k+1)
	needed[k] = r.One
	for i, arg := range args {
		meter.Check()
		given[i] = ring.Given{{r.Zero, r.Zero}, {r.Zero, r.Zero}}
		next := slices.Repeat([]float64{r.Zero}, k+1)
		for j, weight := range needed {
			for value := range 2 {
				left := max(0, j-value)
				given[i][value] = r.Sum(given[i][value], r.Scale(weight, after[i+1][left]))
				next[left] = r.Add(next[left], r.Mul(weight, arg[value]))
			}
		}
		needed = next
	}
}
