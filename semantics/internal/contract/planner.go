package contract

import (
	"math"
	"math/rand/v2"
	"slices"

	"espalier/semantics/internal/circuit"
)

// Planner searches for a cheap tree, for as long as it is asked to. The same
// circuit and the same requests give the same plan on every run.
type Planner struct {
	network  *network
	random   *rand.Rand
	maxCells float64
	// best is the cheapest tree so far, and fitting the cheapest whose tables fit.
	best, fitting *tree
	rounds        int
}

// maxWidth is where a first tree is past saving by rotations.
const maxWidth = 100

// NewPlanner returns a planner for tables of at most maxCells, or nil if c is not worth trying.
func NewPlanner(c *circuit.Circuit, maxCells float64) *Planner {
	const mostThresholdCells = 1 << 18
	cells := 0
	for n := c.FirstGate(); n < c.Len(); n++ {
		cells += c.Threshold(n) * len(c.Args(n))
	}
	if cells > mostThresholdCells {
		return nil
	}
	nw := newNetwork(c.AndsOnly())
	if len(nw.wires) == 0 {
		return nil
	}
	return &Planner{network: nw, random: rand.New(rand.NewPCG(1, 2)), maxCells: maxCells}
}

// Work returns the products that the best plan so far would take, or infinity.
func (p *Planner) Work() float64 { return workOf(p.fitting) }

// Promise returns what the work would be if memory were no object.
func (p *Planner) Promise() float64 { return workOf(p.best) }

func workOf(t *tree) float64 {
	if t == nil {
		return math.Inf(1)
	}
	work, _ := t.cost()
	return work
}

// Improve spends about that much effort. It slices a tree that does not fit
// only if its work is below worthSlicing. pause is called often, and may stop it.
func (p *Planner) Improve(effort int, worthSlicing float64, pause func()) {
	p.rounds++
	start := p.best
	if start == nil || p.rounds%3 == 0 {
		// Rotations never undo a bad cut near the root, so now and then it starts afresh.
		start = p.fresh(1+effort/(2048*len(p.network.wires)), pause)
	}
	if start == nil {
		return
	}
	if annealed := p.anneal(start, effort, pause); workOf(annealed) < workOf(p.best) {
		p.best = annealed
	}
	if work := workOf(p.best); work < p.Work() {
		if fitted := p.fit(p.best, work < worthSlicing, effort, pause); workOf(fitted) < p.Work() {
			p.fitting = fitted
		}
	}
}

func (p *Planner) fresh(tries int, pause func()) (best *tree) {
	for try := range tries {
		if e := eliminate(p.network, try%4 != 3, p.random, maxWidth, pause); e != nil {
			if t := newTree(p.network, e); workOf(t) < workOf(best) {
				best = t
			}
		}
	}
	return best
}

// anneal returns a tree no worse than start, which it leaves as it is.
func (p *Planner) anneal(start *tree, effort int, pause func()) *tree {
	const hottest, coldest, negligible = 4.0, 40.0, 1e-7
	a := annealer{tree: start.clone(), random: p.random}
	for done := 0; done < effort; {
		pause()
		work := math.Ldexp(workOf(a.tree), -len(a.sliced))
		done += a.sweep(hottest*math.Pow(coldest/hottest, float64(done)/float64(effort)), work*negligible)
	}
	if workOf(a.tree) < workOf(start) {
		return a.tree
	}
	return start
}

// fit slices nodes of the largest table, each time the one that adds least work, until every table fits.
func (p *Planner) fit(t *tree, slice bool, effort int, pause func()) *tree {
	const mostSlices = 24
	for {
		_, size := t.cost()
		if size <= p.maxCells {
			return t
		}
		if !slice || len(t.sliced) == mostSlices {
			return nil
		}
		var best *tree
		for _, s := range t.branches[slices.IndexFunc(t.branches, func(b branch) bool { return b.size == size })].shares {
			if pause(); !t.open[s.node] && !slices.Contains(t.sliced, s.node) {
				if sliced := t.slicing(s.node); workOf(sliced) < workOf(best) {
					best = sliced
				}
			}
		}
		if best == nil {
			return nil
		}
		t = p.anneal(best, effort/8, pause)
	}
}

// Plan returns the best plan so far. There is one if [Planner.Work] is finite.
func (p *Planner) Plan() *Plan { return newPlan(p.fitting) }
