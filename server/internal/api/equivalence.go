package api

import (
	"context"

	"espalier/graph"
	"espalier/semantics"
)

func (Query) Equivalent(ctx context.Context, first, second string, chosen *Semantics, metric *Metric, interpretation *InterpretationInput) (*Equivalence, error) {
	m, err := measure{metric, interpretation}.resolve(ctx)
	if err != nil {
		return nil, err
	}
	e, a, b, err := caller(ctx).Equivalent(ctx, first, second, semantics.Comparison{Semantics: fromEnum[semantics.Semantics](given(chosen)), Metric: m})
	if err != nil {
		return nil, err
	}
	pair := func(p semantics.Pairing) *StepPair {
		return &StepPair{A: optionalNode(a, p.A), B: optionalNode(b, p.B)}
	}
	result := &Equivalence{Answer: toEnum[Answer](e.Answer), Reason: e.Reason, Pairs: each(e.Pairs, pair), Warnings: each(e.Warnings, newWarning)}
	if d := e.Difference; d != nil {
		result.Difference = &Difference{
			Metric: d.Metric.Name(), Inputs: newValues(d.Inputs), A: newValues(d.A), B: newValues(d.B),
			Steps: each(d.Steps, func(s semantics.Setting) *StepSetting {
				return &StepSetting{Pair: pair(s.Pairing), Value: Value{s.Value}}
			}),
		}
	}
	return result, nil
}

func optionalNode(g *graph.Graph, n graph.Node) *Node {
	if n < 0 {
		return nil
	}
	return &Node{g, n}
}
