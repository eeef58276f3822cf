package circuit

import "slices"

// Simplified returns a circuit with the same variables and the same functions
// at its roots, and as a rule fewer wires and more modules. Each round takes
// near-linear time, and check is called between them.
func (c *Circuit) Simplified(check func()) *Circuit {
	const mostRounds = 12
	c = c.flattened()
	for range mostRounds {
		check()
		before := c.Wires()
		c = c.propagated().flattened().factored().flattened().grouped().flattened()
		if c.Wires() >= before-before/100 {
			break
		}
	}
	return c.partitioned()
}

// Wires counts the arguments of the gates that a root reaches.
func (c *Circuit) Wires() int {
	wires := 0
	for _, uses := range c.Uses() {
		wires += int(uses)
	}
	return wires
}

// Substituted returns c with constants in place of some gates.
func (c *Circuit) Substituted(constants map[int32]Lit) *Circuit {
	r := c.rebuilder()
	for n := c.FirstGate(); n < c.Len(); n++ {
		if constant, given := constants[n]; given {
			r.image[n] = constant
		} else if r.uses[n] > 0 {
			r.image[n] = r.Gate(c.Op(n), c.Threshold(n), r.images(c.Args(n)))
		}
	}
	return r.Finish(r.images(c.Roots)...)
}

// Derived returns a circuit whose one root is built from the roots of c, and whose ports are plain variables.
func (c *Circuit) Derived(root func(b *Builder, roots []Lit) Lit) *Circuit {
	r := c.rebuilder()
	roots := r.run(func(n int32) Lit { return r.And(r.images(c.Args(n))...) }).Roots
	r.Ports = 0
	return r.Finish(root(r.Builder, roots))
}

// rebuilder copies a circuit gate by gate, through a builder that folds and merges.
type rebuilder struct {
	*Builder
	old   *Circuit
	uses  []int32
	image []Lit
	args  []Lit
}

func (c *Circuit) rebuilder() *rebuilder {
	r := &rebuilder{Builder: NewBuilder(c.Vars, c.Ports, int(c.Len()-c.FirstGate())), old: c, uses: c.Uses(), image: make([]Lit, c.Len())}
	for n := range c.FirstGate() {
		r.image[n] = Positive(n)
	}
	return r
}

// run rebuilds each reached And by and, and any other gate as it is.
func (r *rebuilder) run(and func(n int32) Lit) *Circuit {
	for n := r.old.FirstGate(); n < r.old.Len(); n++ {
		switch {
		case r.uses[n] == 0:
		case r.old.Op(n) == And:
			r.image[n] = and(n)
		default:
			r.image[n] = r.Gate(r.old.Op(n), r.old.Threshold(n), r.images(r.old.Args(n)))
		}
	}
	return r.Finish(r.images(r.old.Roots)...)
}

// images returns a slice that is valid until the next call.
func (r *rebuilder) images(lits []Lit) []Lit {
	r.args = r.args[:0]
	for _, l := range lits {
		r.args = append(r.args, l.Under(r.image))
	}
	return r.args
}

// private reports whether l is an And that has one use.
func (r *rebuilder) private(l Lit) bool { return r.uses[l.Node()] == 1 && r.old.Op(l.Node()) == And }

// flattened merges each And into the one And that uses it.
func (c *Circuit) flattened() *Circuit {
	r := c.rebuilder()
	merged := make([]bool, c.Len())
	for n := c.FirstGate(); n < c.Len(); n++ {
		if r.uses[n] > 0 && c.Op(n) == And {
			for _, arg := range c.Args(n) {
				merged[arg.Node()] = !arg.Negated() && r.private(arg)
			}
		}
	}
	var stack, args []Lit
	return r.run(func(n int32) Lit {
		if merged[n] {
			return False
		}
		for stack, args = append(stack, Positive(n)), args[:0]; len(stack) > 0; {
			l := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; l.Node() == n || merged[l.Node()] {
				for _, arg := range slices.Backward(c.Args(l.Node())) {
					stack = append(stack, arg)
				}
			} else {
				args = append(args, l.Under(r.image))
			}
		}
		return r.And(args...)
	})
}

// factored turns ab + ac into a(b + c), and dually, where nothing else uses the terms.
func (c *Circuit) factored() *Circuit {
	r := c.rebuilder()
	f := factorer{Builder: r.Builder}
	return r.run(func(n int32) Lit {
		var terms [][]Lit
		var others []Lit
		for _, arg := range c.Args(n) {
			if arg.Negated() && r.private(arg) {
				terms = append(terms, slices.Clone(r.images(c.Args(arg.Node()))))
			} else {
				others = append(others, arg.Under(r.image))
			}
		}
		if f.effort = 64 * len(terms); len(terms) < 2 || f.commonest(terms) == False {
			return r.And(r.images(c.Args(n))...)
		}
		return r.And(append(others, f.sum(terms).Not())...)
	})
}

type factorer struct {
	*Builder
	counts []int32
	// effort bounds how often terms are gone through, which keeps the pass near linear.
	effort int
}

// commonest returns the literal that is in most terms, or False if none is in two.
func (f *factorer) commonest(terms [][]Lit) Lit {
	if f.effort -= len(terms); f.effort < 0 {
		return False
	}
	f.counts = append(f.counts, make([]int32, 2*int(f.Len())-len(f.counts))...)
	best, most := False, int32(1)
	for _, term := range terms {
		for _, l := range term {
			if f.counts[l]++; f.counts[l] > most && l > True {
				best, most = l, f.counts[l]
			}
		}
	}
	for _, term := range terms {
		for _, l := range term {
			f.counts[l] = 0
		}
	}
	return best
}

// sum returns the disjunction of the conjunctions of the terms, which it may change.
func (f *factorer) sum(terms [][]Lit) Lit {
	var parts []Lit
	for len(terms) > 1 {
		factor := f.commonest(terms)
		if factor == False {
			break
		}
		var with, without [][]Lit
		for _, term := range terms {
			if slices.Contains(term, factor) {
				with = append(with, slices.DeleteFunc(term, func(l Lit) bool { return l == factor }))
			} else {
				without = append(without, term)
			}
		}
		parts, terms = append(parts, f.And(factor, f.sum(with))), without
	}
	for _, term := range terms {
		parts = append(parts, f.And(term...))
	}
	return f.Or(parts...)
}
