package format_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/internal/edit"
	"espalier/internal/graphtest"
)

const commented = `# The office
goal = and(door,   # by the front
           or(D, F))

# From the audit
step D "guard #1"  probability=30% cost=30  # a guess
step F cost=100 # quoted
# Rarely tried
step S cost=80
door = or(F, S)
output goal
# The end`

func TestAnEditKeepsCommentsOrderAndSpelling(t *testing.T) {
	o := graphtest.Must(read(commented)).Outline()
	graphtest.Must(0, edit.Apply(o, edit.SetValue("F", "cost", new(5.0)), edit.Rename("S", "T")))
	want := `# The office
# by the front
goal = and(door, or_1)

# From the audit
step D "guard #1"  probability=30% cost=30  # a guess
step F cost=5 # quoted
# Rarely tried
`
	got := o.ESPLike(commented)
	if rest, begins := strings.CutPrefix(strings.Replace(got, "or_1 = or(D, F)\n", "", 1), want); !begins || rest != "step T \"S\" cost=80\ndoor = or(F, T)\noutput goal\n# The end\n" {
		t.Error(got)
	}
}

func TestAMergeKeepsTheCommentsOfBothSides(t *testing.T) {
	const base = "step a # old\nstep b # stale\noutput a, b\n"
	ours, theirs := "# Ours\nstep a # old\nstep b\noutput a, b\n", "step a # new\nstep b # stale\n# Added\nstep c\noutput a, b\n"
	if got, want := graphtest.Must(read(theirs)).Outline().ESPLikeBoth(base, ours, theirs), "# Ours\nstep a # new\nstep b\n# Added\nstep c\noutput a, b\n"; got != want {
		t.Error(cmp.Diff(want, got))
	}
}

func TestALayoutChangesNoModelAndLosesNoComment(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		random := func() *format.Outline {
			shape := graphtest.Shape{Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 4, Gates: 6, Kinds: graphtest.AllKinds}
			return (&format.Model{Graph: graphtest.Random(r, shape).Named()}).Outline()
		}
		lines := strings.Split(strings.TrimSpace(random().ESP()), "\n")
		r.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		var earlier string
		for _, line := range lines {
			earlier += fmt.Sprintf("# note\n%s # note\n", line)
		}
		o := random()
		got := o.ESPLike(earlier)
		if diff := cmp.Diff(graphtest.Describe(parse(o.ESP())), graphtest.Describe(parse(got))); diff != "" || strings.Count(got, "# note") != 2*len(lines) {
			t.Errorf("%s\n%s", got, diff)
		}
	})
}
