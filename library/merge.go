package library

import (
	"cmp"
	"context"
	"errors"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/edit"
	"espalier/rewrite"
	"espalier/semantics"
	"espalier/store"
)

// Merged is the outcome of a merge: conflicts, or else a version.
type Merged struct {
	Base      store.Version
	Conflicts []edit.Conflict
	// Version is the head as it was, if it had everything already.
	Version *store.Version
}

// Merge brings the changes of one version into the head of a branch of the same
// component. Conflicts that takeTheirs does not settle come back as data, and then nothing is stored.
func (c *Caller) Merge(ctx context.Context, from, into string, takeTheirs map[edit.Place]bool, target Target) (*Merged, error) {
	theirs, err := c.Version(ctx, from)
	if err != nil {
		return nil, err
	}
	ours, err := c.Version(ctx, into)
	if err != nil {
		return nil, err
	}
	if ours.Component != theirs.Component {
		return nil, failf(ErrInvalidArgument, "only versions of one component can be merged")
	}
	target, m := onTopOf(ours, into, target), &Merged{}
	target.Message = cmp.Or(target.Message, "Merge "+from)
	if m.Base, err = c.mergeBase(ctx, ours, theirs); err != nil {
		return nil, err
	}
	if v, found, err := c.earlier(ctx, target); found || err != nil {
		m.Version = &v
		return m, err
	}
	if m.Base.Ref == theirs.Ref {
		m.Version = &ours
		return m, nil
	}
	d, err := c.mergeContents(ctx, m, ours, theirs, takeTheirs)
	if err != nil || len(m.Conflicts) > 0 {
		return m, err
	}
	d.merged = []store.Ref{theirs.Ref}
	made, err := c.commitAll(ctx, change{target: target, draft: d})
	if err != nil {
		return nil, err
	}
	m.Version = &made[0]
	return m, nil
}

func (c *Caller) mergeContents(ctx context.Context, m *Merged, ours, theirs store.Version, takeTheirs map[edit.Place]bool) (*Draft, error) {
	if m.Base.Ref == ours.Ref {
		return c.copyOf(ctx, theirs)
	}
	var drafts []*Draft
	var outlines []*format.Outline
	for _, v := range []store.Version{m.Base, ours, theirs} {
		d, err := c.Open(ctx, v)
		if err != nil {
			return nil, err
		}
		drafts, outlines = append(drafts, d), append(outlines, d.Outline())
	}
	merged, conflicts := edit.Merge(outlines[0], outlines[1], outlines[2], takeTheirs)
	if m.Conflicts = conflicts; len(conflicts) > 0 {
		return nil, nil
	}
	d, err := c.newDrafting(ctx).fromEdited(merged.ESPLikeBoth(drafts[0].typed(), drafts[1].typed(), drafts[2].typed()), drafts[1:]...)
	if !errors.Is(err, graph.ErrInvalid) && !errors.Is(err, graph.ErrPortMismatch) {
		return d, err
	}
	// Changes that do not touch can still add up to a cycle, or to a use of what is gone. Then one side is chosen whole.
	whole := edit.Place{Field: "model"}
	switch take, settled := takeTheirs[whole]; {
	case !settled:
		m.Conflicts = []edit.Conflict{{Place: whole, Base: "together the changes make an invalid model: " + err.Error()}}
		return nil, nil
	case take:
		return c.copyOf(ctx, theirs)
	}
	return c.copyOf(ctx, ours)
}

// Effects evaluates two graphs under both semantics, for each built-in metric that they have values for.
func (c *Caller) Effects(ctx context.Context, before, after *graph.Graph) ([]rewrite.Effect, error) {
	q := semantics.Query{Budget: c.service.limits.Evaluation, Cache: c.service.plans}
	return timed(ctx, c, func(ctx context.Context) ([]rewrite.Effect, error) { return rewrite.Effects(ctx, before, after, q) })
}
