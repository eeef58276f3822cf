package library

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"espalier/store"
)

// History lists a component's versions numbered below before, on every branch, newest first.
func (c *Caller) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return c.store.History(ctx, component, before, limit)
}

// walk visits, newest first, the versions that have a mark, and passes each one's mark on to its parents.
func (c *Caller) walk(ctx context.Context, component string, marks map[int]uint8, batch int, visit func(store.Version, uint8) (more bool)) error {
	for len(marks) > 0 {
		versions, err := c.store.History(ctx, component, slices.Max(slices.Collect(maps.Keys(marks)))+1, batch)
		if err != nil || !slices.ContainsFunc(versions, func(v store.Version) bool { return marks[v.Number] != 0 }) {
			return err
		}
		for _, v := range versions {
			mark := marks[v.Number]
			if delete(marks, v.Number); mark == 0 {
				continue
			}
			for _, parent := range v.Parents {
				marks[parent.Number] |= mark
			}
			if !visit(v, mark) {
				return nil
			}
		}
	}
	return nil
}

// LogEntry is a version with the numbers from which its log goes on.
type LogEntry struct {
	store.Version
	Next []int
}

// Log lists some versions of a component and all that they build on, newest first.
func (c *Caller) Log(ctx context.Context, component string, from []int, limit int) (entries []LogEntry, err error) {
	const spare = 50
	marks := map[int]uint8{}
	for _, number := range from {
		marks[number] = 1
	}
	err = c.walk(ctx, component, marks, limit+spare, func(v store.Version, _ uint8) bool {
		entries = append(entries, LogEntry{v, slices.Sorted(maps.Keys(marks))})
		return len(entries) < limit
	})
	return entries, err
}

// mergeBase returns the newest version that both build on.
func (c *Caller) mergeBase(ctx context.Context, a, b store.Version) (base store.Version, err error) {
	const batch, first, second = 200, 1, 2
	marks := map[int]uint8{a.Number: first}
	marks[b.Number] |= second
	err = c.walk(ctx, a.Component, marks, batch, func(v store.Version, mark uint8) bool {
		base = v
		return mark != first|second
	})
	return base, err
}

// Pointers returns the branches and tags of components that the caller has been given.
func (c *Caller) Pointers(ctx context.Context, components []string) ([]store.Pointer, error) {
	return c.store.Pointers(ctx, components, "")
}

// CreatePointer makes a branch or a tag at a version.
func (c *Caller) CreatePointer(ctx context.Context, ref, name string, tag bool) (store.Pointer, error) {
	v, err := c.VersionOf(ctx, "", ref)
	if err == nil {
		_, err = c.mayChange(ctx, store.LibraryOf(v.Component), store.Writer)
	}
	if err := cmp.Or(err, checkName("branch or tag", name)); err != nil {
		return store.Pointer{}, err
	}
	p, kind := store.Pointer{Ref: v.Ref, Name: name, Tag: tag}, BranchCreated
	if tag {
		kind = TagCreated
	}
	err = c.store.SetPointer(ctx, p, 0, c.event(store.LibraryOf(v.Component), kind, v.String(), name))
	return p, c.wrote(taken(err, "branch or tag", v.Component+"@"+name))
}

// DeletePointer deletes a branch, or for an owner a tag. Its versions stay.
func (c *Caller) DeletePointer(ctx context.Context, component, name string, tag bool) error {
	role, kind, noun := store.Writer, BranchDeleted, "branch"
	if tag {
		role, kind, noun = store.Owner, TagDeleted, "tag"
	}
	library, err := libraryOf(component)
	if err == nil {
		_, err = c.mayChange(ctx, library, role)
	}
	if err := cmp.Or(err, checkName(noun, name)); err != nil {
		return err
	}
	if name == store.Main {
		return failf(ErrInvalidArgument, "the branch %s cannot be deleted; archive the component instead", store.Main)
	}
	p, err := c.pointer(ctx, component, name)
	if err != nil {
		return err
	}
	err = c.store.SetPointer(ctx, store.Pointer{Ref: store.Ref{Component: component}, Name: name, Tag: tag}, p.Number, c.event(library, kind, p.String(), name))
	if errors.Is(err, store.ErrConflict) {
		err = failf(store.ErrConflict, "%s@%s is not a %s, or has just moved", component, name, noun)
	}
	return c.wrote(err)
}

// Deprecate gives the reason not to use a version, or with none lifts it. What uses it goes on working.
func (c *Caller) Deprecate(ctx context.Context, ref, reason string) (store.Version, error) {
	v, err := c.Version(ctx, ref)
	if err == nil {
		_, err = c.mayChange(ctx, store.LibraryOf(v.Component), store.Writer)
	}
	if err := cmp.Or(err, checkText("reason", reason)); err != nil {
		return store.Version{}, err
	}
	v.Deprecated = reason
	return v, c.wrote(c.store.Deprecate(ctx, v.Ref, reason, c.event(store.LibraryOf(v.Component), Deprecated, v.String(), reason)))
}

// copyOf returns a draft with a version's content.
func (c *Caller) copyOf(ctx context.Context, v store.Version) (*Draft, error) {
	g, err := c.Graph(ctx, v)
	if err != nil {
		return nil, err
	}
	recipes, err := c.store.Recipes(ctx, []store.Ref{v.Ref})
	if err != nil {
		return nil, err
	}
	return &Draft{Graph: g, Uses: v.Uses, Recipe: recipes[0], derivedFrom: []store.Version{v}}, nil
}

// Revert makes a new version with the content of an earlier one of the same component.
func (c *Caller) Revert(ctx context.Context, to string, target Target) (store.Version, error) {
	v, err := c.Version(ctx, to)
	if err != nil {
		return v, err
	}
	target.Component, target.Message = v.Component, cmp.Or(target.Message, "Revert to "+v.String())
	return c.CommitOnce(ctx, target, func() (*Draft, error) { return c.copyOf(ctx, v) })
}

// Fork begins a new component with the content of a version, and remembers that as its origin.
func (c *Caller) Fork(ctx context.Context, ref string, target Target) (store.Version, error) {
	return c.CommitOnce(ctx, target, func() (*Draft, error) {
		v, err := c.Version(ctx, ref)
		if err != nil {
			return nil, err
		}
		d, err := c.copyOf(ctx, v)
		if err == nil {
			d.origin = v.Ref
		}
		return d, err
	})
}
