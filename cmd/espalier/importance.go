package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func newImportance() *cobra.Command {
	command := &cobra.Command{
		Use:     "importance FILE... --metric METRIC",
		Short:   "Say how much a probability or an optimum depends on each step",
		Example: "  espalier importance cooling.xml --metric probability",
	}
	a := addAnalysis(command)
	a.measure = addMeasure(command, "metric", "probability, or an optimum such as min-cost")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if a.measure.missing() {
			return usagef("choose a --metric: probability, or an optimum such as min-cost")
		}
		return a.run(command.Context(), paths, rankSteps)
	})
	return command
}

type importances struct {
	topName
	tabular
	Value semantics.Value `json:"value"`
	Steps []importance    `json:"steps"`
}

type importance struct {
	Step          string          `json:"step"`
	Path          string          `json:"path"`
	IfBlocked     semantics.Value `json:"ifBlocked"`
	IfCertain     semantics.Value `json:"ifCertain"`
	Birnbaum      semantics.Value `json:"birnbaum,omitzero"`
	Criticality   semantics.Value `json:"criticality,omitzero"`
	FussellVesely semantics.Value `json:"fussellVesely,omitzero"`
	Diagnosis     semantics.Value `json:"diagnosis,omitzero"`
	RAW           semantics.Value `json:"raw,omitzero"`
	RRW           semantics.Value `json:"rrw,omitzero"`
}

func rankSteps(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
	ranked, err := semantics.RankSteps(ctx, g, q)
	if err != nil {
		return nil, nil, err
	}
	r := importances{Value: ranked.Value, Steps: []importance{}, tabular: tabular{sheet.Importance(g, ranked.Steps)}}
	for _, i := range ranked.Steps {
		r.Steps = append(r.Steps, importance{
			g.Label(i.Step), g.Note(i.Step).Name, i.IfBlocked, i.IfCertain,
			i.Birnbaum, i.Criticality, i.FussellVesely, i.Diagnosis, i.RAW, i.RRW,
		})
	}
	return r, ranked.Warnings, nil
}

func (r importances) named(name string) report {
	r.Name = name
	return r
}

func (r importances) text() string {
	short := func(v semantics.Value) string {
		if n, defined := v.(semantics.Number); defined && n < 1e300 {
			return fmt.Sprintf("%.6g", float64(n))
		} else if defined {
			return n.String()
		}
		return "-"
	}
	rows := [][]string{{"STEP", "IF BLOCKED", "IF CERTAIN"}}
	for _, i := range r.Steps {
		if i.Birnbaum == nil {
			rows = append(rows, []string{i.Step, display(i.IfBlocked), display(i.IfCertain)})
			continue
		}
		rows[0] = []string{"STEP", "BIRNBAUM", "CRITICALITY", "FUSSELL-VESELY", "DIAGNOSIS", "RAW", "RRW"}
		rows = append(rows, []string{i.Step, short(i.Birnbaum), short(i.Criticality), short(i.FussellVesely), short(i.Diagnosis), short(i.RAW), short(i.RRW)})
	}
	return display(r.Value) + "\n" + table(rows)
}
