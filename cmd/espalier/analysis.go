package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/sheet"
	"espalier/semantics"
)

// analysis holds the flags that every analysis of a model takes.
type analysis struct {
	*input
	measure   *measure
	query     semantics.Query
	set       []string
	json, csv bool
	// single says that the output has room for one top gate only.
	single bool
}

func addAnalysis(command *cobra.Command) *analysis {
	a := addScenario(command)
	command.Flags().BoolVar(&a.json, "json", false, "print JSON")
	command.Flags().BoolVar(&a.csv, "csv", false, "print CSV")
	command.MarkFlagsMutuallyExclusive("json", "csv")
	return a
}

func addScenario(command *cobra.Command) *analysis {
	a := &analysis{input: addInput(command), measure: &measure{}}
	a.query.Budget = defaultBudget()
	command.Args = needFiles
	flags := command.Flags()
	flags.StringVar(&a.query.Top, "top", "", "`name` of the node to analyse in place of the outputs")
	flags.StringVar(&a.query.Attribute, "attribute", "", "`name` of the attribute to read in place of the metric's own")
	flags.StringArrayVar(&a.set, "set", nil, "give the steps with a label, or one by its path, another value: `LABEL=V`, or cost:LABEL=V (repeatable)")
	flags.StringArrayVar(&a.query.Block, "block", nil, "`LABEL` of a step that cannot be done, or of a defence that is off (repeatable)")
	choiceFlag(flags, &a.query.Method, "method", []semantics.Method{semantics.Diagram, semantics.Contraction}, "solve modules in one way only, to check the other")
	addBudget(flags, &a.query.Budget)
	return a
}

// report is the result of an analysis of one tree or component. It is its own JSON.
type report interface {
	// named returns the report as one of several.
	named(name string) report
	text() string
	rows() sheet.Rows
}

// tabular is embedded in the reports whose table is made when they are.
type tabular struct{ table sheet.Rows }

func (t tabular) rows() sheet.Rows { return t.table }

// topName is embedded in each report.
type topName struct {
	Name string `json:"name,omitempty"`
}

type analyser func(context.Context, *graph.Graph, semantics.Query) (report, []graph.Warning, error)

// prepare completes the query, and reads the model.
func (a *analysis) prepare(paths []string) (m *format.Model, err error) {
	if a.query.Metric, err = a.measure.resolve(a.input); err != nil {
		return nil, err
	}
	for _, assignment := range a.set {
		override, err := parseOverride(assignment)
		if err != nil {
			return nil, err
		}
		a.query.Set = append(a.query.Set, override)
	}
	a.query.Time = a.options.Time
	if m, err = a.load(paths); err == nil {
		splitAttributes(m.Graph, a.query.Set)
		limitHeap(m.Graph, a.query.Budget.Memory)
	}
	return m, err
}

// run reads the model, and analyses it, or each of its top gates if they are separate.
func (a *analysis) run(ctx context.Context, paths []string, analyse analyser) error {
	m, err := a.prepare(paths)
	if err != nil {
		return err
	}
	if analyse = withProgressLine(analyse); m.SeparateTops && a.query.Top == "" && !a.single {
		return a.runOnEachTop(ctx, m.Graph, analyse)
	}
	r, warnings, err := analyse(ctx, m.Graph, a.query)
	if err != nil {
		return err
	}
	if warn(warnings); a.json {
		return printJSON(r)
	}
	if a.csv {
		return printText(r.rows().CSV())
	}
	return printText(r.text())
}

func parseOverride(assignment string) (semantics.Override, error) {
	split := strings.LastIndexByte(assignment, '=')
	if split < 1 {
		return semantics.Override{}, usagef("--set takes LABEL=VALUE, not %q", assignment)
	}
	value, err := format.ParseNumber(strings.TrimSpace(assignment[split+1:]))
	if err != nil {
		return semantics.Override{}, usagef("--set %s: %w", assignment, err)
	}
	return semantics.Override{Step: strings.TrimSpace(assignment[:split]), Value: value}, nil
}

// splitAttributes reads "cost:F" as an attribute and a step, unless that is itself a step.
func splitAttributes(g *graph.Graph, overrides []semantics.Override) {
	if len(overrides) == 0 {
		return
	}
	index := lookup.NewStepIndex(g)
	for i, o := range overrides {
		attribute, step, found := strings.Cut(o.Step, ":")
		if step = strings.TrimSpace(step); found && !index.Has(o.Step) && (index.Has(step) || !strings.Contains(attribute, " ")) {
			overrides[i].Attribute, overrides[i].Step = attribute, step
		}
	}
}

func (a *analysis) runOnEachTop(ctx context.Context, g *graph.Graph, analyse analyser) error {
	// Top gates tend to have modules in common.
	a.query.Cache = semantics.NewCache(a.query.Budget.Memory / 16)
	warned := map[graph.Warning]bool{}
	var reports []report
	var lines [][]string
	var blocks []string
	for _, top := range g.Outputs() {
		tree, err := g.WithOutputs(top)
		if err != nil {
			return err
		}
		r, warnings, err := analyse(ctx, tree, a.query)
		if err != nil {
			return err
		}
		for _, w := range warnings {
			if !warned[w] {
				warned[w] = true
				warn([]graph.Warning{w})
			}
		}
		name, text := g.Note(top).Name, r.text()
		reports, blocks = append(reports, r.named(name)), append(blocks, printable(name)+":\n"+text)
		if strings.Count(text, "\n") == 1 {
			lines = append(lines, []string{name, strings.TrimSpace(text)})
		}
	}
	switch {
	case a.json:
		return printJSON(map[string]any{"results": reports})
	case a.csv:
		tables := make([]sheet.Rows, len(reports))
		for i, r := range reports {
			tables[i] = r.rows()
		}
		return printText(sheet.Join(lookup.Names(g, g.Outputs()), tables).CSV())
	case len(lines) == len(reports):
		return printText(table(lines))
	}
	return printText(strings.Join(blocks, "\n"))
}
