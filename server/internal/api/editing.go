package api

import (
	"context"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/edit"
	"espalier/library"
	"espalier/store"
)

func newEdits(inputs []*EditInput) ([]edit.Edit, error) {
	const mostEdits = 10_000
	if len(inputs) > mostEdits {
		return nil, graph.Errorf(graph.ErrLimit, graph.Place{}, "a batch holds at most %d edits", mostEdits)
	}
	var edits []edit.Edit
	for i, input := range inputs {
		if input.Use != nil {
			// The ref goes into a text, where it must stay one word.
			if err := library.CheckRef(input.Use.Ref); err != nil {
				return nil, err
			}
		}
		if edits = append(edits, input.edits()...); len(edits) != i+1 {
			return nil, invalidf("edit %d must have exactly one field", i+1)
		}
	}
	return edits, nil
}

// edits returns one for each field that is given.
func (e *EditInput) edits() (edits []edit.Edit) {
	if e.Add != nil {
		edits = append(edits, edit.Add(e.Add.Node.node(), e.Add.Parents...))
	}
	if u := e.Use; u != nil {
		edits = append(edits, edit.Use(format.Instance{Path: u.Path, Ref: u.Ref, Inputs: u.Inputs, Outputs: u.Outputs}))
	}
	if e.Remove != nil {
		edits = append(edits, edit.Remove(*e.Remove))
	}
	if e.Rewire != nil {
		edits = append(edits, edit.Rewire(e.Rewire.Node, e.Rewire.Children))
	}
	if g := e.SetGate; g != nil {
		edits = append(edits, edit.SetGate(g.Node, graph.Symbol{Kind: fromEnum[graph.Kind](g.Kind), Name: given(g.Gate), N: given(g.Threshold)}))
	}
	if e.Rename != nil {
		edits = append(edits, edit.Rename(e.Rename.Node, e.Rename.To))
	}
	if e.Relabel != nil {
		edits = append(edits, edit.Relabel(e.Relabel.Node, e.Relabel.To))
	}
	if v := e.SetValue; v != nil {
		var value *float64
		if v.Value != nil {
			value = new(v.Value.number())
		}
		edits = append(edits, edit.SetValue(v.Node, strings.ToLower(v.Attribute), value))
	}
	if e.SetOutputs != nil {
		edits = append(edits, edit.SetOutputs(e.SetOutputs))
	}
	return edits
}

func (Mutation) Edit(ctx context.Context, input EditsInput) (*Version, error) {
	edits, err := newEdits(input.Edits)
	if err != nil {
		return nil, err
	}
	return newVersion(caller(ctx).CommitEdits(ctx, input.Ref, edits, newTarget(input, "", nil, input.Message, input.Branch, input.IdempotencyKey)))
}

func (Mutation) Extract(ctx context.Context, input ExtractInput) (*ExtractPayload, error) {
	target := newTarget(input, "", nil, input.Message, input.Branch, input.IdempotencyKey)
	whole, part, err := caller(ctx).Extract(ctx, input.Ref, input.Nodes, input.Component, given(input.Path), target)
	versions, err := newVersions([]store.Version{whole, part}, err)
	return &ExtractPayload{Version: versions[0], Part: versions[1]}, err
}

func (Mutation) Inline(ctx context.Context, input InlineInput) (*Version, error) {
	return newVersion(caller(ctx).Inline(ctx, input.Ref, input.Path, newTarget(input, "", nil, input.Message, input.Branch, input.IdempotencyKey)))
}
