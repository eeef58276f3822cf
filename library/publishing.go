package library

import (
	"context"
	"slices"

	"espalier/store"
)

// A version holds whole copies of what it uses, so whoever can read it can read
// those. The work of a private library may therefore reach new readers only
// through one of its owners: by a commit elsewhere, or by opening up a library that holds it.

// audience is who can read a library, administrators aside.
type audience struct {
	everyone bool
	users    []string
}

func (c *Caller) audienceOf(ctx context.Context, l store.Library) (audience, error) {
	members, err := c.store.Members(ctx, l.Name)
	a := audience{everyone: l.Public}
	for _, m := range members {
		a.users = append(a.users, m.User)
	}
	return a, err
}

// checkPublishing refuses to show the work of the source libraries to an audience that cannot read it already.
func (c *Caller) checkPublishing(ctx context.Context, sources []string, to audience) error {
	libraries, err := c.lookUp(ctx, sources...)
	if err != nil {
		return err
	}
	for _, name := range sources {
		source := libraries[name]
		if source.Public || c.Role(source) == store.Owner {
			continue
		}
		allowed, err := c.audienceOf(ctx, source)
		if err != nil {
			return err
		}
		if !to.everyone && !slices.ContainsFunc(to.users, func(user string) bool { return !slices.Contains(allowed.users, user) }) {
			continue
		}
		which := "another library"
		if c.Role(source) != "" {
			which = "the library " + name
		}
		return failf(ErrForbidden, "that would show the private work of %s to people who cannot read it, which only one of its owners may do", which)
	}
	return nil
}

// sourcesOf returns the private libraries whose work the versions bring with them. What is in a public library has been published.
func (c *Caller) sourcesOf(ctx context.Context, versions ...store.Version) (sources []string, _ error) {
	for _, v := range versions {
		l, err := c.need(ctx, store.LibraryOf(v.Component), store.Reader)
		if err != nil {
			return nil, err
		}
		if !l.Public {
			sources = append(append(sources, l.Name), v.Sources...)
		}
	}
	return sources, nil
}
