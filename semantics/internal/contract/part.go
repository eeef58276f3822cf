// Package contract evaluates a circuit of Ands by joining tables along a tree
// whose leaves are its wires. A table has a digit for each node whose wires lie
// both inside and outside its subtree, so the cost is exponential only in the
// width of the tree. Nothing is ever subtracted, so it works in every ring.
package contract

// share counts a node's wires within a subtree: those from its arguments (or
// from its weights, for a variable), and those to the gates that use it.
type share struct {
	node        int32
	args, users int32
}

// digit says what a table must remember of one node.
type digit uint8

const (
	// absent: all of the node's wires are on one side.
	absent digit = iota
	// partial: the conjunction of the arguments inside.
	partial
	// claimed: the value that the users inside assume. All arguments are outside.
	claimed
	// settled: the value, with all arguments and some users inside.
	settled
	// both: the claimed value and the partial conjunction. A true claim with a
	// false conjunction cannot come right, which leaves three states.
	both
	// remaining: what the arguments outside must conjoin to. All users are inside.
	remaining
	digits
)

var radix = [digits]int{1, 2, 2, 2, 3, 2}

func (s share) digit(whole share) digit {
	switch {
	case s.users == 0:
		if s.args == 0 {
			return absent
		}
		return partial
	case s.args == whole.args:
		if s.users == whole.users {
			return absent
		}
		return settled
	case s.args == 0:
		return claimed
	case s.users == whole.users:
		return remaining
	}
	return both
}

// move says which state of a join's result gains the product of which states of its operands.
type move struct{ left, right, out int }

// state is what a digit stands for. A claim of -1 is none.
type state struct{ claim, conjunction int }

var states = [digits][]state{
	absent:  {{-1, 1}},
	partial: {{-1, 0}, {-1, 1}},
	claimed: {{0, 1}, {1, 1}},
	settled: {{0, 0}, {1, 1}},
	both:    {{0, 0}, {0, 1}, {1, 1}},
}

// movesOf derives how one node's digit passes through a join.
func movesOf(left, right, out digit) (moves []move) {
	switch {
	case left == absent || right == absent:
		for s := range radix[out] {
			moves = append(moves, move{min(s, radix[left]-1), min(s, radix[right]-1), s})
		}
	case right == remaining && left != remaining:
		for _, m := range movesOf(right, left, out) {
			moves = append(moves, move{m.right, m.left, m.out})
		}
	case left == remaining:
		for conjunction := range 2 {
			if out == absent {
				moves = append(moves, move{conjunction, conjunction, 0})
			} else {
				moves = append(moves, move{0, conjunction, 0}, move{conjunction, conjunction, 1})
			}
		}
	default:
		for i, a := range states[left] {
			for j, b := range states[right] {
				if a.claim < 0 || b.claim < 0 || a.claim == b.claim {
					for _, s := range outcomes(state{max(a.claim, b.claim), a.conjunction & b.conjunction}, out) {
						moves = append(moves, move{i, j, s})
					}
				}
			}
		}
	}
	return moves
}

// outcomes returns the states of a digit that agree with what is known.
func outcomes(known state, out digit) (agreeing []int) {
	switch out {
	case absent:
		if known.claim == known.conjunction {
			return []int{0}
		}
	case remaining:
		for rest := range 2 {
			if known.claim == known.conjunction&rest {
				agreeing = append(agreeing, rest)
			}
		}
	default:
		for i, s := range states[out] {
			if s == known {
				return []int{i}
			}
		}
	}
	return agreeing
}

var moveTable = func() (table [digits][digits][digits][]move) {
	for left := range digits {
		for right := range digits {
			for out := range digits {
				table[left][right][out] = movesOf(left, right, out)
			}
		}
	}
	return table
}()
