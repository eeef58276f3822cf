// Package demo fills a store with a small example library.
package demo

import (
	"context"
	"embed"
	"errors"
	"strings"

	"espalier/library"
	"espalier/store"
)

// Query is a first query to try on the library.
const Query = `{ version(ref: "demo/office") { ref ` +
	`propositional: evaluate(metric: MIN_COST) { value } ` +
	`bottomUp: evaluate(metric: MIN_COST, semantics: BOTTOM_UP) { value } ` +
	`attacks(by: MIN_COST) { count nodes { value steps { label } } } } }`

//go:embed models
var models embed.FS

// commits are in order. A name that ends in @2 is a second version.
var commits = []struct{ name, message string }{
	{"steps", "Three things that an intruder can try"}, {"barriers", "Two barriers, with one way past both"}, {"office", "Getting into the office"},
	{"phishing", "Stealing an employee's sign-in"}, {"physical-entry", "Ways past the front door"}, {"build-pipeline", "From a developer's account to a bad build"},
	{"payroll", "Fraud against the payroll system"}, {"release", "A backdoor in a signed release"}, {"cooling", "A fault tree of the server room"},
	{"phishing@2", "Every account now has a second factor"},
}

// Install adds whatever of the library "demo" is missing.
func Install(ctx context.Context, c *library.Caller) error {
	if _, err := c.CreateLibrary(ctx, "demo", "Example components and systems. Their figures are made up.", true); err != nil && !errors.Is(err, store.ErrConflict) {
		return err
	}
	for _, commit := range commits {
		name, _, second := strings.Cut(commit.name, "@")
		target := library.Target{Component: "demo/" + name, Message: commit.message}
		if second {
			target.Parent = target.Component + "@1"
		}
		_, err := c.CommitOnce(ctx, target, func() (*library.Draft, error) {
			text, err := models.ReadFile("models/" + commit.name + ".esp")
			if err != nil {
				return nil, err
			}
			return c.DraftText(ctx, string(text), "")
		})
		if err != nil && !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
	return nil
}
