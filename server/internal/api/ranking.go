package api

import (
	"context"

	"espalier/graph"
	"espalier/internal/sheet"
	"espalier/semantics"
)

// gqlgen binds arguments by name, so in NodeValues one hides the package semantics.
type nodeValues = semantics.NodeValues

var evaluateNodes = semantics.EvaluateNodes

func (m model) NodeValues(ctx context.Context, metric *Metric, interpretation *InterpretationInput, semantics *Semantics, scenario *ScenarioInput, first int, after *string) (*NodeValueConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	return analyse(ctx, m, measure{metric, interpretation}, scenario, under(semantics, evaluateNodes), func(g *graph.Graph, r *nodeValues) *NodeValueConnection {
		var valued []graph.Node
		for n, value := range r.Values {
			if value != nil {
				valued = append(valued, graph.Node(n))
			}
		}
		nodes, edges, info := pageOf[NodeValueEdge](p, offset, valued, func(n graph.Node) *NodeValue {
			return &NodeValue{Node: &Node{g, n}, Value: Value{r.Values[n]}}
		})
		return &NodeValueConnection{CSV: sheet.NodeValues(g, window(valued, offset, len(nodes)), r.Values).CSV(), Nodes: nodes, Edges: edges, PageInfo: info, Warnings: each(r.Warnings, newWarning)}
	})
}

func (m model) Importance(ctx context.Context, metric *Metric, interpretation *InterpretationInput, scenario *ScenarioInput, first int, after *string) (*ImportanceConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	return analyse(ctx, m, measure{metric, interpretation}, scenario, semantics.RankSteps, func(g *graph.Graph, r *semantics.Importances) *ImportanceConnection {
		nodes, edges, info := pageOf[ImportanceEdge](p, offset, r.Steps, func(i semantics.Importance) *Importance {
			return &Importance{
				Step: &Node{g, i.Step}, IfBlocked: Value{i.IfBlocked}, IfCertain: Value{i.IfCertain},
				Birnbaum: newValue(i.Birnbaum), Criticality: newValue(i.Criticality), FussellVesely: newValue(i.FussellVesely),
				Diagnosis: newValue(i.Diagnosis), Raw: newValue(i.RAW), Rrw: newValue(i.RRW),
			}
		})
		return &ImportanceConnection{CSV: sheet.Importance(g, window(r.Steps, offset, len(nodes))).CSV(), Nodes: nodes, Edges: edges, PageInfo: info, Value: Value{r.Value}, Warnings: each(r.Warnings, newWarning)}
	})
}

func (m model) ParetoFront(ctx context.Context, metrics []Metric, scenario *ScenarioInput, first int, after *string) (*TradeoffConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	objectives := make([]*semantics.Metric, len(metrics))
	for i, metric := range metrics {
		if objectives[i], err = semantics.MetricNamed(fromEnum[string](metric)); err != nil {
			return nil, err
		}
	}
	front := func(ctx context.Context, g *graph.Graph, q semantics.Query) (*semantics.Front, error) {
		return semantics.ParetoFront(ctx, g, q, objectives...)
	}
	return analyse(ctx, m, measure{}, scenario, front, func(g *graph.Graph, r *semantics.Front) *TradeoffConnection {
		nodes, edges, info := pageOf[TradeoffEdge](p, offset, r.Points, func(t semantics.Tradeoff) *Tradeoff {
			return &Tradeoff{Steps: newNodes(g, t.Steps), Values: newValues(t.Values)}
		})
		return &TradeoffConnection{CSV: sheet.Front(g, objectives, window(r.Points, offset, len(nodes))).CSV(), Nodes: nodes, Edges: edges, PageInfo: info, Warnings: each(r.Warnings, newWarning)}
	})
}

func window[T any](items []T, offset, count int) []T { return items[min(offset, len(items)):][:count] }
