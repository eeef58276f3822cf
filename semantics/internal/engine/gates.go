package engine

import (
	"sync"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/dd"
	"espalier/semantics/internal/ring"
)

// GatePairs returns a function that gives the pair of any literal of a circuit without ports.
func GatePairs(meter *budget.Meter, c *circuit.Circuit, r *ring.Ring, vars []ring.Pair, known *Cache) func(circuit.Lit) ring.Pair {
	covered := c.Covered()
	pairs := newNodePairs(meter, covered, r, vars)
	modules, _ := covered.Split()
	for _, m := range modules {
		if m.Core == nil {
			if m.Node < c.Len() {
				pairs[m.Node] = pairs.independentGate(meter, r, covered, m.Node)
			}
			continue
		}
		gates := m.Core.Gates
		if m.Node == c.Len() {
			gates = gates[:len(gates)-1]
		}
		for i, pair := range coreGatePairs(meter, m.Core.Circuit, len(gates), r, atLeaves(m.Core, pairs), known) {
			pairs[gates[i]] = pair
		}
	}
	return pairs.of
}

// coreGatePairs gets the lower gates from one shared diagram. Each of those that it does not reach has a plan of its own.
func coreGatePairs(meter *budget.Meter, c *circuit.Circuit, count int, r *ring.Ring, vars []ring.Pair, known *Cache) []ring.Pair {
	const sharedSteps = 2 << 20
	pairs, built := make([]ring.Pair, count), 0
	work := meter.Child()
	// Running out of memory here only leaves more to the second way, which meets any other stop again.
	_ = budget.Catch(func() {
		shared := dd.NewConstruction(work, c, c.Order(0))
		shared.KeepGates()
		shared.Advance(sharedSteps+16*int64(c.Wires()), func() bool { return false })
		d := shared.Gates(work)
		weights := d.Weigh(work, r, vars)
		for ; built < min(count, len(d.Roots)); built++ {
			pairs[built] = weights.Of(d.Roots[built])
		}
	})
	work.Close()
	byNode, coneOf := append(nodePairs{{}}, vars...), c.Cones()
	var extracting sync.Mutex
	sharingMemory(meter, count-built, func(i int) {
		meter.Reportf("evaluating gate %d of %d", built+i+1, count)
		extracting.Lock()
		cone := coneOf(c.FirstGate() + int32(built+i))
		extracting.Unlock()
		work := meter.Child()
		defer work.Close()
		pairs[built+i] = ring.Pair(Compile(work, cone.Circuit, Diagrams|Contraction, known).Table(work, r, atLeaves(cone, byNode)))
	})
	return pairs
}
