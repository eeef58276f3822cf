package semantics

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
)

// compareBottomUp proves yes by a normal form or by equal polynomials, and no by finding values that tell the two apart.
func (e *Equivalence) compareBottomUp(meter *budget.Meter, j *sideBySide, m *Metric) error {
	forms := normalForms(meter, j.Graph, m.Obeys(Connectives))
	if a, b := j.outputValues(func(n graph.Node) Value { return Number(forms[n]) }); slices.Equal(a, b) {
		e.conclude(Yes, "they are the same formula but for sharing, grouping and order")
		return nil
	}
	metrics := []*Metric{m}
	switch m {
	case nil:
		metrics = []*Metric{MinCost, Probability, MinTimeParallel, RareEvent, MaxChallenge}
	case Multiset:
		metrics[0] = RareEvent
	}
	const tries = 24
	random := rand.New(rand.NewPCG(1, 2))
	for range tries {
		for _, metric := range metrics {
			if e.Difference = j.probe(meter, metric, random); e.Difference != nil {
				e.conclude(No, "there are values for which their %s differs", metric.name)
				return nil
			}
		}
	}
	if m.Obeys(Distribution) && j.samePolynomials(meter) {
		e.conclude(Yes, "they are the same polynomial, and so agree in every semiring")
	} else {
		e.conclude(Unknown, "they are different formulas, though they agree on the values that were tried")
	}
	return nil
}

// probe evaluates both sides at random values. A metric that has no meaning here shows nothing.
func (j *sideBySide) probe(meter *budget.Meter, m *Metric, random *rand.Rand) *Difference {
	const rounding = 1e-9
	draw := func() float64 {
		if least, most := m.domain.least, m.domain.most; finite(most - least) {
			return least + (most-least)*float64(1+random.IntN(19))/20
		}
		return min(max(0, m.domain.least)+float64(1+random.IntN(20)), m.domain.most)
	}
	d, q := &Difference{Metric: m}, Query{Metric: m, Semantics: BottomUp}
	for range j.Inputs() {
		q.Inputs = append(q.Inputs, draw())
		d.Inputs = append(d.Inputs, Number(q.Inputs[len(q.Inputs)-1]))
	}
	g := j.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		if pair, isStep := j.pairOf[n]; isStep {
			value := draw()
			note.Values, d.Steps = note.Values.With(m.attribute, value), append(d.Steps, Setting{pair, Number(value)})
		}
		return note
	})
	valueOf := tryBottomUp(meter, g, q)
	if valueOf == nil {
		return nil
	}
	d.A, d.B = j.outputValues(valueOf)
	if slices.EqualFunc(d.A, d.B, func(a, b Value) bool { return alike(float64(a.(Number)), float64(b.(Number)), rounding, 0) }) {
		return nil
	}
	return d
}

// tryBottomUp returns nil where the query has no meaning on g.
func tryBottomUp(meter *budget.Meter, g *graph.Graph, q Query) (valueOf func(graph.Node) Value) {
	work := meter.Child()
	defer work.Close()
	s, err := newScenario(g, q)
	if err != nil {
		return nil
	}
	if stopped := budget.Catch(func() { valueOf, err = s.bottomUpValues(work) }); stopped != nil && !errors.Is(stopped, graph.ErrInvalid) {
		budget.Stop(stopped)
	}
	if err != nil {
		return nil
	}
	return valueOf
}

func (j *sideBySide) samePolynomials(meter *budget.Meter) bool {
	var b graph.Builder
	for n := range j.Len() {
		symbol := j.Symbol(n)
		if symbol.Kind == graph.Sand || symbol.Kind == graph.False {
			// Sand can be more than a product, and zero need not annihilate.
			return false
		}
		if symbol.Kind == graph.Step {
			symbol.Name = fmt.Sprint(n)
		}
		b.Add(symbol, graph.Note{Name: fmt.Sprint(n)}, j.Children(n)...)
	}
	numbered, err := b.Build(j.Outputs()...)
	if err != nil {
		return false
	}
	valueOf := tryBottomUp(meter, numbered, Query{Metric: Multiset})
	if valueOf == nil {
		return false
	}
	first, second := j.outputValues(valueOf)
	return slices.EqualFunc(first, second, func(a, b Value) bool { return a.String() == b.String() })
}

// normalForms numbers the nodes so that those with one number are the same
// formula: exactly so or, if regroup is set, but for the grouping and order of children.
func normalForms(meter *budget.Meter, g *graph.Graph, regroup bool) []int {
	type formula struct {
		symbol graph.Symbol
		args   []int
	}
	var formulas []formula
	forms, known := make([]int, g.Len()), map[string]int{}
	for n := range g.Len() {
		f := formula{symbol: g.Symbol(n)}
		if regroup && f.symbol.Kind == graph.AtLeast && f.symbol.N == 1 {
			f.symbol = graph.Symbol{Kind: graph.Or}
		} else if regroup && f.symbol.Kind == graph.AtLeast && f.symbol.N == len(g.Children(n)) {
			f.symbol = graph.Symbol{Kind: graph.And}
		}
		associative := regroup && slices.Contains([]graph.Kind{graph.And, graph.Or, graph.Sand, graph.Xor}, f.symbol.Kind)
		unit := map[graph.Kind]graph.Kind{graph.And: graph.True, graph.Or: graph.False}[f.symbol.Kind]
		for _, child := range g.Children(n) {
			switch below := formulas[forms[child]]; {
			case associative && below.symbol == f.symbol:
				meter.Reserve(32 * int64(len(below.args)))
				f.args = append(f.args, below.args...)
			case !associative || below.symbol.Kind != unit:
				f.args = append(f.args, forms[child])
			}
		}
		if meter.Check(); associative && len(f.args) == 1 {
			forms[n] = f.args[0]
			continue
		}
		if associative && len(f.args) == 0 {
			f.symbol = graph.Symbol{Kind: unit}
		}
		if associative && f.symbol.Kind != graph.Sand || regroup && f.symbol.Kind == graph.AtLeast {
			slices.Sort(f.args)
		}
		key := fmt.Sprint(n)
		if f.symbol.IsGate() {
			key = fmt.Sprintf("%s %q %d %v", f.symbol.Kind, f.symbol.Name, f.symbol.N, f.args)
		}
		if _, seen := known[key]; !seen {
			known[key], formulas = len(formulas), append(formulas, f)
		}
		forms[n] = known[key]
	}
	return forms
}
