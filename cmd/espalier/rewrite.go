package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
	"espalier/rewrite"
	"espalier/semantics"
)

type rewriting struct {
	*input
	measure             *measure
	request             rewrite.Request
	left, right, replay string
	list, preview, json bool
}

func newRewrite() *cobra.Command {
	command := &cobra.Command{
		Use:   "rewrite FILE (--rule RULE [--at NODE] | --strategy STRATEGY | --left FILE --right FILE)",
		Short: "Restructure a model, and print it as .esp",
		Long:  "Restructure a model, and print it as .esp. A rewrite keeps both semantics unless --keep names one or --allow-change waives both.",
		Example: `  espalier rewrite office.esp --list
  espalier rewrite office.esp --strategy to-tree --preview
  espalier rewrite office.esp --strategy to-tree --keep bottom-up`,
		Args: needFiles,
	}
	r := rewriting{input: addInput(command), measure: addMeasure(command, "metric", "the one metric to preserve, rather than all")}
	r.request.Budget = defaultBudget()
	flags := command.Flags()
	choiceFlag(flags, &r.request.Rule, "rule", rewrite.Rules(), "rule to apply")
	flags.StringVar(&r.left, "left", "", "`file` with the left side of a rule of your own")
	flags.StringVar(&r.right, "right", "", "`file` with its right side")
	flags.StringVar(&r.request.At, "at", "", "`node` at which to apply the rule, rather than wherever it matches")
	flags.StringArrayVar(&r.request.With, "with", nil, "another `node` that the rule involves (repeatable)")
	choiceFlag(flags, &r.request.Strategy, "strategy", rewrite.Strategies(), "strategy to run to its end")
	choiceFlag(flags, &r.request.Keep, "keep", bothSemantics, "the one semantics to preserve")
	flags.BoolVar(&r.request.AllowChange, "allow-change", false, "preserve neither semantics")
	flags.BoolVar(&r.list, "list", false, "list where the rule, or every rule, matches")
	flags.BoolVar(&r.preview, "preview", false, "say what would be done, and what would become of each semantics")
	flags.StringVar(&r.replay, "replay", "", "`file` from --json, whose applications are to be repeated")
	flags.BoolVar(&r.json, "json", false, "print JSON")
	addBudget(flags, &r.request.Budget)
	command.MarkFlagsRequiredTogether("left", "right")
	command.MarkFlagsMutuallyExclusive("list", "preview", "replay")
	command.MarkFlagsMutuallyExclusive("strategy", "list", "replay")
	command.MarkFlagsMutuallyExclusive("rule", "replay")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		err := r.run(command.Context(), paths)
		if errors.Is(err, rewrite.ErrChangesMeaning) {
			return fmt.Errorf("%w (--keep, --allow-change) [CHANGES_MEANING]", err)
		}
		return err
	})
	return command
}

func (r *rewriting) run(ctx context.Context, paths []string) (err error) {
	r.request.MaxNodes = r.options.Limits.Nodes
	if r.request.Metric, err = r.measure.resolve(r.input); err != nil {
		return err
	}
	if r.left != "" {
		left, right, err := r.withoutValues().loadPair(r.left, r.right)
		if err != nil {
			return err
		}
		if r.request.UserRule, err = rewrite.NewUserRule(left, right); err != nil {
			return err
		}
	}
	if err := r.request.Check(); err != nil && !r.list && r.replay == "" {
		return usageError{err}
	}
	m, err := r.load(paths)
	switch {
	case err != nil:
		return err
	case r.list:
		return r.printMatches(ctx, m.Graph)
	case r.preview:
		return r.printPreview(ctx, m.Graph)
	}
	result, err := r.apply(ctx, m.Graph)
	if err != nil {
		return err
	}
	if r.json {
		return printRewrite(rewriteReport{Allowed: true}, result)
	}
	if len(result.Applications) == 0 {
		warn([]graph.Warning{{Message: "there was nothing to rewrite"}})
	}
	m.Graph = result.Graph
	return printModel(m, format.ESP)
}

func (r *rewriting) apply(ctx context.Context, g *graph.Graph) (*rewrite.Result, error) {
	if r.replay == "" {
		return rewrite.Apply(ctx, g, r.request)
	}
	file, err := r.open(r.replay)
	if err != nil {
		return nil, err
	}
	var recorded struct{ Applications []rewrite.Application }
	if err := json.Unmarshal(file.Data, &recorded); err != nil || recorded.Applications == nil {
		return nil, fmt.Errorf("%s: this is not the output of rewrite --json", file.Name)
	}
	return rewrite.Replay(ctx, g, recorded.Applications, r.request)
}

func (r *rewriting) printMatches(ctx context.Context, g *graph.Graph) error {
	matches, err := rewrite.Matches(ctx, g, r.request)
	if err != nil {
		return err
	}
	if r.json {
		return printJSON(map[string]any{"matches": matches})
	}
	rows := [][]string{{"RULE", "AT", "KEEPS", "WITH"}}
	for _, m := range matches {
		keeps := "both"
		if len(m.Keeps) < len(bothSemantics) {
			keeps = string(append(m.Keeps, "neither")[0])
		}
		rows = append(rows, []string{string(m.Rule), m.At, keeps, strings.Join(m.With, ", ")})
	}
	return printText(table(rows))
}

type rewriteReport struct {
	Model        string                `json:"model"`
	Applications []rewrite.Application `json:"applications"`
	Verdicts     []verdict             `json:"verdicts,omitzero"`
	Allowed      bool                  `json:"allowed"`
}

type verdict struct {
	Semantics semantics.Semantics `json:"semantics"`
	Outcome   rewrite.Outcome     `json:"outcome"`
	Reason    string              `json:"reason"`
	Values    []effect            `json:"values"`
}

type effect struct {
	Metric  string      `json:"metric"`
	Before  *evaluation `json:"before"`
	After   *evaluation `json:"after"`
	Problem string      `json:"problem,omitempty"`
}

func newEffect(before, after *graph.Graph, e rewrite.Effect) effect {
	side := func(g *graph.Graph, r *semantics.Result) *evaluation {
		if r == nil {
			return nil
		}
		return new(newEvaluation(g, e.Metric, r))
	}
	return effect{e.Metric.Name(), side(before, e.Before), side(after, e.After), e.Problem}
}

func printRewrite(report rewriteReport, result *rewrite.Result) error {
	text, _, err := format.Write(result.Graph, format.ESP)
	if err != nil {
		return err
	}
	report.Model, report.Applications = string(text), append([]rewrite.Application{}, result.Applications...)
	return printJSON(report)
}

// printPreview writes its findings as comments, so that the text is still a model.
func (r *rewriting) printPreview(ctx context.Context, g *graph.Graph) error {
	p, err := rewrite.Try(ctx, g, r.request)
	if err != nil {
		return err
	}
	report := rewriteReport{Allowed: p.Allowed}
	var lines []string
	for _, a := range p.Applications {
		lines = append(lines, strings.TrimSuffix(fmt.Sprintf("%s at %s with %s", a.Rule, a.At, strings.Join(a.With, ", ")), " with "))
	}
	for _, v := range p.Verdicts {
		shown := verdict{v.Semantics, v.Outcome, v.Reason, []effect{}}
		lines = append(lines, fmt.Sprintf("%s: %s (%s)", v.Semantics, v.Outcome, v.Reason))
		for _, e := range v.Values {
			found := newEffect(g, p.Graph, e)
			shown.Values = append(shown.Values, found)
			lines = append(lines, fmt.Sprintf("  %s: %s → %s%s", found.Metric, found.Before.brief(), found.After.brief(), flagged(" ("+e.Problem+")", e.Problem != "")))
		}
		report.Verdicts = append(report.Verdicts, shown)
	}
	if r.json {
		return printRewrite(report, &p.Result)
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString("# " + printable(line) + "\n")
	}
	return errors.Join(printText(text.String()), printModel(&format.Model{Graph: p.Graph}, format.ESP))
}
