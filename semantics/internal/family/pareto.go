package family

import (
	"slices"

	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// Objective gives each variable a value in a ring whose sum chooses.
type Objective struct {
	Ring   *ring.Ring
	Values []float64
}

// Point is a set with its value under each objective.
type Point struct {
	Values      []float64
	variable    int
	left, right *Point
}

// Vars returns the variables of the set.
func (p *Point) Vars() (vars []int) {
	for stack := []*Point{p}; len(stack) > 0; {
		at := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; at.left != nil {
			stack = append(stack, at.left, at.right)
		} else if at.variable >= 0 {
			vars = append(vars, at.variable)
		}
	}
	return vars
}

// Front returns one set for each combination of values that no set of the
// family betters, best first under the first objective.
func (f *Forest) Front(meter *budget.Meter, id ID, objectives []Objective) []*Point {
	work := meter.Child()
	defer work.Close()
	pointBytes := int64(80 + 8*len(objectives))
	fronts := budget.Make[[]*Point](work, f.Len())
	for leaf := Empty; leaf < f.first; leaf++ {
		p := &Point{variable: int(leaf - Single(0))}
		for _, o := range objectives {
			if p.Values = append(p.Values, o.Ring.One); leaf != Empty {
				p.Values[len(p.Values)-1] = o.Values[p.variable]
			}
		}
		fronts[leaf] = []*Point{p}
	}
	for i, j := range f.joins {
		left, right := fronts[j.left], fronts[j.right]
		work.Reserve(int64(len(left)*len(right)) * pointBytes)
		points := slices.Clone(fronts[j.rest])
		for _, a := range left {
			for _, b := range right {
				p := &Point{Values: make([]float64, len(objectives)), left: a, right: b}
				for k, o := range objectives {
					p.Values[k] = o.Ring.Mul(a.Values[k], b.Values[k])
				}
				points = append(points, p)
			}
		}
		made := len(left) * len(right)
		points = slices.Clone(undominated(work, points, objectives, 0))
		work.Release(int64(max(0, made-len(points))) * pointBytes)
		work.Reserve(8 * int64(len(points)))
		fronts[int(f.first)+i] = points
	}
	// Equal products can round apart, which must not put a dearer attack on the front.
	const rounding = 1e-12
	return undominated(work, slices.Clone(fronts[id]), objectives, rounding)
}

func undominated(meter *budget.Meter, points []*Point, objectives []Objective, tolerance float64) []*Point {
	compare := func(k int, a, b *Point) int {
		if x, y := a.Values[k], b.Values[k]; tolerance > 0 && max(x, y) <= min(x, y)*(1+tolerance) {
			return 0
		}
		return objectives[k].Ring.Compare(a.Values[k], b.Values[k])
	}
	slices.SortStableFunc(points, func(a, b *Point) int {
		for k := range objectives {
			if order := compare(k, b, a); order != 0 {
				return order
			}
		}
		return 0
	})
	kept := points[:0]
	for i, p := range points {
		if i&0xff == 0 {
			meter.Check()
		}
		rivals := kept
		if len(objectives) == 2 {
			// The last one kept is the best so far under the second objective.
			rivals = kept[max(0, len(kept)-1):]
		}
		if !slices.ContainsFunc(rivals, func(rival *Point) bool {
			for k := 1; k < len(objectives); k++ {
				if compare(k, p, rival) > 0 {
					return false
				}
			}
			return true
		}) {
			kept = append(kept, p)
		}
	}
	return kept
}
