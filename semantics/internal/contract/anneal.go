package contract

import (
	"math"
	"math/rand/v2"
)

// annealer improves a tree by rotations: (a·b)·c becomes (a·c)·b.
type annealer struct {
	*tree
	random       *rand.Rand
	inner, outer []share
	stack        []int32
}

// Effort is counted in shares merged.
const (
	rotationEffort = 8
	visitEffort    = 4
)

// sweep tries a rotation at each join whose work, or whose operand's, is at least floor.
// A rotation that multiplies the two joins' work by r is taken with probability r^-coldness.
func (a *annealer) sweep(coldness, floor float64) (effort int) {
	for a.stack = append(a.stack[:0], a.root); len(a.stack) > 0; {
		top := &a.branches[a.stack[len(a.stack)-1]]
		a.stack = a.stack[:len(a.stack)-1]
		bits := a.random.Uint64()
		if a.isLeaf(top.left) || bits&1 == 1 && !a.isLeaf(top.right) {
			top.left, top.right = top.right, top.left
		}
		if a.isLeaf(top.left) {
			continue
		}
		below := &a.branches[top.left]
		if bits&2 == 2 {
			below.left, below.right = below.right, below.left
		}
		if top.work+below.work >= floor {
			effort += rotationEffort + len(top.shares) + len(below.shares)
			a.rotate(top, below, coldness, float64(bits>>11)/(1<<53))
		}
		if a.stack = append(a.stack, top.left); !a.isLeaf(top.right) {
			a.stack = append(a.stack, top.right)
		}
	}
	return effort + visitEffort*len(a.wires)
}

func (a *annealer) rotate(top, below *branch, coldness, chance float64) {
	rotated := a.join(below.left, top.right, a.inner[:0])
	a.inner = rotated.shares
	var work float64
	a.outer, work, _ = a.merge(rotated.shares, a.branches[below.right].shares, a.outer[:0])
	ratio := (rotated.work + work) / (below.work + top.work)
	if ratio <= 1 || chance < math.Exp(-coldness*math.Log(ratio)) {
		top.right, top.work = below.right, work
		rotated.shares = append(below.shares[:0], rotated.shares...)
		*below = rotated
	}
}
