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

// Version returns the version of a model that a ref names.
func (c *Caller) Version(ctx context.Context, ref string) (store.Version, error) {
	return c.VersionOf(ctx, store.Model, ref)
}

// VersionOf is [Caller.Version] for one kind of component, or for any if that is empty.
func (c *Caller) VersionOf(ctx context.Context, kind store.Kind, ref string) (store.Version, error) {
	return c.findVersion(ctx, kind, ref, c.storedVersion)
}

// VersionUnchanging is [Caller.Version] without the deprecation. The rest never changes, and is read from the store only once.
func (c *Caller) VersionUnchanging(ctx context.Context, ref string) (store.Version, error) {
	return c.findVersion(ctx, store.Model, ref, c.cachedVersion)
}

func (c *Caller) findVersion(ctx context.Context, kind store.Kind, text string, find func(context.Context, address) (store.Version, error)) (store.Version, error) {
	a, err := parseRef(text)
	if err != nil {
		return store.Version{}, err
	}
	// A role is known without a query, so then the library is looked up only to word a failure.
	library := store.Library{Name: store.LibraryOf(a.Component)}
	if c.Role(library) == "" {
		if _, err := c.need(ctx, library.Name, store.Reader); err != nil {
			return store.Version{}, err
		}
	}
	v, err := find(ctx, a)
	if err == nil && v.Kind != cmp.Or(kind, v.Kind) {
		return store.Version{}, failf(store.ErrNotFound, "there is no %s %s: that is the name of %s", kind, text, withArticle(v.Kind))
	}
	if errors.Is(err, store.ErrNotFound) {
		_, noLibrary := c.need(ctx, library.Name, store.Reader)
		err = cmp.Or(noLibrary, err)
	}
	return v, err
}

func (c *Caller) storedVersion(ctx context.Context, a address) (store.Version, error) {
	if a.pointer != "" {
		v, err := c.store.VersionAt(ctx, a.Component, a.pointer)
		return v, noPointer(err, a.Component, a.pointer)
	}
	versions, err := c.store.Versions(ctx, []store.Ref{a.Ref})
	if err != nil {
		return store.Version{}, notFound(err, "version", a.String())
	}
	return versions[0], nil
}

func (c *Caller) cachedVersion(ctx context.Context, a address) (store.Version, error) {
	if a.pointer != "" {
		p, err := c.pointer(ctx, a.Component, a.pointer)
		if err != nil {
			return store.Version{}, err
		}
		a = address{Ref: p.Ref}
	}
	if v, known := c.service.versions.Get(a.Ref); known {
		return v, nil
	}
	v, err := c.storedVersion(ctx, a)
	if v.Deprecated = ""; err == nil {
		const leastBytes, linkBytes = 4 << 10, 200
		c.service.versions.Put(a.Ref, v, int64(leastBytes+len(v.Message)+linkBytes*(len(v.Uses)+len(v.Sources))))
	}
	return v, err
}

func withArticle(kind store.Kind) string {
	if kind == store.Interpretation {
		return "an " + string(kind)
	}
	return "a " + string(kind)
}

func (c *Caller) pointer(ctx context.Context, component, name string) (store.Pointer, error) {
	// After a commit, everyone who follows the library asks for the head at once.
	found, err := c.service.pointers.Get(ctx, address{store.Ref{Component: component}, name}, func() ([]store.Pointer, error) {
		return c.store.Pointers(ctx, []string{component}, name)
	})
	switch {
	case err != nil:
		return store.Pointer{}, err
	case len(found) > 0:
		return found[0], nil
	}
	return store.Pointer{}, noPointer(store.ErrNotFound, component, name)
}

func noPointer(err error, component, name string) error {
	if name == store.Main {
		return notFound(err, "component", component)
	}
	return notFound(err, "branch or tag", component+"@"+name)
}

func (c *Caller) load(ctx context.Context, ref string) (store.Version, *graph.Graph, error) {
	v, err := c.Version(ctx, ref)
	if err != nil {
		return v, nil, err
	}
	g, err := c.Graph(ctx, v)
	return v, g, err
}

// Versions returns, in order, those of the versions that the caller can read.
func (c *Caller) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	refs, err := c.readable(ctx, refs)
	if err != nil || len(refs) == 0 {
		return nil, err
	}
	return c.store.Versions(ctx, refs)
}

// Recipes says how versions were made. A recipe that names a version which the
// caller cannot read is replaced by the model as .esp, with its instances expanded.
func (c *Caller) Recipes(ctx context.Context, versions []store.Version) ([]store.Recipe, error) {
	var refs, used []store.Ref
	for _, v := range versions {
		refs, used = append(refs, v.Ref), append(used, v.Uses...)
	}
	recipes, err := c.store.Recipes(ctx, refs)
	if err == nil {
		// One query here spares one for each version below.
		_, err = c.readable(ctx, used)
	}
	for i := 0; i < len(versions) && err == nil; i++ {
		var open bool
		if open, err = c.canReadUses(ctx, versions[i], recipes[i]); err == nil && !open {
			recipes[i], err = c.flatRecipe(ctx, versions[i])
		}
	}
	return recipes, err
}

func (c *Caller) canReadUses(ctx context.Context, v store.Version, recipe store.Recipe) (bool, error) {
	refs := slices.Clone(v.Uses)
	for base := &recipe; base != nil; {
		recorded, err := decodeRewrite(*base)
		if base = nil; err != nil {
			return false, err
		}
		if recorded != nil {
			if base = recorded.Base; base == nil {
				refs = append(refs, recorded.From)
			}
		}
	}
	readable, err := c.readable(ctx, refs)
	return len(readable) == len(refs), err
}

func (c *Caller) flatRecipe(ctx context.Context, v store.Version) (store.Recipe, error) {
	g, err := c.Graph(ctx, v)
	if err != nil {
		return store.Recipe{}, err
	}
	text, _, err := format.Write(g, format.ESP)
	return store.Recipe{Kind: string(format.ESP), Text: string(text)}, err
}

// Recipe is [Caller.Recipes] for one version.
func (c *Caller) Recipe(ctx context.Context, v store.Version) (store.Recipe, error) {
	recipes, err := c.Recipes(ctx, []store.Version{v})
	if err != nil {
		return store.Recipe{}, err
	}
	return recipes[0], nil
}

// UsedBy lists the versions that use one, directly or else at any remove, as far as the caller can see.
func (c *Caller) UsedBy(ctx context.Context, v store.Version, direct bool, after store.Ref, limit int) ([]store.Version, error) {
	return c.store.UsedBy(ctx, c.viewer(), v.Ref, direct, after, limit)
}

// Outdated returns the uses, at any remove, of versions that have a newer head, as far as the caller can see.
func (c *Caller) Outdated(ctx context.Context, users []store.Ref) ([]store.OutdatedUse, error) {
	return c.store.Outdated(ctx, c.viewer(), users)
}

// Behind lists a library's components whose heads use something outdated.
func (c *Caller) Behind(ctx context.Context, l store.Library, after string, limit int) (behind []store.Component, _ error) {
	const batch = 1000
	for len(behind) < limit {
		components, err := c.Search(ctx, store.Search{Library: l.Name, Kind: store.Model}, after, batch)
		if err != nil || len(components) == 0 {
			return behind, err
		}
		heads := make([]store.Ref, len(components))
		for i, component := range components {
			heads[i], after = store.Ref{Component: component.Name, Number: component.Head}, component.Name
		}
		outdated, err := c.Outdated(ctx, heads)
		if err != nil {
			return nil, err
		}
		late := map[string]bool{}
		for _, use := range outdated {
			late[use.User.Component] = true
		}
		behind = append(behind, slices.DeleteFunc(components, func(component store.Component) bool { return !late[component.Name] })...)
	}
	return behind[:limit], nil
}
