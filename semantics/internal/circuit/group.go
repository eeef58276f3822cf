package circuit

import "slices"

// grouped gives one gate to literals that occur in the same Ands, two or more, and nowhere else.
func (c *Circuit) grouped() *Circuit {
	r := c.rebuilder()
	// Each And splits the classes of its arguments, so a class is a set of Ands.
	class, occurrences := make([]int32, 2*c.Len()), make([]int32, 2*c.Len())
	type split struct{ by, into int32 }
	splits := make([]split, 1, len(c.args)+1)
	for n := c.FirstGate(); n < c.Len(); n++ {
		if r.uses[n] == 0 || c.Op(n) != And {
			continue
		}
		for _, arg := range c.Args(n) {
			if splits[class[arg]].by != n {
				splits[class[arg]] = split{n, int32(len(splits))}
				splits = append(splits, split{})
			}
			class[arg] = splits[class[arg]].into
			occurrences[arg]++
		}
	}
	members := map[int32][]Lit{}
	for l, count := range occurrences {
		if count > 1 && count == r.uses[l>>1] {
			members[class[l]] = append(members[class[l]], Lit(l))
		}
	}
	var args []Lit
	return r.run(func(n int32) Lit {
		args = args[:0]
		for _, arg := range c.Args(n) {
			if group := members[class[arg]]; len(group) < 2 || occurrences[arg] != r.uses[arg.Node()] {
				args = append(args, arg.Under(r.image))
			} else if arg == group[0] {
				args = append(args, r.And(r.images(group)...))
			}
		}
		return r.And(args...)
	})
}

// partitioned gathers the arguments of each And into as many modules as they allow.
func (c *Circuit) partitioned() *Circuit {
	r, spans := c.rebuilder(), c.visitSpans()
	return r.run(func(n int32) Lit {
		args := slices.Clone(c.Args(n))
		slices.SortStableFunc(args, func(a, b Lit) int { return int(spans[a.Node()].first - spans[b.Node()].first) })
		var modules []Lit
		inModule := map[Lit]bool{}
		for len(args) > 0 {
			end, last := 1, spans[args[0].Node()].last
			for ; end < len(args) && spans[args[end].Node()].first <= last; end++ {
				last = max(last, spans[args[end].Node()].last)
			}
			if spans[args[0].Node()].first > spans[n].entered && last < spans[n].left {
				modules = append(modules, r.And(r.images(args[:end])...))
				for _, arg := range args[:end] {
					inModule[arg] = true
				}
			}
			args = args[end:]
		}
		if len(modules) == 0 || len(modules) == 1 && len(inModule) == len(c.Args(n)) {
			return r.And(r.images(c.Args(n))...)
		}
		entangled := slices.DeleteFunc(slices.Clone(c.Args(n)), func(l Lit) bool { return inModule[l] })
		all := r.And(modules...)
		return r.And(append(r.images(entangled), all)...)
	})
}

// AndsOnly returns an equal circuit whose gates are all Ands.
func (c *Circuit) AndsOnly() *Circuit {
	r := c.rebuilder()
	for n := c.FirstGate(); n < c.Len(); n++ {
		if r.uses[n] == 0 {
			continue
		}
		switch args := r.images(c.Args(n)); c.Op(n) {
		case And:
			r.image[n] = r.And(args...)
		case Xor:
			for _, arg := range args {
				r.image[n] = r.Or(r.And(r.image[n], arg.Not()), r.And(r.image[n].Not(), arg))
			}
		default:
			r.image[n] = Threshold(c.Threshold(n), args, False, True, func(arg, oneFewer, already Lit) Lit { return r.Or(already, r.And(arg, oneFewer)) })
		}
	}
	return r.Finish(r.images(c.Roots)...)
}

// Threshold works out "k or more of the arguments" in any algebra. step gives
// the result with one more argument, from those for k-1 and for k without it.
func Threshold[A, T any](k int, args []A, never, always T, step func(arg A, oneFewer, already T) T) T {
	reached := slices.Repeat([]T{never}, k+1)
	reached[0] = always
	for i, arg := range args {
		for count := min(k, i+1); count >= max(1, k-(len(args)-1-i)); count-- {
			reached[count] = step(arg, reached[count-1], reached[count])
		}
	}
	return reached[k]
}
