package main

import (
	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
)

func newConvert() *cobra.Command {
	command := &cobra.Command{
		Use:     "convert FILE... --to FORMAT",
		Short:   "Print a model in another format",
		Example: "  espalier convert pumps.xml --values costs.csv --to esp",
		Args:    needFiles,
	}
	in := addInput(command)
	var to format.Format
	choiceFlag(command.Flags(), &to, "to", format.Writable(), "format to print")
	top := command.Flags().String("top", "", "`name` of the node to take as the only output")
	command.RunE = running(func(_ *cobra.Command, paths []string) error {
		if to == "" {
			return usagef("choose a format with --to: %v", format.Writable())
		}
		m, err := in.load(paths)
		if err != nil {
			return err
		}
		if m.Graph, err = lookup.Under(m.Graph, *top); err != nil {
			return err
		}
		m.SeparateTops = m.SeparateTops && *top == ""
		return printModel(m, to)
	})
	return command
}

func printModel(m *format.Model, to format.Format) error {
	text, warnings, err := format.Write(m.Graph, to)
	if err != nil {
		return err
	}
	if m.SeparateTops && to != format.OpenPSA {
		warnings = append(warnings, graph.Warning{Message: "the top gates become the outputs of one component; evaluate each with --top"})
	}
	warn(warnings)
	return printText(string(text))
}
