package format_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func interpretation(text string) (*semantics.Metric, error) {
	return format.ReadInterpretation(format.File{Name: "i", Data: []byte(text)}, format.Limits{})
}

func TestAUsersMinCostEqualsTheBuiltInOne(t *testing.T) {
	semiring := graphtest.Must(interpretation(sample("interpretations/cheapest.yaml")))
	functions := graphtest.Must(interpretation(`{"attribute": "cost", "functions": {"OR": "min(a, b)", "and": "sum(x)", "atleast": "sum(take(sort(x), k))"}}`))
	graphtest.Check(t, 100, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1 + r.IntN(2), Steps: 6, Gates: 10, Kinds: graphtest.Monotone})
		for _, q := range []semantics.Query{
			{Metric: semiring}, {Metric: semiring, Method: semantics.Contraction},
			{Metric: semiring, Semantics: semantics.BottomUp}, {Metric: functions, Semantics: semantics.BottomUp},
		} {
			got := graphtest.Must(semantics.Evaluate(t.Context(), g, q))
			q.Metric = semantics.MinCost
			want := graphtest.Must(semantics.Evaluate(t.Context(), g, q))
			if !reflect.DeepEqual([]any{got.Value, got.Outputs, got.Matrix}, []any{want.Value, want.Outputs, want.Matrix}) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	})
}

func TestABayesianNetwork(t *testing.T) {
	network := parse("gate sprinkler/1\ngate wet/2\nstep rain probability=0.2\noutput wet(sprinkler(rain), rain)")
	m := graphtest.Must(interpretation("matrices:\n  sprinkler: [[0.6, 0.99], [0.4, 0.01]]\n  wet: [[1, 0.2, 0.1, 0.01], [0, 0.8, 0.9, 0.99]]"))
	if got, want := valueOf(network, semantics.Query{Metric: m}), 0.8*0.4*0.9+0.2*(0.99*0.8+0.01*0.99); !near(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFormulas(t *testing.T) {
	g := parse("step p v=3\nstep q v=4\noutput and(p, q)")
	for formula, want := range map[string]float64{
		"1 - product(map(x, 1 - #))": -5, "sqrt(a^2 + b^2)": 5, "x[0] > 2 ? 1/2 : 0": 0.5, "count(x, # > 3)": 1, "min(Infinity, mean(x))": 3.5,
		"2000000000 * 2000000000 * 2000000000": 8e27, "exp(0) + log(1)": 1,
	} {
		m, err := interpretation(`{attribute: v, functions: {and: "` + formula + `"}}`)
		if err != nil {
			t.Errorf("%s: %v", formula, err)
		} else if got := valueOf(g, semantics.Query{Metric: m}); !near(got, want) {
			t.Errorf("%s: got %v, want %v", formula, got, want)
		}
	}
}

func TestBadInterpretations(t *testing.T) {
	and := func(formula string) string { return "attribute: v\nfunctions:\n  and: '" + formula + "'" }
	for text, want := range map[string]string{
		"attribute: v\nsemiring: {add: a + b, multiply: 'max(a, b)', zero: 0, one: 0}":                "i:2:11: the interpretation is not a semiring: the law a · zero = zero fails for a = 0.125",
		"attribute: v\nsemiring: {add: a + b - a*b, multiply: a * b, zero: 0, one: 1, range: [0, 1]}": "i:2:11: the interpretation is not a semiring: the law a · (b + c) = a · b + a · c fails for a = 0.5, b = 1, c = 1",
		"attribute: v\nsemiring: {add: a + b}":                                                        "i:2:11: the semiring has no multiply",
		"matrices:\n  or: [[1, 0.5], [0, 0.6]]":                                                       "i:2:3: the matrix of or/1 is not stochastic: column 2 holds 0.5 and 0.6",
		"matrices:\n  not/2: [[1, 0], [0, 1]]":                                                        "i:2:3: not takes 1 child, not 2",
		"functions: {}\nfunctions: {}":                                                                `i:2:1: the key "functions" appears twice`,
		"attribute: v\n  functions: [":                                                                "i:2: this is not valid YAML",
		and("y + 1"):                                                                                  `i:3:8: "y" is not known here`,
		and("$env"):                                                                                   `i:3:8: "$env" is not known here`,
		and("sum(1..99999999)"):                                                                       "i:3:8: a formula cannot use ..",
		and(`len(repeat("x", 9))`):                                                                    "i:3:8: a formula is arithmetic",
		and("now()"):                                                                                  "i:3:8: a formula cannot use now",
		and("sum(map(x, sum(map(x, #))))"):                                                            "i:3:8: a loop cannot hold another",
	} {
		if _, err := interpretation(text); !errors.Is(err, graph.ErrInvalid) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
	wide := parse("step p v=0\noutput and(" + strings.Repeat("p, ", 10_000) + ")")
	for formula, want := range map[string]string{"sum(map(x, sum(x)))": "the limit is", "x[0] / x[1]": "not a number", "x[10000]": "out of range"} {
		_, err := semantics.Evaluate(t.Context(), wide, semantics.Query{Metric: graphtest.Must(interpretation(and(formula)))})
		if err == nil || !strings.HasPrefix(err.Error(), "m:2:8: the formula for and fails") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}
