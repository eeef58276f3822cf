package library

import (
	"context"
	"encoding/json"

	"espalier/rewrite"
	"espalier/store"
)

type rewriteRecipe struct {
	From         string                `json:"from"`
	Applications []rewrite.Application `json:"applications"`
}

// Rewrite stores a rewritten version. Without a component in the target it goes
// on top of the original, which must be the head, and then a rewrite that finds
// nothing to do stores nothing and returns the original.
func (c *Caller) Rewrite(ctx context.Context, ref string, request rewrite.Request, target Target) (store.Version, []rewrite.Application, error) {
	from, err := c.Version(ctx, ref)
	if err != nil {
		return from, nil, err
	}
	g, err := c.Graph(ctx, from)
	if err != nil {
		return from, nil, err
	}
	request.MaxNodes = c.service.limits.Reading.Nodes
	result, err := queued(ctx, c.service, func() (*rewrite.Result, error) { return rewrite.Apply(g, request) })
	if err != nil {
		return from, nil, err
	}
	draft := &Draft{Graph: result.Graph.Canonical(), Uses: from.Uses}
	if target.Component != "" && target.Component != from.Component {
		draft.Uses = []store.Ref{from.Ref}
	} else if target.Component = from.Component; target.Parent == "" {
		if len(result.Applications) == 0 {
			return from, nil, nil
		}
		target.Parent = from.String()
	}
	recipe, err := json.Marshal(rewriteRecipe{from.String(), result.Applications})
	if err != nil {
		return from, nil, err
	}
	draft.recipe = store.Recipe{Kind: recipeRewrite, Text: string(recipe)}
	v, err := c.Commit(ctx, target, draft)
	return v, result.Applications, err
}
