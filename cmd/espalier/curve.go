package main

import (
	"context"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/internal/render"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func newCurve() *cobra.Command {
	command := &cobra.Command{
		Use:     "curve FILE... --time HOURS",
		Short:   "Give the unreliability over a range of times, as a table or a plot",
		Example: "  espalier curve pumps.dft --time 8760 --svg > pumps.svg",
	}
	a, flags := addAnalysis(command), command.Flags()
	var intervals int
	positiveFlag(flags, &intervals, "intervals", 20, "equal parts into which the time from 0 is cut")
	times := flags.Float64Slice("times", nil, "`hours` at which to evaluate, such as 10,100,1000, in place of --time")
	flags.BoolVar(&a.single, "svg", false, "print a plot")
	command.MarkFlagsOneRequired("time", "times")
	command.MarkFlagsMutuallyExclusive("time", "times")
	command.MarkFlagsMutuallyExclusive("svg", "json", "csv")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if intervals > 1000 {
			return usagef("--intervals can be at most 1000")
		}
		for i := 0; a.options.Time != nil && i <= intervals; i++ {
			*times = append(*times, *a.options.Time*float64(i)/float64(intervals))
		}
		if a.options.Time == nil && len(*times) > 0 {
			a.options.Time = &(*times)[0]
		}
		return a.run(command.Context(), paths, func(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
			found, err := semantics.EvaluateCurve(ctx, g, q, *times)
			if err != nil {
				return nil, nil, err
			}
			return curve{Times: found.Times, Values: found.Values, tabular: tabular{sheet.Curve(found)}, plot: a.single}, found.Warnings, nil
		})
	})
	return command
}

type curve struct {
	topName
	tabular
	Times  []float64 `json:"times"`
	Values []float64 `json:"values"`
	plot   bool
}

func (c curve) named(name string) report {
	c.Name = name
	return c
}

func (c curve) text() string {
	if c.plot {
		return render.Plot(&semantics.Curve{Times: c.Times, Values: c.Values}, "probability")
	}
	rows := [][]string{{"HOURS", "PROBABILITY"}}
	for i, t := range c.Times {
		rows = append(rows, []string{display(semantics.Number(t)), display(semantics.Number(c.Values[i]))})
	}
	return table(rows)
}
