package library

import (
	"context"

	"espalier/format"
	"espalier/graph"
	"espalier/rewrite"
	"espalier/semantics"
	"espalier/store"
)

// RuleSides is a user's rule as two refs or expressions.
type RuleSides struct {
	Left  string `json:"left"`
	Right string `json:"right"`
}

// Rewriting is a request in which a user's rule is still text.
type Rewriting struct {
	rewrite.Request
	Sides *RuleSides
}

// prepare reads the user's rule and sets the limits. It returns the rule's sides with their refs pinned, and the versions that they use.
func (c *Caller) prepare(ctx context.Context, r Rewriting) (_ Rewriting, used []store.Version, _ error) {
	r.MaxNodes, r.Budget = c.service.limits.Reading.Nodes, c.service.limits.Evaluation
	if r.Sides == nil {
		return r, nil, nil
	}
	left, right, err := c.draftPair(ctx, r.Sides.Left, r.Sides.Right)
	if err != nil {
		return r, nil, err
	}
	r.Sides = &RuleSides{left.Recipe.Text, right.Recipe.Text}
	r.UserRule, err = rewrite.NewUserRule(left.Graph, right.Graph)
	return r, append(left.used, right.used...), err
}

func (c *Caller) draftPair(ctx context.Context, first, second string) (a, b *Draft, err error) {
	if a, err = c.draftOperand(ctx, first); err == nil {
		b, err = c.draftOperand(ctx, second)
	}
	return a, b, err
}

// draftOperand reads an expression, but takes a lone ref as it is, so that its paths get no prefix.
func (c *Caller) draftOperand(ctx context.Context, text string) (*Draft, error) {
	if _, err := parseRef(text); err != nil {
		return c.DraftText(ctx, text, format.Expression)
	}
	v, g, err := c.load(ctx, text)
	return &Draft{Graph: g, used: []store.Version{v}, Recipe: store.Recipe{Text: v.String()}}, err
}

// Rewrite runs something of the package rewrite, such as [rewrite.Try], in its turn and within the service's limits.
func Rewrite[T any](ctx context.Context, c *Caller, g *graph.Graph, r Rewriting, work func(context.Context, *graph.Graph, rewrite.Request) (T, error)) (T, error) {
	r, _, err := c.prepare(ctx, r)
	if err != nil {
		var none T
		return none, err
	}
	return timed(ctx, c, func(ctx context.Context) (T, error) { return work(ctx, g, r.Request) })
}

// CommitRewrite stores a rewritten version. Without a component in the target it
// goes on top of the original, which must be the head, and then a rewrite that
// finds nothing to do stores nothing and returns the original.
func (c *Caller) CommitRewrite(ctx context.Context, ref string, r Rewriting, target Target) (store.Version, []rewrite.Application, error) {
	from, g, err := c.load(ctx, ref)
	if err != nil {
		return from, nil, err
	}
	inPlace := target.Component == "" || target.Component == from.Component
	if inPlace {
		target = onTopOf(from, ref, target)
	}
	if v, found, err := c.earlier(ctx, target); found || err != nil {
		if err != nil {
			return v, nil, err
		}
		recipe, err := c.Recipe(ctx, v)
		if err != nil {
			return v, nil, err
		}
		applications, err := ApplicationsOf(recipe)
		return v, applications, err
	}
	r, ruleSides, err := c.prepare(ctx, r)
	if err != nil {
		return from, nil, err
	}
	result, err := timed(ctx, c, func(ctx context.Context) (*rewrite.Result, error) { return rewrite.Apply(ctx, g, r.Request) })
	if err != nil || inPlace && len(result.Applications) == 0 {
		return from, nil, err
	}
	d := &Draft{Graph: result.Graph.Canonical(), Uses: from.Uses, used: ruleSides, derivedFrom: []store.Version{from}}
	if !inPlace {
		d.Uses = []store.Ref{from.Ref}
	}
	for _, v := range ruleSides {
		d.Uses = mergeRefs(d.Uses, []store.Ref{v.Ref})
	}
	if d.Recipe, err = (rewriteRecipe{From: from.Ref, UserRule: r.Sides, Applications: result.Applications}).encode(); err != nil {
		return from, nil, err
	}
	made, err := c.commitAll(ctx, change{target: target, draft: d})
	if err != nil {
		return from, nil, err
	}
	return made[0], result.Applications, nil
}

// Equivalent compares two refs or expressions, and returns their graphs too.
func (c *Caller) Equivalent(ctx context.Context, first, second string, comparison semantics.Comparison) (e *semantics.Equivalence, a, b *graph.Graph, err error) {
	left, right, err := c.draftPair(ctx, first, second)
	if err != nil {
		return nil, nil, nil, err
	}
	comparison.Budget = c.service.limits.Evaluation
	e, err = inTurn(ctx, c.service.evaluations, c, func() (*semantics.Equivalence, error) {
		return semantics.Equivalent(ctx, left.Graph, right.Graph, comparison)
	})
	return e, left.Graph, right.Graph, err
}
