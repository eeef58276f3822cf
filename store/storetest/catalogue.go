package storetest

import (
	"math"

	"espalier/internal/graphtest"
	"espalier/store"
)

func testUsers(f *fixture) {
	ctx, user := f.Context(), store.User{Name: uniqueName(), Admin: true, Created: moment}
	token := func() store.Token {
		return store.Token{User: user.Name, Name: "first", Hash: uniqueName(), Created: moment}
	}
	first, refused, replacement := token(), token(), token()
	f.fails(f.store.PutToken(ctx, first), store.ErrNotFound)
	f.must(f.store.CreateUser(ctx, user, first))
	f.fails(f.store.CreateUser(ctx, user, refused), store.ErrConflict)
	f.equal(graphtest.Must(f.store.UserByToken(ctx, first.Hash)), user)
	f.fails(errorOf(f.store.UserByToken(ctx, refused.Hash)), store.ErrNotFound)
	f.must(f.store.PutToken(ctx, replacement))
	f.equal(graphtest.Must(f.store.UserByToken(ctx, replacement.Hash)), user)
	f.fails(errorOf(f.store.UserByToken(ctx, first.Hash)), store.ErrNotFound)
}

func testLibraries(f *fixture) {
	ctx := f.Context()
	library := func(suffix string) store.Library {
		return store.Library{Name: f.library + suffix, Description: hostile, Creator: "tester", Created: moment}
	}
	for _, suffix := range []string{"c", "a", "b"} {
		f.must(f.store.CreateLibrary(ctx, library(suffix)))
	}
	f.fails(f.store.CreateLibrary(ctx, library("a")), store.ErrConflict)
	f.equal(graphtest.Must(f.store.Library(ctx, f.library+"b")), library("b"))
	f.fails(errorOf(f.store.Library(ctx, f.library+"d")), store.ErrNotFound)
	f.equal(graphtest.Must(f.store.Libraries(ctx, f.library, 2)), []store.Library{library("a"), library("b")})
}

func testComponents(f *fixture) {
	ctx := f.Context()
	for _, name := range []string{"c", "a", "b"} {
		f.commit(f.next(name, 0, graphtest.Office()))
	}
	f.commit(f.next("b", 1, graphtest.Office()))
	other, mixed := f.next("bb", 0, graphtest.Office()), f.next("b", 2, graphtest.Office())
	other.Kind, mixed.Kind = store.Interpretation, store.Interpretation
	f.equal(f.commit(other).Kind, store.Interpretation)
	f.fails(errorOf(f.store.Commit(ctx, mixed)), store.ErrConflict)
	b, c := store.Component{Kind: store.Model, Name: f.library + "/b", Head: 2, VersionCount: 2}, store.Component{Kind: store.Model, Name: f.library + "/c", Head: 1, VersionCount: 1}
	f.equal(graphtest.Must(f.store.Component(ctx, b.Name)), b)
	f.equal(graphtest.Must(f.store.Components(ctx, f.library, store.Model, f.library+"/a", 5)), []store.Component{b, c})
	f.equal(len(graphtest.Must(f.store.Components(ctx, f.library, store.Model, "", 2))), 2)
	f.fails(errorOf(f.store.Component(ctx, f.library+"/d")), store.ErrNotFound)
}

func testHistory(f *fixture) {
	ctx := f.Context()
	x, y := f.commit(f.next("x", 0, graphtest.Office())), f.commit(f.next("y", 0, graphtest.Office()))
	var v []store.Version
	for head := range 4 {
		c := f.next("z", head, graphtest.Office())
		c.Uses = []store.Ref{y.Ref, x.Ref}
		v = append(v, f.commit(c))
	}
	z := f.library + "/z"
	f.equal(v[1], store.Version{
		Ref: store.Ref{Component: z, Number: 2}, Kind: store.Model, Hash: graphtest.Office().Hash(), OutputCount: 1, NodeCount: 6,
		Parents: []store.Ref{v[0].Ref}, Uses: []store.Ref{y.Ref, x.Ref}, Author: "tester", Created: moment,
	})
	f.equal(graphtest.Must(f.store.History(ctx, z, math.MaxInt32, 3)), []store.Version{v[3], v[2], v[1]})
	f.equal(graphtest.Must(f.store.History(ctx, z, 2, 3)), []store.Version{v[0]})
	f.equal(len(graphtest.Must(f.store.History(ctx, z, 1, 3))), 0)
	f.equal(graphtest.Must(f.store.Versions(ctx, []store.Ref{v[2].Ref, x.Ref, v[2].Ref})), []store.Version{v[2], x, v[2]})
	missing := store.Ref{Component: z, Number: 5}
	f.fails(errorOf(f.store.Versions(ctx, []store.Ref{x.Ref, missing})), store.ErrNotFound)
	f.fails(errorOf(f.store.Graph(ctx, missing)), store.ErrNotFound)
	f.fails(errorOf(f.store.Recipe(ctx, missing)), store.ErrNotFound)
}
