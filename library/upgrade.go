package library

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"espalier/format"
	"espalier/graph"
	"espalier/store"
)

// Rebuild is one component's part in an upgrade.
type Rebuild struct {
	From store.Version
	// Uses maps each version that it used to the one that takes its place, which may be another rebuild's.
	Uses map[store.Ref]store.Ref
	// Draft is nil if there is a Problem, such as ports that no longer fit.
	Draft   *Draft
	Problem error
	number  int
	// coming holds the versions that the rebuilds below it would make.
	coming map[string]*Draft
}

// Awaits reports whether a ref names a version that this upgrade would make.
func (r *Rebuild) Awaits(ref store.Ref) bool { return r.coming[ref.String()] != nil }

// upgrader rebuilds from the bottom up. A component that the caller cannot write is taken at its head as it is.
type upgrader struct {
	*Caller
	ctx  context.Context
	only []string
	// latest holds what each component that has been met is to be used at.
	latest   map[string]store.Ref
	rebuilds []*Rebuild
}

// PreviewUpgrade works out what [Caller.Upgrade] would store, lowest first.
func (c *Caller) PreviewUpgrade(ctx context.Context, v store.Version, only []string) ([]*Rebuild, error) {
	u := &upgrader{Caller: c, ctx: ctx, only: only, latest: map[string]store.Ref{}}
	err := u.upgrade(v)
	return u.rebuilds, err
}

func (u *upgrader) upgrade(v store.Version) error {
	component, err := u.Component(u.ctx, v.Component)
	if err != nil {
		return err
	}
	// Components may use each other's older versions, and such a circle ends here.
	u.latest[v.Component] = store.Ref{Component: v.Component, Number: component.Head}
	r := &Rebuild{From: v, Uses: map[store.Ref]store.Ref{}, number: component.VersionCount + 1}
	uses, err := u.readable(u.ctx, v.Uses)
	if err != nil {
		return err
	}
	for _, used := range uses {
		if used.Component == v.Component {
			continue
		}
		if err := u.visit(used.Component); err != nil {
			return err
		}
		wanted := len(u.only) == 0 || slices.Contains(u.only, used.Component) || u.rebuilt(used.Component)
		if latest := u.latest[used.Component]; latest.Number > used.Number && wanted {
			r.Uses[used] = latest
		}
	}
	if len(r.Uses) == 0 {
		return nil
	}
	if r.Draft, r.Problem = u.rebuild(r, len(uses) == len(v.Uses)); r.Problem == nil {
		u.latest[v.Component] = store.Ref{Component: v.Component, Number: r.number}
	} else if _, aboutTheModel := errors.AsType[*graph.Error](r.Problem); !aboutTheModel {
		return r.Problem
	}
	u.rebuilds = append(u.rebuilds, r)
	return nil
}

func (u *upgrader) rebuilt(component string) bool {
	return slices.ContainsFunc(u.rebuilds, func(r *Rebuild) bool { return r.From.Component == component && r.Draft != nil })
}

func (u *upgrader) visit(name string) error {
	if _, met := u.latest[name]; met {
		return nil
	}
	component, err := u.Component(u.ctx, name)
	if err != nil {
		return err
	}
	u.latest[name] = store.Ref{Component: name, Number: component.Head}
	if _, err := u.need(u.ctx, store.LibraryOf(name), store.Writer); errors.Is(err, ErrForbidden) || component.Archived {
		return nil
	}
	head, err := u.Version(u.ctx, u.latest[name].String())
	if err != nil {
		return err
	}
	return u.upgrade(head)
}

func (u *upgrader) rebuild(r *Rebuild, canReadAll bool) (*Draft, error) {
	if !canReadAll {
		return nil, failf(ErrForbidden, "%s also uses something that %s cannot read, and so cannot rebuild", r.From.Ref, u.User.Name)
	}
	recipe, err := u.Recipe(u.ctx, r.From)
	if err != nil {
		return nil, err
	}
	d := u.newDrafting(u.ctx)
	for _, below := range u.rebuilds {
		if below.Draft != nil {
			d.expect(store.Ref{Component: below.From.Component, Number: below.number}, below.Draft)
		}
	}
	r.coming = d.expected
	d.repin = func(text string) string {
		return format.ReplaceRefs(text, func(ref string) string {
			if a, err := parseRef(ref); err == nil {
				return cmp.Or(r.Uses[a.Ref], a.Ref).String()
			}
			return ref
		})
	}
	draft, err := d.fromRecipe(recipe)
	if err == nil {
		draft.derivedFrom, draft.usedBefore = []store.Version{r.From}, r.From.Uses
	}
	return draft, err
}

// Upgrade rebuilds a version on the heads of what it uses, having first done the same for
// those, through every level. With only, it moves just those components and what
// lies above them. It stores all the new versions or none, and returns them lowest first.
func (c *Caller) Upgrade(ctx context.Context, ref string, only []string, target Target) (store.Version, []store.Version, error) {
	v, err := c.Version(ctx, ref)
	if err != nil {
		return v, nil, err
	}
	target = onTopOf(v, ref, target)
	target.Message = cmp.Or(target.Message, "Upgrade")
	if earlier, found, err := c.earlier(ctx, target); found || err != nil {
		return earlier, []store.Version{earlier}, err
	}
	rebuilds, err := c.PreviewUpgrade(ctx, v, only)
	if err != nil || len(rebuilds) == 0 {
		return v, nil, err
	}
	changes := make([]change, len(rebuilds))
	for i, r := range rebuilds {
		if worded, ok := errors.AsType[*graph.Error](r.Problem); ok {
			return v, nil, failf(worded.Cause, "%s cannot be rebuilt: %v", r.From.Ref, worded)
		}
		// The caller's message may name things that readers of the lower libraries cannot see.
		changes[i] = change{Target{Component: r.From.Component, Parent: r.From.String(), Message: "Upgrade"}, r.Draft, r.number}
		if r.From.Ref == v.Ref {
			changes[i].target = target
		}
	}
	made, err := c.commitAll(ctx, changes...)
	if err != nil {
		return v, nil, err
	}
	if last := made[len(made)-1]; last.Component == v.Component {
		v = last
	}
	return v, made, nil
}
