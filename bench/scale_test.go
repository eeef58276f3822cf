package bench_test

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/corpus"
	"espalier/internal/graphtest"
	"espalier/internal/render"
)

// writeTree writes a binary tree without sharing: a single spine if deep, and otherwise balanced.
func writeTree(b *testing.B, nodes int, deep bool) string {
	file := graphtest.Must(os.Create(filepath.Join(b.TempDir(), "tree.esp")))
	w, steps := bufio.NewWriter(file), nodes/2
	line := func(format string, args ...any) { graphtest.Must(fmt.Fprintf(w, format+"\n", args...)) }
	for i := range steps {
		line("step n%d probability=0.%d", i, 1+i%9)
	}
	for i := range steps - 1 {
		left, right := 2*i, 2*i+1
		if deep && i > 0 {
			left, right = i+1, steps+i-1
		}
		line("n%d = %s(n%d, n%d)", steps+i, []string{"and", "or"}[i%2], left, right)
	}
	line("output n%d", 2*steps-2)
	if w.Flush() != nil || file.Close() != nil {
		b.Fatal("cannot write the tree")
	}
	return file.Name()
}

func BenchmarkLinearity(b *testing.B) {
	espalier := build(b)
	for _, shape := range []string{"balanced", "deep"} {
		b.Run(shape, func(b *testing.B) {
			eval := func(nodes int) []string {
				return []string{espalier, "eval", writeTree(b, nodes, shape == "deep"), "--metric", "probability"}
			}
			u := inTurn(b, eval(100_000), eval(1_000_000))
			b.ReportMetric(u[1].seconds, "million-s")
			b.ReportMetric(u[1].megabytes, "million-MB")
			atMost(b, u[1].seconds/u[0].seconds, 12, "time-ratio")
			atMost(b, u[1].megabytes/u[0].megabytes, 12, "memory-ratio")
		})
	}
}

func BenchmarkLayout(b *testing.B) {
	lay := func(g *graph.Graph) float64 {
		var times []float64
		for range 5 {
			times = append(times, seconds(func() { graphtest.Must(render.Draw(g, render.Options{})).SVG() }))
		}
		return median(times)
	}
	small := lay(treeGraph(2000))
	b.ReportMetric(small, "2000-nodes-s")
	b.ReportMetric(lay(graphtest.Must(format.Read(format.Options{}, format.File{Data: []byte(corpus.Read(b, "aralia/das9701.xml"))})).Graph), "das9701-s")
	atMost(b, lay(treeGraph(18_000))/small, 25, "ratio")
}
