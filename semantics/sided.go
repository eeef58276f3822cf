package semantics

import (
	"cmp"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// sided holds what it takes the proponent to achieve a node of their own, and to
// defeat one of the opponent's. Carrying both keeps countermeasures compositional.
type sided struct{ own, opposed float64 }

func (s *scenario) twoSided(values []float64) algebra[sided] {
	m, r := s.Metric, s.Metric.ring
	and := func(a, b sided) sided { return sided{r.Mul(a.own, b.own), r.Add(a.opposed, b.opposed)} }
	or := func(a, b sided) sided { return sided{r.Add(a.own, b.own), r.Mul(a.opposed, b.opposed)} }
	all, anyOf, inTurn := folding(and), folding(or), folding(and)
	if m == MinTimeParallel {
		inTurn = folding(func(a, b sided) sided { return sided{a.own + b.own, min(a.opposed, b.opposed)} })
	}
	never, always := sided{r.Zero, r.One}, sided{r.One, r.Zero}
	return func(g *graph.Graph, n graph.Node) (operation[sided], error) {
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.Step, graph.Input:
			if s.blocked[n] {
				return constant(never), nil
			}
			return constant(sided{values[n], values[n]}), nil
		case graph.And:
			return all, nil
		case graph.Sand:
			return inTurn, nil
		case graph.Or:
			return anyOf, nil
		case graph.AtLeast:
			return func(x []sided) sided { return atLeastSided(semiringOf(r), symbol.N, x) }, nil
		case graph.True:
			return constant(always), nil
		case graph.False:
			return constant(never), nil
		case graph.Counter:
			if m.sort == optimum {
				return func(x []sided) sided { return and(x[0], sided{x[1].opposed, x[1].own}) }, nil
			}
		}
		return nil, errNoMeaning(g, n, "bottom-up "+m.name)
	}
}

func atLeastSided(s Semiring[float64], k int, children []sided) sided {
	own, opposed := make([]float64, len(children)), make([]float64, len(children))
	for i, child := range children {
		own[i], opposed[i] = child.own, child.opposed
	}
	return sided{s.choose(k, own), s.choose(len(children)-k+1, opposed)}
}

// bottomUpWitness returns the steps whose values make up the result, each once however often it is counted.
func (s *scenario) bottomUpWitness(value Value) *Attack {
	g, needed := s.graph, make([]role, s.graph.Len())
	needed[g.Outputs()[0]] = proponent
	attack := &Attack{Value: value}
	for n := g.Len() - 1; n >= 0; n-- {
		if needed[n] != 0 && g.Symbol(n).Kind == graph.Step && !s.blocked[n] {
			attack.Steps = append(attack.Steps, n)
		}
		for _, side := range []role{proponent, opponent} {
			if needed[n]&side != 0 && len(g.Children(n)) > 0 {
				s.markBestChildren(n, side, needed)
			}
		}
	}
	sortByLabel(g, attack.Steps)
	return attack
}

func (s *scenario) markBestChildren(n graph.Node, side role, needed []role) {
	type use struct {
		child graph.Node
		side  role
		value float64
	}
	symbol := s.graph.Symbol(n)
	var uses []use
	for position, child := range s.graph.Children(n) {
		u := use{child, side, s.sides[child].own}
		if symbol.Kind == graph.Counter && position == 1 {
			u.side ^= proponent | opponent
		}
		if u.side == opponent {
			u.value = s.sides[child].opposed
		}
		uses = append(uses, u)
	}
	count := cmp.Or(symbol.N, len(uses))
	if symbol.Kind == graph.Or {
		count = 1
	}
	if side == opponent {
		count = len(uses) - count + 1
	}
	slices.SortStableFunc(uses, func(a, b use) int { return s.Metric.ring.Compare(b.value, a.value) })
	for _, u := range uses[:count] {
		needed[u.child] |= u.side
	}
}

// checkOverflow refuses an output that grew to infinity, which would pass for
// "impossible". A true infinity stays one when every finite value is made 0.
func (s *scenario) checkOverflow(meter *budget.Meter, sides []sided, values []float64) error {
	outputs := s.graph.Outputs()
	if s.Metric.ring.Kind == ring.Custom || !slices.ContainsFunc(outputs, func(n graph.Node) bool { return !finite(sides[n].own) }) {
		return nil
	}
	zeroed := slices.Clone(values)
	for n, v := range zeroed {
		if finite(v) {
			zeroed[n] = 0
		}
	}
	small, err := sweep(meter, s, s.twoSided(zeroed))
	if err == nil && slices.ContainsFunc(outputs, func(n graph.Node) bool { return !finite(sides[n].own) && finite(small[n].own) }) {
		return s.errOverflow()
	}
	return err
}
