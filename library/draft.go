package library

import (
	"context"
	"slices"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/store"
)

// Draft is a model that has been read and checked, and is not stored.
type Draft struct {
	// Graph is in canonical order, as it will be when it is read back.
	Graph    *graph.Graph
	Warnings []graph.Warning
	Uses     []store.Ref
	recipe   store.Recipe
}

// The kinds of recipe that are not formats.
const (
	recipeNodes   = "graph"
	recipeRewrite = "rewrite"
)

// drafting reads a source, and notes which version each of its refs meant.
type drafting struct {
	options format.Options
	pins    map[string]store.Ref
	uses    []store.Ref
}

func (c *Caller) newDrafting(ctx context.Context, f format.Format) *drafting {
	d := &drafting{pins: map[string]store.Ref{}}
	d.options = format.Options{Format: f, Limits: c.service.limits.Reading, Resolve: func(ref string) (*graph.Graph, error) {
		v, err := c.Version(ctx, ref)
		if err != nil {
			return nil, err
		}
		if d.pins[ref] = v.Ref; !slices.Contains(d.uses, v.Ref) {
			d.uses = append(d.uses, v.Ref)
		}
		return c.Graph(ctx, v)
	}}
	return d
}

// finish pins every ref in the recipe, so that it means the same for good.
func (d *drafting) finish(m *format.Model, text string) *Draft {
	if len(d.pins) > 0 {
		text = format.ReplaceRefs(text, func(ref string) string {
			if pin, resolved := d.pins[ref]; resolved {
				return pin.String()
			}
			return ref
		})
	}
	return &Draft{Graph: m.Graph.Canonical(), Warnings: m.Warnings, Uses: d.uses, recipe: store.Recipe{Kind: string(m.Format), Text: text}}
}

// DraftText reads text in a format, or in whichever it seems to be if that is empty.
func (c *Caller) DraftText(ctx context.Context, text string, f format.Format) (*Draft, error) {
	d := c.newDrafting(ctx, f)
	m, err := format.Read(d.options, format.File{Data: []byte(text)})
	if err != nil {
		return nil, err
	}
	return d.finish(m, text), nil
}

// DraftNodes builds a model from its nodes and ports.
func (c *Caller) DraftNodes(nodes []format.Node, inputs, outputs []string) (*Draft, error) {
	m, err := format.FromNodes(nodes, inputs, outputs, c.service.limits.Reading)
	if err != nil {
		return nil, err
	}
	return &Draft{Graph: m.Graph.Canonical(), Warnings: m.Warnings, recipe: store.Recipe{Kind: recipeNodes}}, nil
}

// DraftComposition composes expressions, in sequence or else in parallel.
func (c *Caller) DraftComposition(ctx context.Context, parts []string, sequential bool) (*Draft, error) {
	if len(parts) == 0 {
		return nil, failf(ErrInvalidArgument, "a composition needs at least one part")
	}
	compose, operator := format.Parallel, " * "
	if sequential {
		compose, operator = format.Sequence, " ; "
	}
	d := c.newDrafting(ctx, format.Expression)
	m, err := compose(d.options, parts...)
	if err != nil {
		return nil, err
	}
	bracketed := make([]string, len(parts))
	for i, part := range parts {
		if strings.Contains(part, "#") {
			// A comment would swallow what follows it on its line.
			part += "\n"
		}
		if bracketed[i] = part; strings.ContainsAny(part, ";*") {
			bracketed[i] = "(" + part + ")"
		}
	}
	return d.finish(m, strings.Join(bracketed, operator)), nil
}

// ApplyValues puts the values of a table on a draft's steps.
func (c *Caller) ApplyValues(d *Draft, table string) error {
	g, warnings, err := format.ApplyValues(d.Graph, format.File{Name: "values", Data: []byte(table)}, c.service.limits.Reading)
	if err == nil {
		d.Graph, d.Warnings, d.recipe.Values = g, append(d.Warnings, warnings...), table
	}
	return err
}
