package rewrite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// Review warns of likely mistakes in a model: separate steps with one label, nodes
// that nothing uses, and steps that can never matter. The budget is for all of it.
func Review(ctx context.Context, g *graph.Graph, budget semantics.Budget) ([]graph.Warning, error) {
	g = g.Named()
	timed := ctx
	if budget.Time > 0 {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, budget.Time)
		defer cancel()
	}
	var warnings []graph.Warning
	warnOf := func(nodes []graph.Node, one, many string) {
		if len(nodes) > 1 {
			one = many
		}
		if len(nodes) > 0 {
			warnings = append(warnings, graph.Warning{Place: g.Note(nodes[0]).Place, Message: fmt.Sprintf(one, phrase.List(lookup.Names(g, nodes)))})
		}
	}
	warnings = twinWarnings(timed, g, semantics.Budget{Memory: budget.Memory})
	var unused []graph.Node
	for n, reached := range g.Reached() {
		if !reached {
			unused = append(unused, graph.Node(n))
		}
	}
	warnOf(unused, "%s is not used: no output reaches it", "%s are not used: no output reaches them")
	idle, err := semantics.IdleSteps(timed, g, semantics.Budget{Memory: budget.Memory})
	warnOf(idle, "the step %s can never make a difference to an output", "the steps %s can never make a difference to an output")
	if errors.Is(err, graph.ErrLimit) || errors.Is(err, context.DeadlineExceeded) {
		warnings, err = append(warnings, graph.Warning{Message: "the budget ran out in the search for steps that can never matter, so there may be some"}), nil
	}
	return warnings, errors.Join(ctx.Err(), err)
}

func twinWarnings(ctx context.Context, g *graph.Graph, budget semantics.Budget) (warnings []graph.Warning) {
	const mostWarnings = 10
	var groups [][]graph.Node
	index := map[string]int{}
	for n, reached := range g.Reached() {
		if n := graph.Node(n); reached && g.Symbol(n).Kind == graph.Step {
			if _, seen := index[g.Label(n)]; !seen {
				index[g.Label(n)], groups = len(groups), append(groups, nil)
			}
			groups[index[g.Label(n)]] = append(groups[index[g.Label(n)]], n)
		}
	}
	groups = slices.DeleteFunc(groups, func(group []graph.Node) bool { return len(group) == 1 })
	q := semantics.Query{Budget: budget, Cache: semantics.NewCache(64 << 20)}
	for _, group := range groups[:min(len(groups), mostWarnings)] {
		warnings = append(warnings, graph.Warning{Place: g.Note(group[1]).Place, Message: fmt.Sprintf(
			"%s are separate steps with one label, %s, and count as independent attempts%s",
			phrase.List(lookup.Names(g, group)), phrase.Quote(g.Label(group[0])), ifShared(ctx, g, q, "; if they were one step", group))})
	}
	if len(groups) > 1 {
		message := fmt.Sprintf("%d labels are borne by separate steps, as happens when a component is used twice", len(groups))
		warnings = append(warnings, graph.Warning{Message: message + ifShared(ctx, g, q, "; if each were one step", groups...)})
	}
	return warnings
}

// ifShared says what sharing the groups would do to a tree, as far as that can be computed in time.
func ifShared(ctx context.Context, g *graph.Graph, q semantics.Query, opening string, groups ...[]graph.Node) string {
	if len(g.Inputs()) > 0 || len(g.Outputs()) != 1 || ctx.Err() != nil {
		return ""
	}
	e := newEditor(g)
	for _, group := range groups {
		for _, twin := range group[1:] {
			if !g.Note(twin).Values.Equal(g.Note(group[0]).Values) {
				return "; their values differ"
			}
			e.replace(e.nodes[twin], e.nodes[group[0]])
		}
	}
	shared, err := e.graph()
	if err != nil {
		return ""
	}
	// A metric that cannot be computed in time is left out of the message.
	found, _ := effects(ctx, g, shared, q, []*semantics.Metric{semantics.MinCost, semantics.Probability, semantics.MinTimeSequential})
	var changes []string
	for _, effect := range slices.DeleteFunc(found, func(e Effect) bool { return e.Problem != "" }) {
		before, exact := effect.Before.Value.(semantics.Number)
		if after, alsoExact := effect.After.Value.(semantics.Number); exact && alsoExact && effect.Differs() {
			changes = append(changes, fmt.Sprintf("%s would be %.9g, not %.9g", effect.Metric.Name(), float64(after), float64(before)))
		} else if exact && alsoExact {
			changes = append(changes, fmt.Sprintf("%s would still be %.9g", effect.Metric.Name(), float64(after)))
		}
	}
	if len(changes) == 0 {
		return ""
	}
	return opening + ", " + strings.Join(changes, ", and ")
}
