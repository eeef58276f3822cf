package api

import (
	"context"
	"math"
	"strconv"
	"strings"
	"time"

	"espalier/graph"
	"espalier/store"
)

// Query resolves the root of queries.
type Query struct{}

func (Query) Viewer(ctx context.Context) (*User, error) {
	user := caller(ctx).User
	return &User{Name: user.Name, Admin: user.Admin}, nil
}

func (Query) Libraries(ctx context.Context, first int, after *string) (*LibraryConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	libraries, err := caller(ctx).Libraries(ctx, p.after, p.limit())
	nodes, edges, info := paginate[LibraryEdge](p, each(libraries, newLibrary), func(_ int, l *Library) string { return l.Name })
	return &LibraryConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (Query) Library(ctx context.Context, name string) (*Library, error) {
	library, err := caller(ctx).Library(ctx, name)
	return newLibrary(library), err
}

func (Query) Component(ctx context.Context, name string) (*Component, error) {
	component, err := caller(ctx).Component(ctx, name)
	if err == nil && component.Kind != store.Model {
		_, err = caller(ctx).Version(ctx, name)
	}
	return newComponent(component), err
}

func (Query) Version(ctx context.Context, ref string) (*Version, error) {
	v, err := caller(ctx).Version(ctx, ref)
	return newVersion(v), err
}

// Library resolves the type of that name, as do the types below.
type Library struct{ store.Library }

func newLibrary(l store.Library) *Library { return &Library{l} }

func (l *Library) Components(ctx context.Context, first int, after *string) (*ComponentConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	components, err := caller(ctx).Components(ctx, l.Name, store.Model, p.after, p.limit())
	nodes, edges, info := paginate[ComponentEdge](p, each(components, newComponent), func(_ int, c *Component) string { return c.Name() })
	return &ComponentConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

type Component struct{ stored store.Component }

func newComponent(c store.Component) *Component { return &Component{c} }

func (c *Component) Name() string      { return c.stored.Name }
func (c *Component) VersionCount() int { return c.stored.VersionCount }

func (c *Component) Library(ctx context.Context) (*Library, error) {
	name, _, _ := strings.Cut(c.stored.Name, "/")
	return Query{}.Library(ctx, name)
}

func (c *Component) Head(ctx context.Context) (*Version, error) {
	return Query{}.Version(ctx, store.Ref{Component: c.stored.Name, Number: c.stored.Head}.String())
}

func (c *Component) Versions(ctx context.Context, first int, after *string) (*VersionConnection, error) {
	p, before, err := newNumberedRequest(first, after, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	versions, err := caller(ctx).History(ctx, c.stored.Name, before, p.limit())
	nodes, edges, info := paginate[VersionEdge](p, each(versions, newVersion), func(_ int, v *Version) string { return strconv.Itoa(v.Number()) })
	return &VersionConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

type Version struct {
	model
	stamp
}

func newVersion(v store.Version) *Version {
	return &Version{model{stored: v, load: func(ctx context.Context) (*graph.Graph, error) { return caller(ctx).Graph(ctx, v) }}, stamp{v}}
}

// stamp resolves the fields that versions of every kind have.
type stamp struct{ version store.Version }

func (s stamp) Ref() string        { return s.version.String() }
func (s stamp) Number() int        { return s.version.Number }
func (s stamp) Author() string     { return s.version.Author }
func (s stamp) Created() time.Time { return s.version.Created }
func (s stamp) Message() string    { return s.version.Message }

func (v *Version) Component(ctx context.Context) (*Component, error) {
	return Query{}.Component(ctx, v.stored.Component)
}

func (v *Version) Parents(ctx context.Context) ([]*Version, error) {
	return versionsAt(ctx, v.stored.Parents)
}

func versionsAt(ctx context.Context, refs []store.Ref) ([]*Version, error) {
	versions, err := caller(ctx).Versions(ctx, refs)
	return each(versions, newVersion), err
}

func (v *Version) Recipe(ctx context.Context) (*Recipe, error) {
	recipe, err := caller(ctx).Recipe(ctx, v.stored)
	return &Recipe{Kind: recipe.Kind, Text: recipe.Text, Values: recipe.Values}, err
}
