package rewrite_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/rewrite"
	"espalier/semantics"
)

func userRule(inputs, left, right string) *rewrite.UserRule {
	return graphtest.Must(rewrite.NewUserRule(parse("input "+inputs+"\n"+left), parse("input "+inputs+"\n"+right)))
}

var (
	voting    = userRule("x, y, z", "output atleast(2, x, y, z)", "output or(and(x, y), and(x, z), and(y, z))")
	commuting = userRule("x, y", "output and(x, y)", "output and(y, x)")
	wrong     = userRule("x, y", "output or(x, y)", "output and(x, y)")
	negating  = userRule("x, y", "output counter(x, y)", "output and(x, not(y))")
	twoOutput = userRule("x, y", "output and(x, y), or(x, y)", "both = and(x, y)\noutput both, or(x, y, both)")
	userRules = []*rewrite.UserRule{voting, commuting, wrong, negating, twoOutput}
)

func TestAUsersRuleHasTheVerdictsOfItsSides(t *testing.T) {
	for _, c := range []struct {
		rule   *rewrite.UserRule
		metric *semantics.Metric
		want   string
	}{
		{voting, nil, "kept changed"}, {voting, semantics.MinCost, "kept kept"}, {commuting, nil, "kept kept"},
		{wrong, nil, "changed changed"}, {negating, nil, "unknown unknown"}, {negating, semantics.Probability, "kept unknown"},
	} {
		v := graphtest.Must(c.rule.Verdicts(t.Context(), c.metric, semantics.Budget{}))
		if got := fmt.Sprint(v[0].Outcome, " ", v[1].Outcome); got != c.want {
			t.Errorf("got %+v, want %s", v, c.want)
		}
	}
}

func TestMatchingRespectsSharingAndConvexity(t *testing.T) {
	absorbing := userRule("x, y", "output and(x, or(x, y))", "output x")
	guarding := userRule("x", "step a\noutput or(x, a)", "step a\nstep alarm cost=9\noutput or(x, and(a, alarm))")
	apart := userRule("x, y", "output not(x), not(y)", "output x, y")
	for _, c := range []struct {
		rule          *rewrite.UserRule
		before, after string
	}{
		{absorbing, "output or(b, and(or(b, a), a))", "output or(b, a)"},
		{absorbing, "output and(a, or(b, c))", ""},
		{absorbing, "inner = or(a, b)\noutput or(and(a, inner), inner)", ""},
		{guarding, "output or(a, b)", "step alarm\noutput or(b, and(a, alarm))"},
		{guarding, "output and(or(a, b), a)", ""},
		{twoOutput, "output xor(or(b, a), and(a, b))", "both = and(a, b)\noutput xor(or(a, b, both), both)"},
		{apart, "output and(not(a), not(b))", "output and(a, b)"},
		{apart, "output not(or(b, not(a)))", ""},
	} {
		result := graphtest.Must(rewrite.Apply(t.Context(), tree(c.before), rewrite.Request{UserRule: c.rule, AllowChange: true}))
		if c.after == "" && len(result.Applications) > 0 || c.after != "" && !graph.Isomorphic(result.Graph, tree(c.after)) {
			t.Errorf("%s gave %v", c.before, graphtest.Describe(result.Graph))
		}
	}
	guarded := graphtest.Must(rewrite.Apply(t.Context(), tree("top = or(a, d)\noutput top"), rewrite.Request{UserRule: guarding, AllowChange: true})).Graph
	if got := value(guarded, semantics.MinCost, ""); got != 8 || guarded.Note(guarded.Outputs()[0]).Name != "top" {
		t.Errorf("names or values were lost: %v", graphtest.Describe(guarded))
	}
}

func TestCopyingANoisyGateChangesTheMeaning(t *testing.T) {
	noisy := graphtest.Must(format.ReadInterpretation(format.File{Data: graphtest.Must(os.ReadFile("../testdata/interpretations/noisy.yaml"))}, format.Limits{}))
	p := graphtest.Must(rewrite.Try(t.Context(), tree("x = or(a, b)\noutput and(x, x)"), rewrite.Request{Rule: rewrite.CopyGate, Metric: noisy}))
	if v := p.Verdicts; v[0].Outcome != rewrite.Changed || v[1].Outcome != rewrite.Kept || near(v[0].Values[0].Before.Value, v[0].Values[0].After.Value) {
		t.Errorf("got %+v", v)
	}
}

func TestReview(t *testing.T) {
	for text, want := range map[string]string{
		"step a\nstep b\noutput xor(a, b)": "",
		"step F \"forge\" cost=5\nstep G \"forge\" cost=5\noutput and(F, G)": `m:2:6: "F" and "G" are separate steps with one label, "forge", ` +
			"and count as independent attempts; if they were one step, min-cost would be 5, not 10",
		"step a\nstep b\noutput a":                                           `m:2:6: "b" is not used: no output reaches it`,
		"step a\nstep b\noutput or(a, and(a, b))":                            `m:2:6: the step "b" can never make a difference to an output`,
		"step a\nstep b\nstep c\noutput or(c, and(xor(a, b), and(a, b), c))": `m:1:6: the steps "a" and "b" can never make a difference to an output`,
	} {
		var got []string
		for _, w := range graphtest.Must(rewrite.Review(t.Context(), parse(text), semantics.Budget{})) {
			got = append(got, w.String())
		}
		if strings.Join(got, "\n") != want {
			t.Errorf("got  %q\nwant %s", got, want)
		}
	}
}
