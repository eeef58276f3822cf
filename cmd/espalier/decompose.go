package main

import (
	"github.com/spf13/cobra"

	"espalier/format"
)

func newDecompose() *cobra.Command {
	command := &cobra.Command{Use: "decompose FILE...", Short: "Print a model as an expression, a layer of atoms to a line", Args: needFiles}
	in := addInput(command)
	command.RunE = running(func(_ *cobra.Command, paths []string) error {
		m, err := in.load(paths)
		if err != nil {
			return err
		}
		layers, err := format.Decompose(m.Graph)
		if err != nil {
			return err
		}
		return printText(layers.String() + "\n")
	})
	return command
}
