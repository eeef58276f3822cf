// Package storetest is the one suite that every store passes.
package storetest

import (
	"crypto/rand"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"espalier/graph"
	"espalier/store"
)

// Run tests a back end. Each call of open gives a new connection to one
// database, which may hold other data: the suite deletes nothing.
func Run(t *testing.T, open func(*testing.T) store.Store) {
	for name, test := range map[string]func(*fixture){
		"users":                  testUsers,
		"libraries":              testLibraries,
		"components":             testComponents,
		"search":                 testSearch,
		"branches and tags":      testPointers,
		"reuse":                  testReuse,
		"log":                    testLog,
		"history":                testHistory,
		"graphs come back whole": testGraphs,
		"text stays text":        testHostileText,
		"failure leaves nothing": testAtomicity,
		"repeated operation":     testRepeatedOperation,
		"racing commits":         testRacingCommits,
		"closing while in use":   testClosingWhileInUse,
	} {
		t.Run(name, func(t *testing.T) {
			f := &fixture{T: t, open: open, library: uniqueName()}
			f.store = f.connect()
			f.must(f.store.CreateLibrary(t.Context(), store.Library{Name: f.library, Creator: "tester", Created: moment}, nil, silent))
			test(f)
		})
	}
}

var (
	everyone = store.Viewer{All: true}
	// silent logs nothing.
	silent store.Event
)

var moment = time.Date(2026, 3, 4, 5, 6, 7, 8000, time.UTC)

// hostile would do harm if it were ever taken for Cypher or SQL.
const hostile = "'}) DETACH DELETE n // \"; DROP TABLE versions; -- $x \\u0027 \x00 é\n😀"

func uniqueName() string { return "t" + strings.ToLower(rand.Text()) }

type fixture struct {
	*testing.T
	open    func(*testing.T) store.Store
	store   store.Store
	library string
}

func (f *fixture) connect() store.Store {
	s := f.open(f.T)
	f.Cleanup(func() { f.must(s.Close()) })
	return s
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) fails(err, want error) {
	f.Helper()
	if !errors.Is(err, want) {
		f.Errorf("got %v, want %v", err, want)
	}
}

func (f *fixture) equal(got, want any) {
	f.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		f.Errorf("-want +got:\n%s", diff)
	}
}

// next returns a commit that builds on the given head.
func (f *fixture) next(component string, head int, g *graph.Graph) store.Commit {
	c := store.Commit{
		Version: store.Version{Ref: store.Ref{Component: f.library + "/" + component}, Kind: store.Model, Operation: uniqueName(), Author: "tester", Created: moment},
		Branch:  store.Main, Head: head, Graph: g, Recipe: store.Recipe{Kind: "graph"}, Event: store.Event{Log: f.library, Kind: "committed", Time: moment},
	}
	if head > 0 {
		c.Parents = []store.Ref{{Component: c.Component, Number: head}}
	}
	return c
}

func (f *fixture) commit(c store.Commit) store.Version {
	f.Helper()
	made, err := f.store.Commit(f.Context(), c)
	f.must(err)
	return made[0]
}

// errorOf drops a result.
func errorOf[T any](_ T, err error) error { return err }

func (f *fixture) newUser() string {
	name := uniqueName()
	f.must(f.store.CreateUser(f.Context(), store.User{Name: name, Created: moment}, nil, silent))
	return name
}

// sibling returns a fixture in a new library, whose name sorts just after this one's.
func (f *fixture) sibling(suffix string, public bool, members ...store.Member) *fixture {
	other := *f
	other.library += suffix
	f.must(f.store.CreateLibrary(f.Context(), store.Library{Name: other.library, Description: hostile, Public: public, Created: moment}, members, silent))
	return &other
}

// found returns the components that a search finds in the library, without its name.
func (f *fixture) found(viewer store.Viewer, search store.Search) (names []string) {
	search.Library = f.library
	components, err := f.store.Components(f.Context(), viewer, search, "", 100)
	f.must(err)
	for _, c := range components {
		names = append(names, strings.TrimPrefix(c.Name, f.library+"/"))
	}
	return names
}
