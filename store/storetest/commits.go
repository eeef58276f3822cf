package storetest

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/store"
)

func (f *fixture) readsBack(v store.Version, want *graph.Graph) {
	f.Helper()
	got, err := f.store.Graph(f.Context(), v.Ref)
	f.must(err)
	f.equal(graphtest.Describe(got), graphtest.Describe(want))
}

func testGraphs(f *fixture) {
	head := 0
	commit := func(g *graph.Graph) store.Version {
		v := f.commit(f.next("g", head, g))
		head = v.Number
		f.readsBack(v, g)
		return v
	}
	commit(graph.Identity(0))
	graphtest.Check(f.T, 15, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(4), Steps: 5, Gates: 12, Kinds: graphtest.AllKinds})
		revalued := graphtest.Shuffled(r, g).WithNotes(func(_ graph.Node, note graph.Note) graph.Note {
			note.Name += "'"
			note.Values = note.Values.With("cost", []float64{math.Inf(1), 5e-324, r.Float64()}[r.IntN(3)])
			return note
		})
		original := commit(g)
		f.equal(commit(revalued).Hash, original.Hash)
		f.readsBack(original, g)
	})
}

func testHostileText(f *fixture) {
	var b graph.Builder
	step := b.Add(graph.Symbol{Kind: graph.Step, Name: hostile}, graph.Note{Name: hostile, Values: graph.Values{}.With(hostile, 1)})
	g := graphtest.Must(b.Build(b.Add(graph.Symbol{Kind: graph.Declared, Name: hostile, N: 1}, graph.Note{Name: "g", Label: hostile}, step)))
	c := f.next("hostile", 0, g)
	c.Message, c.Recipe.Text, c.Recipe.Values = hostile, hostile, "v"+hostile
	v := f.commit(c)
	f.readsBack(v, g)
	f.equal(graphtest.Must(f.store.Versions(f.Context(), []store.Ref{v.Ref}))[0].Message, hostile)
	f.equal(graphtest.Must(f.store.Recipes(f.Context(), []store.Ref{v.Ref})), []store.Recipe{c.Recipe})
}

func testAtomicity(f *fixture) {
	ctx := f.Context()
	dangling, homeless := f.next("a", 0, graphtest.Office()), f.next("a", 0, graphtest.Office())
	dangling.Uses = []store.Ref{{Component: f.library + "/gone", Number: 1}}
	homeless.Component = uniqueName() + "/a"
	f.fails(errorOf(f.store.Commit(ctx, dangling)), store.ErrNotFound)
	f.fails(errorOf(f.store.Commit(ctx, homeless)), store.ErrNotFound)
	f.fails(errorOf(f.store.Commit(ctx, f.next("a", 1, graphtest.Office()))), store.ErrConflict)
	f.fails(errorOf(f.store.Commit(ctx, f.next("b", 0, graphtest.Office()), dangling)), store.ErrNotFound)
	misnumbered := f.next("a", 0, graphtest.Office())
	misnumbered.Number = 2
	f.fails(errorOf(f.store.Commit(ctx, misnumbered)), store.ErrConflict)
	f.equal(len(f.found(everyone, store.Search{})), 0)
	f.equal(graphtest.Must(f.store.LastEvent(ctx, f.library)), int64(0))
	f.equal(f.commit(f.next("a", 0, graphtest.Office())).Number, 1)
	f.fails(errorOf(f.store.Commit(ctx, f.next("a", 0, graphtest.Office()))), store.ErrConflict)
}

func testRepeatedOperation(f *fixture) {
	c := f.next("a", 0, graphtest.Office())
	first := f.commit(c)
	f.commit(f.next("a", 1, graphtest.Office()))
	f.equal(f.commit(c), first)
	f.equal(graphtest.Must(f.store.VersionByOperation(f.Context(), c.Component, c.Operation)), first)
	f.equal(graphtest.Must(f.store.LastEvent(f.Context(), f.library)), int64(2))
}

func testRacingCommits(f *fixture) {
	const writers = 16
	connections := []store.Store{f.store, f.connect()}
	elsewhere := []*fixture{f, f.sibling("b", false)}
	for head := range 3 {
		// One new graph for all, so that they race for it as well.
		g := graphtest.Must(graph.Single(graph.Symbol{Kind: graph.Step, Name: uniqueName()}, graph.Note{Name: "s"}, 0))
		contested, own := make([]error, writers), make([]error, writers)
		var group sync.WaitGroup
		for i := range writers {
			group.Go(func() { _, contested[i] = connections[i%2].Commit(f.Context(), f.next("raced", head, g)) })
			group.Go(func() { _, own[i] = connections[i%2].Commit(f.Context(), elsewhere[i%2].next(uniqueName(), 0, g)) })
		}
		group.Wait()
		f.must(errors.Join(own...))
		winners := 0
		for _, err := range contested {
			if err == nil {
				winners++
			} else {
				f.fails(err, store.ErrConflict)
			}
		}
		f.equal(winners, 1)
		f.readsBack(store.Version{Ref: store.Ref{Component: f.library + "/raced", Number: head + 1}}, g)
	}
}

// A subscription may still be asking for events when its server closes the store.
func testClosingWhileInUse(f *fixture) {
	const readers = 4
	s := f.open(f.T)
	var reading, stopped sync.WaitGroup
	reading.Add(readers)
	for range readers {
		stopped.Go(func() {
			_, err := s.LastEvent(f.Context(), f.library)
			reading.Done()
			for err == nil {
				_, err = s.LastEvent(f.Context(), f.library)
			}
		})
	}
	reading.Wait()
	f.must(s.Close())
	stopped.Wait()
	if _, err := s.Commit(f.Context(), f.next("late", 0, graphtest.Office())); err == nil {
		f.Error("a closed store took a commit")
	}
	f.equal(len(f.found(everyone, store.Search{})), 0)
}
