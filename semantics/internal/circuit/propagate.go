package circuit

import "slices"

// propagated uses the fact that within x ∧ f, f may take x to be true. It does
// so down through gates that have one use, which covers absorption.
func (c *Circuit) propagated() *Circuit {
	edited := *c
	edited.args = slices.Clone(c.args)
	p := propagator{original: c, edited: &edited, uses: c.Uses(), known: make([]bool, 2*c.Len())}
	var tops []Lit
	hasParent := make([]bool, c.Len())
	for n := c.Len() - 1; n >= c.FirstGate(); n-- {
		if p.uses[n] > 1 || p.uses[n] == 1 && !hasParent[n] {
			tops = append(tops, Positive(n))
		}
		for _, arg := range c.Args(n) {
			hasParent[arg.Node()] = hasParent[arg.Node()] || p.uses[n] > 0
		}
	}
	var marks []int
	c.walk(tops, func(n int32) bool {
		if c.Op(n) == Leaf || len(marks) > 0 && p.uses[n] > 1 {
			return false
		}
		marks = append(marks, len(p.trail))
		p.enter(n)
		return true
	}, func(int32) {
		for _, l := range p.trail[marks[len(marks)-1]:] {
			p.known[l] = false
		}
		p.trail, marks = p.trail[:marks[len(marks)-1]], marks[:len(marks)-1]
	})
	r := edited.rebuilder()
	return r.run(func(n int32) Lit { return r.And(r.images(edited.Args(n))...) })
}

type propagator struct {
	original, edited *Circuit
	uses             []int32
	known            []bool
	trail            []Lit
}

// reach bounds how many literals are looked at for each argument.
const reach = 48

func (p *propagator) enter(n int32) {
	args, conjunction := p.edited.Args(n), p.original.Op(n) == And
	if conjunction {
		for _, arg := range args {
			if p.uses[arg.Node()] > 1 {
				p.assumeBelow(arg)
			}
		}
	}
	for i, arg := range args {
		args[i] = p.value(arg)
	}
	if !conjunction {
		return
	}
	for _, arg := range args {
		if p.uses[arg.Node()] > 1 {
			p.assume(arg)
		}
	}
	for i, arg := range args {
		if p.uses[arg.Node()] > 1 && p.refuted(arg.Node()) {
			args[i] = False ^ arg&1
		}
	}
}

func (p *propagator) assume(l Lit) {
	if !p.known[l] {
		p.known[l] = true
		p.trail = append(p.trail, l)
	}
}

// assumeBelow assumes what a true conjunction implies, but not the conjunction itself.
func (p *propagator) assumeBelow(l Lit) {
	for start, next := len(p.trail), len(p.trail); ; next++ {
		if args := p.original.Args(l.Node()); !l.Negated() && p.original.Op(l.Node()) == And {
			for _, arg := range args[:min(len(args), reach)] {
				p.assume(arg)
			}
		}
		if next == len(p.trail) || len(p.trail)-start > reach {
			return
		}
		l = p.trail[next]
	}
}

func (p *propagator) value(l Lit) Lit {
	switch {
	case p.known[l]:
		return True
	case p.known[l.Not()]:
		return False
	case p.uses[l.Node()] > 1 && p.refuted(l.Node()):
		return False ^ l&1
	}
	return l
}

// refuted reports whether n is a conjunction with an argument that is known to be false.
func (p *propagator) refuted(n int32) bool {
	args := p.original.Args(n)
	return p.original.Op(n) == And && slices.ContainsFunc(args[:min(len(args), reach)], func(arg Lit) bool { return p.known[arg.Not()] })
}
