package rewrite

import (
	"context"
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// UserRule replaces one component by another with the same ports.
type UserRule struct {
	left, right *graph.Graph
	// partner holds, for each step of the right side, the step of the left that it stands for, or -1.
	partner map[graph.Node]graph.Node
}

// NewUserRule checks that the left side can be matched: its outputs reach all of it, are distinct, and are not inputs.
//
// It matches a convex part of a graph, with each node of its own on a different
// node and its inputs on any others. Steps match by label. The children of and,
// or, xor and atleast match in any order if there are at most six. A matched node
// that is not an output can have no use outside the match.
func NewUserRule(left, right *graph.Graph) (*UserRule, error) {
	left, right = left.Named().Canonical(), right.Named().Canonical()
	outputs := left.Outputs()
	switch {
	case len(left.Inputs()) != len(right.Inputs()) || len(outputs) != len(right.Outputs()):
		return nil, graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "the left side of the rule is %d → %d, and the right side %d → %d",
			len(left.Inputs()), len(outputs), len(right.Inputs()), len(right.Outputs()))
	case len(outputs) == 0 || slices.Contains(left.Reached(), false):
		return nil, invalidf(graph.Place{}, "the outputs of a rule's left side must reach every node of it, inputs included")
	case len(slices.Compact(slices.Sorted(slices.Values(outputs)))) < len(outputs) || int(slices.Min(outputs)) < len(left.Inputs()):
		return nil, invalidf(graph.Place{}, "the outputs of a rule's left side must be distinct, and cannot be inputs")
	case left.Len() > mostPatternNodes:
		return nil, graph.Errorf(graph.ErrLimit, graph.Place{}, "the left side of a rule has at most %d nodes", mostPatternNodes)
	}
	u := &UserRule{left, right, map[graph.Node]graph.Node{}}
	for _, pair := range semantics.PairSteps(left, right) {
		if pair.A >= 0 && pair.B >= 0 {
			u.partner[pair.B] = pair.A
		}
	}
	return u, nil
}

const mostPatternNodes = 1000

// Verdicts compares the two sides under each semantics, for one metric or, if it is nil, for all the built-in ones.
// A bottom-up verdict for one metric is for graphs without countermeasures.
func (u *UserRule) Verdicts(ctx context.Context, m *semantics.Metric, b semantics.Budget) ([]Verdict, error) {
	return u.verdicts(ctx, m, b, false)
}

func (u *UserRule) verdicts(ctx context.Context, m *semantics.Metric, b semantics.Budget, eitherSide bool) (verdicts []Verdict, _ error) {
	for _, under := range bothSemantics {
		c := semantics.Comparison{Semantics: under, Metric: m, KeepStepsApart: true, Budget: b}
		if eitherSide && under == semantics.BottomUp {
			// What holds for all metrics holds with and and or exchanged too.
			c.Metric = nil
		}
		e, err := semantics.Equivalent(ctx, u.left, u.right, c)
		if err != nil {
			return nil, err
		}
		outcome := map[semantics.Answer]Outcome{semantics.Yes: Kept, semantics.No: Changed, semantics.Unknown: Unknown}[e.Answer]
		verdicts = append(verdicts, Verdict{Semantics: under, Outcome: outcome, Reason: "of the rule's two sides, " + e.Reason})
	}
	return verdicts, nil
}

// compile makes a rule whose sites list the image of each node of the left side, in canonical order.
func (u *UserRule) compile(r *run) *rule {
	return &rule{
		name: User, basis: comparison,
		needs: "the rule's left side, with its output " + phrase.Quote(u.left.Note(u.left.Outputs()[0]).Name) + " there and no outside use of what lies within",
		find:  func(e *editor) matcher { return (&search{UserRule: u, editor: e, ctx: r.ctx}).at },
		holds: func(s site) bool {
			return len(s.with) == int(u.left.Len()) && s.with[u.left.Outputs()[0]] == s.at && u.matches(s.with)
		},
		growth: func(site) (nodes, edges float64) {
			return float64(u.right.Len() - u.left.Len()), float64(u.right.EdgeCount() - u.left.EdgeCount())
		},
		apply: func(e *editor, s site) { u.replace(e, s.with) },
	}
}

func imagesOf(image []*node, nodes []graph.Node) []*node {
	images := make([]*node, len(nodes))
	for i, n := range nodes {
		images[i] = image[n]
	}
	return images
}

func (u *UserRule) matches(image []*node) bool {
	inputs := len(u.left.Inputs())
	inside, uses := setOf(image[inputs:]), u.left.Uses()
	if len(inside) != len(image)-inputs {
		return false
	}
	for p := graph.Node(inputs); p < u.left.Len(); p++ {
		n, wanted := image[p], imagesOf(image, u.left.Children(p))
		if n.symbol != u.left.Symbol(p) || !sameChildren(n, wanted) || n.useCount != int(uses[p]) && !slices.Contains(u.left.Outputs(), p) {
			return false
		}
	}
	// With one output, all within is used only from within, so no input can lead back in.
	if len(u.left.Outputs()) == 1 {
		return !slices.ContainsFunc(image[:inputs], func(n *node) bool { return inside[n] })
	}
	return !reaches(image[:inputs], inside)
}

func (u *UserRule) replace(e *editor, image []*node) {
	inputs := len(u.left.Inputs())
	inside, outputs := setOf(image[inputs:]), imagesOf(image, u.left.Outputs())
	outside := make([][]*edge, len(outputs))
	for port, old := range outputs {
		outside[port] = slices.DeleteFunc(slices.Collect(old.allUses()), func(use *edge) bool { return inside[use.parent] })
	}
	made := append(slices.Clone(image[:inputs]), make([]*node, int(u.right.Len())-inputs)...)
	for step, partner := range u.partner {
		made[step] = image[partner]
		delete(inside, image[partner])
	}
	for _, old := range image[inputs:] {
		if inside[old] {
			e.remove(old)
		}
	}
	for p := graph.Node(inputs); p < u.right.Len(); p++ {
		if made[p] != nil {
			continue
		}
		note := u.right.Note(p)
		if port := slices.Index(u.right.Outputs(), p); port >= 0 && u.right.Symbol(p).IsGate() && isGate(outputs[port]) {
			note = outputs[port].note
		}
		made[p] = e.add(u.right.Symbol(p), note, imagesOf(made, u.right.Children(p))...)
	}
	for port, uses := range outside {
		for _, use := range uses {
			use.redirect(made[u.right.Outputs()[port]])
		}
	}
}
