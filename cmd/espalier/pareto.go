package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func newPareto() *cobra.Command {
	command := &cobra.Command{
		Use:     "pareto FILE... --metrics METRIC,METRIC",
		Short:   "List the attacks that no other betters under all of several metrics",
		Example: "  espalier pareto office.esp --metrics min-cost,max-probability",
	}
	a := addAnalysis(command)
	chosen := command.Flags().StringSlice("metrics", nil, "two or more `optima`; probability stands for max-probability")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if len(*chosen) < 2 {
			return usagef("choose two or more --metrics, such as min-cost,max-probability")
		}
		metrics := make([]*semantics.Metric, len(*chosen))
		for i, name := range *chosen {
			if err := (metricFlag{&metrics[i]}).Set(strings.TrimSpace(name)); err != nil {
				return usageError{err}
			}
		}
		return a.run(command.Context(), paths, func(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
			found, err := semantics.ParetoFront(ctx, g, q, metrics...)
			if err != nil {
				return nil, nil, err
			}
			f := front{Metrics: *chosen, Points: []tradeoff{}, tabular: tabular{sheet.Front(g, metrics, found.Points)}}
			for _, point := range found.Points {
				f.Points = append(f.Points, tradeoff{newAttack(g, semantics.Attack{Steps: point.Steps}), point.Values})
			}
			return f, found.Warnings, nil
		})
	})
	return command
}

type front struct {
	topName
	tabular
	Metrics []string   `json:"metrics"`
	Points  []tradeoff `json:"front"`
}

type tradeoff struct {
	attack
	Values []semantics.Value `json:"values"`
}

func (f front) named(name string) report {
	f.Name = name
	return f
}

func (f front) text() string {
	rows := [][]string{strings.Fields(strings.ToUpper(strings.Join(f.Metrics, " ")) + " ATTACK")}
	for _, point := range f.Points {
		var row []string
		for _, value := range point.Values {
			row = append(row, display(value))
		}
		rows = append(rows, append(row, point.String()))
	}
	return table(rows)
}
