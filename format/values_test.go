package format_test

import (
	"fmt"
	"strings"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func applyValues(table string) (*graph.Graph, []graph.Warning, error) {
	return format.ApplyValues(parse(sample("office.esp")), format.File{Name: "v", Data: []byte(table)}, format.Limits{})
}

func TestValuesAsPeopleTypeThem(t *testing.T) {
	for _, table := range []string{
		"step,cost,probability\nforge badge,1200,0.3\n",
		"\ufeffStep , COST , Probability\r\n\r\n F , \"$1,200\", 30%\r\n,,\r\n",
		"Costs, third quarter\n\nstep;cost;probability\nF;1.200;0,3\n",
		"sep=;\nprobability (%);notes;label;cost [€]\n30;ask again;forge badge;1 200 €\n",
		"step,cost,probability\nforge\u00a0badge,1200,.3\n",
		"Name,The office\nOwner,Security\nstep,cost,probability\nF,1200,0.3\n",
		"Was\tcost\tprobability\nF\t1,200.00\t3e-1\n",
	} {
		g, _, err := applyValues(table)
		if err != nil {
			t.Errorf("%q: %v", table, err)
			continue
		}
		f, _ := graph.NewIndex(g, nil).One("F")
		if want := (graph.Values{}).With("cost", 1200).With("probability", 0.3); !g.Note(f).Values.Equal(want) {
			t.Errorf("%q: got %v", table, g.Note(f).Values)
		}
	}
}

func TestValuesThatCannotBeTrusted(t *testing.T) {
	for table, want := range map[string]string{
		"step;cost\nF;1,200":         `v:2:3: "1,200" could be 1200 or 1.2`,
		"step,cost\nF,1,200":         `v:2:5: "200" is in a column without a header`,
		"step,cost\nF,cheap":         `v:2:3: "cheap" is not a number`,
		"step,probability\nF,30":     `v:2:3: the probability 30 of "F" is outside [0, 1]`,
		"step,cost\nF,1\nF,2":        `v:3:3: "F" has the cost 2 here, and 1 on line 2`,
		"step,cost\nF,$1\nD,2€":      "v:3:3: the column of cost mixes $ and €",
		"step,cost,Cost\nF,1,2":      "v:1:11: there are two columns for cost",
		"F,1\nD,2":                   "v:1: there is no header row",
		"step,cost\nF,\"1\nD,2\nS,3": "v:2: a quote is out of place",
	} {
		if _, _, err := applyValues(table); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}

func TestARowThatMatchesNoStepIsAWarning(t *testing.T) {
	_, warnings, err := applyValues("step,cost\nforge bagde,1")
	if want := `v:2:1: there is no step "forge bagde"; did you mean "forge badge"?`; err != nil || len(warnings) != 1 || warnings[0].String() != want {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestAUnitThatScalesTheNumbersIsAWarning(t *testing.T) {
	for header, scales := range map[string]bool{
		"cost (k€)": true, "cost [$M]": true, "cost (in thousands)": true, "probability (1e-6)": true, "probability (‰)": true, "lambda (FIT)": true, "lambda (/year)": true,
		"cost (€)": false, "cost (USD)": false, "time (days)": false, "time (min)": false, "probability (%)": false, "lambda (1/h)": false,
	} {
		_, warnings, err := applyValues("step," + header + "\nF,0.5")
		if err != nil || strings.Contains(fmt.Sprint(warnings), "is not converted") != scales {
			t.Errorf("%s: got %v, %v", header, warnings, err)
		}
	}
}

func TestResultsReadBackWithLabelsThatLookLikeFormulas(t *testing.T) {
	const label = "=a;+b\t @c; d"
	table := sheet.Rows{{"step", "cost"}, {label, semantics.Number(0)}}.CSV()
	if want := "step,cost\n'=a;'+b\t' @c; d,0\n"; table != want {
		t.Errorf("got %q", table)
	}
	g, warnings, err := format.ApplyValues(parse(fmt.Sprintf("step s %q\noutput s", label)), format.File{Data: []byte(table)}, format.Limits{})
	if err != nil || len(warnings) > 0 || g.Note(0).Values.Len() != 1 {
		t.Errorf("got %v, %v", warnings, err)
	}
}
