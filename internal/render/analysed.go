package render

import (
	"context"
	"slices"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// Analysed draws a graph under a query: its top, its blocked steps and, with a metric, the value at each node.
// It lights up the steps in lit, or with best the best attack.
func Analysed(ctx context.Context, g *graph.Graph, q semantics.Query, fold []format.Instance, best bool, lit []string) (*Picture, []graph.Warning, error) {
	o, warnings := Options{Top: q.Top, Fold: fold}, []graph.Warning(nil)
	var err error
	if o.Blocked, err = lookup.Steps(g, q.Block); err != nil {
		return nil, nil, err
	}
	if o.Attack, err = lookup.Steps(g, lit); err != nil {
		return nil, nil, err
	}
	if q.Metric != nil {
		values, err := semantics.EvaluateNodes(ctx, g, q)
		if err != nil {
			return nil, nil, err
		}
		o.Values, warnings = values.Values, values.Warnings
	}
	if best {
		if o.Attack, err = bestAttack(ctx, g, q); err != nil {
			return nil, nil, err
		}
	}
	p, err := Draw(g, o)
	return p, warnings, err
}

func bestAttack(ctx context.Context, g *graph.Graph, q semantics.Query) ([]graph.Node, error) {
	if q.Semantics == semantics.BottomUp && q.Metric != nil {
		q.Witness = true
		r, err := semantics.Evaluate(ctx, g, q)
		if err != nil || r.Witness == nil {
			return nil, err
		}
		return r.Witness.Steps, nil
	}
	page, err := semantics.MinimalAttacks(ctx, g, q, 0, 1)
	if err != nil || len(page.Attacks) == 0 {
		return nil, err
	}
	return page.Attacks[0].Steps, nil
}

// Choose returns the instances with the given paths, of which "*" stands for all.
func Choose(instances []format.Instance, paths []string) ([]format.Instance, error) {
	if slices.Contains(paths, "*") {
		return instances, nil
	}
	var chosen []format.Instance
	var known []string
	for _, in := range instances {
		if known = append(known, in.Path); slices.Contains(paths, in.Path) {
			chosen = append(chosen, in)
		}
	}
	for _, path := range paths {
		if !slices.Contains(known, path) {
			return nil, graph.Errorf(graph.ErrInvalid, graph.Place{}, "there is no instance %s%s", phrase.Quote(path), phrase.DidYouMean(path, slices.Values(known)))
		}
	}
	return chosen, nil
}
