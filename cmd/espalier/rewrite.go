package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/rewrite"
)

func newRewrite() *cobra.Command {
	command := &cobra.Command{
		Use:     "rewrite FILE (--rule RULE [--at NODE] | --strategy STRATEGY)",
		Short:   "Restructure a model, and print it as .esp",
		Long:    "Restructure a model, and print it as .esp. A rewrite keeps both semantics unless --keep names one or --allow-change waives both.",
		Example: "  espalier rewrite office.esp --strategy to-tree --keep bottom-up",
		Args:    needFiles,
	}
	in := addInput(command)
	var request rewrite.Request
	flags := command.Flags()
	choiceFlag(flags, &request.Rule, "rule", rewrite.Rules(), "rule to apply")
	flags.StringVar(&request.At, "at", "", "`node` at which to apply the rule, rather than wherever it matches")
	choiceFlag(flags, &request.Strategy, "strategy", rewrite.Strategies(), "strategy to run to its end")
	choiceFlag(flags, &request.Keep, "keep", bothSemantics, "the one semantics to preserve")
	flags.BoolVar(&request.AllowChange, "allow-change", false, "preserve neither semantics")
	command.RunE = running(func(_ *cobra.Command, paths []string) error {
		if err := request.Check(); err != nil {
			return usageError{err}
		}
		m, err := in.load(paths)
		if err != nil {
			return err
		}
		request.MaxNodes = in.options.Limits.Nodes
		result, err := rewrite.Apply(m.Graph, request)
		if errors.Is(err, rewrite.ErrChangesMeaning) {
			return fmt.Errorf("%w (--keep, --allow-change) [CHANGES_MEANING]", err)
		}
		if err != nil {
			return err
		}
		if len(result.Applications) == 0 {
			warn([]graph.Warning{{Message: "there was nothing to rewrite"}})
		}
		m.Graph = result.Graph
		return printModel(m, format.ESP)
	})
	return command
}
