package api

import (
	"context"

	"espalier/store"
)

type Interpretation struct{ stamp }

func newInterpretation(v store.Version) *Interpretation { return &Interpretation{stamp{v}} }

func (Query) Interpretation(ctx context.Context, ref string) (*Interpretation, error) {
	v, err := caller(ctx).VersionOf(ctx, store.Interpretation, ref)
	return newInterpretation(v), err
}

func (Mutation) CommitInterpretation(ctx context.Context, input CommitInterpretationInput) (*Interpretation, error) {
	v, err := caller(ctx).CommitInterpretation(ctx, newTarget(input, input.Name, input.Parent, input.Message, input.Branch, input.IdempotencyKey), input.Text)
	return newInterpretation(v), err
}

func (i *Interpretation) Text(ctx context.Context) (string, error) {
	recipe, err := caller(ctx).Recipe(ctx, i.version)
	return recipe.Text, err
}

func (i *Interpretation) Parents(ctx context.Context) ([]*Interpretation, error) {
	versions, err := caller(ctx).Versions(ctx, i.version.Parents)
	return each(versions, newInterpretation), err
}

func (l *Library) Interpretations(ctx context.Context, first int, after *string) (*InterpretationConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	found, err := caller(ctx).Search(ctx, store.Search{Library: l.stored.Name, Kind: store.Interpretation}, p.after, p.limit())
	if err != nil {
		return nil, err
	}
	heads, err := caller(ctx).Versions(ctx, each(found, func(c store.Component) store.Ref { return store.Ref{Component: c.Name, Number: c.Head} }))
	nodes, edges, info := paginate[InterpretationEdge](p, each(heads, newInterpretation), func(_ int, i *Interpretation) string { return i.version.Component })
	return &InterpretationConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}
