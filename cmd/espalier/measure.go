package main

import (
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/semantics"
)

// measure holds the flags that choose a metric: a built-in one, or the user's own.
type measure struct {
	metric         *semantics.Metric
	interpretation string
}

func addMeasure(command *cobra.Command, name, usage string) *measure {
	m := &measure{}
	command.Flags().Var(metricFlag{&m.metric}, name, usage)
	command.Flags().StringVar(&m.interpretation, "interpretation", "", "`file` that defines a metric of your own, or its text between { and }")
	command.MarkFlagsMutuallyExclusive(name, "interpretation")
	return m
}

func (m *measure) missing() bool { return m.metric == nil && m.interpretation == "" }

// resolve returns nil if neither was given.
func (m *measure) resolve(in *input) (_ *semantics.Metric, err error) {
	if m.interpretation == "" {
		return m.metric, nil
	}
	file := format.File{Name: "--interpretation", Data: []byte(m.interpretation)}
	if !strings.HasPrefix(m.interpretation, "{") {
		if file, err = in.open(m.interpretation); err != nil {
			return nil, err
		}
	}
	return format.ReadInterpretation(file, in.options.Limits)
}
