package dd

import "espalier/semantics/internal/budget"

// Minimal returns a zero-suppressed diagram that holds, for each root
// of d, the least sets of variables that make it true when all others are false.
// A variable that is marked as inverted is in a set when it is false.
func (d *Diagram) Minimal(meter *budget.Meter, inverted []bool) *Diagram {
	work := meter.Child()
	defer work.Close()
	z := suppressed{table: newTable(work), source: d, inverted: inverted, known: budget.Make[Ref](work, 2*len(d.Nodes))}
	roots := make([]Ref, len(d.Roots))
	for i, f := range d.Roots {
		roots[i] = z.minimal(f)
	}
	return z.freeze(meter, d.Order, roots)
}

type suppressed struct {
	table
	source   *Diagram
	inverted []bool
	known    []Ref // by function of the source; only False has no solution, so 0 means not known
}

func (z *suppressed) node(level int32, without, with Ref) Ref {
	if with == False {
		return without
	}
	return z.unique(level, without, with)
}

func (z *suppressed) minimal(f Ref) Ref {
	if f <= True {
		return f
	}
	if z.known[f] == 0 {
		z.step()
		n := z.source.Nodes[f.Index()]
		if z.inverted[z.source.Order[n.Level]] {
			n.Low, n.High = n.High, n.Low
		}
		without := z.minimal(n.Low ^ f&1)
		z.known[f] = z.node(n.Level, without, z.dropSupersets(z.minimal(n.High^f&1), without))
	}
	return z.known[f]
}

// dropSupersets returns the sets of f that contain no set of g. Both are antichains.
func (z *suppressed) dropSupersets(f, g Ref) Ref {
	switch {
	case f == False || g == True || f == g:
		return False
	case g == False || f == True:
		return f
	}
	a, b := z.nodes[f.Index()], z.nodes[g.Index()]
	if b.level < a.level {
		return z.dropSupersets(f, b.low)
	}
	if m := z.memoFor(f, g); m.a == f && m.b == g {
		return m.result
	}
	z.step()
	var result Ref
	if a.level < b.level {
		result = z.node(a.level, z.dropSupersets(a.low, g), z.dropSupersets(a.high, g))
	} else {
		result = z.node(a.level, z.dropSupersets(a.low, b.low), z.dropSupersets(z.dropSupersets(a.high, b.high), b.low))
	}
	*z.memoFor(f, g) = memo{f, g, result}
	return result
}
