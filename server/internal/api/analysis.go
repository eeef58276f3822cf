package api

import (
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"

	"espalier/graph"
	"espalier/internal/sheet"
	"espalier/library"
	"espalier/semantics"
)

// measure is the arguments that choose a metric.
type measure struct {
	metric         *Metric
	interpretation *InterpretationInput
}

// resolve returns nil if there is neither.
func (m measure) resolve(ctx context.Context) (*semantics.Metric, error) {
	switch i := m.interpretation; {
	case i == nil && m.metric == nil:
		return nil, nil
	case i == nil:
		return semantics.MetricNamed(fromEnum[string](*m.metric))
	case m.metric != nil || (i.Text == nil) == (i.Ref == nil):
		return nil, invalidf("give a metric, or an interpretation with exactly one of text and ref")
	case i.Text != nil:
		return caller(ctx).ReadInterpretation(*i.Text)
	default:
		return caller(ctx).Interpretation(ctx, *i.Ref)
	}
}

func newQuery(ctx context.Context, metric measure, scenario *ScenarioInput) (q semantics.Query, err error) {
	s := given(scenario)
	q = semantics.Query{
		Top: given(s.Top), Attribute: given(s.Attribute), UndoneAttribute: given(s.UndoneAttribute),
		Time: s.Time, Block: s.Block, Inputs: each(s.Inputs, (*Value).number),
		Set: each(s.Set, func(o *OverrideInput) semantics.Override {
			return semantics.Override{Step: o.Step, Attribute: given(o.Attribute), Value: o.Value.number()}
		}),
	}
	q.Metric, err = metric.resolve(ctx)
	return q, err
}

// analyse runs an analysis on the model, and presents its result.
func analyse[R, T any](ctx context.Context, m model, metric measure, scenario *ScenarioInput,
	run analysis[R], present func(*graph.Graph, R) T,
) (T, error) {
	return withGraph(ctx, m, func(g *graph.Graph) (none T, _ error) {
		q, err := newQuery(ctx, metric, scenario)
		if err != nil {
			return none, err
		}
		result, err := library.Analyse(ctx, caller(ctx), g, q, run)
		if err != nil {
			return none, err
		}
		return present(g, result), nil
	})
}

func (m model) Evaluate(ctx context.Context, metric *Metric, interpretation *InterpretationInput, semantics *Semantics, scenario *ScenarioInput, method *Method) (*Evaluation, error) {
	return withGraph(ctx, m, func(g *graph.Graph) (*Evaluation, error) {
		q, err := newQuery(ctx, measure{metric, interpretation}, scenario)
		if err != nil {
			return nil, err
		}
		result, err := under(semantics, m.evaluateBy(method, selects(ctx, "witness")))(ctx, g, q)
		if err != nil {
			return nil, err
		}
		return newEvaluation(g, result), nil
	})
}

// selects reports whether the operation asks for a field of the one being resolved.
func selects(ctx context.Context, field string) bool {
	return slices.Contains(graphql.CollectAllFields(ctx), field)
}

type analysis[R any] = func(context.Context, *graph.Graph, semantics.Query) (R, error)

func under[R any](chosen *Semantics, run analysis[R]) analysis[R] {
	return func(ctx context.Context, g *graph.Graph, q semantics.Query) (R, error) {
		q.Semantics = fromEnum[semantics.Semantics](given(chosen))
		return run(ctx, g, q)
	}
}

func (m model) evaluateBy(method *Method, witness bool) analysis[*semantics.Result] {
	return func(ctx context.Context, g *graph.Graph, q semantics.Query) (*semantics.Result, error) {
		q.Method, q.Witness = fromEnum[semantics.Method](given(method)), witness
		return caller(ctx).Evaluate(ctx, m.stored.Ref, g, q)
	}
}

func newEvaluation(g *graph.Graph, r *semantics.Result) *Evaluation {
	if r == nil {
		return nil
	}
	e := &Evaluation{
		Semantics: toEnum[Semantics](r.Semantics), Value: newValue(r.Value), Outputs: newValues(r.Outputs),
		Exact: r.Exact, Lower: newValue(r.Lower), Upper: newValue(r.Upper), Explain: newExplanation(g, r.Explanation),
		Warnings: each(r.Warnings, newWarning),
	}
	if r.Matrix != nil {
		e.Matrix = each(r.Matrix, newValues)
	}
	if r.Witness != nil {
		e.Witness = newAttack(g, *r.Witness)
	}
	return e
}

func newExplanation(g *graph.Graph, e semantics.Explanation) *Explanation {
	return &Explanation{
		Method: toEnum[Method](e.Method), DirectModules: e.DirectModules, Seconds: e.Time.Seconds(),
		Modules: each(e.Modules, func(m semantics.Module) *Module {
			return &Module{
				Gate: optionalNode(g, m.Gate), Method: toEnum[Method](m.Method), Variables: m.Variables, Gates: m.Gates,
				Width: optional(m.Width), Slices: optional(m.Slices), Size: m.Size, Reused: m.Reused,
			}
		}),
	}
}

func (m model) Attacks(ctx context.Context, first int, after *string, by *Metric, interpretation *InterpretationInput, scenario *ScenarioInput) (*AttackConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	list := func(ctx context.Context, g *graph.Graph, q semantics.Query) (*semantics.AttackPage, error) {
		return semantics.MinimalAttacks(ctx, g, q, offset, p.limit())
	}
	return analyse(ctx, m, measure{by, interpretation}, scenario, list, func(g *graph.Graph, page *semantics.AttackPage) *AttackConnection {
		attacks := each(page.Attacks, func(a semantics.Attack) *Attack { return newAttack(g, a) })
		nodes, edges, info := paginate[AttackEdge](p, attacks, countingFrom[*Attack](offset))
		return &AttackConnection{CSV: sheet.Attacks(g, page.Attacks[:len(nodes)]).CSV(), Nodes: nodes, Edges: edges, PageInfo: info, Count: page.Count.String(), Warnings: each(page.Warnings, newWarning)}
	})
}

func newAttack(g *graph.Graph, a semantics.Attack) *Attack {
	return &Attack{Steps: newNodes(g, a.Steps), Value: newValue(a.Value)}
}
