package semantics

import (
	"context"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/family"
)

// Tradeoff is a minimal attack with its value under each of several metrics.
type Tradeoff struct {
	Steps  []graph.Node
	Values []Value
}

// Front holds an attack for each combination of values that no attack betters,
// best first under the first metric. Values within rounding of each other count as equal.
type Front struct {
	Points   []Tradeoff
	Warnings []graph.Warning
}

// ParetoFront weighs a tree's attacks by two or more optima at once, which take the
// place of the query's metric. [Probability] stands for [MaxProbability], an attack's own chance.
func ParetoFront(ctx context.Context, g *graph.Graph, q Query, metrics ...*Metric) (*Front, error) {
	if len(metrics) < 2 {
		return nil, invalidf("a Pareto front needs two or more metrics")
	}
	if q.Attribute != "" || slices.ContainsFunc(q.Set, func(o Override) bool { return o.Attribute == "" }) {
		return nil, invalidf("each metric of a Pareto front reads its own attribute, so an override must name the one that it sets")
	}
	q.Metric = nil
	s, err := newAttackScenario(g, q)
	if err != nil {
		return nil, err
	}
	objectives := make([]family.Objective, len(metrics))
	var read []string
	for i, m := range metrics {
		if m == Probability {
			m = MaxProbability
		}
		if m.sort != optimum || m.matrices != nil {
			return nil, invalidf("%s is not an optimum, and cannot be part of a Pareto front", m.name)
		}
		each := *s
		read = append(read, m.attribute)
		each.Metric, each.Attribute, objectives[i].Ring = m, m.attribute, m.ring
		if objectives[i].Values, err = each.proponentValues(); err != nil {
			return nil, err
		}
	}
	s.warnOfUnread(read...)
	front := &Front{Warnings: s.warnings}
	err = q.spend(ctx, func(meter *budget.Meter) error {
		m, err := s.minimalFamilies(meter)
		if err != nil {
			return err
		}
		for i := range objectives {
			objectives[i].Values = byVariable(m.lowered, objectives[i].Values)
		}
		for _, point := range m.forest.Front(meter, m.entries[1], objectives) {
			front.Points = append(front.Points, Tradeoff{m.steps(s.graph, point.Vars()), MinCost.values(point.Values)})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return front, nil
}
