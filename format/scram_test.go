package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"espalier/format"
	"espalier/internal/graphtest"
	"espalier/semantics"
)

func agreesWithSCRAM(t *testing.T, text string, time, got float64) {
	t.Helper()
	if _, err := exec.LookPath("scram"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("SCRAM is not installed")
	}
	file := filepath.Join(t.TempDir(), "model.xml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command("scram", "--bdd", "--probability", "true", "--ccf", "true", "--mission-time", fmt.Sprint(time), file).CombinedOutput()
	found := regexp.MustCompile(`<sum-of-products [^>]*probability="([^"]*)"`).FindSubmatch(output)
	if err != nil || found == nil {
		t.Fatalf("%v: %s\n%s", err, output, text)
	}
	if want := graphtest.Must(strconv.ParseFloat(string(found[1]), 64)); math.Abs(got-want) > 1e-5*want+1e-15 {
		t.Errorf("at %v hours, got %v, and SCRAM %v, for\n%s", time, got, want, text)
	}
}

func exported(text []byte, _ any, err error) string { return string(graphtest.Must(text, err)) }

func TestSCRAMAcceptsWhatIsWritten(t *testing.T) {
	graphtest.Check(t, 40, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{Outputs: 1, Steps: 7, Gates: 9, Kinds: everyKind})
		agreesWithSCRAM(t, exported(format.Write(g, format.OpenPSA)), 1, probability(t, g, nil))
	})
}

// call writes an expression whose arguments are numbers, other expressions, or T for the mission time.
func call(name string, args ...any) string {
	text := "<" + name + ">"
	for _, arg := range args {
		if inner, nested := arg.(string); nested {
			text += strings.Replace(inner, "T", "<system-mission-time/>", 1)
		} else {
			text += fmt.Sprintf(`<float value="%v"/>`, arg)
		}
	}
	return text + "</" + name + ">"
}

func withEvent(expression string) string {
	return `<opsa-mef><define-fault-tree name="f"><define-gate name="top"><basic-event name="e"/></define-gate><define-basic-event name="e">` +
		expression + `</define-basic-event></define-fault-tree></opsa-mef>`
}

func TestLawsAndExpressionsAgreeWithSCRAM(t *testing.T) {
	for _, expression := range []string{
		call("exponential", 1e-4, "T"), call("exponential", 1e-4, 24), call("GLM", 0.1, 1e-4, 2e-3, "T"), call("Weibull", 3000, 1.7, 200, "T"),
		call("periodic-test", 1e-4, 720, 100, "T"), call("periodic-test", 1e-4, 4e-3, 720, 100, "T"), call("periodic-test", 1e-3, 1e-3, 720, 100, "T"),
		call("mul", 1e-5, "T"), call("div", call("exponential", 1e-4, "T"), 4),
		call("mean", call("uniform-deviate", 0.1, 0.2), call("normal-deviate", 0.3, 0.01), call("beta-deviate", 2, 30), call("gamma-deviate", 2, 0.01)),
		call("add", call("lognormal-deviate", 1e-3, 3, 0.95), call("lognormal-deviate", -6, 0.5), call("histogram", 0, call("bin", 0.1, 1), call("bin", 0.4, 3))),
		call("switch", call("case", call("lt", 2, 1), 0.5), call("case", call("df", 2, 1), call("pow", 0.5, call("mod", 7, 4))), 0.1),
	} {
		text := withEvent(expression)
		g := graphtest.Must(readText(text)).Graph
		for _, time := range []float64{50, 820, 5000} {
			agreesWithSCRAM(t, text, time, probability(t, g, &time))
		}
		agreesWithSCRAM(t, exported(format.Write(g, format.OpenPSA)), 8760, probability(t, g, nil))
	}
}

func TestAProbabilityThatCannotFollowTimeIsRefusedAtAnother(t *testing.T) {
	text, time := withEvent(call("sub", 1, call("exp", call("mul", -1e-4, "T")))), 100.0
	g := graphtest.Must(readText(text)).Graph
	if _, err := semantics.Evaluate(t.Context(), g, semantics.Query{Metric: semantics.Probability, Time: &time}); !strings.Contains(fmt.Sprint(err), "worked out for 8760") {
		t.Errorf("got %v", err)
	}
	g = graphtest.Must(format.Read(format.Options{Time: &time}, format.File{Data: []byte(text)})).Graph
	agreesWithSCRAM(t, text, time, probability(t, g, &time))
}

func TestCommonCauseGroupsAgreeWithSCRAM(t *testing.T) {
	members, time := `<basic-event name="a"/><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/>`, 900.0
	for model, levels := range map[string][]float64{
		"beta-factor": {0, 0, 0, 0.2}, "MGL": {0, 0.2, 0.3, 0.4}, "alpha-factor": {0.7, 0.15, 0.1, 0.05}, "phi-factor": {0.7, 0.15, 0.1, 0.05},
	} {
		factors := ""
		for i, f := range levels {
			if f > 0 {
				factors += fmt.Sprintf(`<factor level="%d"><float value="%v"/></factor>`, i+1, f)
			}
		}
		text := `<opsa-mef><define-fault-tree name="f"><define-gate name="top"><atleast min="3">` + members + `</atleast></define-gate></define-fault-tree>` +
			`<define-CCF-group name="g" model="` + model + `"><members>` + members + `</members>` + call("distribution", call("exponential", 1e-4, "T")) +
			`<factors>` + factors + `</factors></define-CCF-group></opsa-mef>`
		agreesWithSCRAM(t, text, time, probability(t, graphtest.Must(readText(text)).Graph, &time))
	}
}
