package bench_test

import (
	"fmt"
	"runtime"
	"testing"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/rewrite"
)

// redundant returns about that many nodes with something for every strategy to do, along one deep spine and under one wide gate.
func redundant(nodes int) *graph.Graph {
	var b graph.Builder
	gate := func(kind graph.Kind, children ...graph.Node) graph.Node {
		return b.Add(graph.Symbol{Kind: kind}, graph.Note{}, children...)
	}
	step := func(i int) graph.Node {
		return b.Add(graph.Symbol{Kind: graph.Step, Name: fmt.Sprint("s", i)}, graph.Note{})
	}
	hub := step(-1)
	spine, wide := hub, []graph.Node{}
	for i := 0; int(b.Len()) < nodes; i++ {
		x, y := step(i), step(i/2)
		spine = gate(graph.Or, gate(graph.And, spine), gate(graph.And, x, gate(graph.Or, x, hub), x))
		wide = append(wide, gate(graph.And, x, y), gate(graph.And, x, hub), gate(graph.Xor, y, hub), gate(graph.Xor, y, hub))
	}
	return graphtest.Must(b.Build(spine, gate(graph.Or, wide...))).Named()
}

// Ten times the nodes would take a hundred times as long if a strategy were quadratic.
func BenchmarkStrategies(b *testing.B) {
	small, large := redundant(10_000), redundant(100_000)
	for _, strategy := range rewrite.Strategies() {
		b.Run(string(strategy), func(b *testing.B) {
			var times [2][]float64
			for range 5 {
				for i, g := range []*graph.Graph{small, large} {
					runtime.GC()
					// One small run ends before the collector starts, so ten are timed together.
					runs := []int{10, 1}[i]
					times[i] = append(times[i], seconds(func() {
						for range runs {
							if len(graphtest.Must(rewrite.Apply(b.Context(), g, rewrite.Request{Strategy: strategy, AllowChange: true})).Applications) < int(g.Len())/10 {
								b.Error("there was too little to do")
							}
						}
					})/float64(runs))
				}
			}
			b.ReportMetric(median(times[1]), "large-s")
			atMost(b, median(times[1])/median(times[0]), 25, "time-ratio")
		})
	}
}
