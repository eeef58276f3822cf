package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/semantics"
)

func newEval() *cobra.Command {
	command := &cobra.Command{
		Use:     "eval FILE... --metric METRIC",
		Short:   "Compute a metric",
		Long:    "Compute a metric exactly.\n\nMetrics: " + metricNames() + ".",
		Example: "  espalier eval office.esp --metric min-cost --set 'forge badge=150'",
	}
	a := addAnalysis(command)
	var inputs []string
	flags := command.Flags()
	flags.Var(metricFlag{&a.query.Metric}, "metric", "what to compute")
	choiceFlag(flags, &a.query.Semantics, "semantics", bothSemantics, "whether a shared step counts once (the default) or at every use")
	flags.StringVar(&a.query.UndoneAttribute, "undone-attribute", "", "`name` of the attribute with the weight of leaving each step undone")
	flags.StringSliceVar(&inputs, "inputs", nil, "`values` of a component's inputs, for the bottom-up semantics, such as 5,7")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if a.query.Metric == nil {
			return usagef("choose a --metric: %s", metricNames())
		}
		for _, text := range inputs {
			value, err := format.ParseNumber(strings.TrimSpace(text))
			if err != nil {
				return usagef("--inputs: %w", err)
			}
			a.query.Inputs = append(a.query.Inputs, value)
		}
		return a.run(command.Context(), paths, evaluate)
	})
	return command
}

type evaluation struct {
	topName
	Value     semantics.Value     `json:"value,omitzero"`
	Outputs   []semantics.Value   `json:"outputs,omitzero"`
	Matrix    [][]semantics.Value `json:"matrix,omitzero"`
	Exact     bool                `json:"exact"`
	Metric    string              `json:"metric"`
	Semantics semantics.Semantics `json:"semantics"`

	inputNames, outputNames []string
}

func evaluate(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
	r, err := semantics.Evaluate(ctx, g, q)
	if err != nil {
		return nil, nil, err
	}
	e := evaluation{
		Value: r.Value, Outputs: r.Outputs, Matrix: r.Matrix, Exact: r.Exact, Metric: q.Metric.Name(), Semantics: r.Semantics,
		inputNames: names(g, g.Inputs()), outputNames: names(g, g.Outputs()),
	}
	if q.Top != "" {
		e.outputNames = []string{q.Top}
	}
	return e, r.Warnings, nil
}

func (e evaluation) named(name string) report {
	e.Name = name
	return e
}

func (e evaluation) text() string {
	var rows [][]string
	for port, value := range e.Outputs {
		rows = append(rows, []string{e.outputNames[port], display(value)})
	}
	if e.Value != nil {
		rows = [][]string{{display(e.Value)}}
	}
	if e.Matrix != nil && len(e.inputNames) > 0 {
		header := []string{""}
		for x := range e.Matrix[0] {
			header = append(header, pattern(e.inputNames, x))
		}
		rows = append(rows, header)
	}
	for y, entries := range e.Matrix {
		row := []string{pattern(e.outputNames, y)}
		for _, entry := range entries {
			row = append(row, display(entry))
		}
		rows = append(rows, row)
	}
	return table(rows)
}

// pattern spells out a row or column of a matrix, as in "a=0 b=1".
func pattern(ports []string, index int) string {
	settings := make([]string, len(ports))
	for port, name := range ports {
		settings[port] = fmt.Sprintf("%s=%d", name, index>>(len(ports)-1-port)&1)
	}
	return strings.Join(settings, " ")
}
