// Package demo fills a store with a small example library.
package demo

import (
	"context"
	"errors"

	"espalier/library"
	"espalier/store"
)

// Query is a first query to try on the library.
const Query = `{ version(ref: "demo/office") { ref ` +
	`propositional: evaluate(metric: MIN_COST) { value } ` +
	`bottomUp: evaluate(metric: MIN_COST, semantics: BOTTOM_UP) { value } ` +
	`attacks(by: MIN_COST) { count nodes { value steps { label } } } } }`

var components = []struct{ name, message, text string }{
	{"demo/steps", "Three things that an intruder can try", `step D "distract guard" cost=30  probability=0.3
step F "forge badge"    cost=100 probability=0.1
step S "sneak in"       cost=80  probability=0.2
output D, F, S
`},
	{"demo/barriers", "Two barriers, with one way past both", `input first, both, second
turnstile "pass turnstile" = or(first, both)
door "enter door" = or(both, second)
inside "get inside" = and(turnstile, door)
output inside
`},
	{"demo/office", "Getting into the office", "demo/steps@1 ; demo/barriers@1"},
}

// Install adds whatever of the library "demo" is missing.
func Install(ctx context.Context, c *library.Caller) error {
	if _, err := c.CreateLibrary(ctx, "demo", "An example library", true); err != nil && !errors.Is(err, store.ErrConflict) {
		return err
	}
	for _, component := range components {
		_, err := c.CommitOnce(ctx, library.Target{Component: component.name, Message: component.message}, func() (*library.Draft, error) {
			return c.DraftText(ctx, component.text, "")
		})
		if err != nil && !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
	return nil
}
