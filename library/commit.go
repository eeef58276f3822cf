package library

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/store"
)

// Target says where a new version goes.
type Target struct {
	Component string
	// Branch defaults to the main one.
	Branch string
	// Parent is the head that the version builds on. It is empty for a component's first version.
	Parent  string
	Message string
	// Key, if set, makes sending the same request again harmless. Request is a digest by which it is known to be the same.
	Key, Request string
}

func (c *Caller) operation(target Target) string {
	if target.Key == "" {
		return rand.Text()
	}
	return hashToken(c.User.Name + "\n" + target.Key)
}

// earlier checks that the caller may commit to the target, and returns the version that its key has made already, if any.
func (c *Caller) earlier(ctx context.Context, target Target) (v store.Version, found bool, err error) {
	library, err := libraryOf(target.Component)
	if err == nil {
		_, err = c.mayChange(ctx, library, store.Writer)
	}
	if err != nil || target.Key == "" {
		return v, false, err
	}
	if v, err = c.store.VersionByOperation(ctx, target.Component, c.operation(target)); errors.Is(err, store.ErrNotFound) {
		return v, false, nil
	}
	return v, true, cmp.Or(err, checkSameRequest(v, target))
}

func checkSameRequest(v store.Version, target Target) error {
	if v.Request != target.Request && target.Key != "" {
		return failf(store.ErrConflict, "the idempotency key made %s, for a different request", v.Ref)
	}
	return nil
}

// CommitOnce stores a draft as the next version of a component, unless the target's key has made one already.
func (c *Caller) CommitOnce(ctx context.Context, target Target, draft func() (*Draft, error)) (store.Version, error) {
	if v, found, err := c.earlier(ctx, target); found || err != nil {
		return v, err
	}
	d, err := draft()
	if err != nil {
		return store.Version{}, err
	}
	made, err := c.commitAll(ctx, change{target: target, draft: d})
	if err != nil {
		return store.Version{}, err
	}
	return made[0], nil
}

// change is one of several commits that are made together. Its number is set if a later one refers to it.
type change struct {
	target Target
	draft  *Draft
	number int
}

func (c *Caller) commitAll(ctx context.Context, changes ...change) ([]store.Version, error) {
	commits := make([]store.Commit, len(changes))
	for i, ch := range changes {
		var err error
		if commits[i], err = c.plan(ctx, ch); err != nil {
			return nil, err
		}
	}
	made, err := c.store.Commit(ctx, commits...)
	if errors.Is(c.wrote(err), store.ErrConflict) {
		return nil, c.explainConflict(ctx, commits)
	}
	if err != nil {
		return nil, err
	}
	for i, v := range made {
		if err := checkSameRequest(v, changes[i].target); err != nil {
			return nil, err
		}
		// A racing repeat of this request may have won, with other heads behind its refs.
		if v.Created.Equal(commits[i].Created) {
			c.service.remember(v.Ref, withoutPlaces(commits[i].Graph))
		}
	}
	return made, nil
}

// withoutPlaces drops what belongs to the text that was sent, which other servers will not have.
func withoutPlaces(g *graph.Graph) *graph.Graph {
	return g.WithNotes(func(_ graph.Node, note graph.Note) graph.Note {
		note.Place = graph.Place{}
		return note
	})
}

func (c *Caller) plan(ctx context.Context, ch change) (store.Commit, error) {
	target, d := ch.target, ch.draft
	commit := store.Commit{Branch: cmp.Or(target.Branch, store.Main), Graph: d.Graph, Recipe: d.Recipe, Version: store.Version{
		Ref: store.Ref{Component: target.Component, Number: ch.number}, Kind: cmp.Or(d.kind, store.Model), Uses: d.Uses, Origin: d.origin,
		Author: c.User.Name, Message: target.Message, Created: time.Now().UTC().Truncate(time.Microsecond), Operation: c.operation(target),
	}}
	if target.Key != "" {
		commit.Request = target.Request
	}
	name, err := libraryOf(target.Component)
	if err := cmp.Or(err, checkName("branch", commit.Branch), checkText("message", target.Message)); err != nil {
		return commit, err
	}
	library, err := c.mayChange(ctx, name, store.Writer)
	if err != nil {
		return commit, err
	}
	if target.Parent != "" {
		parent, err := parseRef(target.Parent)
		if err != nil {
			return commit, err
		}
		if parent.Component != target.Component || parent.Number == 0 {
			return commit, failf(ErrInvalidArgument, "the parent must pin a version of the component, as in %s@1, and is %s", target.Component, phrase.Quote(target.Parent))
		}
		commit.Head, commit.Parents = parent.Number, append([]store.Ref{parent.Ref}, d.merged...)
	}
	if len(d.derivedFrom) == 0 && len(d.used) > 0 && commit.Head > 0 {
		// New text may go on using what its parent was allowed to.
		parents, err := c.store.Versions(ctx, commit.Parents)
		if err == nil && slices.ContainsFunc(d.Uses, func(ref store.Ref) bool { return slices.Contains(parents[0].Uses, ref) }) {
			d.derivedFrom, d.usedBefore = parents, parents[0].Uses
		}
	}
	commit.Event = c.event(name, Committed, "", commit.Branch)
	commit.Sources, err = c.admitSources(ctx, library, d)
	return commit, err
}

// admitSources returns the other private libraries whose work a draft contains, if it may go into this one.
func (c *Caller) admitSources(ctx context.Context, into store.Library, d *Draft) ([]string, error) {
	var inherited []string
	var brought []store.Version
	for _, v := range slices.Concat(d.used, d.derivedFrom) {
		if store.LibraryOf(v.Component) == into.Name {
			inherited = append(inherited, v.Sources...)
		} else if !slices.Contains(d.usedBefore, v.Ref) {
			brought = append(brought, v)
		}
	}
	sources, err := c.sourcesOf(ctx, brought...)
	own := func(name string) bool { return name == into.Name }
	if sources = slices.DeleteFunc(sources, own); err == nil && len(sources) > 0 {
		var readers audience
		if readers, err = c.audienceOf(ctx, into); err == nil {
			err = c.checkPublishing(ctx, sources, readers)
		}
	}
	sources = slices.DeleteFunc(append(sources, inherited...), own)
	return slices.Compact(slices.Sorted(slices.Values(sources))), err
}

func (c *Caller) explainConflict(ctx context.Context, commits []store.Commit) error {
	for _, commit := range commits {
		component, err := c.Component(ctx, commit.Component)
		if errors.Is(err, store.ErrNotFound) && commit.Head == 0 && commit.Branch == store.Main {
			continue
		}
		if err != nil {
			return err
		}
		head, err := c.pointer(ctx, commit.Component, commit.Branch)
		switch {
		case err != nil:
			return err
		case component.Kind != commit.Kind:
			return failf(store.ErrConflict, "%s is the name of %s", component.Name, withArticle(component.Kind))
		case component.Archived:
			return failf(store.ErrConflict, "%s is archived", component.Name)
		case head.Tag:
			return failf(store.ErrConflict, "%s is a tag, which does not move; commit to a branch", commit.Branch)
		case commit.Head == 0:
			return failf(store.ErrConflict, "%s exists already; to add a version, give its head, %s, as the parent", component.Name, head.Ref)
		case head.Number != commit.Head:
			return failf(store.ErrConflict, "the head of %s@%s is %s, not %s; look at what has changed, and build on that",
				component.Name, commit.Branch, head.Ref, commit.Parents[0])
		}
	}
	return failf(store.ErrConflict, "someone else has just committed; try again")
}

// onTopOf returns the target for a version that follows v, on the branch that its ref names unless another is given.
func onTopOf(v store.Version, ref string, target Target) Target {
	a, _ := parseRef(ref) // It has named v.
	target.Component, target.Parent, target.Branch = v.Component, cmp.Or(target.Parent, v.String()), cmp.Or(target.Branch, a.pointer)
	return target
}
