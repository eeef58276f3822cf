// Package bench_test holds the speed and memory targets, each a ratio within one run.
// A benchmark fails if it misses its target. See docs/performance.md.
package bench_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
)

func TestMain(m *testing.M) {
	defer neo4jtest.Stop()
	m.Run()
}

func build(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "espalier")
	if output, err := exec.Command("go", "build", "-o", binary, "../cmd/espalier").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return binary
}

// usage is what a whole process took.
type usage struct {
	seconds, megabytes float64
	output             []byte
}

// run goes through GNU time: a child's peak memory starts at its parent's, and this process can be large.
func run(b *testing.B, program string, args ...string) usage {
	if _, err := exec.LookPath("time"); err != nil {
		b.Skip("no GNU time: install the package time")
	}
	var log strings.Builder
	command, started := exec.Command("time", append([]string{"--format", "%M", program}, args...)...), time.Now()
	command.Stderr = &log
	output, err := command.Output()
	elapsed, words := time.Since(started), strings.Fields(log.String())
	if err != nil {
		b.Fatalf("%s %v: %v\n%s", program, args, err, &log)
	}
	return usage{elapsed.Seconds(), graphtest.Must(strconv.ParseFloat(words[len(words)-1], 64)) / 1024, output}
}

func median(samples []float64) float64 { return slices.Sorted(slices.Values(samples))[len(samples)/2] }

// inTurn runs the commands one after another, up to 7 times while that takes
// under 10 seconds, and returns the median time and the greatest memory of each.
func inTurn(b *testing.B, commands ...[]string) []usage {
	results, times := make([]usage, len(commands)), make([][]float64, len(commands))
	for started := time.Now(); len(times[0]) < 7 && time.Since(started) < 10*time.Second; {
		for i, command := range commands {
			u := run(b, command[0], command[1:]...)
			times[i] = append(times[i], u.seconds)
			results[i] = usage{median(times[i]), max(results[i].megabytes, u.megabytes), u.output}
		}
	}
	return results
}

func seconds(work func()) float64 {
	started := time.Now()
	work()
	return time.Since(started).Seconds()
}

func atMost(b *testing.B, got, target float64, unit string) {
	b.Helper()
	if b.ReportMetric(got, unit); got > target {
		b.Errorf("%s is %.3g, and the target is at most %g", unit, got, target)
	}
}
