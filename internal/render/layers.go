package render

import (
	"cmp"
	"slices"
)

// cell is a shape in its layer, or a lane that the wires to one shape take through a layer above it.
type cell struct {
	shape        *Shape
	layer, order int
	x, width     float64
	above, below []*cell
	// owned holds its children in a spanning tree.
	owned []*cell
	seen  bool
}

type layout struct {
	layers [][]*cell
	cellOf map[*Shape]*cell
	// lanes holds, for each shape, its lanes from the nearest upwards.
	lanes  map[*Shape][]*cell
	roots  []*cell
	shared bool
}

func (p *Picture) layOut() error {
	l := &layout{cellOf: map[*Shape]*cell{}, lanes: map[*Shape][]*cell{}}
	l.assignLayers(p.Shapes)
	if err := l.connect(p.Shapes); err != nil {
		return err
	}
	if len(l.roots) == 0 {
		p.Width, p.Height = 2*margin, 2*margin
		return nil
	}
	for _, root := range l.roots {
		l.enter(root)
	}
	l.placeTree()
	if l.shared {
		l.untangle()
		l.relax()
	}
	l.route(p)
	return nil
}

// assignLayers puts each shape one layer under the lowest of its parents.
func (l *layout) assignLayers(shapes []*Shape) {
	waiting := map[*Shape]int{}
	var ready []*Shape
	for _, s := range shapes {
		l.cellOf[s], waiting[s], l.shared = &cell{shape: s, width: s.Width}, s.parents, l.shared || s.parents > 1
		if s.parents == 0 {
			ready, l.roots = append(ready, s), append(l.roots, l.cellOf[s])
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		for _, child := range ready[0].children {
			c := l.cellOf[child.to]
			c.layer = max(c.layer, l.cellOf[ready[0]].layer+1)
			if waiting[child.to]--; waiting[child.to] == 0 {
				ready = append(ready, child.to)
			}
		}
	}
}

func join(upper, lower *cell) {
	upper.below, lower.above = append(upper.below, lower), append(lower.above, upper)
}

// connect leads long wires through lanes. All the wires to one shape share them, which keeps a dense graph readable.
func (l *layout) connect(shapes []*Shape) error {
	room := 20 * MaxShapes
	for _, s := range shapes {
		for _, child := range s.children {
			from, to := l.cellOf[s], l.cellOf[child.to]
			for gap := to.layer - from.layer - 1; len(l.lanes[child.to]) < gap && room >= 0; room-- {
				lane := &cell{layer: to.layer - len(l.lanes[child.to]) - 1}
				join(lane, l.entrance(child.to, lane.layer+1))
				l.lanes[child.to] = append(l.lanes[child.to], lane)
			}
			if room--; room < 0 {
				return errTooLarge()
			}
			join(from, l.entrance(child.to, from.layer+1))
		}
	}
	return nil
}

// entrance returns the cell in a layer that leads to a shape.
func (l *layout) entrance(s *Shape, layer int) *cell {
	if gap := l.cellOf[s].layer - layer; gap > 0 {
		return l.lanes[s][gap-1]
	}
	return l.cellOf[s]
}

// enter fills the layers depth first, which leaves a tree without crossings.
func (l *layout) enter(c *cell) {
	if c.layer == len(l.layers) {
		l.layers = append(l.layers, nil)
	}
	c.seen, c.order, l.layers[c.layer] = true, len(l.layers[c.layer]), append(l.layers[c.layer], c)
	for _, child := range c.below {
		if !child.seen {
			c.owned = append(c.owned, child)
			l.enter(child)
		}
	}
}

func up(c *cell) []*cell   { return c.above }
func down(c *cell) []*cell { return c.below }

// sweep visits the layers from the top with their neighbours above, or from the bottom with those below.
func (l *layout) sweep(downwards bool, visit func(layer []*cell, neighbours func(*cell) []*cell)) {
	for i := range l.layers {
		if downwards {
			visit(l.layers[i], up)
		} else {
			visit(l.layers[len(l.layers)-1-i], down)
		}
	}
}

// untangle sorts the layers by the mean places of their neighbours, and keeps the order with the fewest crossings.
func (l *layout) untangle() {
	const sweeps = 12
	var best [][]*cell
	fewest := -1
	for range sweeps {
		if crossings := l.crossings(); fewest < 0 || crossings < fewest {
			fewest, best = crossings, nil
			for _, layer := range l.layers {
				best = append(best, slices.Clone(layer))
			}
		}
		// Ending downwards keeps the children that a gate has to itself together.
		l.sweep(false, sortLayer)
		l.sweep(true, sortLayer)
	}
	l.layers = best
	for _, layer := range l.layers {
		number(layer)
	}
}

func number(layer []*cell) {
	for i, c := range layer {
		c.order = i
	}
}

// sortLayer leaves the cells without neighbours where they are, and the ports in their order.
func sortLayer(layer []*cell, neighbours func(*cell) []*cell) {
	moves := func(c *cell) bool { return len(neighbours(c)) > 0 && (c.shape == nil || c.shape.Kind != Output) }
	var moving []*cell
	means := make([]float64, len(layer))
	for _, c := range layer {
		for _, other := range neighbours(c) {
			means[c.order] += float64(other.order) / float64(len(neighbours(c)))
		}
		if moves(c) {
			moving = append(moving, c)
		}
	}
	slices.SortStableFunc(moving, func(a, b *cell) int { return cmp.Compare(means[a.order], means[b.order]) })
	for i, c := range layer {
		if moves(c) {
			layer[i], moving = moving[0], moving[1:]
		}
	}
	number(layer)
}

// crossings counts inversions with a Fenwick tree.
func (l *layout) crossings() (count int) {
	for i, layer := range l.layers[:len(l.layers)-1] {
		passed, total := make([]int, len(l.layers[i+1])+1), 0
		for _, c := range layer {
			for _, child := range c.below {
				count += total
				for k := child.order + 1; k > 0; k -= k & -k {
					count -= passed[k]
				}
			}
			for _, child := range c.below {
				for k := child.order + 1; k < len(passed); k += k & -k {
					passed[k]++
				}
				total++
			}
		}
	}
	return count
}
