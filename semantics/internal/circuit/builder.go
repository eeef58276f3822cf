package circuit

import "slices"

// Builder makes a circuit, folding constants and merging equal gates as it goes.
// Its methods do not keep the slices that they are given.
type Builder struct {
	Circuit
	table   []tableSlot
	stamps  []uint32 // by literal: the last gate under construction that had it as an argument
	stamp   uint32
	scratch []Lit
}

type tableSlot struct {
	hash uint32
	node int32
}

// NewBuilder starts a circuit, with room for about that many gates.
func NewBuilder(vars, ports, gates int) *Builder {
	b := &Builder{Circuit: Circuit{Vars: vars, Ports: ports}}
	b.nodes = make([]node, vars+1, vars+1+gates)
	b.args = make([]Lit, 0, vars+gates)
	b.stamps = make([]uint32, 2*(vars+1), 2*(vars+1+gates))
	slots := 16
	for slots < 2*gates {
		slots *= 2
	}
	b.table = make([]tableSlot, slots)
	return b
}

// Finish returns the circuit.
func (b *Builder) Finish(roots ...Lit) *Circuit {
	c := b.Circuit
	c.Roots = slices.Clone(roots)
	return &c
}

// Gate adds a gate of any operation.
func (b *Builder) Gate(op Op, threshold int, args []Lit) Lit {
	switch op {
	case And:
		return b.And(args...)
	case Xor:
		return b.Xor(args...)
	}
	return b.AtLeast(threshold, args...)
}

// And adds a conjunction.
func (b *Builder) And(args ...Lit) Lit { return b.conjoin(args, 0) }

// Or adds a disjunction.
func (b *Builder) Or(args ...Lit) Lit { return b.conjoin(args, 1).Not() }

func (b *Builder) conjoin(args []Lit, flip Lit) Lit {
	b.stamp++
	b.stamps[True] = b.stamp
	kept := b.scratch[:0]
	for _, arg := range args {
		arg ^= flip
		if b.stamps[arg.Not()] == b.stamp {
			return False
		}
		if b.stamps[arg] != b.stamp {
			b.stamps[arg] = b.stamp
			kept = append(kept, arg)
		}
	}
	b.scratch = kept
	switch len(kept) {
	case 0:
		return True
	case 1:
		return kept[0]
	}
	return b.intern(And, 0, kept)
}

// Xor adds a parity gate.
func (b *Builder) Xor(args ...Lit) Lit {
	var flip Lit
	sorted := make([]Lit, len(args))
	for i, arg := range args {
		sorted[i], flip = arg&^1, flip^arg&1
	}
	slices.Sort(sorted)
	kept := sorted[:0]
	for _, arg := range sorted {
		if last := len(kept) - 1; last >= 0 && kept[last] == arg {
			kept = kept[:last]
		} else if arg != False {
			kept = append(kept, arg)
		}
	}
	switch len(kept) {
	case 0:
		return flip
	case 1:
		return kept[0] ^ flip
	}
	return b.intern(Xor, 0, kept) ^ flip
}

// AtLeast adds a threshold gate. An argument that repeats counts each time.
func (b *Builder) AtLeast(k int, args ...Lit) Lit {
	kept := make([]Lit, 0, len(args))
	for _, arg := range args {
		if arg == True {
			k--
		} else if arg != False {
			kept = append(kept, arg)
		}
	}
	switch {
	case k <= 0:
		return True
	case k > len(kept):
		return False
	case k == 1:
		return b.Or(kept...)
	case k == len(kept):
		return b.And(kept...)
	}
	slices.Sort(kept)
	return b.intern(AtLeast, int32(k), kept)
}

func (b *Builder) intern(op Op, threshold int32, args []Lit) Lit {
	// The hash ignores order, so that And can keep its author's: a good one for diagrams.
	sum := uint64(op)<<32 + uint64(threshold)
	for _, arg := range args {
		x := (uint64(arg) + 1) * 0x9e3779b97f4a7c15
		sum += (x ^ x>>32) * 0xbf58476d1ce4e5b9
	}
	hash := uint32(sum * 0x94d049bb133111eb >> 32)
	mask := uint32(len(b.table) - 1)
	at := hash & mask
	for ; b.table[at].node != 0; at = (at + 1) & mask {
		if slot := b.table[at]; slot.hash == hash && b.matches(slot.node, op, threshold, args) {
			return Positive(slot.node)
		}
	}
	n := b.Len()
	b.table[at] = tableSlot{hash, n}
	b.nodes = append(b.nodes, node{int32(len(b.args)), int32(len(b.args) + len(args)), threshold, op})
	b.args = append(b.args, args...)
	b.stamps = append(b.stamps, 0, 0)
	if 2*int(n-b.FirstGate()) >= len(b.table) {
		b.growTable()
	}
	return Positive(n)
}

func (b *Builder) matches(n int32, op Op, threshold int32, args []Lit) bool {
	if b.nodes[n].op != op || b.nodes[n].threshold != threshold || len(b.Args(n)) != len(args) {
		return false
	}
	if op != And {
		return slices.Equal(b.Args(n), args)
	}
	return !slices.ContainsFunc(b.Args(n), func(arg Lit) bool { return b.stamps[arg] != b.stamp })
}

func (b *Builder) growTable() {
	old := b.table
	b.table = make([]tableSlot, 2*len(old))
	mask := uint32(len(b.table) - 1)
	for _, slot := range old {
		if slot.node != 0 {
			at := slot.hash & mask
			for b.table[at].node != 0 {
				at = (at + 1) & mask
			}
			b.table[at] = slot
		}
	}
}
