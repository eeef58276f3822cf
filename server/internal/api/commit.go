package api

import (
	"context"

	"espalier/format"
	"espalier/graph"
	"espalier/library"
	"espalier/store"
)

// Mutation resolves the root of mutations.
type Mutation struct{}

func (Mutation) CreateLibrary(ctx context.Context, name string, description *string) (*Library, error) {
	created, err := caller(ctx).CreateLibrary(ctx, name, given(description))
	return newLibrary(created), err
}

func (Mutation) Commit(ctx context.Context, input CommitInput) (*Version, error) {
	draft, err := readSource(ctx, input.Source, input.Values)
	if err != nil {
		return nil, err
	}
	return commit(ctx, library.Target{Component: input.Component, Parent: given(input.Parent), Message: given(input.Message)}, draft)
}

func (Mutation) Compose(ctx context.Context, input ComposeInput) (*Version, error) {
	draft, err := caller(ctx).DraftComposition(ctx, input.Parts, input.Mode == CompositionModeSequential)
	if err != nil {
		return nil, err
	}
	return commit(ctx, library.Target{Component: input.Component, Parent: given(input.Parent), Message: given(input.Message)}, draft)
}

func commit(ctx context.Context, target library.Target, draft *library.Draft) (*Version, error) {
	stored, err := caller(ctx).Commit(ctx, target, draft)
	v := newVersion(stored)
	v.warnings = draft.Warnings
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
	}}, nil
}

func (Query) Draft(ctx context.Context, source SourceInput, values *string) (*Draft, error) {
	return newDraft(readSource(ctx, &source, values))
}

func readSource(ctx context.Context, source *SourceInput, values *string) (draft *library.Draft, err error) {
	c := caller(ctx)
	switch text, expression, nodes := source.Text != nil, source.Expression != nil, source.Graph != nil; {
	case source.Format != nil && !text:
		err = invalidf("format goes with text only")
	case text && !expression && !nodes:
		draft, err = c.DraftText(ctx, *source.Text, fromEnum[format.Format](given(source.Format)))
	case expression && !text && !nodes:
		draft, err = c.DraftText(ctx, *source.Expression, format.Expression)
	case nodes && !text && !expression:
		draft, err = c.DraftNodes(each(source.Graph.Nodes, (*NodeInput).node), source.Graph.Inputs, source.Graph.Outputs)
	default:
		err = invalidf("a source is exactly one of text, expression and graph")
	}
	if err == nil && values != nil {
		err = c.ApplyValues(draft, *values)
	}
	return draft, err
}

func (n *NodeInput) node() format.Node {
	return format.Node{
		Name: n.Name, Kind: fromEnum[graph.Kind](n.Kind), Label: given(n.Label),
		Gate: given(n.Gate), Threshold: given(n.Threshold), Children: n.Children,
		Values: each(n.Values, func(v *AttributeValueInput) format.Value {
			return format.Value{Attribute: v.Attribute, Value: v.Value.number()}
		}),
	}
}
