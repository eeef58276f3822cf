package circuit

import (
	"math"
	"slices"
)

// Module is a gate that shares nothing below it with the rest of the circuit,
// so that the rest can treat it as a variable.
type Module struct {
	Node int32
	// Core is nil if the gate's arguments are independent of each other.
	Core *Core
}

// Core is a part of a circuit, cut off at the modules below it.
type Core struct {
	*Circuit
	// Leaves holds, for each variable of the core, its node in the whole circuit.
	Leaves []int32
	// Gates holds the same for each of its gates.
	Gates []int32
}

// Split returns the modules, each after those inside it, in linear time. Unless
// the circuit has one root and no ports, top is what lies above them all.
func (c *Circuit) Split() (modules []Module, top *Core) {
	spans, uses := c.visitSpans(), c.Uses()
	cut := make([]bool, c.Len())
	x := extractor{circuit: c, cut: cut, image: make([]Lit, c.Len())}
	modules = make([]Module, 0, c.Len()-c.FirstGate())
	for n := int32(1); n < c.Len(); n++ {
		if cut[n] = uses[n] > 0 && spans[n].closed; !cut[n] || c.Op(n) == Leaf {
			continue
		}
		module := Module{Node: n}
		for _, arg := range c.Args(n) {
			if !cut[arg.Node()] || uses[arg.Node()] > 1 {
				cut[n] = false
				module.Core = x.extract(0, []Lit{Positive(n)})
				cut[n] = true
				break
			}
		}
		modules = append(modules, module)
	}
	if len(c.Roots) != 1 || c.Ports > 0 {
		top = x.extract(c.Ports, c.Roots)
	}
	return modules, top
}

// span holds times of a depth-first walk (Dutuit and Rauzy's test for modules).
type span struct {
	first, last   int32 // the earliest and latest visit to the node or anything below it
	entered, left int32 // when the walk first went into it, and came back out
	closed        bool  // nothing below it is visited from elsewhere
}

type walkFrame struct {
	node int32
	next int32
}

// walk visits depth first without recursion. It goes below a node when enter says so.
func (c *Circuit) walk(roots []Lit, enter func(n int32) bool, leave func(n int32)) {
	var stack []walkFrame
	for _, root := range roots {
		if enter(root.Node()) {
			stack = append(stack, walkFrame{node: root.Node()})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			args := c.Args(top.node)
			if int(top.next) == len(args) {
				leave(top.node)
				stack = stack[:len(stack)-1]
				continue
			}
			top.next++
			if n := args[top.next-1].Node(); enter(n) {
				stack = append(stack, walkFrame{node: n})
			}
		}
	}
}

func (c *Circuit) visitSpans() []span {
	spans := make([]span, c.Len())
	var clock int32
	c.walk(c.Roots, func(n int32) bool {
		clock++
		spans[n].last = clock
		if spans[n].first != 0 {
			return false
		}
		spans[n].first = clock
		return c.Op(n) != Leaf
	}, func(n int32) {
		clock++
		spans[n].left, spans[n].last = clock, clock
	})
	for n := int32(1); n < c.Len(); n++ {
		s := &spans[n]
		if int(n) <= c.Ports {
			// A port is visited from outside.
			s.first, s.last = 0, math.MaxInt32
			continue
		}
		s.entered = s.first
		s.closed = true
		for _, arg := range c.Args(n) {
			below := spans[arg.Node()]
			s.closed = s.closed && below.first > s.entered && below.last < s.left
			s.first, s.last = min(s.first, below.first), max(s.last, below.last)
		}
	}
	return spans
}

type extractor struct {
	circuit *Circuit
	cut     []bool
	image   []Lit
}

// extract numbers the core by its own shape alone, so that equal cores have equal arrays.
func (x *extractor) extract(ports int, roots []Lit) *Core {
	c, core := x.circuit, &Core{}
	var gates []int32
	addLeaf := func(n int32) {
		x.image[n] = Var(len(core.Leaves))
		core.Leaves = append(core.Leaves, n)
	}
	for port := range ports {
		addLeaf(Var(port).Node())
	}
	c.walk(roots, func(n int32) bool {
		if n == 0 || x.image[n] != False {
			return false
		}
		if x.cut[n] {
			addLeaf(n)
		}
		return !x.cut[n]
	}, func(n int32) {
		x.image[n] = True
		gates = append(gates, n)
	})
	local := &Circuit{Vars: len(core.Leaves), Ports: ports}
	local.nodes = make([]node, local.Vars+1, local.Vars+1+len(gates))
	for _, n := range gates {
		gate := c.nodes[n]
		gate.start = int32(len(local.args))
		for _, arg := range c.Args(n) {
			local.args = append(local.args, arg.Under(x.image))
		}
		gate.end = int32(len(local.args))
		x.image[n] = Positive(local.Len())
		local.nodes = append(local.nodes, gate)
	}
	for _, root := range roots {
		local.Roots = append(local.Roots, root.Under(x.image))
	}
	for _, n := range slices.Concat(gates, core.Leaves) {
		x.image[n] = False
	}
	core.Circuit, core.Gates = local, gates
	return core
}

// Cones returns a function that extracts what lies below a gate, down to the variables. It is not safe for concurrent use.
func (c *Circuit) Cones() func(gate int32) *Core {
	x := extractor{circuit: c, cut: make([]bool, c.Len()), image: make([]Lit, c.Len())}
	for n := int32(1); n < c.FirstGate(); n++ {
		x.cut[n] = true
	}
	return func(gate int32) *Core { return x.extract(0, []Lit{Positive(gate)}) }
}
