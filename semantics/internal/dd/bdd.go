package dd

import (
	"cmp"
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// Build returns a binary diagram with a root for each entry of c's matrix, row
// by row. The order lists the variables from the top level down, ports first.
func Build(meter *budget.Meter, c *circuit.Circuit, order []int32) *Diagram {
	work := meter.Child()
	defer work.Close()
	b := binary{newTable(work)}
	return b.freeze(meter, order, b.entries(c.Ports, b.roots(c, order)))
}

type binary struct{ table }

func (b *binary) node(level int32, low, high Ref) Ref {
	if low == high {
		return low
	}
	flip := low & 1
	return b.unique(level, low^flip, high^flip) | flip
}

func (b *binary) level(r Ref) int32 { return b.nodes[r.Index()].level }

func (b *binary) cofactors(r Ref, level int32) (low, high Ref) {
	if n := &b.nodes[r.Index()]; n.level == level {
		return n.low ^ r&1, n.high ^ r&1
	}
	return r, r
}

func (b *binary) and(f, g Ref) Ref {
	if f > g {
		f, g = g, f
	}
	switch f {
	case True, g:
		return g
	case False, g ^ 1:
		return False
	}
	if m := b.memoFor(f, g); m.a == f && m.b == g {
		return m.result
	}
	b.step()
	level := min(b.level(f), b.level(g))
	f0, f1 := b.cofactors(f, level)
	g0, g1 := b.cofactors(g, level)
	result := b.node(level, b.and(f0, g0), b.and(f1, g1))
	*b.memoFor(f, g) = memo{f, g, result}
	return result
}

func (b *binary) or(f, g Ref) Ref { return b.and(f^1, g^1) ^ 1 }

func (b *binary) roots(c *circuit.Circuit, order []int32) []Ref {
	refs, uses := make([]Ref, c.Len()), c.Uses()
	for level, v := range order {
		refs[v+1] = b.node(int32(level), False, True)
	}
	gather := func(to []Ref, lits []circuit.Lit) []Ref {
		for _, l := range lits {
			to = append(to, refs[l.Node()]^Ref(l&1))
		}
		return to
	}
	var args []Ref
	for n := c.FirstGate(); n < c.Len(); n++ {
		if uses[n] > 0 {
			args = gather(args[:0], c.Args(n))
			refs[n] = b.gate(c.Op(n), c.Threshold(n), args)
		}
	}
	return gather(nil, c.Roots)
}

func (b *binary) gate(op circuit.Op, k int, args []Ref) Ref {
	// From the bottom up, an argument that lies above the others costs only its own size.
	slices.SortStableFunc(args, func(f, g Ref) int { return cmp.Compare(b.level(g), b.level(f)) })
	if op == circuit.AtLeast {
		reached := make([]Ref, k+1)
		reached[0] = True
		for i, arg := range args {
			for count := min(k, i+1); count >= max(1, k-(len(args)-1-i)); count-- {
				reached[count] = b.or(reached[count], b.and(arg, reached[count-1]))
			}
		}
		return reached[k]
	}
	result := args[0]
	for _, arg := range args[1:] {
		if op == circuit.And {
			result = b.and(result, arg)
		} else {
			result = b.or(b.and(result, arg^1), b.and(result^1, arg))
		}
	}
	return result
}

// entries returns, for each row y and column x, the function "inputs x give outputs y".
func (b *binary) entries(ports int, outputs []Ref) []Ref {
	rows := []Ref{True}
	for _, output := range outputs {
		split := make([]Ref, 0, 2*len(rows))
		for _, row := range rows {
			split = append(split, b.and(row, output^1), b.and(row, output))
		}
		rows = split
	}
	for level := range int32(ports) {
		split := make([]Ref, 0, 2*len(rows))
		for _, row := range rows {
			low, high := b.cofactors(row, level)
			split = append(split, low, high)
		}
		rows = split
	}
	return rows
}

// Weights holds the pair of each node of a binary diagram.
type Weights []ring.Pair

// Of returns the pair of a function.
func (w Weights) Of(r Ref) ring.Pair { return ring.Pair{w[r.Index()][r&1], w[r.Index()][r&1^1]} }

// Weigh returns the pairs of a binary diagram's nodes, given those of its variables.
func (d *Diagram) Weigh(meter *budget.Meter, r *ring.Ring, vars []ring.Pair) Weights {
	weights := Weights(budget.Make[ring.Pair](meter, len(d.Nodes)))
	weights[0] = r.Constant(false)
	for at := 1; at < len(d.Nodes); at++ {
		n := d.Nodes[at]
		weights[at] = r.Choose(vars[d.Order[n.Level]], weights.Of(n.High), weights.Of(n.Low))
	}
	return weights
}
