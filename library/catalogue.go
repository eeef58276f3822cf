package library

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"golang.org/x/text/unicode/norm"

	"espalier/store"
)

// CreateLibrary makes an empty library, which the caller owns.
func (c *Caller) CreateLibrary(ctx context.Context, name, description string, public bool) (store.Library, error) {
	if err := cmp.Or(c.mayWrite(), checkName("library", name), checkText("description", description)); err != nil {
		return store.Library{}, err
	}
	l := store.Library{Name: name, Description: description, Public: public, Creator: c.User.Name, Created: time.Now()}
	owner := []store.Member{{User: c.User.Name, Role: store.Owner}}
	if err := c.wrote(c.store.CreateLibrary(ctx, l, owner, c.event(name, LibraryCreated, name, fmt.Sprint("public=", public)))); err != nil {
		return l, taken(err, "library", name)
	}
	c.setOwnRole(name, store.Owner)
	return c.Library(ctx, name)
}

// UpdateLibrary changes what is given.
func (c *Caller) UpdateLibrary(ctx context.Context, name string, description *string, public *bool) (store.Library, error) {
	l, err := c.mayChange(ctx, name, store.Owner)
	if err == nil && public != nil && *public && !l.Public {
		err = c.checkPublishing(ctx, l.Sources, audience{everyone: true})
	}
	l.Description, l.Public = *cmp.Or(description, &l.Description), *cmp.Or(public, &l.Public)
	if err := cmp.Or(err, checkText("description", l.Description)); err != nil {
		return store.Library{}, err
	}
	return l, c.wrote(c.store.UpdateLibrary(ctx, l, c.event(name, LibraryUpdated, name, fmt.Sprint("public=", l.Public))))
}

// Library returns a library.
func (c *Caller) Library(ctx context.Context, name string) (store.Library, error) {
	return c.need(ctx, name, store.Reader)
}

// LibrariesNamed returns libraries that hold components which the caller has been given.
func (c *Caller) LibrariesNamed(ctx context.Context, names []string) (map[string]store.Library, error) {
	return c.lookUp(ctx, names...)
}

// Libraries lists the libraries that the caller can read.
func (c *Caller) Libraries(ctx context.Context, after string, limit int) ([]store.Library, error) {
	return c.store.Libraries(ctx, c.viewer(), after, limit)
}

// Component returns a component.
func (c *Caller) Component(ctx context.Context, name string) (store.Component, error) {
	library, err := libraryOf(name)
	if err == nil {
		_, err = c.need(ctx, library, store.Reader)
	}
	if err != nil {
		return store.Component{}, err
	}
	found, err := c.store.ComponentsNamed(ctx, []string{name})
	if err != nil || len(found) == 0 {
		return store.Component{}, notFound(cmp.Or(err, store.ErrNotFound), "component", name)
	}
	return found[0], nil
}

// ComponentsNamed returns the components of versions that the caller has been given.
func (c *Caller) ComponentsNamed(ctx context.Context, names []string) ([]store.Component, error) {
	return c.store.ComponentsNamed(ctx, names)
}

// Search lists the components that the caller can read and that the search finds.
func (c *Caller) Search(ctx context.Context, search store.Search, after string, limit int) ([]store.Component, error) {
	for _, text := range []*string{&search.Text, &search.Description, &search.Label} {
		*text = norm.NFC.String(*text)
	}
	return c.store.Components(ctx, c.viewer(), search, after, limit)
}

// UpdateComponent changes what is given. Archiving, which stops commits and hides a component from lists, is for owners.
func (c *Caller) UpdateComponent(ctx context.Context, name string, description *string, archived *bool) (store.Component, error) {
	role := store.Writer
	if archived != nil {
		role = store.Owner
	}
	component, err := c.Component(ctx, name)
	if err == nil {
		_, err = c.mayChange(ctx, store.LibraryOf(name), role)
	}
	component.Description, component.Archived = norm.NFC.String(*cmp.Or(description, &component.Description)), *cmp.Or(archived, &component.Archived)
	if err := cmp.Or(err, checkText("description", component.Description)); err != nil {
		return store.Component{}, err
	}
	return component, c.wrote(c.store.UpdateComponent(ctx, component, c.event(store.LibraryOf(name), ComponentUpdated, name, fmt.Sprint("archived=", component.Archived))))
}
