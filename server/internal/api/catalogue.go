package api

import (
	"context"
	"time"

	"espalier/store"
)

// Query resolves the root of queries.
type Query struct{}

// Library resolves the type of that name, as do the other types of this package.
type Library struct{ stored store.Library }

func newLibrary(l store.Library, err error) (*Library, error) { return &Library{l}, err }

func (Query) Libraries(ctx context.Context, first int, after *string) (*LibraryConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	libraries, err := caller(ctx).Libraries(ctx, p.after, p.limit())
	nodes, edges, info := paginate[LibraryEdge](p, each(libraries, func(l store.Library) *Library { return &Library{l} }), func(_ int, l *Library) string { return l.Name() })
	return &LibraryConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (Query) Library(ctx context.Context, name string) (*Library, error) {
	return newLibrary(caller(ctx).Library(ctx, name))
}

func (Mutation) CreateLibrary(ctx context.Context, name string, description *string, public *bool) (*Library, error) {
	return newLibrary(caller(ctx).CreateLibrary(ctx, name, given(description), given(public)))
}

func (Mutation) UpdateLibrary(ctx context.Context, name string, description *string, public *bool) (*Library, error) {
	return newLibrary(caller(ctx).UpdateLibrary(ctx, name, description, public))
}

func (l *Library) Name() string        { return l.stored.Name }
func (l *Library) Description() string { return l.stored.Description }
func (l *Library) Creator() string     { return l.stored.Creator }
func (l *Library) Created() time.Time  { return l.stored.Created }
func (l *Library) Public() bool        { return l.stored.Public }

func componentPage(first int, after *string, list func(after string, limit int) ([]store.Component, error)) (*ComponentConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	components, err := list(p.after, p.limit())
	nodes, edges, info := paginate[ComponentEdge](p, newComponents(components), func(_ int, c *Component) string { return c.Name() })
	return &ComponentConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (Query) Search(ctx context.Context, filter SearchInput, first int, after *string) (*ComponentConnection, error) {
	search := store.Search{
		Library: given(filter.Library), Kind: store.Model, Text: given(filter.Text), Name: given(filter.Name), Description: given(filter.Description),
		Tag: given(filter.Tag), Label: given(filter.Label), Inputs: filter.InputCount, Outputs: filter.OutputCount, IncludeArchived: given(filter.IncludeArchived),
	}
	return componentPage(first, after, func(after string, limit int) ([]store.Component, error) {
		return caller(ctx).Search(ctx, search, after, limit)
	})
}

func (l *Library) Components(ctx context.Context, first int, after *string, includeArchived *bool) (*ComponentConnection, error) {
	return Query{}.Search(ctx, SearchInput{Library: &l.stored.Name, IncludeArchived: includeArchived}, first, after)
}

func (l *Library) Behind(ctx context.Context, first int, after *string) (*ComponentConnection, error) {
	return componentPage(first, after, func(after string, limit int) ([]store.Component, error) {
		return caller(ctx).Behind(ctx, l.stored, after, limit)
	})
}

type Component struct {
	stored   store.Component
	siblings *componentSiblings
}

func (Query) Component(ctx context.Context, name string) (*Component, error) {
	component, err := caller(ctx).Component(ctx, name)
	if err == nil && component.Kind != store.Model {
		_, err = caller(ctx).Version(ctx, name)
	}
	return newComponent(component, err)
}

func (Mutation) UpdateComponent(ctx context.Context, name string, description *string, archived *bool) (*Component, error) {
	return newComponent(caller(ctx).UpdateComponent(ctx, name, description, archived))
}

func (c *Component) Name() string        { return c.stored.Name }
func (c *Component) VersionCount() int   { return c.stored.VersionCount }
func (c *Component) Description() string { return c.stored.Description }
func (c *Component) Archived() bool      { return c.stored.Archived }

func (c *Component) Library(ctx context.Context) (*Library, error) {
	libraries, err := c.siblings.libraries.get(func() (map[string]store.Library, error) {
		return caller(ctx).LibrariesNamed(ctx, each(c.siblings.names(), store.LibraryOf))
	})
	return newLibrary(libraries[store.LibraryOf(c.stored.Name)], err)
}

func headOf(c store.Component) store.Ref { return store.Ref{Component: c.Name, Number: c.Head} }

func (c *Component) Head(ctx context.Context) (*Version, error) {
	heads, err := c.siblings.heads.get(func() (map[store.Ref]*Version, error) { return versionsAt(ctx, each(c.siblings.all, headOf)) })
	return heads[headOf(c.stored)], err
}

func (c *Component) Branches(ctx context.Context) ([]*Pointer, error) { return c.pointers(ctx, false) }
func (c *Component) Tags(ctx context.Context) ([]*Pointer, error)     { return c.pointers(ctx, true) }

func (c *Component) pointers(ctx context.Context, tags bool) (found []*Pointer, _ error) {
	pointers, err := c.siblings.pointers.get(func() (map[string][]store.Pointer, error) { return pointersOf(ctx, c.siblings.names()) })
	if err != nil {
		return nil, err
	}
	versions, err := c.siblings.pointedAt.get(func() (map[store.Ref]*Version, error) {
		var refs []store.Ref
		for _, list := range pointers {
			refs = append(refs, each(list, func(p store.Pointer) store.Ref { return p.Ref })...)
		}
		return versionsAt(ctx, refs)
	})
	for _, p := range pointers[c.stored.Name] {
		if p.Tag == tags {
			found = append(found, &Pointer{Name: p.Name, Version: versions[p.Ref]})
		}
	}
	return found, err
}
