package storetest

import (
	"fmt"
	"math"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/store"
)

func testUsers(f *fixture) {
	ctx, user := f.Context(), store.User{Name: uniqueName(), Admin: true, Created: moment}
	token := func(name string) store.Token {
		return store.Token{User: user.Name, Name: name, Hash: uniqueName(), Created: moment}
	}
	first, refused, replacement, limited := token("a"), token("a"), token("a"), token("b")
	limited.ReadOnly, limited.Expires = true, moment.AddDate(1, 0, 0)
	f.fails(f.store.PutToken(ctx, first, false, silent), store.ErrNotFound)
	f.fails(f.store.UpdateUser(ctx, user, silent), store.ErrNotFound)
	f.must(f.store.CreateUser(ctx, user, []store.Token{first, limited}, silent))
	f.fails(f.store.CreateUser(ctx, user, nil, silent), store.ErrConflict)
	f.fails(f.store.PutToken(ctx, refused, false, silent), store.ErrConflict)
	f.must(f.store.PutToken(ctx, replacement, true, silent))
	f.equal(graphtest.Must(f.store.Tokens(ctx, user.Name)), []store.Token{replacement, limited})
	user.Admin, user.Disabled = false, true
	f.must(f.store.UpdateUser(ctx, user, silent))
	f.must(f.store.SetMember(ctx, f.library, store.Member{User: user.Name, Role: store.Writer}, silent))
	f.equal(graphtest.Must(f.store.Identify(ctx, limited.Hash)), store.Identity{User: user, Token: limited, Roles: map[string]store.Role{f.library: store.Writer}})
	f.equal(graphtest.Must(f.store.User(ctx, user.Name)), user)
	f.equal(graphtest.Must(f.store.Users(ctx, user.Name[:len(user.Name)-1], 1)), []store.User{user})
	f.must(f.store.DeleteToken(ctx, user.Name, "b", silent))
	f.fails(f.store.DeleteToken(ctx, user.Name, "b", silent), store.ErrNotFound)
	for _, gone := range []store.Token{first, refused, limited} {
		f.fails(errorOf(f.store.Identify(ctx, gone.Hash)), store.ErrNotFound)
	}
}

func testLibraries(f *fixture) {
	ctx, user := f.Context(), f.newUser()
	f.sibling("c", false, store.Member{User: user, Role: store.Owner})
	f.sibling("a", false)
	f.sibling("b", true)
	library := func(suffix string, public bool) store.Library {
		return store.Library{Name: f.library + suffix, Description: hostile, Public: public, Created: moment}
	}
	a, b, c := library("a", false), library("b", true), library("c", false)
	f.fails(f.store.CreateLibrary(ctx, a, nil, silent), store.ErrConflict)
	f.equal(graphtest.Must(f.store.LibrariesNamed(ctx, []string{b.Name, f.library + "d"})), []store.Library{b})
	f.equal(graphtest.Must(f.store.Libraries(ctx, everyone, f.library, 2)), []store.Library{a, b})
	f.equal(graphtest.Must(f.store.Libraries(ctx, store.Viewer{User: user}, f.library, 2)), []store.Library{b, c})
	a.Public, a.Description = true, "changed"
	f.must(f.store.UpdateLibrary(ctx, a, silent))
	f.equal(graphtest.Must(f.store.Libraries(ctx, store.Viewer{}, f.library, 1)), []store.Library{a})
	f.fails(f.store.SetMember(ctx, c.Name, store.Member{User: uniqueName(), Role: store.Reader}, silent), store.ErrNotFound)
	f.must(f.store.SetMember(ctx, c.Name, store.Member{User: user, Role: store.Reader}, silent))
	f.equal(graphtest.Must(f.store.Members(ctx, c.Name)), []store.Member{{User: user, Role: store.Reader}})
	f.must(f.store.SetMember(ctx, c.Name, store.Member{User: user}, silent))
	f.equal(len(graphtest.Must(f.store.Members(ctx, c.Name))), 0)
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
	b := store.Component{Kind: store.Model, Name: f.library + "/b", Description: hostile, Archived: true, Head: 2, VersionCount: 2}
	f.must(f.store.UpdateComponent(ctx, b, silent))
	f.fails(errorOf(f.store.Commit(ctx, f.next("b", 2, graphtest.Office()))), store.ErrConflict)
	f.equal(graphtest.Must(f.store.ComponentsNamed(ctx, []string{b.Name, f.library + "/d"})), []store.Component{b})
	f.equal(graphtest.Must(f.store.Components(ctx, everyone, store.Search{IncludeArchived: true}, f.library+"/a", 1)), []store.Component{b})
	f.equal(f.found(everyone, store.Search{Kind: store.Model}), []string{"a", "c"})
}

func testSearch(f *fixture) {
	ctx := f.Context()
	labelled := graphtest.Must(graph.Single(graph.Symbol{Kind: graph.Step, Name: "Öffne 100% Tür"}, graph.Note{}, 0))
	f.commit(f.next("Door", 0, graph.Copy()))
	f.commit(f.next("old", 0, labelled))
	f.commit(f.next("old", 1, graph.Swap()))
	tagged := f.commit(f.next("step", 0, labelled))
	for _, suffix := range []string{"0", "-"} {
		f.commit(f.sibling(suffix, false).next("step", 0, labelled))
	}
	f.must(f.store.SetPointer(ctx, store.Pointer{Ref: tagged.Ref, Name: "Physical", Tag: true}, 0, silent))
	f.must(f.store.UpdateComponent(ctx, store.Component{Name: f.library + "/old", Description: "Eine TÜR"}, silent))
	for _, c := range []struct {
		search store.Search
		want   []string
	}{
		{store.Search{}, []string{"Door", "old", "step"}}, {store.Search{Name: "/doo"}, []string{"Door"}},
		{store.Search{Description: "tür"}, []string{"old"}}, {store.Search{Label: "öffne 100%"}, []string{"step"}},
		{store.Search{Tag: "physical"}, []string{"step"}}, {store.Search{Tag: "main"}, nil}, {store.Search{Text: "TÜR"}, []string{"old", "step"}},
		{store.Search{Outputs: new(2)}, []string{"Door", "old"}}, {store.Search{Inputs: new(0), Text: "tür"}, []string{"step"}},
		{store.Search{Text: hostile}, nil}, {store.Search{Name: "%"}, nil},
	} {
		f.equal(f.found(everyone, c.search), c.want)
	}
	f.equal(len(f.found(store.Viewer{User: f.newUser()}, store.Search{})), 0)
}

func testPointers(f *fixture) {
	ctx, first := f.Context(), f.commit(f.next("a", 0, graphtest.Office()))
	branch, tag := store.Pointer{Ref: first.Ref, Name: "draft"}, store.Pointer{Ref: first.Ref, Name: "v1", Tag: true}
	on := func(name string, head int) store.Commit {
		c := f.next("a", head, graphtest.Office())
		c.Branch = name
		return c
	}
	f.fails(errorOf(f.store.Commit(ctx, on("draft", 0))), store.ErrConflict)
	f.must(f.store.SetPointer(ctx, branch, 0, silent))
	f.must(f.store.SetPointer(ctx, tag, 0, silent))
	f.fails(f.store.SetPointer(ctx, tag, 0, silent), store.ErrConflict)
	f.fails(f.store.SetPointer(ctx, store.Pointer{Ref: store.Ref{Component: first.Component, Number: 9}, Name: "x"}, 0, silent), store.ErrNotFound)
	f.fails(errorOf(f.store.Commit(ctx, on("v1", 1))), store.ErrConflict)
	branch.Ref = f.commit(on("draft", 1)).Ref
	main := store.Pointer{Ref: first.Ref, Name: store.Main}
	f.equal(graphtest.Must(f.store.Pointers(ctx, []string{first.Component}, "")), []store.Pointer{branch, main, tag})
	for _, p := range []store.Pointer{branch, main, tag} {
		f.equal(graphtest.Must(f.store.VersionAt(ctx, p.Component, p.Name)).Ref, p.Ref)
	}
	main.Number, branch.Number = 2, 0
	f.must(f.store.SetPointer(ctx, main, 1, silent))
	f.must(f.store.SetPointer(ctx, branch, 2, silent))
	f.equal(len(graphtest.Must(f.store.Pointers(ctx, []string{first.Component}, "draft"))), 0)
	f.equal(graphtest.Must(f.store.ComponentsNamed(ctx, []string{first.Component}))[0].Head, 2)
}

func testReuse(f *fixture) {
	ctx, user := f.Context(), store.Viewer{User: f.newUser()}
	f.must(f.store.SetMember(ctx, f.library, store.Member{User: user.User, Role: store.Reader}, silent))
	using := func(f *fixture, name string, uses ...store.Version) store.Version {
		c := f.next(name, 0, graphtest.Office())
		for _, v := range uses {
			c.Uses = append(c.Uses, v.Ref)
		}
		return f.commit(c)
	}
	base := using(f, "base")
	a, secret := using(f, "a", base), using(f.sibling("s", false), "secret", base)
	b, c := using(f, "b", a, base), using(f, "c", secret)
	usedBy := func(viewer store.Viewer, direct bool, after store.Ref) []store.Version {
		return graphtest.Must(f.store.UsedBy(ctx, viewer, base.Ref, direct, after, 10))
	}
	f.equal(usedBy(everyone, true, store.Ref{}), []store.Version{a, b, secret})
	f.equal(usedBy(everyone, false, a.Ref), []store.Version{b, c, secret})
	f.equal(usedBy(user, false, store.Ref{}), []store.Version{a, b})
	f.commit(f.next("base", 1, graphtest.Office()))
	behind := func(v store.Version) store.OutdatedUse {
		return store.OutdatedUse{User: v.Ref, Used: base.Ref, Latest: 2}
	}
	f.equal(graphtest.Must(f.store.Outdated(ctx, everyone, []store.Ref{c.Ref, base.Ref, b.Ref})), []store.OutdatedUse{behind(b), behind(c)})
	f.equal(graphtest.Must(f.store.Outdated(ctx, user, []store.Ref{c.Ref, b.Ref})), []store.OutdatedUse{behind(b)})

	// A ladder has 2^30 paths, which a traversal must not walk one by one.
	left, right := a, b
	for i := range 30 {
		left, right = using(f, fmt.Sprint("l", i), left, right), using(f, fmt.Sprint("r", i), left, right)
	}
	f.equal(len(graphtest.Must(f.store.UsedBy(ctx, user, base.Ref, false, store.Ref{}, 100))), 62)
	f.equal(graphtest.Must(f.store.Outdated(ctx, user, []store.Ref{left.Ref})), []store.OutdatedUse{behind(left)})
}

func testLog(f *fixture) {
	ctx := f.Context()
	event := func(number int64, kind, subject string) store.Event {
		return store.Event{Log: f.library, Number: number, Kind: kind, Subject: subject, Time: moment}
	}
	v := f.commit(f.next("a", 0, graphtest.Office()))
	f.must(f.store.Deprecate(ctx, v.Ref, hostile, event(0, "deprecated", hostile)))
	f.fails(f.store.Deprecate(ctx, store.Ref{Component: v.Component, Number: 2}, "", event(0, "failed", "")), store.ErrNotFound)
	f.must(f.store.Append(ctx, event(7, "third", ""), event(7, "fourth", "")))
	f.equal(graphtest.Must(f.store.Events(ctx, f.library, 0, 2)), []store.Event{event(1, "committed", v.String()), event(2, "deprecated", hostile)})
	f.equal(graphtest.Must(f.store.Events(ctx, f.library, 3, 5)), []store.Event{event(4, "fourth", "")})
	f.equal(graphtest.Must(f.store.Versions(ctx, []store.Ref{v.Ref}))[0].Deprecated, hostile)
}

func testHistory(f *fixture) {
	ctx := f.Context()
	x, y := f.commit(f.next("x", 0, graphtest.Office())), f.commit(f.next("y", 0, graphtest.Office()))
	var v []store.Version
	for head := range 4 {
		c := f.next("z", head, graphtest.Office())
		c.Uses, c.Origin, c.Sources, c.Request = []store.Ref{y.Ref, x.Ref}, x.Ref, []string{fmt.Sprint("s", head%2)}, "digest"
		v = append(v, f.commit(c))
	}
	z := f.library + "/z"
	f.equal(v[1], store.Version{
		Ref: store.Ref{Component: z, Number: 2}, Kind: store.Model, Hash: graphtest.Office().Hash(), OutputCount: 1, NodeCount: 6,
		Parents: []store.Ref{v[0].Ref}, Uses: []store.Ref{y.Ref, x.Ref}, Origin: x.Ref, Sources: []string{"s1"},
		Author: "tester", Created: moment, Operation: v[1].Operation, Request: "digest",
	})
	f.equal(graphtest.Must(f.store.LibrariesNamed(ctx, []string{f.library}))[0].Sources, []string{"s0", "s1"})
	f.equal(graphtest.Must(f.store.History(ctx, z, math.MaxInt32, 3)), []store.Version{v[3], v[2], v[1]})
	f.equal(graphtest.Must(f.store.History(ctx, z, 2, 3)), []store.Version{v[0]})
	f.equal(len(graphtest.Must(f.store.History(ctx, z, 1, 3))), 0)
	f.equal(graphtest.Must(f.store.Versions(ctx, []store.Ref{v[2].Ref, x.Ref, v[2].Ref})), []store.Version{v[2], x, v[2]})
	missing := store.Ref{Component: z, Number: 5}
	f.fails(errorOf(f.store.Versions(ctx, []store.Ref{x.Ref, missing})), store.ErrNotFound)
	f.fails(errorOf(f.store.Graph(ctx, missing)), store.ErrNotFound)
	f.fails(errorOf(f.store.Recipes(ctx, []store.Ref{missing})), store.ErrNotFound)
}
