package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"espalier/internal/corpus"
	"espalier/internal/graphtest"
)

type answer struct {
	Name, Count         string
	Value, Lower, Upper float64
	Exact               bool
	Results             []answer
}

func answerOf(t *testing.T, args ...string) (a answer) {
	t.Helper()
	output, err := exec.Command("espalier", append(args, "--json")...).Output()
	if err == nil {
		err = json.Unmarshal(output, &a)
	}
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return a
}

func within(tolerance, got, want float64) bool { return math.Abs(got-want) <= tolerance*want }

func TestAralia(t *testing.T) {
	for _, row := range corpus.Rows(t, "aralia/values.tsv") {
		name, probability, cost, count := row[0], graphtest.Must(strconv.ParseFloat(row[1], 64)), row[2], row[3]
		if name == "das9601" {
			count = "4259" // from the published table, doi:10.5281/zenodo.20160659
		}
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name > "d" || corpus.TooSlow(name) {
				t.Skip("the larger trees are left out of a short run, and the largest needs ESPALIER_SLOW=1")
			}
			file, tolerance := corpus.Path(t, "aralia/"+name+".xml"), 1e-9
			if got := answerOf(t, "eval", file, "--metric", "probability"); !got.Exact || !within(tolerance, got.Value, probability) {
				t.Errorf("probability: got %+v, want %v", got, probability)
			}
			if cost != "-" {
				if got := answerOf(t, "eval", file, "--metric", "min-cost", "--values", corpus.Path(t, "aralia/costs.csv")); fmt.Sprint(got.Value) != cost {
					t.Errorf("cost: got %+v, want %s", got, cost)
				}
			}
			if count != "-" {
				if got := answerOf(t, "attacks", file, "--count").Count; got != count {
					t.Errorf("count: got %s, want %s", got, count)
				}
			}
		})
	}
}

func TestTooLittleMemoryEndsInBoundsWithoutATimeBudget(t *testing.T) {
	const exact = 7.446942999450e-02
	got := answerOf(t, "eval", corpus.Path(t, "aralia/das9701.xml"), "--metric", "probability", "--memory", "20MB")
	if got.Exact || got.Lower <= 0 || got.Lower > exact || got.Upper < exact || got.Upper >= 1 {
		t.Errorf("got %+v", got)
	}
}

func TestBothMethodsAgreeOnEveryTopGateOfThePWRModels(t *testing.T) {
	for _, name := range []string{"ISL-RHR-CL", "MLOCA", "SGTR", "LOOPWR"} {
		by := func(method string) []answer {
			return answerOf(t, "eval", corpus.Path(t, "openpsa/pwr_"+name+"_Grp-1.xml"), "--metric", "probability", "--method", method).Results
		}
		first, second := by("diagram"), by("contraction")
		if len(first) < 4 || len(first) != len(second) {
			t.Fatalf("%s: %d and %d top gates", name, len(first), len(second))
		}
		for i, a := range first {
			if !a.Exact || !second[i].Exact || !within(1e-11, a.Value, second[i].Value) {
				t.Errorf("%s: %+v against %+v", name, a, second[i])
			}
		}
	}
}

func TestEveryExpectedResultOfTheCorpus(t *testing.T) {
	for _, row := range corpus.Rows(t, "expected.tsv") {
		args, want := append(strings.Fields(row[1]), corpus.Path(t, row[0])), row[2]
		if args[0] == "check" {
			output, err := exec.Command("espalier", append(args, "--timeout", "50ms")...).CombinedOutput()
			if (err == nil) != (want == "ok") || bytes.Contains(output, []byte("goroutine ")) {
				t.Errorf("%v: want %s, got %s", args, want, output)
			}
			continue
		}
		// A figure is as precise as it was printed, and SCRAM prints six digits.
		mantissa, _, _ := strings.Cut(strings.ToLower(want), "e")
		digits := max(6, len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "0")))
		if got := answerOf(t, args...); !got.Exact || !within(max(1e-12, math.Pow(10, float64(1-digits))), got.Value, graphtest.Must(strconv.ParseFloat(want, 64))) {
			t.Errorf("%v: want %s, got %v", args, want, got.Value)
		}
	}
}
