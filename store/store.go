// Package store is the contract between Espalier and its databases. The back
// ends are store/neo4j and store/sqlite, and both pass the suite in store/storetest.
package store

import (
	"context"
	"errors"

	"espalier/graph"
)

// The errors of a [Store], for errors.Is. Any other is a fault of the database.
var (
	ErrNotFound = errors.New("not found")
	// ErrConflict says that a name is taken, or that a head is not where it was expected.
	ErrConflict = errors.New("conflict")
	// ErrUnavailable says that the database cannot be reached or cannot write. It may pass.
	ErrUnavailable = errors.New("the store is unavailable")
	// ErrTooNew refuses, on opening, a store that a later release has migrated.
	ErrTooNew = errors.New("the store was written by a newer release of Espalier")
)

// Store holds libraries, their versions and their users. It is safe for concurrent
// use. Every write is atomic, and durable once it has returned nil. A write logs
// its [Event] in the same transaction, unless the event has no Kind.
//
// Lists come in the order of their names, from the first after the given one.
// Nothing removes or alters a version, but for its deprecation.
type Store interface {
	People
	Catalogue
	Versions
	Reuse
	Log
	// Close may be called while the store is in use. Calls under way finish or fail, and later ones fail.
	Close() error
}

// People holds users and their tokens. Their events go to the [ServerLog].
type People interface {
	// CreateUser adds a user with any first tokens, or returns ErrConflict.
	CreateUser(ctx context.Context, user User, tokens []Token, event Event) error
	// UpdateUser sets whether a user is an administrator, and whether they are disabled.
	UpdateUser(ctx context.Context, user User, event Event) error
	User(ctx context.Context, name string) (User, error)
	Users(ctx context.Context, after string, limit int) ([]User, error)
	// PutToken adds a token. If the user has one of that name, it replaces that or returns ErrConflict.
	PutToken(ctx context.Context, token Token, replace bool, event Event) error
	DeleteToken(ctx context.Context, user, name string, event Event) error
	Tokens(ctx context.Context, user string) ([]Token, error)
	// Identify returns who holds the token with that hash, even if it has expired.
	Identify(ctx context.Context, hash string) (Identity, error)
}

// Catalogue holds libraries, their members and their components.
type Catalogue interface {
	// CreateLibrary adds a library with its first members, or returns ErrConflict.
	CreateLibrary(ctx context.Context, library Library, members []Member, event Event) error
	// UpdateLibrary sets a library's description, and whether it is public.
	UpdateLibrary(ctx context.Context, library Library, event Event) error
	// LibrariesNamed returns those of the libraries that exist, in any order.
	LibrariesNamed(ctx context.Context, names []string) ([]Library, error)
	Libraries(ctx context.Context, viewer Viewer, after string, limit int) ([]Library, error)
	// SetMember gives a user a role in a library. An empty role removes them.
	SetMember(ctx context.Context, library string, member Member, event Event) error
	Members(ctx context.Context, library string) ([]Member, error)

	// UpdateComponent sets a component's description, and whether it is archived.
	UpdateComponent(ctx context.Context, component Component, event Event) error
	// ComponentsNamed returns those of the components that exist, in any order.
	ComponentsNamed(ctx context.Context, names []string) ([]Component, error)
	// Components lists those that the viewer can read and that the search finds.
	Components(ctx context.Context, viewer Viewer, search Search, after string, limit int) ([]Component, error)
	// SetPointer moves a branch or tag from the number was, or 0 for a new one, or returns ErrConflict. The number 0 deletes it.
	SetPointer(ctx context.Context, pointer Pointer, was int, event Event) error
	// Pointers returns the branches and tags of the components: all, or those with a name if it is not empty.
	Pointers(ctx context.Context, components []string, name string) ([]Pointer, error)
}

// Versions holds the history of components.
type Versions interface {
	// Commit adds versions, all or none, and moves their branches to them. It returns ErrNotFound if a library or a
	// version referred to is missing, and ErrConflict if a head has moved, or a component is archived or of another kind.
	Commit(ctx context.Context, commits ...Commit) ([]Version, error)
	// Versions returns the versions in the order asked for, or ErrNotFound if one is missing.
	Versions(ctx context.Context, refs []Ref) ([]Version, error)
	// VersionAt returns the version at a branch or tag.
	VersionAt(ctx context.Context, component, pointer string) (Version, error)
	// VersionByOperation returns the version that an operation made.
	VersionByOperation(ctx context.Context, component, operation string) (Version, error)
	// History lists a component's versions numbered below before, newest first.
	History(ctx context.Context, component string, before, limit int) ([]Version, error)
	// Deprecate sets the reason not to use a version. An empty one lifts it.
	Deprecate(ctx context.Context, ref Ref, reason string, event Event) error
	// Graph returns a version's graph in canonical order, with its names and values.
	Graph(ctx context.Context, ref Ref) (*graph.Graph, error)
	// Recipes returns the recipes in the order asked for, or ErrNotFound if one is missing.
	Recipes(ctx context.Context, refs []Ref) ([]Recipe, error)
}

// Reuse follows uses between versions, only ever through those that the viewer can read.
type Reuse interface {
	// UsedBy lists the versions that use one, directly or else at any remove, by component and then number.
	UsedBy(ctx context.Context, viewer Viewer, used Ref, direct bool, after Ref, limit int) ([]Version, error)
	// Outdated returns the uses, at any remove, of versions older than the main head of another component.
	Outdated(ctx context.Context, viewer Viewer, users []Ref) ([]OutdatedUse, error)
}

// Log holds what has happened, in one order for each library.
type Log interface {
	// Append adds events as they are, but for their numbers.
	Append(ctx context.Context, events ...Event) error
	// Events lists a log's events numbered above after, oldest first.
	Events(ctx context.Context, log string, after int64, limit int) ([]Event, error)
	// LastEvent returns the number of a log's latest event, or 0.
	LastEvent(ctx context.Context, log string) (int64, error)
}
