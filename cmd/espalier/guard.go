package main

import (
	"fmt"

	"espalier/semantics"
)

// guard fails a pipeline when a result leaves its range.
type guard struct {
	below, above *float64
	breach       error
}

// watch keeps the first breach. Bounds pass only if all that they enclose does.
func (g *guard) watch(top string, e evaluation) {
	if g.below == nil && g.above == nil || g.breach != nil {
		return
	}
	lower, upper, verb := e.Value, e.Value, "is"
	if !e.Exact {
		lower, upper, verb = e.Lower, e.Upper, "may be"
	}
	least, isNumber := lower.(semantics.Number)
	most, _ := upper.(semantics.Number)
	switch {
	case !isNumber:
		g.breach = usagef("--fail-below and --fail-above need a numeric metric and a tree")
	case g.below != nil && float64(least) < *g.below:
		g.breach = fmt.Errorf("the %s of %s %s %v, which is below %v", e.Metric, top, verb, least, semantics.Number(*g.below))
	case g.above != nil && float64(most) > *g.above:
		g.breach = fmt.Errorf("the %s of %s %s %v, which is above %v", e.Metric, top, verb, most, semantics.Number(*g.above))
	}
}
