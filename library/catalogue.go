package library

import (
	"cmp"
	"context"
	"errors"
	"time"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/store"
)

// CreateLibrary makes an empty library.
func (c *Caller) CreateLibrary(ctx context.Context, name, description string) (store.Library, error) {
	if err := cmp.Or(checkName("library", name), checkText("description", description)); err != nil {
		return store.Library{}, err
	}
	err := c.store.CreateLibrary(ctx, store.Library{Name: name, Description: description, Creator: c.User.Name, Created: time.Now()})
	if errors.Is(err, store.ErrConflict) {
		err = failf(store.ErrConflict, "there is already a library %s", phrase.Quote(name))
	}
	if err != nil {
		return store.Library{}, err
	}
	return c.Library(ctx, name)
}

// Library returns a library.
func (c *Caller) Library(ctx context.Context, name string) (store.Library, error) {
	library, err := c.store.Library(ctx, name)
	return library, notFound(err, "library", name)
}

// Libraries lists libraries by name, from the first after the given one.
func (c *Caller) Libraries(ctx context.Context, after string, limit int) ([]store.Library, error) {
	return c.store.Libraries(ctx, after, limit)
}

// Component returns a component.
func (c *Caller) Component(ctx context.Context, name string) (store.Component, error) {
	if _, err := libraryOf(name); err != nil {
		return store.Component{}, err
	}
	component, err := c.store.Component(ctx, name)
	return component, notFound(err, "component", name)
}

// Components lists a library's components by name, from the first after the given one.
func (c *Caller) Components(ctx context.Context, library string, kind store.Kind, after string, limit int) ([]store.Component, error) {
	return c.store.Components(ctx, library, kind, after, limit)
}

// History lists a component's versions numbered below before, newest first.
func (c *Caller) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return c.store.History(ctx, component, before, limit)
}

// Version returns the version of a model that a ref pins, or the head of a component.
func (c *Caller) Version(ctx context.Context, ref string) (store.Version, error) {
	return c.VersionOf(ctx, store.Model, ref)
}

// VersionOf is [Caller.Version] for any kind of component.
func (c *Caller) VersionOf(ctx context.Context, kind store.Kind, text string) (store.Version, error) {
	ref, err := parseRef(text)
	if err != nil {
		return store.Version{}, err
	}
	if ref.Number == 0 {
		component, err := c.Component(ctx, ref.Component)
		if err != nil {
			return store.Version{}, err
		}
		ref.Number = component.Head
	}
	versions, err := c.store.Versions(ctx, []store.Ref{ref})
	if err != nil {
		return store.Version{}, notFound(err, "version", text)
	}
	if versions[0].Kind != kind {
		return store.Version{}, failf(store.ErrNotFound, "there is no %s %s: that is the name of %s", kind, text, withArticle(versions[0].Kind))
	}
	return versions[0], nil
}

// Versions returns versions that others refer to, in order.
func (c *Caller) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	return c.store.Versions(ctx, refs)
}

// Recipe says how a version was made.
func (c *Caller) Recipe(ctx context.Context, v store.Version) (store.Recipe, error) {
	return c.store.Recipe(ctx, v.Ref)
}

// Graph returns a version's graph.
func (c *Caller) Graph(ctx context.Context, v store.Version) (*graph.Graph, error) {
	s := c.service
	if g, cached := s.graphs.Get(v.Ref); cached {
		return g, nil
	}
	// Others may be waiting for the same load, so it outlives this caller.
	loaded := s.loading.DoChan(v.String(), func() (any, error) {
		const patience = 10 * time.Minute
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		g, err := s.store.Graph(ctx, v.Ref)
		if err == nil {
			s.remember(v.Ref, g)
		}
		return g, err
	})
	select {
	case result := <-loaded:
		return result.Val.(*graph.Graph), result.Err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *Service) remember(ref store.Ref, g *graph.Graph) {
	const nodeBytes, edgeBytes, valueBytes = 160, 4, 32
	weight := nodeBytes*(1+int(g.Len())) + edgeBytes*g.EdgeCount()
	for n := range g.Len() {
		weight += len(g.Note(n).Name) + len(g.Label(n)) + valueBytes*g.Note(n).Values.Len()
	}
	s.graphs.Put(ref, g, int64(weight))
}

func withArticle(kind store.Kind) string {
	if kind == store.Interpretation {
		return "an " + string(kind)
	}
	return "a " + string(kind)
}
