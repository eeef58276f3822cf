package dd

import (
	"cmp"
	"slices"
)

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

func (b *binary) xor(f, g Ref) Ref { return b.or(b.and(f, g^1), b.and(f^1, g)) }

// sortDeepestFirst orders a gate's arguments: joined from the bottom up, one that lies above the others costs only its own size.
func (b *binary) sortDeepestFirst(args []Ref) {
	slices.SortStableFunc(args, func(f, g Ref) int { return cmp.Compare(b.level(g), b.level(f)) })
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
