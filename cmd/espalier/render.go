package main

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"espalier/internal/render"
	htmlreport "espalier/internal/report"
)

func newRender() *cobra.Command {
	command := &cobra.Command{
		Use:     "render FILE...",
		Short:   "Draw a model as SVG",
		Example: "  espalier render office.esp --metric min-cost --best > office.svg",
	}
	a, flags := addScenario(command), command.Flags()
	a.measure = addMeasure(command, "metric", "show this at every node")
	choiceFlag(flags, &a.query.Semantics, "semantics", bothSemantics, "whether a shared step counts once (the default) or at every use")
	best := flags.Bool("best", false, "light up the best attack, or without a metric the smallest")
	fold := flags.StringArray("fold", nil, "`path` of an instance to draw as a box, or * for all (repeatable)")
	flags.BoolVar(&a.json, "json", false, "print the coordinates as JSON")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		m, err := a.prepare(paths)
		if err != nil {
			return err
		}
		boxes, err := render.Choose(m.Parts(), *fold)
		if err != nil {
			return err
		}
		picture, warnings, err := render.Analysed(command.Context(), m.Graph, a.query, boxes, *best, nil)
		if err != nil {
			return err
		}
		if warn(warnings); a.json {
			return printJSON(picture)
		}
		return printText(picture.SVG())
	})
	return command
}

func newReport() *cobra.Command {
	command := &cobra.Command{
		Use:     "report FILE...",
		Short:   "Print one HTML page with the picture, metrics, best attacks, importance and warnings",
		Example: "  espalier report office.esp > office.html",
	}
	a := addScenario(command)
	a.measure = addMeasure(command, "metric", "rank by this, rather than by the first metric that has values")
	title := command.Flags().String("title", "", "`text` of the heading, in place of the file's name")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		m, err := a.prepare(paths)
		if err != nil {
			return err
		}
		text, err := htmlreport.Write(command.Context(), m.Graph, a.query, cmp.Or(*title, filepath.Base(paths[0])), m.Warnings)
		if err != nil {
			return err
		}
		return printText(text)
	})
	return command
}
