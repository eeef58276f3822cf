package library

import (
	"context"
	"slices"
	"sync"

	"espalier/internal/phrase"
	"espalier/store"
)

// Caller is the service as one user may use it, for one request. It is safe for concurrent use.
//
// A library that the caller cannot read is treated as one that does not exist.
// Methods that take a store's value, rather than a name, trust that it came from this caller.
type Caller struct {
	User    store.User
	Token   store.Token
	service *Service
	store   store.Store

	mutex sync.Mutex
	roles map[string]store.Role
	// libraries holds those that have been looked up, and nil for one that does not exist.
	libraries map[string]*store.Library
}

func (s *Service) newCaller(id store.Identity) *Caller {
	return &Caller{User: id.User, Token: id.Token, service: s, store: s.store, roles: id.Roles, libraries: map[string]*store.Library{}}
}

func (c *Caller) viewer() store.Viewer { return store.Viewer{User: c.User.Name, All: c.User.Admin} }

func rank(role store.Role) int {
	return slices.Index([]store.Role{store.Reader, store.Writer, store.Owner}, role)
}

// Role returns what the caller may do in a library, or nothing. An administrator owns them all.
func (c *Caller) Role(l store.Library) store.Role {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch role := c.roles[l.Name]; {
	case c.User.Admin:
		return store.Owner
	case role == "" && l.Public:
		return store.Reader
	default:
		return role
	}
}

// lookUp returns those of the libraries that exist, readable or not, with one query at most.
func (c *Caller) lookUp(ctx context.Context, names ...string) (map[string]store.Library, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	unknown := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool { _, known := c.libraries[name]; return known })
	if len(unknown) > 0 {
		found, err := c.store.LibrariesNamed(ctx, unknown)
		if err != nil {
			return nil, err
		}
		for _, name := range unknown {
			c.libraries[name] = nil
		}
		for _, l := range found {
			c.libraries[l.Name] = &l
		}
	}
	libraries := map[string]store.Library{}
	for _, name := range names {
		if l := c.libraries[name]; l != nil {
			libraries[name] = *l
		}
	}
	return libraries, nil
}

// wrote ends a write: it drops what the caller has looked up, and wakes this server's subscriptions.
func (c *Caller) wrote(err error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	clear(c.libraries)
	close(*c.service.written.Swap(new(make(chan struct{}))))
	return err
}

func (c *Caller) setOwnRole(library string, role store.Role) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.roles[library] = role
}

// need returns a library in which the caller has at least that role.
func (c *Caller) need(ctx context.Context, name string, role store.Role) (store.Library, error) {
	found, err := c.lookUp(ctx, name)
	l, exists := found[name]
	switch {
	case err != nil:
		return l, err
	case !exists || c.Role(l) == "":
		return store.Library{}, failf(store.ErrNotFound, "there is no library %s", phrase.Quote(name))
	case rank(c.Role(l)) < rank(role):
		return store.Library{}, failf(ErrForbidden, "that needs the role %s in %s, and %s has the role %s", role, name, c.User.Name, c.Role(l))
	}
	return l, nil
}

// mayChange is need for a write.
func (c *Caller) mayChange(ctx context.Context, library string, role store.Role) (store.Library, error) {
	l, err := c.need(ctx, library, role)
	if err == nil {
		err = c.mayWrite()
	}
	return l, err
}

func (c *Caller) mayWrite() error {
	if c.Token.ReadOnly {
		return failf(ErrForbidden, "the token is read-only")
	}
	return nil
}

func (c *Caller) needAdmin() error {
	if !c.User.Admin {
		return failf(ErrForbidden, "only an administrator may do that")
	}
	return nil
}

// readable returns those of the refs that the caller can read.
func (c *Caller) readable(ctx context.Context, refs []store.Ref) ([]store.Ref, error) {
	names := make([]string, len(refs))
	for i, ref := range refs {
		names[i] = store.LibraryOf(ref.Component)
	}
	libraries, err := c.lookUp(ctx, names...)
	return slices.DeleteFunc(slices.Clone(refs), func(ref store.Ref) bool { return c.Role(libraries[store.LibraryOf(ref.Component)]) == "" }), err
}
