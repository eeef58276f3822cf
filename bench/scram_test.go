package bench_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"espalier/internal/corpus"
	"espalier/internal/graphtest"
)

var hardEight = []string{"cea9601", "das9701", "edf9203", "edf9204", "edfpa14b", "edfpa14q", "edfpa14r", "jbd9601"}

func checkValue(b *testing.B, u usage, reference string, tolerance float64) (method string) {
	var result struct {
		Value   float64
		Explain struct{ Method string }
	}
	want := graphtest.Must(strconv.ParseFloat(reference, 64))
	if err := json.Unmarshal(u.output, &result); err != nil || math.Abs(result.Value/want-1) > tolerance {
		b.Errorf("got %s, want %v", u.output, want)
	}
	return result.Explain.Method
}

func BenchmarkAgainstSCRAM(b *testing.B) {
	rows := corpus.Rows(b, "aralia/values.tsv")
	if _, err := exec.LookPath("scram"); err != nil {
		b.Skip("no SCRAM: install the package scram")
	}
	espalier, report := build(b), filepath.Join(b.TempDir(), "report.xml")
	logSum, least := 0.0, math.Inf(1)
	fmt.Println("\n| Tree | SCRAM, s | Espalier, s | Ratio | SCRAM, MB | Espalier, MB | Method |")
	for _, row := range rows {
		name, file := row[0], corpus.Path(b, "aralia/"+row[0]+".xml")
		if name == "nus9601" {
			continue
		}
		u := inTurn(b, []string{"scram", "--bdd", "--probability", "true", "-l", "1", file, "-o", report},
			[]string{espalier, "explain", file, "--metric", "probability", "--json"})
		checkValue(b, u[1], string(regexp.MustCompile(`<sum-of-products[^>]* probability="([^"]+)`).FindSubmatch(graphtest.Must(os.ReadFile(report)))[1]), 1e-5)
		ratio, method := u[0].seconds/u[1].seconds, checkValue(b, u[1], row[1], 1e-9)
		fmt.Printf("| %s | %.3g | %.3g | %.1f | %.0f | %.0f | %s |\n", name, u[0].seconds, u[1].seconds, ratio, u[0].megabytes, u[1].megabytes, method)
		if least = min(least, ratio); slices.Contains(hardEight, name) {
			logSum += math.Log(ratio)
		}
		if name == "das9701" {
			atMost(b, u[1].megabytes, 500, "das9701-MB")
		}
	}
	mean := math.Exp(logSum / float64(len(hardEight)))
	b.ReportMetric(mean, "hard-eight-speedup")
	if b.ReportMetric(least, "least-speedup"); mean < 5 || least < 1 {
		b.Errorf("the speedup is %.1f on the hard eight and %.1f at least; the targets are 5 and 1", mean, least)
	}
}

func BenchmarkBeyondSCRAM(b *testing.B) {
	rows, espalier := corpus.Rows(b, "aralia/values.tsv"), build(b)
	for _, name := range []string{"ISL-RHR-CL", "MLOCA", "SGTR", "LOOPWR"} {
		u := inTurn(b, []string{espalier, "eval", corpus.Path(b, "openpsa/pwr_"+name+"_Grp-1.xml"), "--metric", "probability", "--json"})[0]
		if atMost(b, u.seconds, 60, name+"-s"); strings.Contains(string(u.output), `"exact":false`) {
			b.Errorf("%s is not exact", name)
		}
	}
	u := run(b, espalier, "eval", corpus.Path(b, "aralia/nus9601.xml"), "--metric", "probability", "--json")
	checkValue(b, u, rows[slices.IndexFunc(rows, func(row []string) bool { return row[0] == "nus9601" })][1], 1e-9)
	atMost(b, u.seconds, 300, "nus9601-s")
	atMost(b, u.megabytes, 8192, "nus9601-MB")
}
