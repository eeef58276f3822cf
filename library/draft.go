package library

import (
	"context"
	"slices"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/failure"
	"espalier/store"
)

// Draft is a model that has been read and checked, and is not stored.
type Draft struct {
	// Graph is in canonical order, as it will be when it is read back.
	Graph    *graph.Graph
	Warnings []graph.Warning
	Uses     []store.Ref
	Recipe   store.Recipe

	model *format.Model
	pins  map[string]store.Ref
	kind  store.Kind
	// used holds the versions in Uses, and derivedFrom those whose content was changed or copied to make this.
	used, derivedFrom []store.Version
	// usedBefore holds what those used: it has been let into their library already.
	usedBefore []store.Ref
	// merged holds the further parents of a merge.
	merged []store.Ref
	origin store.Ref
}

// Outline returns a new copy of the draft's outline.
func (d *Draft) Outline() *format.Outline {
	if d.model == nil {
		return (&format.Model{Graph: d.Graph}).Outline()
	}
	o := d.model.Outline()
	for i, in := range o.Instances {
		o.Instances[i].Ref = d.pins[in.Ref].String()
	}
	return o
}

// typed returns the .esp text that the draft was read from, if it was.
func (d *Draft) typed() string {
	if d.Recipe.Kind != string(format.ESP) {
		return ""
	}
	return d.Recipe.Text
}

// Source returns the draft as .esp, with its instances and as much of its author's text as still holds.
func (d *Draft) Source() string {
	if d.typed() != "" && d.Recipe.Values == "" {
		return d.typed()
	}
	return d.Outline().ESPLike(d.typed())
}

// The kinds of recipe that are not formats.
const (
	recipeNodes   = "graph"
	recipeRewrite = "rewrite"
)

func isText(r store.Recipe) bool { return r.Kind != recipeNodes && r.Kind != recipeRewrite }

// drafting reads one source, and notes which version each of its refs meant.
type drafting struct {
	*Caller
	ctx      context.Context
	pins     map[string]store.Ref
	used     []store.Version
	warnings []graph.Warning
	// expected holds versions that are to be committed together with this one.
	expected map[string]*Draft
	// repin, if set, changes the refs of a recipe before it is read.
	repin func(text string) string
}

func (c *Caller) newDrafting(ctx context.Context) *drafting {
	return &drafting{Caller: c, ctx: ctx, pins: map[string]store.Ref{}, expected: map[string]*Draft{}}
}

func (d *drafting) expect(ref store.Ref, draft *Draft) { d.expected[ref.String()] = draft }

func (d *drafting) options(f format.Format) format.Options {
	return format.Options{Format: f, Limits: d.service.limits.Reading, Resolve: d.resolve}
}

// read takes its turn, since a short text can expand to millions of nodes.
func (d *drafting) read(options format.Options, files ...format.File) (*format.Model, error) {
	return inTurn(d.ctx, d.service.readings, d.Caller, func() (*format.Model, error) { return format.Read(options, files...) })
}

func (d *drafting) resolve(ref string) (g *graph.Graph, err error) {
	var v store.Version
	if coming := d.expected[ref]; coming != nil {
		a, _ := parseRef(ref) // It was written from a store.Ref.
		v, g = store.Version{Ref: a.Ref}, coming.Graph
		v.Sources, err = d.sourcesOf(d.ctx, slices.Concat(coming.used, coming.derivedFrom)...)
	} else {
		v, g, err = d.load(d.ctx, ref)
	}
	if v.Deprecated != "" {
		d.warnings = append(d.warnings, graph.Warning{Message: v.String() + " is deprecated: " + v.Deprecated})
	}
	if d.pins[ref] = v.Ref; err == nil {
		d.used = append(d.used, v)
	}
	return g, err
}

// finish pins every ref in the recipe, so that it means the same for good.
func (d *drafting) finish(m *format.Model, text string) *Draft {
	draft := &Draft{Graph: m.Graph.Canonical(), Warnings: append(m.Warnings, d.warnings...), model: m, pins: d.pins, used: d.used}
	for _, v := range d.used {
		draft.Uses = append(draft.Uses, v.Ref)
	}
	if len(d.pins) > 0 {
		text = format.ReplaceRefs(text, func(ref string) string {
			if pin, resolved := d.pins[ref]; resolved {
				return pin.String()
			}
			return ref
		})
	}
	draft.Uses, draft.Recipe = mergeRefs(draft.Uses), store.Recipe{Kind: string(m.Format), Text: text}
	return draft
}

func (d *drafting) fromText(text string, f format.Format) (*Draft, error) {
	m, err := d.read(d.options(f), format.File{Data: []byte(text)})
	if err != nil {
		return nil, err
	}
	return d.finish(m, text), nil
}

// fromRecipe builds a model again.
func (d *drafting) fromRecipe(recipe store.Recipe) (*Draft, error) {
	if recipe.Kind == recipeRewrite {
		return d.fromRewrite(recipe)
	}
	if d.repin != nil && (recipe.Kind == string(format.ESP) || recipe.Kind == string(format.Expression)) {
		recipe.Text = d.repin(recipe.Text)
	}
	draft, err := d.fromText(recipe.Text, format.Format(recipe.Kind))
	if err == nil && recipe.Values != "" {
		err = d.ApplyValues(draft, format.File{Name: "values", Data: []byte(recipe.Values)})
	}
	return draft, err
}

// DraftText reads text in a format, or in whichever it seems to be if that is empty.
func (c *Caller) DraftText(ctx context.Context, text string, f format.Format) (*Draft, error) {
	return c.newDrafting(ctx).fromText(text, f)
}

// Reading holds the choices of [format.Options] that are a caller's to make.
type Reading struct {
	Format         format.Format
	Time           *float64
	SeparateLeaves bool
}

// DraftFiles reads the files of one model, in any encoding.
func (c *Caller) DraftFiles(ctx context.Context, files []format.File, how Reading) (*Draft, error) {
	d := c.newDrafting(ctx)
	options := d.options(how.Format)
	options.Time, options.SeparateLeaves = how.Time, how.SeparateLeaves
	m, err := d.read(options, files...)
	if err != nil {
		return nil, err
	}
	timed := how.Time != nil && (m.Format == format.OpenPSA || hasMissionTime(m.Graph))
	if timed && len(d.pins) > 0 {
		return nil, failf(ErrInvalidArgument, "a time cannot be stored with a model that uses other versions; give it to each evaluation")
	}
	text, _, err := format.Decode(files[0])
	draft := d.finish(m, text)
	if len(files) > 1 || timed || how.SeparateLeaves && m.Format == format.ADTool {
		// The text alone would not give this model again.
		draft.Recipe = store.Recipe{Kind: recipeNodes}
	}
	return draft, err
}

func hasMissionTime(g *graph.Graph) bool {
	for n := range g.Len() {
		if _, has := g.Note(n).Values.Get(failure.MissionTime); has {
			return true
		}
	}
	return false
}

// DraftNodes builds a model from its nodes and ports.
func (c *Caller) DraftNodes(nodes []format.Node, inputs, outputs []string) (*Draft, error) {
	m, err := format.FromNodes(nodes, inputs, outputs, c.service.limits.Reading)
	if err != nil {
		return nil, err
	}
	return &Draft{Graph: m.Graph.Canonical(), Warnings: m.Warnings, model: m, Recipe: store.Recipe{Kind: recipeNodes}}, nil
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
	d := c.newDrafting(ctx)
	m, err := inTurn(ctx, c.service.readings, c, func() (*format.Model, error) { return compose(d.options(format.Expression), parts...) })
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
func (c *Caller) ApplyValues(d *Draft, file format.File) error {
	table, assumed, err := format.DecodeTable(file, c.service.limits.Reading)
	if err != nil {
		return err
	}
	g, warnings, err := format.ApplyValues(d.model.Graph, format.File{Name: file.Name, Data: []byte(table)}, c.service.limits.Reading)
	if err == nil {
		d.model.Graph, d.Graph, d.Warnings, d.Recipe.Values = g, g.Canonical(), slices.Concat(d.Warnings, assumed, warnings), table
	}
	return err
}
