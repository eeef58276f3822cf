package rewrite

import (
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
)

// Rule names a built-in rewrite.
type Rule string

// The rules, each beside its reverse. "With" is [Request.With].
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
	// Flatten puts the children of a child of the same kind in its place.
	Flatten Rule = "flatten"
	// Binarise nests a gate's children in gates of two.
	Binarise Rule = "binarise"
	// Unwrap drops a gate that has one child.
	Unwrap Rule = "unwrap"
	// Wrap puts a node under an or of its own.
	Wrap Rule = "wrap"
	// Reorder puts a gate's children in the order of With, or else of their names.
	Reorder Rule = "reorder"
	// DropRepeat turns and(x, x) into and(x), and likewise or.
	DropRepeat Rule = "drop-repeat"
	// Repeat adds the child With, or else the first, once more.
	Repeat Rule = "repeat"
	// Absorb turns and(x, or(x, y)) into and(x), and dually.
	Absorb Rule = "absorb"
	// Expand turns x into and(x, or(x, y)), where y is With.
	Expand Rule = "expand"
	// Distribute turns and(x, or(y, z)) into or(and(x, y), and(x, z)), and dually.
	Distribute Rule = "distribute"
	// Factor turns or(and(x, y), and(x, z)) into and(x, or(y, z)), and dually.
	Factor Rule = "factor"
	// User stands, in an [Application], for the request's [UserRule].
	User Rule = "user"
)

// site is a place where a rule matches.
type site struct {
	at *node
	// with holds the other nodes involved, so that applying and replaying need no search.
	with []*node
}

// rule defines a [Rule].
type rule struct {
	name Rule
	// needs completes the sentence "it needs ...".
	needs string
	// find returns a matcher for the graph as it now is. Without one, a site is a single node.
	find func(e *editor) matcher
	// holds checks a site, wherever it came from.
	holds func(s site) bool
	// growth bounds the nodes and edges that apply adds. Without one they are few.
	growth func(s site) (nodes, edges float64)
	apply  func(e *editor, s site)
	basis  basis
}

// matcher proposes the other nodes of a site.
type matcher func(at *node) []*node

func rules() []*rule {
	return []*rule{
		copyGate, mergeGates, copyStep, mergeSteps, discard, flatten, binarise, unwrap, wrap,
		reorder, dropRepeat, repeat, absorb, expand, distribute, factor,
	}
}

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

// finder returns a function that gives the site at a node, if the rule matches there.
func (r *rule) finder(e *editor) func(at *node) (site, bool) {
	propose := matcher(func(*node) []*node { return nil })
	if r.find != nil {
		propose = r.find(e)
	}
	return func(at *node) (site, bool) {
		if at.removed {
			return site{}, false
		}
		s := site{at, propose(at)}
		return s, r.holds(s)
	}
}

// locally is find for a matcher that looks only at a node's surroundings.
func locally(propose matcher) func(*editor) matcher { return func(*editor) matcher { return propose } }

func setOf(nodes []*node) map[*node]bool {
	set := make(map[*node]bool, len(nodes))
	for _, n := range nodes {
		set[n] = true
	}
	return set
}

func distinct(nodes []*node) []*node {
	seen := map[*node]bool{}
	return slices.DeleteFunc(nodes, func(n *node) bool { repeated := seen[n]; seen[n] = true; return repeated })
}

func every[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func invalidf(place graph.Place, format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, place, format, args...)
}
