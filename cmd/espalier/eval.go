package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func newEval() *cobra.Command {
	return withEvaluation(false, &cobra.Command{
		Use:     "eval FILE... --metric METRIC",
		Short:   "Compute a metric",
		Long:    "Compute a metric exactly, or past the budget give bounds.\n\nMetrics: " + metricNames() + ".",
		Example: "  espalier eval office.esp --metric min-cost --set 'forge badge=150'",
	})
}

// extras are the parts of an evaluation that must be asked for.
type extras struct {
	gates, explain bool
	guard          *guard
}

func withEvaluation(explain bool, command *cobra.Command) *cobra.Command {
	a := addAnalysis(command)
	wanted := extras{guard: &guard{}}
	var inputs []string
	flags := command.Flags()
	a.measure = addMeasure(command, "metric", "what to compute")
	choiceFlag(flags, &a.query.Semantics, "semantics", bothSemantics, "whether a shared step counts once (the default) or at every use")
	flags.StringVar(&a.query.UndoneAttribute, "undone-attribute", "", "`name` of the attribute with the weight of leaving each step undone")
	flags.StringSliceVar(&inputs, "inputs", nil, "`values` of a component's inputs, for the bottom-up semantics, such as 5,7")
	flags.BoolVar(&wanted.gates, "gates", false, "give the value of every gate too")
	flags.BoolVar(&wanted.explain, "explain", explain, "say how the result was computed")
	flags.Var(optionalNumber{&wanted.guard.below}, "fail-below", "exit with status 1 if the value is below this")
	flags.Var(optionalNumber{&wanted.guard.above}, "fail-above", "exit with status 1 if the value is above this")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if a.measure.missing() {
			return usagef("choose a --metric: %s", metricNames())
		}
		for _, text := range inputs {
			value, err := format.ParseNumber(strings.TrimSpace(text))
			if err != nil {
				return usagef("--inputs: %w", err)
			}
			a.query.Inputs = append(a.query.Inputs, value)
		}
		if err := a.run(command.Context(), paths, wanted.evaluate); err != nil {
			return err
		}
		return wanted.guard.breach
	})
	return command
}

type evaluation struct {
	topName
	Value     semantics.Value     `json:"value,omitzero"`
	Outputs   []semantics.Value   `json:"outputs,omitzero"`
	Matrix    [][]semantics.Value `json:"matrix,omitzero"`
	Exact     bool                `json:"exact"`
	Lower     semantics.Value     `json:"lower,omitzero"`
	Upper     semantics.Value     `json:"upper,omitzero"`
	Metric    string              `json:"metric"`
	Semantics semantics.Semantics `json:"semantics"`
	Witness   *attack             `json:"witness,omitzero"`
	Gates     []gateValue         `json:"gates,omitzero"`
	Explain   *explanation        `json:"explain,omitzero"`

	inputNames, outputNames []string
}

type gateValue struct {
	Name  string          `json:"name"`
	Label string          `json:"label"`
	Value semantics.Value `json:"value"`
}

func newEvaluation(g *graph.Graph, m *semantics.Metric, r *semantics.Result) evaluation {
	return evaluation{
		Value: r.Value, Outputs: r.Outputs, Matrix: r.Matrix, Exact: r.Exact, Lower: r.Lower, Upper: r.Upper,
		Metric: m.Name(), Semantics: r.Semantics, inputNames: lookup.Names(g, g.Inputs()), outputNames: lookup.Names(g, g.Outputs()),
	}
}

// brief is the result on one line, with a matrix row by row.
func (e *evaluation) brief() string {
	if e == nil {
		return "none"
	}
	if e.Outputs == nil && e.Matrix == nil {
		return strings.TrimSpace(e.resultText())
	}
	return "(" + displayAll(slices.Concat(e.Outputs, slices.Concat(e.Matrix...))) + ")"
}

func (wanted extras) evaluate(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
	q.Witness = true
	r, err := semantics.Evaluate(ctx, g, q)
	if err != nil {
		return nil, nil, err
	}
	e := newEvaluation(g, q.Metric, r)
	if q.Top != "" {
		e.outputNames = []string{q.Top}
	}
	wanted.guard.watch(strings.Join(e.outputNames, ", "), e)
	if r.Witness != nil {
		e.Witness = new(newAttack(g, *r.Witness))
	}
	if wanted.explain {
		e.Explain = newExplanation(g, r.Explanation)
	}
	if wanted.gates {
		e.Gates, err = gateValues(ctx, g, q)
	}
	return e, r.Warnings, err
}

func gateValues(ctx context.Context, g *graph.Graph, q semantics.Query) ([]gateValue, error) {
	nodes, err := semantics.EvaluateNodes(ctx, g, q)
	if err != nil {
		return nil, err
	}
	gates := []gateValue{}
	for n := g.Len() - 1; n >= 0; n-- {
		if g.Symbol(n).IsGate() && nodes.Values[n] != nil {
			gates = append(gates, gateValue{g.Note(n).Name, g.Label(n), nodes.Values[n]})
		}
	}
	return gates, nil
}

func (e evaluation) named(name string) report {
	e.Name = name
	return e
}

func (e evaluation) rows() sheet.Rows {
	rows := sheet.Rows{{"node", "inputs", "metric", "semantics", "value", "lower", "upper"}}
	add := func(node, inputs string, value, lower, upper semantics.Value) {
		rows = append(rows, []any{node, inputs, e.Metric, e.Semantics, value, lower, upper})
	}
	if e.Outputs == nil && e.Matrix == nil {
		add(e.outputNames[0], "", e.Value, e.Lower, e.Upper)
	}
	for port, value := range e.Outputs {
		add(e.outputNames[port], "", value, nil, nil)
	}
	for y, entries := range e.Matrix {
		for x, entry := range entries {
			add(pattern(e.outputNames, y), pattern(e.inputNames, x), entry, nil, nil)
		}
	}
	for _, gate := range e.Gates {
		if !slices.Contains(e.outputNames, gate.Name) {
			add(gate.Name, "", gate.Value, nil, nil)
		}
	}
	return rows
}

func (e evaluation) text() string {
	text := e.resultText()
	if e.Witness != nil {
		text += "best attack: " + printable(e.Witness.String()) + "\n"
	}
	if e.Gates != nil {
		rows := [][]string{{"GATE", "VALUE"}}
		for _, gate := range e.Gates {
			rows = append(rows, []string{gate.Name, display(gate.Value)})
		}
		text += "\n" + table(rows)
	}
	if e.Explain != nil {
		text += "\n" + e.Explain.text()
	}
	return text
}

func (e evaluation) resultText() string {
	if !e.Exact {
		return fmt.Sprintf("not exact: between %v and %v\n", e.Lower, e.Upper)
	}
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
