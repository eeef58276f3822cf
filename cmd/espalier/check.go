package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/rewrite"
	"espalier/semantics"
)

func newCheck() *cobra.Command {
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "Check models, and warn of likely mistakes",
		Long: `Check models, and warn of likely mistakes: separate steps with one label, nodes that nothing uses, and steps
that can never matter. Open-PSA files that are named together are one model; any other file is checked by itself.`,
		Args: needFiles,
	}
	in := addInput(command)
	asJSON := command.Flags().Bool("json", false, "print JSON, a line for each model")
	strict := command.Flags().Bool("strict", false, "fail on a warning too")
	budget := defaultBudget()
	budget.Time = 3 * time.Second
	addBudget(command.Flags(), &budget)
	command.RunE = running(func(command *cobra.Command, paths []string) (outcome error) {
		models, outcome := groupFiles(in, paths)
		for _, files := range models {
			f := check(command.Context(), in, files, budget)
			if !f.OK || *strict && len(f.Warnings) > 0 {
				outcome = errReported
			}
			if err := f.print(*asJSON); err != nil {
				return err
			}
		}
		return outcome
	})
	return command
}

// groupFiles reports a file that cannot be opened, and goes on.
func groupFiles(in *input, paths []string) (models [][]format.File, outcome error) {
	spanning := -1
	for _, path := range paths {
		file, err := in.open(path)
		if err != nil {
			fmt.Fprintln(os.Stderr, printable(err.Error()))
			outcome = errReported
			continue
		}
		f := in.options.Format
		if f == "" && len(paths) > 1 {
			f, _ = format.Detect(file) // Reading it will say what is wrong.
		}
		if f == format.OpenPSA && spanning >= 0 {
			models[spanning] = append(models[spanning], file)
			continue
		}
		if f == format.OpenPSA {
			spanning = len(models)
		}
		models = append(models, []format.File{file})
	}
	return models, outcome
}

type remark struct {
	Message string `json:"message"`
	File    string `json:"file,omitempty"`
	Line    int32  `json:"line,omitempty"`
	Column  int32  `json:"column,omitempty"`
}

func newRemark(place graph.Place, message string) remark {
	return remark{message, place.File, place.Line, place.Column}
}

type findings struct {
	Files    []string `json:"files"`
	OK       bool     `json:"ok"`
	Error    remark   `json:"error,omitzero"`
	Warnings []remark `json:"warnings"`
	*summary

	err   error
	model *format.Model
}

type summary struct {
	Format      format.Format `json:"format"`
	Hash        string        `json:"hash"`
	StepCount   int           `json:"stepCount"`
	GateCount   int           `json:"gateCount"`
	InputCount  int           `json:"inputCount"`
	OutputCount int           `json:"outputCount"`
}

func check(ctx context.Context, in *input, files []format.File, budget semantics.Budget) findings {
	f := findings{Warnings: []remark{}}
	for _, file := range files {
		f.Files = append(f.Files, file.Name)
	}
	if f.model, f.err = in.read(files); f.err == nil {
		var mistakes []graph.Warning
		mistakes, f.err = rewrite.Review(ctx, f.model.Graph, budget)
		f.model.Warnings = append(f.model.Warnings, mistakes...)
	}
	if f.err != nil {
		f.Error = remark{Message: f.err.Error()}
		if placed, ok := errors.AsType[*graph.Error](f.err); ok {
			f.Error = newRemark(placed.Place, placed.Message)
		}
		return f
	}
	g := f.model.Graph
	f.OK, f.summary = true, &summary{Format: f.model.Format, Hash: g.Hash(), InputCount: len(g.Inputs()), OutputCount: len(g.Outputs())}
	for n := range g.Len() {
		if g.Symbol(n).Kind == graph.Step {
			f.StepCount++
		}
	}
	f.GateCount = int(g.Len()) - f.StepCount - f.InputCount
	for _, w := range f.model.Warnings {
		f.Warnings = append(f.Warnings, newRemark(w.Place, w.Message))
	}
	return f
}

func (f findings) print(asJSON bool) error {
	if f.OK {
		warn(f.model.Warnings)
	} else {
		fmt.Fprintln(os.Stderr, printable(f.err.Error()))
	}
	if asJSON {
		return printJSON(f)
	}
	if !f.OK {
		return nil
	}
	shape := fmt.Sprintf("a component %d → %d", f.InputCount, f.OutputCount)
	if f.model.SeparateTops {
		shape = phrase.Count(f.OutputCount, "top gate")
	} else if f.InputCount == 0 && f.OutputCount == 1 {
		shape = "a tree"
	}
	return printText(fmt.Sprintf("%s: ok, %s with %s and %s\n",
		printable(strings.Join(f.Files, ", ")), shape, phrase.Count(f.StepCount, "step"), phrase.Count(f.GateCount, "gate")))
}
