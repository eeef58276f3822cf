package library

import (
	"context"
	"encoding/json"

	"espalier/rewrite"
	"espalier/store"
)

type rewriteRecipe struct {
	// From is the version that was rewritten. After an upgrade there is none, and Base says how to build what was.
	From         store.Ref             `json:"from,omitzero"`
	Base         *store.Recipe         `json:"base,omitempty"`
	UserRule     *RuleSides            `json:"userRule,omitempty"`
	Applications []rewrite.Application `json:"applications"`
}

func (r rewriteRecipe) encode() (store.Recipe, error) {
	text, err := json.Marshal(r)
	return store.Recipe{Kind: recipeRewrite, Text: string(text)}, err
}

// decodeRewrite returns nil for a recipe that is not a rewrite.
func decodeRewrite(recipe store.Recipe) (recorded *rewriteRecipe, err error) {
	if recipe.Kind == recipeRewrite {
		err = json.Unmarshal([]byte(recipe.Text), &recorded)
	}
	return recorded, err
}

// ApplicationsOf returns the rules that a recipe applies.
func ApplicationsOf(recipe store.Recipe) ([]rewrite.Application, error) {
	recorded, err := decodeRewrite(recipe)
	if recorded == nil {
		return nil, err
	}
	return recorded.Applications, err
}

// Replay repeats a stored rewrite on what it was made from.
func (c *Caller) Replay(ctx context.Context, v store.Version) (*Draft, error) {
	recipe, err := c.Recipe(ctx, v)
	if err != nil {
		return nil, err
	}
	if recipe.Kind != recipeRewrite {
		return nil, failf(ErrInvalidArgument, "%s was not made by a rewrite", v.Ref)
	}
	return c.newDrafting(ctx).fromRewrite(recipe)
}

// fromRewrite replays the applications, which an upgrade does on a base that it has rebuilt.
func (d *drafting) fromRewrite(recipe store.Recipe) (*Draft, error) {
	recorded, err := decodeRewrite(recipe)
	if err != nil {
		return nil, err
	}
	base, err := d.rewriteBase(recorded)
	if err != nil {
		return nil, err
	}
	if sides := recorded.UserRule; sides != nil && d.repin != nil {
		sides.Left, sides.Right = d.repin(sides.Left), d.repin(sides.Right)
	}
	r, ruleSides, err := d.prepare(d.ctx, Rewriting{rewrite.Request{AllowChange: true}, recorded.UserRule})
	if err != nil {
		return nil, err
	}
	result, err := timed(d.ctx, d.Caller, func(ctx context.Context) (*rewrite.Result, error) {
		return rewrite.Replay(ctx, base.Graph, recorded.Applications, r.Request)
	})
	if err != nil {
		return nil, err
	}
	replayed := &Draft{Graph: result.Graph.Canonical(), Uses: base.Uses, used: append(base.used, ruleSides...)}
	for _, v := range ruleSides {
		replayed.Uses = mergeRefs(replayed.Uses, []store.Ref{v.Ref})
	}
	replayed.Recipe, err = recorded.encode()
	return replayed, err
}

// rewriteBase returns what a rewrite was made from. If that had to be rebuilt, it changes the record to say how.
func (d *drafting) rewriteBase(recorded *rewriteRecipe) (*Draft, error) {
	if recorded.Base == nil {
		if d.repin != nil {
			if moved, _ := parseRef(d.repin(recorded.From.String())); moved.Ref != recorded.From {
				recorded.From = moved.Ref
				g, err := d.resolve(moved.String())
				return &Draft{Graph: g, Uses: []store.Ref{moved.Ref}, used: d.used}, err
			}
		}
		v, g, err := d.load(d.ctx, recorded.From.String())
		if err != nil || d.repin == nil || len(v.Uses) == 0 {
			return &Draft{Graph: g, Uses: v.Uses}, err
		}
		recipe, err := d.Recipe(d.ctx, v)
		if err != nil {
			return nil, err
		}
		recorded.From, recorded.Base = store.Ref{}, &recipe
	}
	base, err := d.fromRecipe(*recorded.Base)
	if err == nil {
		recorded.Base = &base.Recipe
	}
	return base, err
}
