package render

import (
	"cmp"
	"math"
	"slices"
)

const (
	shapeGap = 16
	laneGap  = 7
	layerGap = 26
	trackGap = 7
	margin   = 16
)

// span is the extent of a subtree in one layer.
type span struct{ left, right float64 }

// placeTree packs the subtrees of the spanning tree as close as their outlines allow, and centres each parent.
func (l *layout) placeTree() {
	whole := &cell{owned: l.roots}
	pack(whole)
	l.sweep(true, func(layer []*cell, _ func(*cell) []*cell) {
		for _, c := range layer {
			for _, child := range c.owned {
				child.x += c.x
			}
		}
	})
}

// pack places the cells that c owns relative to it, and returns the outline of them all, top first.
func pack(c *cell) []span {
	var outline []span
	for _, child := range c.owned {
		next := pack(child)
		child.x = 0
		for i := range min(len(outline), len(next)) {
			child.x = max(child.x, outline[i].right+shapeGap-next[i].left)
		}
		for i, s := range next {
			if i == len(outline) {
				outline = append(outline, span{left: s.left + child.x})
			}
			outline[i].right = s.right + child.x
		}
	}
	if len(c.owned) > 0 {
		middle := c.owned[len(c.owned)-1].x / 2
		for _, child := range c.owned {
			child.x -= middle
		}
		for i := range outline {
			outline[i] = span{outline[i].left - middle, outline[i].right - middle}
		}
	}
	return slices.Insert(outline, 0, span{-c.width / 2, c.width / 2})
}

// relax draws each cell towards its neighbours, and at last towards its children alone.
func (l *layout) relax() {
	const sweeps = 40
	for round := range sweeps {
		l.sweep(round%2 == 0, func(layer []*cell, neighbours func(*cell) []*cell) {
			settle(layer, func(c *cell) []*cell {
				if round < sweeps-1 || len(neighbours(c)) == 0 || c.shape == nil {
					return slices.Concat(c.above, c.below)
				}
				return neighbours(c)
			})
		})
	}
}

// settle puts a layer as near to its neighbours as order and gaps allow: an isotonic regression, by pooling.
func settle(layer []*cell, neighbours func(*cell) []*cell) {
	type pool struct {
		sum, weight float64
		end         int
	}
	var pools []pool
	offsets := make([]float64, len(layer))
	for i, c := range layer {
		if i > 0 {
			gap := laneGap
			if c.shape != nil && layer[i-1].shape != nil {
				gap = shapeGap
			}
			offsets[i] = offsets[i-1] + (layer[i-1].width+c.width)/2 + float64(gap)
		}
		const inertia = 1e-3
		next := pool{inertia * (c.x - offsets[i]), inertia, i + 1}
		for _, other := range neighbours(c) {
			weight := 1.0
			if c.shape == nil && other.shape == nil {
				weight = 4 // Lanes should run straight.
			}
			next.sum, next.weight = next.sum+weight*(other.x-offsets[i]), next.weight+weight
		}
		for ; len(pools) > 0 && pools[len(pools)-1].sum/pools[len(pools)-1].weight > next.sum/next.weight; pools = pools[:len(pools)-1] {
			next.sum, next.weight = next.sum+pools[len(pools)-1].sum, next.weight+pools[len(pools)-1].weight
		}
		pools = append(pools, next)
	}
	for i, c := range layer {
		if i == pools[0].end {
			pools = pools[1:]
		}
		c.x = pools[0].sum/pools[0].weight + offsets[i]
	}
}

// isPlain says that a wire is an edge of a tree, and is drawn square. Wires to shared nodes are curves, so that the two cannot be confused.
func isPlain(child link) bool { return child.to.parents == 1 }

// tracks gives each shape of a layer a level for the bar over its children, so that no two bars run together.
func (l *layout) tracks(layer []*cell) (trackOf map[*Shape]int, count int) {
	type bar struct {
		span
		shape *Shape
	}
	var bars []bar
	for _, c := range layer {
		if c.shape == nil {
			continue
		}
		b := bar{span{c.x, c.x}, c.shape}
		for _, child := range c.shape.children {
			if x := l.cellOf[child.to].x; isPlain(child) {
				b.span = span{min(b.left, x), max(b.right, x)}
			}
		}
		bars = append(bars, b)
	}
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(a.left, b.left) })
	trackOf = map[*Shape]int{}
	var ends []float64
	for _, b := range bars {
		track := slices.IndexFunc(ends, func(end float64) bool { return end+laneGap < b.left })
		if track < 0 {
			track, ends = len(ends), append(ends, 0)
		}
		trackOf[b.shape], ends[track] = track, b.right
	}
	return trackOf, len(ends)
}

// band is the vertical extent of a layer, and the tracks under it.
type band struct {
	top, bottom float64
	trackOf     map[*Shape]int
}

func (l *layout) route(p *Picture) {
	left, y := math.Inf(1), float64(margin)
	for _, layer := range l.layers {
		left = min(left, layer[0].x-layer[0].width/2)
	}
	bands := make([]band, len(l.layers))
	for i, layer := range l.layers {
		trackOf, tracks := l.tracks(layer)
		bands[i] = band{y, y, trackOf}
		reach := 0.0
		for _, c := range layer {
			for _, child := range c.below {
				if child.shape == nil || child.shape.parents > 1 {
					reach = max(reach, math.Abs(child.x-c.x))
				}
			}
		}
		for _, c := range layer {
			if c.x = math.Round(c.x - left + margin); c.shape != nil {
				c.shape.Point, bands[i].bottom = Point{c.x, y}, max(bands[i].bottom, y+c.shape.Height)
			}
			p.Width = max(p.Width, math.Ceil(c.x+c.width/2+margin))
		}
		// Curves that go far need room to be told apart.
		p.Height, y = bands[i].bottom+margin, bands[i].bottom+layerGap+math.Round(max(float64(max(0, tracks-1)*trackGap), min(reach/7, 260)))
	}
	for _, s := range p.Shapes {
		for _, child := range s.children {
			p.Wires = append(p.Wires, l.wire(s, child, bands))
		}
	}
}

func (l *layout) wire(s *Shape, child link, bands []band) Wire {
	from, to := l.cellOf[s], l.cellOf[child.to]
	w := Wire{From: s.Name, To: child.to.Name, lit: s.lit && child.to.lit, Points: []Point{{s.X, s.Y + s.Height}}, curved: !isPlain(child), counter: child.counter}
	if own := bands[from.layer]; w.curved {
		w.Points = append(w.Points, Point{s.X, own.bottom})
	} else {
		y := own.bottom + layerGap/2 + float64(own.trackOf[s]*trackGap)
		w.Points = append(w.Points, Point{s.X, y}, Point{to.x, y})
	}
	for layer := from.layer + 1; layer < to.layer; layer++ {
		x := l.entrance(child.to, layer).x
		w.Points = append(w.Points, Point{x, bands[layer].top}, Point{x, bands[layer].bottom})
	}
	w.Points = append(w.Points, child.to.Point)
	return w
}
