package library

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/store"
)

// Target says where a new version goes.
type Target struct {
	Component string
	// Parent is the head that the version builds on. It is empty for a component's first version.
	Parent  string
	Message string
}

// Commit stores a draft as the next version of a component.
func (c *Caller) Commit(ctx context.Context, target Target, d *Draft) (store.Version, error) {
	return c.commit(ctx, target, store.Model, d)
}

func (c *Caller) commit(ctx context.Context, target Target, kind store.Kind, d *Draft) (store.Version, error) {
	commit, err := c.planCommit(target)
	if err != nil {
		return store.Version{}, err
	}
	commit.Kind, commit.Graph, commit.Recipe, commit.Uses = kind, d.Graph, d.recipe, d.Uses
	v, err := c.store.Commit(ctx, commit)
	if errors.Is(err, store.ErrConflict) {
		return v, c.explainConflict(ctx, target, kind)
	}
	if err != nil {
		return v, notFound(err, "library", commit.Library)
	}
	// Places belong to the text that was sent, and other servers will not have them.
	c.service.remember(v.Ref, d.Graph.WithNotes(func(_ graph.Node, note graph.Note) graph.Note {
		note.Place = graph.Place{}
		return note
	}))
	return v, nil
}

func (c *Caller) planCommit(target Target) (store.Commit, error) {
	commit := store.Commit{Component: target.Component, Operation: rand.Text(), Author: c.User.Name, Message: target.Message, Created: time.Now()}
	var err error
	if commit.Library, err = libraryOf(target.Component); err != nil {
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
		commit.Head, commit.Parents = parent.Number, []store.Ref{parent}
	}
	return commit, checkText("message", target.Message)
}

func (c *Caller) explainConflict(ctx context.Context, target Target, kind store.Kind) error {
	component, err := c.Component(ctx, target.Component)
	if err != nil {
		return err
	}
	if component.Kind != kind {
		return failf(store.ErrConflict, "%s is the name of %s", component.Name, withArticle(component.Kind))
	}
	head := store.Ref{Component: component.Name, Number: component.Head}
	if target.Parent == "" {
		return failf(store.ErrConflict, "%s exists already; to add a version, give its head, %s, as the parent", component.Name, head)
	}
	return failf(store.ErrConflict, "the head of %s is %s, not %s; look at what has changed, and build on that", component.Name, head, target.Parent)
}
