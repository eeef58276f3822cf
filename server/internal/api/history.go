package api

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/internal/edit"
	"espalier/library"
	"espalier/store"
)

func createPointer(ctx context.Context, ref, name string, tag bool) (*Pointer, error) {
	p, err := caller(ctx).CreatePointer(ctx, ref, name, tag)
	if err != nil {
		return nil, err
	}
	versions, err := versionsAt(ctx, []store.Ref{p.Ref})
	return &Pointer{Name: name, Version: versions[p.Ref]}, err
}

func (Mutation) CreateBranch(ctx context.Context, ref, name string) (*Pointer, error) {
	return createPointer(ctx, ref, name, false)
}
func (Mutation) CreateTag(ctx context.Context, ref, name string) (*Pointer, error) {
	return createPointer(ctx, ref, name, true)
}

func (Mutation) DeleteBranch(ctx context.Context, component, name string) (bool, error) {
	return true, caller(ctx).DeletePointer(ctx, component, name, false)
}

func (Mutation) DeleteTag(ctx context.Context, component, name string) (bool, error) {
	return true, caller(ctx).DeletePointer(ctx, component, name, true)
}

func (Mutation) Deprecate(ctx context.Context, ref string, reason *string) (*Version, error) {
	return newVersion(caller(ctx).Deprecate(ctx, ref, given(reason)))
}

func (Mutation) Revert(ctx context.Context, input RevertInput) (*Version, error) {
	return newVersion(caller(ctx).Revert(ctx, input.To, newTarget(input, "", &input.Parent, input.Message, input.Branch, input.IdempotencyKey)))
}

func (Mutation) Fork(ctx context.Context, input ForkInput) (*Version, error) {
	return newVersion(caller(ctx).Fork(ctx, input.Ref, newTarget(input, input.Component, nil, input.Message, nil, input.IdempotencyKey)))
}

func (Mutation) Merge(ctx context.Context, input MergeInput) (*MergePayload, error) {
	takeTheirs := map[edit.Place]bool{}
	for _, r := range input.Resolutions {
		takeTheirs[edit.Place{Name: r.Name, Field: r.Field}] = r.Choose == SideTheirs
	}
	m, err := caller(ctx).Merge(ctx, input.From, input.Into, takeTheirs, newTarget(input, "", nil, input.Message, input.Branch, input.IdempotencyKey))
	if err != nil {
		return nil, err
	}
	payload := &MergePayload{Conflicts: each(m.Conflicts, func(c edit.Conflict) *Conflict {
		return &Conflict{Name: c.Name, Field: c.Field, Base: c.Base, Ours: c.Ours, Theirs: c.Theirs}
	})}
	if payload.Base, err = newVersion(m.Base, nil); m.Version != nil {
		payload.Version, err = newVersion(*m.Version, err)
	}
	return payload, err
}

func (Mutation) Upgrade(ctx context.Context, input UpgradeInput) (*UpgradePayload, error) {
	v, made, err := caller(ctx).Upgrade(ctx, input.Ref, input.Only, newTarget(input, "", nil, input.Message, input.Branch, input.IdempotencyKey))
	versions, err := newVersions(append(made, v), err)
	return &UpgradePayload{Version: versions[len(made)], Rebuilt: versions[:len(made)]}, err
}

type Rebuild struct {
	From    *Version
	planned *library.Rebuild
}

func (v *Version) PreviewUpgrade(ctx context.Context, only []string) ([]*Rebuild, error) {
	planned, err := caller(ctx).PreviewUpgrade(ctx, v.stored, only)
	from, err := newVersions(each(planned, func(r *library.Rebuild) store.Version { return r.From }), err)
	rebuilds := make([]*Rebuild, len(planned))
	for i, r := range planned {
		rebuilds[i] = &Rebuild{from[i], r}
	}
	return rebuilds, err
}

func (r *Rebuild) Uses() []*UseChange {
	return useChanges(slices.Collect(maps.Keys(r.planned.Uses)), slices.Collect(maps.Values(r.planned.Uses)))
}

// Result lists only those of its uses that exist already.
func (r *Rebuild) Result() (*Draft, error) {
	if r.planned.Draft == nil {
		return nil, nil
	}
	existing := *r.planned.Draft
	existing.Uses = slices.DeleteFunc(slices.Clone(existing.Uses), r.planned.Awaits)
	return newDraft(&existing, nil)
}

func (r *Rebuild) Problem() *Warning {
	if worded, ok := errors.AsType[*graph.Error](r.planned.Problem); ok {
		return newWarning(graph.Warning{Place: worded.Place, Message: worded.Message})
	}
	return nil
}

func (r *Rebuild) Effects(ctx context.Context) ([]*Effect, error) {
	if r.planned.Draft == nil {
		return nil, nil
	}
	return withGraph(ctx, r.From.model, func(before *graph.Graph) ([]*Effect, error) { return effects(ctx, before, r.planned.Draft.Graph) })
}

func effects(ctx context.Context, before, after *graph.Graph) ([]*Effect, error) {
	found, err := caller(ctx).Effects(ctx, before, after)
	return newEffects(found, before, after), err
}

// useChanges pairs the refs that only one side has, by component.
func useChanges(before, after []store.Ref) (changes []*UseChange) {
	only := func(side, other []store.Ref) []store.Ref {
		return slices.SortedFunc(slices.Values(slices.DeleteFunc(slices.Clone(side), func(ref store.Ref) bool { return slices.Contains(other, ref) })),
			func(a, b store.Ref) int { return strings.Compare(a.String(), b.String()) })
	}
	added, paired := only(after, before), map[store.Ref]bool{}
	for _, gone := range only(before, after) {
		change := &UseChange{Before: new(gone.String())}
		if i := slices.IndexFunc(added, func(ref store.Ref) bool { return ref.Component == gone.Component }); i >= 0 {
			change.After, paired[added[i]] = new(added[i].String()), true
		}
		changes = append(changes, change)
	}
	for _, ref := range added {
		if !paired[ref] {
			changes = append(changes, &UseChange{After: new(ref.String())})
		}
	}
	return changes
}

type Diff struct {
	PortsChanged  bool
	Uses          []*UseChange
	before, after *graph.Graph
	changes       []edit.Change
}

func (Query) Diff(ctx context.Context, from, to string) (*Diff, error) {
	var graphs [2]*graph.Graph
	var uses [2][]store.Ref
	for i, ref := range []string{from, to} {
		v, err := Query{}.Version(ctx, ref)
		if err == nil {
			graphs[i], err = v.load(ctx)
		}
		if err != nil {
			return nil, err
		}
		readable, err := v.Uses(ctx)
		if err != nil {
			return nil, err
		}
		uses[i] = each(readable, func(v *Version) store.Ref { return v.stored.Ref })
	}
	d := &Diff{Uses: useChanges(uses[0], uses[1]), before: graphs[0], after: graphs[1]}
	d.changes, d.PortsChanged = edit.Diff(d.before, d.after)
	return d, nil
}

func (d *Diff) Nodes(first int, after *string) (*NodeChangeConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	nodes, edges, info := pageOf[NodeChangeEdge](p, offset, d.changes, func(c edit.Change) *NodeChange {
		return &NodeChange{Before: optionalNode(d.before, c.Before), After: optionalNode(d.after, c.After), Fields: c.Fields}
	})
	return &NodeChangeConnection{Nodes: nodes, Edges: edges, PageInfo: info}, nil
}

func (d *Diff) Effects(ctx context.Context) ([]*Effect, error) {
	return effects(ctx, d.before, d.after)
}
