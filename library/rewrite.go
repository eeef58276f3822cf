package library

import (
	"context"
	"encoding/json"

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

type rewriteRecipe struct {
	From         string                `json:"from"`
	UserRule     *RuleSides            `json:"userRule,omitempty"`
	Applications []rewrite.Application `json:"applications"`
}

// prepare reads the user's rule and sets the limits. It returns the rule's sides with their refs pinned, and the versions that they use.
func (c *Caller) prepare(ctx context.Context, r Rewriting) (_ Rewriting, uses []store.Ref, _ error) {
	r.MaxNodes, r.Budget = c.service.limits.Reading.Nodes, c.service.limits.Evaluation
	if r.Sides == nil {
		return r, nil, nil
	}
	left, right, err := c.draftPair(ctx, r.Sides.Left, r.Sides.Right)
	if err != nil {
		return r, nil, err
	}
	r.Sides = &RuleSides{left.recipe.Text, right.recipe.Text}
	r.UserRule, err = rewrite.NewUserRule(left.Graph, right.Graph)
	return r, mergeRefs(left.Uses, right.Uses), err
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
	return &Draft{Graph: g, Uses: []store.Ref{v.Ref}, recipe: store.Recipe{Text: v.String()}}, err
}

func (c *Caller) load(ctx context.Context, ref string) (store.Version, *graph.Graph, error) {
	v, err := c.Version(ctx, ref)
	if err != nil {
		return v, nil, err
	}
	g, err := c.Graph(ctx, v)
	return v, g, err
}

// Rewrite runs something of the package rewrite, such as [rewrite.Try], in its turn and within the service's limits.
func Rewrite[T any](ctx context.Context, c *Caller, g *graph.Graph, r Rewriting, work func(context.Context, *graph.Graph, rewrite.Request) (T, error)) (T, error) {
	r, _, err := c.prepare(ctx, r)
	if err != nil {
		var none T
		return none, err
	}
	return timed(ctx, c.service, func(ctx context.Context) (T, error) { return work(ctx, g, r.Request) })
}

// CommitRewrite stores a rewritten version. Without a component in the target it
// goes on top of the original, which must be the head, and then a rewrite that
// finds nothing to do stores nothing and returns the original.
func (c *Caller) CommitRewrite(ctx context.Context, ref string, r Rewriting, target Target) (store.Version, []rewrite.Application, error) {
	from, g, err := c.load(ctx, ref)
	if err != nil {
		return from, nil, err
	}
	r, ruleUses, err := c.prepare(ctx, r)
	if err != nil {
		return from, nil, err
	}
	result, err := timed(ctx, c.service, func(ctx context.Context) (*rewrite.Result, error) { return rewrite.Apply(ctx, g, r.Request) })
	if err != nil {
		return from, nil, err
	}
	uses := from.Uses
	if target.Component != "" && target.Component != from.Component {
		uses = []store.Ref{from.Ref}
	} else if target.Component = from.Component; target.Parent == "" {
		if len(result.Applications) == 0 {
			return from, nil, nil
		}
		target.Parent = from.String()
	}
	recipe, err := json.Marshal(rewriteRecipe{from.String(), r.Sides, result.Applications})
	if err != nil {
		return from, nil, err
	}
	v, err := c.Commit(ctx, target, &Draft{Graph: result.Graph.Canonical(), Uses: mergeRefs(uses, ruleUses), recipe: store.Recipe{Kind: recipeRewrite, Text: string(recipe)}})
	return v, result.Applications, err
}

// recordedRewrite returns nil for a version that is not a rewrite.
func (c *Caller) recordedRewrite(ctx context.Context, v store.Version) (recorded *rewriteRecipe, err error) {
	recipe, err := c.Recipe(ctx, v)
	if err == nil && recipe.Kind == recipeRewrite {
		err = json.Unmarshal([]byte(recipe.Text), &recorded)
	}
	return recorded, err
}

// Applications returns the rules that were applied to make a version.
func (c *Caller) Applications(ctx context.Context, v store.Version) ([]rewrite.Application, error) {
	recorded, err := c.recordedRewrite(ctx, v)
	if recorded == nil {
		return nil, err
	}
	return recorded.Applications, err
}

// Replay repeats a stored rewrite on the version that it was made from.
func (c *Caller) Replay(ctx context.Context, v store.Version) (*Draft, error) {
	recorded, err := c.recordedRewrite(ctx, v)
	if err != nil {
		return nil, err
	}
	if recorded == nil {
		return nil, failf(ErrInvalidArgument, "%s was not made by a rewrite", v.Ref)
	}
	_, g, err := c.load(ctx, recorded.From)
	if err != nil {
		return nil, err
	}
	return Rewrite(ctx, c, g, Rewriting{rewrite.Request{AllowChange: true}, recorded.UserRule}, func(ctx context.Context, g *graph.Graph, request rewrite.Request) (*Draft, error) {
		result, err := rewrite.Replay(ctx, g, recorded.Applications, request)
		if err != nil {
			return nil, err
		}
		return &Draft{Graph: result.Graph.Canonical(), Uses: v.Uses}, nil
	})
}

// Equivalent compares two refs or expressions, and returns their graphs too.
func (c *Caller) Equivalent(ctx context.Context, first, second string, comparison semantics.Comparison) (e *semantics.Equivalence, a, b *graph.Graph, err error) {
	left, right, err := c.draftPair(ctx, first, second)
	if err != nil {
		return nil, nil, nil, err
	}
	comparison.Budget = c.service.limits.Evaluation
	e, err = queued(ctx, c.service, func() (*semantics.Equivalence, error) {
		return semantics.Equivalent(ctx, left.Graph, right.Graph, comparison)
	})
	return e, left.Graph, right.Graph, err
}
