// Package store is the contract between Espalier and its databases. The back
// ends are store/neo4j and store/sqlite, and both pass the suite in store/storetest.
package store

import (
	"context"
	"errors"
	"strconv"
	"time"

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

// Store holds libraries, their versions and their users. It is safe for
// concurrent use. Every write is atomic, and durable once it has returned nil.
type Store interface {
	// CreateUser adds a user with a first token, or returns ErrConflict.
	CreateUser(ctx context.Context, user User, token Token) error
	// PutToken adds a token, or replaces that user's token of the same name.
	PutToken(ctx context.Context, token Token) error
	// UserByToken returns the user who holds the token with that hash.
	UserByToken(ctx context.Context, hash string) (User, error)

	// CreateLibrary returns ErrConflict if the name is taken.
	CreateLibrary(ctx context.Context, library Library) error
	Library(ctx context.Context, name string) (Library, error)
	// Libraries lists by name, from the first after the given one.
	Libraries(ctx context.Context, after string, limit int) ([]Library, error)

	Component(ctx context.Context, name string) (Component, error)
	// Components lists a library's components of one kind by name, from the first after the given one.
	Components(ctx context.Context, library string, kind Kind, after string, limit int) ([]Component, error)

	// Commit adds a version and moves the head to it. It returns ErrNotFound if
	// the library or a version referred to is missing, and ErrConflict if the head
	// has moved or the component is of another kind.
	Commit(ctx context.Context, commit Commit) (Version, error)
	// Versions returns the versions in the order asked for, or ErrNotFound if one is missing.
	Versions(ctx context.Context, refs []Ref) ([]Version, error)
	// History lists a component's versions numbered below before, newest first.
	History(ctx context.Context, component string, before, limit int) ([]Version, error)
	// Graph returns a version's graph in canonical order, with its names and values.
	Graph(ctx context.Context, ref Ref) (*graph.Graph, error)
	Recipe(ctx context.Context, ref Ref) (Recipe, error)

	Close() error
}

// User is someone who can sign in.
type User struct {
	Name    string
	Admin   bool
	Created time.Time
}

// Token lets its bearer act as a user. Only its hash is stored.
type Token struct {
	User, Name string
	Hash       string
	Created    time.Time
}

// Library is a named collection of components.
type Library struct {
	Name, Description string
	Creator           string
	Created           time.Time
}

// Kind says what a component holds.
type Kind string

// The kinds. An interpretation is all recipe: its graph is empty.
const (
	Model          Kind = "model"
	Interpretation Kind = "interpretation"
)

// Component is a line of versions of one kind.
type Component struct {
	Kind Kind
	// Name is library/component.
	Name string
	// Head is the number of the version at the head of the main branch.
	Head         int
	VersionCount int
}

// Ref pins a version. Numbers count from 1 in each component.
type Ref struct {
	Component string
	Number    int
}

// String returns text such as "acme/door@3".
func (r Ref) String() string { return r.Component + "@" + strconv.Itoa(r.Number) }

// Version describes an immutable state of a component.
type Version struct {
	Ref
	Kind Kind
	// Hash is that of the graph, which versions that differ only in names or values share.
	Hash                               string
	InputCount, OutputCount, NodeCount int
	Parents, Uses                      []Ref
	Author, Message                    string
	// Created is kept in UTC, to the microsecond.
	Created time.Time
}

// Recipe says how a version was made.
type Recipe struct {
	// Kind is the format of Text, or the operation that Text describes.
	Kind string
	Text string
	// Values is a table of values that was applied afterwards, if any.
	Values string
}

// Commit is a version to be added.
type Commit struct {
	Library   string
	Component string
	Kind      Kind
	// Head is the number at which the head must be, or 0 for a component that must not exist yet.
	Head int
	// Operation identifies the commit within its component. Committing it again
	// returns the version that it made, so a commit whose reply was lost can be repeated.
	Operation       string
	Graph           *graph.Graph
	Recipe          Recipe
	Parents, Uses   []Ref
	Author, Message string
	Created         time.Time
}
