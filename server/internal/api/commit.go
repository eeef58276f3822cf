package api

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"espalier/graph"
	"espalier/library"
	"espalier/store"
)

// Mutation resolves the root of mutations.
type Mutation struct{}

// newTarget takes the whole input too, by which a repeated request is known.
func newTarget(input any, component string, parent, message, branch, key *string) library.Target {
	target := library.Target{Component: component, Parent: given(parent), Message: given(message), Branch: given(branch), Key: given(key)}
	if target.Key != "" {
		digest := sha256.New()
		_ = json.NewEncoder(digest).Encode(input) // It was decoded from JSON, and a hash takes any bytes.
		target.Request = hex.EncodeToString(digest.Sum(nil))
	}
	return target
}

func (Mutation) Commit(ctx context.Context, input CommitInput) (*Version, error) {
	target := newTarget(input, input.Component, input.Parent, input.Message, input.Branch, input.IdempotencyKey)
	return commit(ctx, target, func() (*library.Draft, error) { return readSource(ctx, input.Source, input.Values, input.ValuesFile) })
}

func (Mutation) Compose(ctx context.Context, input ComposeInput) (*Version, error) {
	target := newTarget(input, input.Component, input.Parent, input.Message, input.Branch, input.IdempotencyKey)
	return commit(ctx, target, func() (*library.Draft, error) {
		return caller(ctx).DraftComposition(ctx, input.Parts, input.Mode == CompositionModeSequential)
	})
}

func commit(ctx context.Context, target library.Target, read func() (*library.Draft, error)) (*Version, error) {
	var warnings []graph.Warning
	v, err := newVersion(caller(ctx).CommitOnce(ctx, target, func() (*library.Draft, error) {
		draft, err := read()
		if err == nil {
			warnings = draft.Warnings
		}
		return draft, err
	}))
	v.warnings = warnings
	return v, err
}

type Draft struct{ model }

func newDraft(d *library.Draft, err error) (*Draft, error) {
	if err != nil {
		return nil, err
	}
	g := d.Graph
	return &Draft{model{
		stored:   store.Version{Hash: g.Hash(), InputCount: len(g.Inputs()), OutputCount: len(g.Outputs()), NodeCount: int(g.Len()), Uses: d.Uses},
		warnings: d.Warnings,
		load:     func(context.Context) (*graph.Graph, error) { return g, nil },
		open:     func(context.Context) (*library.Draft, error) { return d, nil },
		uses:     func(ctx context.Context) ([]*Version, error) { return newVersions(caller(ctx).Versions(ctx, d.Uses)) },
	}}, nil
}

func (Query) Draft(ctx context.Context, source SourceInput, values *string, valuesFile *FileInput, edits []*EditInput) (*Draft, error) {
	draft, err := readSource(ctx, &source, values, valuesFile)
	if err != nil || len(edits) == 0 {
		return newDraft(draft, err)
	}
	batch, err := newEdits(edits)
	if err != nil {
		return nil, err
	}
	return newDraft(caller(ctx).Edit(ctx, draft, batch))
}
