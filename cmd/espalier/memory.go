package main

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"

	"espalier/graph"
	"espalier/semantics"
)

// spareMemory returns half of what the machine or its container has, where that can be found out.
func spareMemory() int64 {
	total := int64(math.MaxInt64)
	for _, source := range []struct {
		path, pattern string
		unit          int64
	}{
		{"/proc/meminfo", "MemTotal: %d", 1 << 10},
		{"/sys/fs/cgroup/memory.max", "%d", 1},
		{"/sys/fs/cgroup/memory/memory.limit_in_bytes", "%d", 1},
	} {
		var amount int64
		if text, err := os.ReadFile(source.path); err == nil {
			if _, err := fmt.Sscanf(string(text), source.pattern, &amount); err == nil && amount > 0 {
				total = min(total, amount*source.unit)
			}
		}
	}
	return total / 2
}

func defaultBudget() semantics.Budget {
	return semantics.Budget{Memory: min(semantics.DefaultMemory, spareMemory())}
}

// limitHeap has the collector keep garbage, which no meter sees, within the budget too.
func limitHeap(g *graph.Graph, budget int64) {
	const runtimeBytes, nodeBytes, edgeBytes = 64 << 20, 1 << 10, 64
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(budget + runtimeBytes + nodeBytes*int64(g.Len()) + edgeBytes*int64(g.EdgeCount()))
	}
}
