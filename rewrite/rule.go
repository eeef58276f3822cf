package rewrite

import (
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// Rule names a built-in rewrite.
type Rule string

// The rules.
const (
	// CopyGate gives each use of a shared gate a gate of its own, over the same children.
	CopyGate Rule = "copy-gate"
	// MergeGates makes one gate of those with the same symbol and children.
	MergeGates Rule = "merge-gates"
	// CopyStep gives each use of a shared step a step of its own.
	CopyStep Rule = "copy-step"
	// MergeSteps makes one step of those with the same label and values.
	MergeSteps Rule = "merge-steps"
	// Discard removes a node that no output reaches, and those above it.
	Discard Rule = "discard"
)

// site is a place where a rule matches.
type site struct {
	at *node
	// with holds the other nodes involved, where the rule cannot find them cheaply from at.
	with []*node
}

// rule defines a [Rule].
type rule struct {
	name Rule
	// needs completes the sentence "it needs ...".
	needs string
	// find returns a matcher for the graph as it now is.
	find func(e *editor) matcher
	// holds checks a site that was found earlier, or recorded.
	holds func(s site) bool
	apply func(e *editor, s site)
	// changes says which semantics the rule can change at a site, and why.
	changes func(s site) (semantics.Semantics, string)
}

type matcher func(at *node) (site, bool)

func rules() []*rule { return []*rule{copyGate, mergeGates, copyStep, mergeSteps, discard} }

// Rules returns the built-in rules.
func Rules() []Rule {
	var names []Rule
	for _, r := range rules() {
		names = append(names, r.name)
	}
	return names
}

func ruleNamed(name Rule) (*rule, error) {
	var names []string
	for _, r := range rules() {
		if r.name == name {
			return r, nil
		}
		names = append(names, string(r.name))
	}
	return nil, invalidf(graph.Place{}, "there is no rule %s%s", phrase.Quote(string(name)), phrase.DidYouMean(string(name), slices.Values(names)))
}

// local completes a rule whose sites are single nodes that holds can judge.
func local(r rule) *rule {
	r.find = func(*editor) matcher {
		return func(at *node) (site, bool) { return site{at: at}, r.holds(site{at: at}) }
	}
	return &r
}

func keepsBoth(site) (semantics.Semantics, string) { return "", "" }

func invalidf(place graph.Place, format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, place, format, args...)
}
