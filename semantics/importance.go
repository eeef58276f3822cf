package semantics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// Importance says how much a tree's value depends on one step.
type Importance struct {
	Step graph.Node
	// IfBlocked is the tree's value without the step, and IfCertain its value once the step is done for free.
	IfBlocked, IfCertain Value
	// These are for [Probability] alone, and nil where they would be 0/0. With P
	// the tree's probability, p the step's, and P0 and P1 the two values above:
	// Birnbaum is P1-P0, Criticality (P1-P0)p/P, FussellVesely (P-P0)/P,
	// RAW P1/P, and RRW P/P0. Diagnosis is the chance of the step given the tree, pP1/P.
	Birnbaum, Criticality, FussellVesely, Diagnosis, RAW, RRW Value
}

// Importances holds the importance of each step that the output reaches, greatest first.
type Importances struct {
	Value    Value
	Steps    []Importance
	Warnings []graph.Warning
}

// RankSteps computes the importance of every step of a tree, propositionally, under an optimum or [Probability].
func RankSteps(ctx context.Context, g *graph.Graph, q Query) (*Importances, error) {
	s, err := newMeasuredScenario(g, q)
	if err != nil {
		return nil, err
	}
	if s.Metric.sort != optimum && s.Metric.sort != chance || s.Semantics == BottomUp {
		return nil, invalidf("importance is propositional, and needs probability or an optimum such as min-cost")
	}
	if err := cmp.Or(s.needTree("importance needs"), s.checkMeaning()); err != nil {
		return nil, err
	}
	// Even a certain step has an importance, so none is folded away.
	w, err := s.weigh(func(graph.Node, ring.Pair) bool { return false })
	if err != nil {
		return nil, err
	}
	result, m := &Importances{Warnings: s.warnings}, s.Metric
	err = q.spend(ctx, func(meter *budget.Meter) error {
		plan := s.compile(meter, w.lowered)
		top := plan.Table(meter, m.ring, w.pairs)[1]
		given, differences := plan.Sensitivities(meter, m.ring, w.pairs)
		result.Value = m.value(top)
		for v, step := range w.nodes {
			if g.Symbol(step).Kind != graph.Step {
				continue
			}
			i := Importance{Step: step, IfBlocked: m.value(given[v][0][1]), IfCertain: m.value(given[v][1][1])}
			if m.sort == chance {
				i.setFactors(top, w.pairs[v][1], given[v], differences[v])
			}
			result.Steps = append(result.Steps, i)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(result.Steps, func(a, b Importance) int {
		if a.Criticality != nil && b.Criticality != nil {
			return cmp.Compare(b.Criticality.(Number), a.Criticality.(Number))
		}
		return m.ring.Compare(float64(a.IfBlocked.(Number)), float64(b.IfBlocked.(Number)))
	})
	return result, nil
}

func (i *Importance) setFactors(top, own float64, given ring.Given, birnbaum float64) {
	ratio := func(a, b float64) Value {
		if math.IsNaN(a / b) {
			return nil
		}
		return Number(a / b)
	}
	blocked, certain := given[0][1], given[1][1]
	i.Birnbaum, i.Criticality = Number(birnbaum), ratio(birnbaum*own, top)
	// P-P0 is p(P1-P0), and the product keeps more digits.
	i.FussellVesely = i.Criticality
	i.Diagnosis, i.RAW, i.RRW = ratio(own*certain, top), ratio(certain, top), ratio(top, blocked)
}
