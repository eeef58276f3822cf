package dd

import (
	"errors"
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
)

// Construction builds the binary diagram of a circuit in instalments, so that several orders can race.
type Construction struct {
	binary
	circuit *circuit.Circuit
	order   []int32
	// pending counts each node's uses that are still to be built.
	pending []int32
	refs    []Ref
	gate    int32
	// args holds the arguments of the gate in hand that are still to be joined, and reached what has come of the others.
	args, reached []Ref
	joined        int
	entryRoots    []Ref
}

// NewConstruction starts on c. The order lists the variables from the top level down, ports first.
func NewConstruction(meter *budget.Meter, c *circuit.Circuit, order []int32) *Construction {
	k := &Construction{binary: binary{newTable(meter)}, circuit: c, order: order, pending: c.Uses(), gate: c.FirstGate()}
	k.refs = budget.Make[Ref](meter, int(c.Len()))
	for level, v := range order {
		k.refs[v+1] = k.node(int32(level), False, True)
	}
	return k
}

// KeepGates makes the construction hold on to every gate's diagram, for [Construction.Gates].
func (k *Construction) KeepGates() {
	for n, uses := range k.pending {
		k.pending[n] = 2 * uses
	}
}

// Joined counts the wires that have been built, which is comparable between orders.
func (k *Construction) Joined() int { return k.joined }

// Steps returns the work done so far.
func (k *Construction) Steps() int64 { return k.steps }

var errPaused = errors.New("paused")

// Advance works for about that many steps, or until yield says so, and reports
// whether the diagram is complete. An operation that is cut short is begun again
// next time, when most of its results are still remembered.
func (k *Construction) Advance(steps int64, yield func() bool) bool {
	limit := k.steps + steps
	k.pause = func() {
		if k.meter.Check(); k.steps >= limit || yield() {
			budget.Stop(errPaused)
		}
	}
	err := budget.Catch(k.build)
	if err != nil && !errors.Is(err, errPaused) {
		budget.Stop(err)
	}
	return err == nil
}

func (k *Construction) gather(to []Ref, lits []circuit.Lit) []Ref {
	for _, l := range lits {
		to = append(to, k.refs[l.Node()]^Ref(l&1))
	}
	return to
}

func (k *Construction) build() {
	c := k.circuit
	for ; k.gate < c.Len(); k.gate++ {
		if k.pending[k.gate] == 0 {
			continue
		}
		if len(k.args) == 0 {
			k.begin()
		}
		for ; len(k.args) > 0; k.args = k.args[1:] {
			k.collect(k.refs, k.args, k.reached)
			k.join(k.args[0])
			k.joined++
		}
		k.refs[k.gate] = k.reached[len(k.reached)-1]
	}
	k.entryRoots = k.gather(nil, c.Roots)
	if len(c.Roots) == 1 && c.Ports == 0 {
		k.entryRoots = []Ref{k.entryRoots[0] ^ 1, k.entryRoots[0]}
	} else {
		k.entryRoots = k.entries(c.Ports, k.entryRoots)
	}
}

func (k *Construction) begin() {
	c := k.circuit
	k.args = k.gather(k.args, c.Args(k.gate))
	k.sortDeepestFirst(k.args)
	for _, arg := range c.Args(k.gate) {
		if k.pending[arg.Node()]--; k.pending[arg.Node()] == 0 {
			k.refs[arg.Node()] = False
		}
	}
	k.reached = append(k.reached[:0], slices.Repeat([]Ref{False}, c.Threshold(k.gate)+1)...)
	if c.Op(k.gate) != circuit.Xor {
		k.reached[0] = True
	}
}

// join takes in one argument, wholly or, if it is cut short, not at all.
func (k *Construction) join(arg Ref) {
	switch k.circuit.Op(k.gate) {
	case circuit.And:
		k.reached[0] = k.and(k.reached[0], arg)
	case circuit.Xor:
		k.reached[0] = k.xor(k.reached[0], arg)
	default:
		next := slices.Clone(k.reached)
		for count := max(1, len(next)-len(k.args)); count < len(next); count++ {
			next[count] = k.or(k.reached[count], k.and(arg, k.reached[count-1]))
		}
		k.reached = next
	}
}

// Finish returns a complete diagram, with a root for each entry of the circuit's matrix, row by row.
func (k *Construction) Finish(meter *budget.Meter) *Diagram {
	return k.freeze(meter, k.order, k.entryRoots)
}

// Gates returns a diagram with a root for each gate that has been built, in order.
func (k *Construction) Gates(meter *budget.Meter) *Diagram {
	return k.freeze(meter, k.order, k.refs[k.circuit.FirstGate():k.gate])
}
