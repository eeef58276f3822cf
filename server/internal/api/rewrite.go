package api

import (
	"context"

	"espalier/graph"
	"espalier/library"
	"espalier/rewrite"
	"espalier/semantics"
)

func (u *UserRuleInput) sides() *library.RuleSides {
	if u == nil {
		return nil
	}
	return &library.RuleSides{Left: u.Left, Right: u.Right}
}

func (input PreviewRewriteInput) rewriting(ctx context.Context) (r library.Rewriting, err error) {
	r = library.Rewriting{Sides: input.UserRule.sides(), Request: rewrite.Request{
		Rule: fromEnum[rewrite.Rule](given(input.Rule)), At: given(input.At), With: input.With, Strategy: fromEnum[rewrite.Strategy](given(input.Strategy)),
		Keep: fromEnum[semantics.Semantics](given(input.Keep)), AllowChange: given(input.AllowChange),
	}}
	shape := r.Request
	if r.Sides != nil {
		shape.UserRule = new(rewrite.UserRule)
	}
	if err := shape.Check(); err != nil {
		return r, invalidf("%v", err)
	}
	r.Metric, err = measure{input.Metric, input.Interpretation}.resolve(ctx)
	return r, err
}

func (Mutation) Rewrite(ctx context.Context, input RewriteInput) (*RewritePayload, error) {
	r, err := PreviewRewriteInput{
		Rule: input.Rule, UserRule: input.UserRule, At: input.At, With: input.With, Strategy: input.Strategy,
		Keep: input.Keep, AllowChange: input.AllowChange, Metric: input.Metric, Interpretation: input.Interpretation,
	}.rewriting(ctx)
	if err != nil {
		return nil, err
	}
	target := newTarget(input, given(input.Component), input.Parent, input.Message, input.Branch, input.IdempotencyKey)
	v, applications, err := caller(ctx).CommitRewrite(ctx, input.Ref, r, target)
	version, err := newVersion(v, err)
	return &RewritePayload{Version: version, Applications: each(applications, newRuleApplication)}, err
}

func newRuleApplication(a rewrite.Application) *RuleApplication {
	return &RuleApplication{Rule: toEnum[Rule](a.Rule), At: a.At, With: a.With}
}

func (v *Version) Applications(ctx context.Context) ([]*RuleApplication, error) {
	recipe, err := v.recipe(ctx)
	if err != nil {
		return nil, err
	}
	applications, err := library.ApplicationsOf(recipe)
	return each(applications, newRuleApplication), err
}

func (v *Version) Replay(ctx context.Context) (*Draft, error) {
	return newDraft(caller(ctx).Replay(ctx, v.stored))
}

func (m model) PreviewRewrite(ctx context.Context, input PreviewRewriteInput) (*RewritePreview, error) {
	r, err := input.rewriting(ctx)
	if err != nil {
		return nil, err
	}
	return withGraph(ctx, m, func(g *graph.Graph) (*RewritePreview, error) {
		p, err := library.Rewrite(ctx, caller(ctx), g, r, rewrite.Try)
		if err != nil {
			return nil, err
		}
		result, err := newDraft(&library.Draft{Graph: p.Graph.Canonical(), Uses: m.stored.Uses}, nil)
		verdicts := each(p.Verdicts, func(v rewrite.Verdict) *Verdict { return newVerdict(v, g, p.Graph) })
		return &RewritePreview{Result: result, Applications: each(p.Applications, newRuleApplication), Verdicts: verdicts, Allowed: p.Allowed}, err
	})
}

func newVerdict(v rewrite.Verdict, before, after *graph.Graph) *Verdict {
	return &Verdict{Semantics: toEnum[Semantics](v.Semantics), Outcome: toEnum[Outcome](v.Outcome), Reason: v.Reason, Values: newEffects(v.Values, before, after)}
}

func newEffects(effects []rewrite.Effect, before, after *graph.Graph) []*Effect {
	return each(effects, func(e rewrite.Effect) *Effect {
		return &Effect{
			Metric: e.Metric.Name(), Semantics: toEnum[Semantics](e.Semantics),
			Before: newEvaluation(before, e.Before), After: newEvaluation(after, e.After), Problem: optional(e.Problem),
		}
	})
}

func (Query) RuleVerdicts(ctx context.Context, userRule UserRuleInput, metric *Metric, interpretation *InterpretationInput) ([]*Verdict, error) {
	m, err := measure{metric, interpretation}.resolve(ctx)
	if err != nil {
		return nil, err
	}
	return library.Rewrite(ctx, caller(ctx), nil, library.Rewriting{Sides: userRule.sides()}, func(ctx context.Context, _ *graph.Graph, r rewrite.Request) ([]*Verdict, error) {
		verdicts, err := r.UserRule.Verdicts(ctx, m, r.Budget)
		return each(verdicts, func(v rewrite.Verdict) *Verdict { return newVerdict(v, nil, nil) }), err
	})
}

func (m model) Matches(ctx context.Context, rule *Rule, userRule *UserRuleInput, at *string, first int, after *string) (*MatchConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	r := library.Rewriting{Sides: userRule.sides(), Request: rewrite.Request{Rule: fromEnum[rewrite.Rule](given(rule)), At: given(at)}}
	return withGraph(ctx, m, func(g *graph.Graph) (*MatchConnection, error) {
		matches, err := library.Rewrite(ctx, caller(ctx), g, r, rewrite.Matches)
		nodes, edges, info := pageOf[MatchEdge](p, offset, matches, func(m rewrite.Match) *Match {
			return &Match{Rule: toEnum[Rule](m.Rule), At: m.At, With: m.With, Keeps: each(m.Keeps, toEnum[Semantics, semantics.Semantics])}
		})
		return &MatchConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
	})
}

func (m model) Check(ctx context.Context) ([]*Warning, error) {
	review := func(ctx context.Context, g *graph.Graph, q semantics.Query) ([]graph.Warning, error) {
		return rewrite.Review(ctx, g, q.Budget)
	}
	return analyse(ctx, m, measure{}, nil, review, func(_ *graph.Graph, warnings []graph.Warning) []*Warning { return each(warnings, newWarning) })
}
