package library

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/edit"
	"espalier/store"
)

// Open returns a version as a draft that has an outline. Its instances are
// expanded if it was made by a rewrite, or uses something that the caller cannot read.
func (c *Caller) Open(ctx context.Context, v store.Version) (*Draft, error) {
	recipe, err := c.Recipe(ctx, v)
	if err != nil {
		return nil, err
	}
	var d *Draft
	if len(v.Uses) > 0 && isText(recipe) {
		d, err = c.newDrafting(ctx).fromRecipe(recipe)
	} else {
		var g *graph.Graph
		g, err = c.Graph(ctx, v)
		d = &Draft{Graph: g, Recipe: recipe, model: &format.Model{Graph: g}}
	}
	if err != nil {
		return nil, err
	}
	d.derivedFrom, d.usedBefore = []store.Version{v}, v.Uses
	return d, nil
}

// fromEdited reads .esp text that was made from other drafts.
func (d *drafting) fromEdited(text string, from ...*Draft) (*Draft, error) {
	draft, err := d.fromText(text, format.ESP)
	if worded, ok := errors.AsType[*graph.Error](err); ok {
		// The place is in a text that the caller has not seen.
		return nil, failf(worded.Cause, "%s", worded.Message)
	}
	if err != nil {
		return nil, err
	}
	for _, source := range from {
		draft.derivedFrom, draft.usedBefore = append(draft.derivedFrom, source.derivedFrom...), append(draft.usedBefore, source.usedBefore...)
	}
	return draft, nil
}

// Edit returns a draft with a batch of edits made, all or none.
func (c *Caller) Edit(ctx context.Context, d *Draft, edits []edit.Edit) (*Draft, error) {
	o := d.Outline()
	if err := edit.Apply(o, edits...); err != nil {
		return nil, err
	}
	return c.newDrafting(ctx).fromEdited(o.ESPLike(d.typed()), d)
}

// amend commits a change of the version that ref names, which must be the head of its branch.
func (c *Caller) amend(ctx context.Context, ref string, target Target, change func(*Draft) (*Draft, error)) (store.Version, error) {
	v, err := c.Version(ctx, ref)
	if err != nil {
		return v, err
	}
	return c.CommitOnce(ctx, onTopOf(v, ref, target), func() (*Draft, error) {
		d, err := c.Open(ctx, v)
		if err != nil {
			return nil, err
		}
		return change(d)
	})
}

// CommitEdits stores a batch of edits as one version.
func (c *Caller) CommitEdits(ctx context.Context, ref string, edits []edit.Edit, target Target) (store.Version, error) {
	return c.amend(ctx, ref, target, func(d *Draft) (*Draft, error) { return c.Edit(ctx, d, edits) })
}

// Inline stores a version in which an instance is replaced by its nodes.
func (c *Caller) Inline(ctx context.Context, ref, path string, target Target) (store.Version, error) {
	target.Message = cmp.Or(target.Message, "Inline "+path)
	return c.amend(ctx, ref, target, func(d *Draft) (*Draft, error) {
		o := d.Outline()
		if err := edit.Inline(o, d.Graph, path); err != nil {
			return nil, err
		}
		inlined, err := c.newDrafting(ctx).fromEdited(o.ESPLike(d.typed()), d)
		return inlined, cmp.Or(err, checkSameGraph(d, inlined))
	})
}

func checkSameGraph(before, after *Draft) error {
	if after != nil && before.Graph.Hash() != after.Graph.Hash() {
		return errors.New("moving nodes between a model and a component changed the graph")
	}
	return nil
}

// Extract stores some nodes, with all below them that only they use, as a new
// component, and a version that uses it in their place at path. It stores both or neither.
func (c *Caller) Extract(ctx context.Context, ref string, nodes []string, component, path string, target Target) (whole, part store.Version, err error) {
	v, err := c.Version(ctx, ref)
	if err != nil {
		return whole, part, err
	}
	target = onTopOf(v, ref, target)
	partTarget := Target{Component: component, Message: target.Message, Key: target.Key, Request: target.Request}
	part, _, err = c.earlier(ctx, partTarget)
	if whole, found, wholeErr := c.earlier(ctx, target); found || cmp.Or(wholeErr, err) != nil {
		return whole, part, cmp.Or(wholeErr, err)
	}
	if len(nodes) == 0 || component == v.Component {
		return whole, part, failf(ErrInvalidArgument, "name the nodes to extract, and a new component for them")
	}
	d, err := c.Open(ctx, v)
	if err != nil {
		return whole, part, err
	}
	first, o := store.Ref{Component: component, Number: 1}, d.Outline()
	partOutline, err := edit.Extract(o, nodes, first.String(), cmp.Or(path, component[strings.IndexByte(component, '/')+1:]))
	if err != nil {
		return whole, part, err
	}
	partDraft, err := c.newDrafting(ctx).fromEdited(partOutline.ESP(), d)
	if err != nil {
		return whole, part, err
	}
	rest := c.newDrafting(ctx)
	rest.expect(first, partDraft)
	wholeDraft, err := rest.fromEdited(o.ESPLike(d.typed()), d)
	if errors.Is(err, graph.ErrInvalid) {
		err = failf(graph.ErrInvalid, "a path leaves those nodes and comes back to them, so they cannot be one component; include what lies between (%v)", err)
	}
	if err := cmp.Or(err, checkSameGraph(d, wholeDraft)); err != nil {
		return whole, part, err
	}
	made, err := c.commitAll(ctx, change{partTarget, partDraft, 1}, change{target: target, draft: wholeDraft})
	if err != nil {
		return whole, part, err
	}
	return made[1], made[0], nil
}
