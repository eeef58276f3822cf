package engine

import (
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/ring"
)

// Bounds encloses the weight of a tree's being true: it is at or above least and
// at or below most, in the ring's order. They tighten until the budget is spent.
func Bounds(meter *budget.Meter, c *circuit.Circuit, r *ring.Ring, vars []ring.Pair) (least, most float64) {
	const firstSize, lastSize = 64, 1 << 20
	least, most = r.Zero, r.One
	// Whatever stops it, the bounds so far are true.
	_ = budget.Catch(func() {
		c = c.Simplified(meter.Check)
		modules, _ := c.Split()
		under, over := newNodePairs(meter, c, r, vars), newNodePairs(meter, c, r, vars)
		for size := firstSize; size <= lastSize && least != most; size *= 2 {
			meter.Reportf("tightening the bounds %g and %g", min(least, most), max(least, most))
			for _, m := range modules {
				switch {
				case size > firstSize && under[m.Node] == over[m.Node]:
				case m.Core == nil:
					// Every weight is a sum of products of weights, so bounds on them carry upwards.
					under[m.Node], over[m.Node] = under.independentGate(meter, r, c, m.Node), over.independentGate(meter, r, c, m.Node)
				default:
					under[m.Node], over[m.Node] = enclose(meter, m.Core, r, under, over, size)
				}
			}
			if found := under.of(c.Roots[0])[1]; r.Above(found, least) {
				least = found
			}
			if found := over.of(c.Roots[0])[1]; r.Above(most, found) {
				most = found
			}
		}
	})
	return least, most
}

func enclose(meter *budget.Meter, core *circuit.Core, r *ring.Ring, under, over nodePairs, size int) (least, most ring.Pair) {
	work := meter.Child()
	defer work.Close()
	d := dd.Enclose(work, core.AndsOnly(), r, atLeaves(core, over), size)
	certain, possible := d.Roots[0], d.Roots[1]
	low, high := d.Weigh(work, r, atLeaves(core, under)), d.Weigh(work, r, atLeaves(core, over))
	return ring.Pair{low.Of(possible)[0], low.Of(certain)[1]}, ring.Pair{high.Of(certain)[0], high.Of(possible)[1]}
}
