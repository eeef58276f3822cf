// Package rewrite restructures term graphs, and knows what each rewrite preserves.
package rewrite

import (
	"context"
	"errors"
	"slices"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// ErrChangesMeaning is the cause of refusing a rewrite that can change a semantics that was to be kept.
var ErrChangesMeaning = errors.New("the rewrite changes the meaning")

// DefaultMaxNodes bounds a result unless the request says otherwise.
const DefaultMaxNodes = 2_000_000

// Request asks for one rule, one user's rule or one strategy.
type Request struct {
	Rule     Rule
	UserRule *UserRule
	Strategy Strategy
	// At names the node where the rule applies, as [graph.Index.One] finds it.
	// Without it the rule applies once at each node where it matches.
	At string
	// With names the other nodes involved, as an [Application] does, where the rule is not to choose them.
	With []string
	// Keep is the one semantics to preserve. By default both are.
	Keep semantics.Semantics
	// AllowChange waives both.
	AllowChange bool
	// Metric is the one metric to preserve. By default all the built-in ones are.
	Metric   *semantics.Metric
	MaxNodes int
	// Budget bounds each comparison and evaluation that a verdict needs.
	Budget semantics.Budget
}

// Application records that a rule was applied.
type Application struct {
	Rule Rule   `json:"rule"`
	At   string `json:"at"`
	// With names the other nodes involved, such as those merged into At.
	With []string `json:"with,omitempty"`
}

// Result is a rewritten graph. Nodes keep their names and values, and a copy has its original's name and a number.
type Result struct {
	Graph *graph.Graph
	// Applications is empty if there was nothing to do.
	Applications []Application
}

// Apply rewrites g. Its errors are [ErrChangesMeaning], [graph.ErrLimit] for a
// result that would be too large, and [graph.ErrInvalid] for a request that does not fit.
func Apply(ctx context.Context, g *graph.Graph, request Request) (*Result, error) {
	r, err := perform(ctx, g, request, false)
	if err != nil {
		return nil, err
	}
	return r.result()
}

func perform(ctx context.Context, g *graph.Graph, request Request, previewing bool) (*run, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	r, err := newRun(ctx, g, request)
	if err != nil {
		return nil, err
	}
	r.previewing = previewing
	return r, r.carryOut()
}

// Check returns an error if the request makes no sense on any graph.
func (q Request) Check() error {
	chosen := 0
	for _, given := range []bool{q.Rule != "", q.UserRule != nil, q.Strategy != ""} {
		if given {
			chosen++
		}
	}
	switch {
	case chosen != 1:
		return invalidf(graph.Place{}, "give either a rule or a strategy")
	case q.Strategy != "" && !slices.Contains(Strategies(), q.Strategy):
		return invalidf(graph.Place{}, "there is no strategy %s; choose one of %v", phrase.Quote(string(q.Strategy)), Strategies())
	case q.At != "" && q.Strategy != "":
		return invalidf(graph.Place{}, "a strategy works on the whole graph; only a rule applies at a node")
	case q.At == "" && (len(q.With) > 0 || q.Rule == Expand):
		return invalidf(graph.Place{}, "give the node to apply the rule at")
	case q.Keep != "" && q.AllowChange:
		return invalidf(graph.Place{}, "either keep one semantics or allow a change of both")
	case q.Keep != "" && !slices.Contains(bothSemantics, q.Keep):
		return invalidf(graph.Place{}, "there is no semantics %s to keep", phrase.Quote(string(q.Keep)))
	case q.Rule != "":
		_, err := ruleNamed(q.Rule)
		return err
	}
	return nil
}

// Match is a place where a rule can be applied, with the semantics that it is sure to keep there.
type Match struct {
	Application
	Keeps []semantics.Semantics `json:"keeps"`
}

// Matches lists where the request's rule matches, or without one every built-in
// rule: at the request's node, or without one at any. Wrap and Repeat, which match
// nearly everywhere, are listed only for a node or when asked for by name.
func Matches(ctx context.Context, g *graph.Graph, request Request) ([]Match, error) {
	r, err := newRun(ctx, g, request)
	if err != nil {
		return nil, err
	}
	candidates, nodes := rules(), r.nodes
	if request.Rule != "" || request.UserRule != nil {
		only, err := r.ruleNamed(request.Rule)
		if err != nil {
			return nil, err
		}
		candidates = []*rule{only}
	} else if request.At == "" {
		candidates = slices.DeleteFunc(candidates, func(rule *rule) bool { return rule == wrap || rule == repeat })
	}
	if request.At != "" {
		at, err := lookup.Nodes(r.original, request.At)
		if err != nil {
			return nil, err
		}
		nodes = r.lookUp(at)
	}
	matches := []Match{}
	for _, rule := range candidates {
		found, err := r.matches(rule, nodes)
		if err != nil {
			return nil, err
		}
		matches = append(matches, found...)
	}
	return matches, r.searchErr
}

// matches lists each group of alike nodes, and each chain to flatten, once.
func (r *run) matches(rule *rule, nodes []*node) (matches []Match, _ error) {
	find, covered := rule.finder(r.editor), map[*node]bool{}
	for _, n := range slices.Backward(nodes) {
		if covered[n] {
			continue
		}
		s, found := find(n)
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		if !found {
			continue
		}
		for _, other := range s.with {
			covered[other] = rule == mergeGates || rule == mergeSteps || rule == flatten && other.useCount == 1
		}
		m := Match{record(rule, s), []semantics.Semantics{}}
		for _, under := range bothSemantics {
			if kept, _ := r.guarantee(rule, s, under); kept {
				m.Keeps = append(m.Keeps, under)
			}
		}
		matches = append(matches, m)
	}
	slices.Reverse(matches)
	return matches, nil
}

// Replay repeats the applications of a [Result] on the graph that it came from, and gives the same
// graph. Of the request it takes the user's rule, if one was applied, the limits, and what is to be kept.
func Replay(ctx context.Context, g *graph.Graph, applications []Application, request Request) (*Result, error) {
	r, err := newRun(ctx, g, request)
	if err != nil {
		return nil, err
	}
	for i, a := range applications {
		rule, err := r.ruleNamed(a.Rule)
		if err != nil {
			return nil, err
		}
		var named []*node
		for _, name := range append([]string{a.At}, a.With...) {
			if r.byName[name] == nil {
				return nil, invalidf(graph.Place{}, "application %d names %s, which is not there", i+1, phrase.Quote(name))
			}
			named = append(named, r.byName[name])
		}
		if err := r.applyIfItHolds(rule, site{named[0], named[1:]}); err != nil {
			return nil, err
		}
	}
	return r.result()
}
