// Package report writes the analysis of a model as one HTML page that needs no other file.
package report

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"time"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/render"
	"espalier/rewrite"
	"espalier/semantics"
)

//go:embed page.html
var pageTemplate string

const listed = 15

type page struct {
	Title, Hash  string
	Steps, Gates int
	Assumptions  []string
	Trees        []*tree
	Warnings     []string
}

type tree struct {
	Name, Metric, AttackCount string
	Picture                   template.HTML
	Metrics                   []metricRow
	Attacks                   []attackRow
	Importance                []importanceRow
	// Probability says that importance is that of a probability, and not of an optimum.
	Probability bool
	Ranked      int
}

type metricRow struct{ Name, Propositional, BottomUp string }

type attackRow struct {
	Value string
	Steps []string
}

type importanceRow struct {
	Step, IfBlocked, IfCertain, Birnbaum, Criticality string
	Share                                             float64
}

var metrics = []*semantics.Metric{
	semantics.MinCost, semantics.Probability, semantics.MaxProbability, semantics.MinTimeSequential, semantics.MinTimeParallel, semantics.MinSkill,
}

// Write reports on each output of a named graph, or on the query's top. The query's metric, or else
// the first that has values, ranks the attacks and steps. What cannot be computed is among the warnings.
func Write(ctx context.Context, g *graph.Graph, q semantics.Query, title string, warnings []graph.Warning) (string, error) {
	q, err := nameAttributes(q)
	if err != nil {
		return "", err
	}
	caller := ctx
	if q.Budget.Time > 0 {
		// A report is many evaluations, and gets the time of a few.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, 4*q.Budget.Time)
		defer cancel()
	}
	p := &page{Title: title, Hash: g.Hash(), Assumptions: assumptions(q)}
	for n := range g.Len() {
		if g.Symbol(n).Kind == graph.Step {
			p.Steps++
		} else if g.Symbol(n).IsGate() {
			p.Gates++
		}
	}
	q.Cache = cmp.Or(q.Cache, semantics.NewCache(256<<20))
	// A misspelt name in the query is the caller's fault, and no remark on the model.
	if _, err := lookup.Steps(g, append(overridden(q), q.Block...)); err != nil {
		return "", err
	}
	if _, err := lookup.Under(g, q.Top); err != nil {
		return "", err
	}
	quick := q.Budget
	quick.Time = 3 * time.Second
	mistakes, err := rewrite.Review(ctx, g, quick)
	p.note("The check for mistakes", append(slices.Clone(warnings), mistakes...), err)
	tops := []string{q.Top}
	if q.Top == "" && len(g.Inputs()) == 0 && len(g.Outputs()) > 1 {
		tops = nil
		for _, n := range g.Outputs() {
			tops = append(tops, "."+g.Note(n).Name)
		}
	}
	for _, q.Top = range tops {
		if !p.note("Each further output", nil, ctx.Err()) {
			break
		}
		p.Trees = append(p.Trees, p.analyse(ctx, g, q))
	}
	var out strings.Builder
	err = cmp.Or(caller.Err(), template.Must(template.New("page").Parse(pageTemplate)).Execute(&out, p))
	return out.String(), err
}

// note keeps what a part of the report has to say, and reports whether it succeeded.
func (p *page) note(part string, warnings []graph.Warning, err error) bool {
	if err != nil {
		warnings = append(warnings, graph.Warning{Message: part + " is left out: " + err.Error()})
	}
	for _, w := range warnings {
		if !slices.Contains(p.Warnings, w.String()) {
			p.Warnings = append(p.Warnings, w.String())
		}
	}
	return err == nil
}

func (p *page) analyse(ctx context.Context, g *graph.Graph, q semantics.Query) *tree {
	t := &tree{Name: strings.TrimPrefix(q.Top, ".")}
	var best []string
	if len(g.Inputs()) > 0 && q.Top == "" {
		p.note("The analysis", nil, errors.New("the model has inputs, and is not a tree until they are fed"))
		q.Metric = nil
	} else {
		q = under(p.measure(ctx, g, q, t), q)
		best = p.rank(ctx, g, q, t)
	}
	picture, warnings, err := render.Analysed(ctx, g, q, nil, false, best)
	if q.Metric != nil && !p.note("The value at each node", warnings, err) {
		picture, _, err = render.Analysed(ctx, g, semantics.Query{Top: q.Top, Block: q.Block}, nil, false, nil)
	}
	if p.note("The picture", nil, err) {
		t.Picture = template.HTML(picture.SVG()) // The picture escapes its own text.
	}
	return t
}

// measure fills in the table of metrics, and returns the one to rank by.
func (p *page) measure(ctx context.Context, g *graph.Graph, q semantics.Query, t *tree) (leading *semantics.Metric) {
	chosen := slices.DeleteFunc(slices.Clone(metrics), func(m *semantics.Metric) bool { return m == q.Metric || !hasValues(g, m) })
	if q.Metric != nil {
		chosen = slices.Insert(chosen, 0, q.Metric)
	}
	for _, m := range chosen {
		q := under(m, q)
		value := func(chosen semantics.Semantics) string {
			q.Semantics = chosen
			r, err := semantics.Evaluate(ctx, g, q)
			if !p.note(fmt.Sprintf("The %s %s", chosen, q.Metric.Name()), nil, err) {
				return "–"
			}
			if p.note("", r.Warnings, nil); chosen == semantics.Propositional {
				leading = cmp.Or(leading, q.Metric)
			}
			if !r.Exact {
				return fmt.Sprintf("not exact: between %v and %v", r.Lower, r.Upper)
			}
			return show(r.Value)
		}
		t.Metrics = append(t.Metrics, metricRow{q.Metric.Name(), value(semantics.Propositional), value(semantics.BottomUp)})
	}
	return leading
}

// rank fills in the attacks and importance, and returns the paths of the best attack.
func (p *page) rank(ctx context.Context, g *graph.Graph, q semantics.Query, t *tree) (best []string) {
	if attacks, err := semantics.MinimalAttacks(ctx, g, q, 0, listed); p.note("The list of attacks", nil, err) {
		p.note("", attacks.Warnings, nil)
		t.AttackCount = attacks.Count.String()
		for _, a := range attacks.Attacks {
			row := attackRow{Value: show(a.Value)}
			for _, n := range a.Steps {
				if row.Steps = append(row.Steps, g.Label(n)); len(t.Attacks) == 0 {
					best = append(best, "."+g.Note(n).Name)
				}
			}
			t.Attacks = append(t.Attacks, row)
		}
	}
	if q.Metric == nil {
		return best
	}
	t.Metric = q.Metric.Name()
	if ranked, err := semantics.RankSteps(ctx, g, q); p.note("Importance", nil, err) {
		t.Ranked = len(ranked.Steps)
		for _, i := range ranked.Steps[:min(listed, len(ranked.Steps))] {
			share, _ := i.Criticality.(semantics.Number)
			t.Probability = i.Birnbaum != nil
			t.Importance = append(t.Importance, importanceRow{g.Label(i.Step), show(i.IfBlocked), show(i.IfCertain), show(i.Birnbaum), show(i.Criticality), float64(share)})
		}
	}
	return best
}

func show(v semantics.Value) string {
	switch n, isNumber := v.(semantics.Number); {
	case v == nil:
		return ""
	case isNumber && n > 1e308:
		return "∞"
	case isNumber:
		return fmt.Sprintf("%.8g", float64(n))
	}
	return v.String()
}
