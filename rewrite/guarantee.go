package rewrite

import (
	"espalier/graph"
	"espalier/semantics"
)

// basis is the law on which a rule rests, and so decides what the rule is sure to keep.
type basis uint8

const (
	deletion basis = iota
	determinism
	regrouping
	idempotence
	distribution
	comparison // of the two sides of a user's rule
)

var bothSemantics = []semantics.Semantics{semantics.Propositional, semantics.BottomUp}

// guarantee says whether a rule at a site is sure to keep a semantics, and why.
func (r *run) guarantee(rule *rule, s site, under semantics.Semantics) (kept bool, why string) {
	m, bottomUp := r.request.Metric, under == semantics.BottomUp
	switch {
	case rule.basis == deletion:
		return true, "what no output reaches has no effect"
	case rule.basis == determinism && bottomUp:
		return true, "bottom-up, every use counts, shared or not"
	case rule.basis == determinism && m.Deterministic(s.at.symbol, len(s.at.children)):
		return true, "a gate's outcome is fixed by its children"
	case rule.basis == determinism && isStep(s.at):
		return false, "a shared step is done once, and separate steps are independent attempts"
	case rule.basis == determinism:
		return false, "this gate may be noisy, and separate gates then have separate outcomes"
	case !m.Obeys(semantics.Connectives):
		return false, "the interpretation gives the gates meanings of its own, which need not obey the usual laws"
	case rule.basis == comparison:
		return r.userVerdicts[under].Outcome == Kept, r.userVerdicts[under].Reason
	case rule.basis == regrouping:
		return true, "the grouping and order of children make no difference"
	case !bottomUp || m.Obeys(semantics.Lattice):
		return true, "the same attacks succeed"
	case rule.basis == idempotence:
		return false, "bottom-up, every use counts"
	case s.at.is(graph.And) != (rule == distribute):
		return false, "bottom-up, or does not distribute over and"
	case r.hasCounter:
		return false, "on the side of a countermeasure, and and or change places, and the law fails"
	case m.Obeys(semantics.Distribution):
		return true, "in a semiring, the product distributes over the sum"
	}
	return false, "it holds in every semiring, but not for bottom-up probability; name a metric to keep that one alone"
}
