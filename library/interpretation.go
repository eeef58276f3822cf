package library

import (
	"context"

	"espalier/format"
	"espalier/graph"
	"espalier/semantics"
	"espalier/store"
)

// ReadInterpretation returns the metric that a text defines.
func (c *Caller) ReadInterpretation(text string) (*semantics.Metric, error) {
	const mostBytes = 1 << 20
	return format.ReadInterpretation(format.File{Name: "interpretation", Data: []byte(text)}, format.Limits{Bytes: mostBytes})
}

// Interpretation returns a stored metric.
func (c *Caller) Interpretation(ctx context.Context, ref string) (*semantics.Metric, error) {
	v, err := c.VersionOf(ctx, store.Interpretation, ref)
	if err != nil {
		return nil, err
	}
	recipe, err := c.Recipe(ctx, v)
	if err != nil {
		return nil, err
	}
	return c.ReadInterpretation(recipe.Text)
}

// CommitInterpretation checks a text, and stores it as the next version of an interpretation.
func (c *Caller) CommitInterpretation(ctx context.Context, target Target, text string) (store.Version, error) {
	return c.CommitOnce(ctx, target, func() (*Draft, error) {
		_, err := c.ReadInterpretation(text)
		return &Draft{kind: store.Interpretation, Graph: graph.Identity(0), Recipe: store.Recipe{Kind: string(store.Interpretation), Text: text}}, err
	})
}
