package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/semantics"
)

func newEquivalent() *cobra.Command {
	command := &cobra.Command{
		Use:   "equivalent FILE FILE",
		Short: "Decide whether two models mean the same",
		Long: `Decide whether two models mean the same, whatever the values of their steps. Steps are paired by label;
where several bear one label, by path and then by order. The exit status is 0 only if the answer is yes.`,
		Args: cobra.ExactArgs(2),
	}
	in, measure := addInput(command), addMeasure(command, "metric", "compare under one metric, rather than all")
	c := semantics.Comparison{Budget: defaultBudget()}
	choiceFlag(command.Flags(), &c.Semantics, "semantics", bothSemantics, "semantics to compare under (default propositional)")
	addBudget(command.Flags(), &c.Budget)
	asJSON := command.Flags().Bool("json", false, "print JSON")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		a, b, err := in.loadPair(paths[0], paths[1])
		if err == nil {
			c.Metric, err = measure.resolve(in)
		}
		if err != nil {
			return err
		}
		found, err := semantics.Equivalent(command.Context(), a, b, c)
		if err != nil {
			return err
		}
		e := newEquivalence(a, b, found)
		if warn(found.Warnings); *asJSON {
			err = printJSON(e)
		} else {
			err = printText(e.text())
		}
		if e.Answer != semantics.Yes {
			return cmp.Or(err, errReported)
		}
		return err
	})
	return command
}

type equivalence struct {
	Answer     semantics.Answer `json:"answer"`
	Reason     string           `json:"reason"`
	Pairs      []stepPair       `json:"pairs"`
	Difference *difference      `json:"difference,omitzero"`
}

type stepPair struct {
	A     string          `json:"a,omitempty"`
	B     string          `json:"b,omitempty"`
	Value semantics.Value `json:"value,omitzero"`
}

type difference struct {
	Metric string            `json:"metric"`
	Steps  []stepPair        `json:"steps"`
	Inputs []semantics.Value `json:"inputs,omitzero"`
	A      []semantics.Value `json:"a"`
	B      []semantics.Value `json:"b"`
}

func newEquivalence(a, b *graph.Graph, from *semantics.Equivalence) equivalence {
	pair := func(p semantics.Pairing, value semantics.Value) stepPair {
		return stepPair{nameOrNothing(a, p.A), nameOrNothing(b, p.B), value}
	}
	e := equivalence{Answer: from.Answer, Reason: from.Reason, Pairs: []stepPair{}}
	for _, p := range from.Pairs {
		e.Pairs = append(e.Pairs, pair(p, nil))
	}
	if d := from.Difference; d != nil {
		e.Difference = &difference{d.Metric.Name(), []stepPair{}, d.Inputs, d.A, d.B}
		for _, s := range d.Steps {
			e.Difference.Steps = append(e.Difference.Steps, pair(s.Pairing, s.Value))
		}
	}
	return e
}

func (e equivalence) text() string {
	var rows [][]string
	if d := e.Difference; d != nil {
		var settings []string
		for _, s := range d.Steps {
			settings = append(settings, strings.TrimSuffix(cmp.Or(s.A, s.B)+"="+display(s.Value), "=true"))
		}
		rows = append(rows, []string{"steps:", "{" + strings.Join(settings, ", ") + "}"})
		if len(d.Inputs) > 0 {
			rows = append(rows, []string{"inputs:", displayAll(d.Inputs)})
		}
		rows = append(rows, []string{"the first gives:", displayAll(d.A)}, []string{"the second gives:", displayAll(d.B)})
	}
	for _, p := range e.Pairs {
		switch {
		case p.A == "":
			rows = append(rows, []string{"only in the second:", p.B})
		case p.B == "":
			rows = append(rows, []string{"only in the first:", p.A})
		case p.A != p.B:
			rows = append(rows, []string{"paired by label:", p.A + " with " + p.B})
		}
	}
	return fmt.Sprintf("%s: %s\n%s", e.Answer, printable(e.Reason), table(rows))
}
