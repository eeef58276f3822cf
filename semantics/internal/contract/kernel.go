package contract

import "espalier/semantics/internal/ring"

// offsets is a move scaled by strides: z[o.z] gains x[o.x] · y[o.y].
type offsets struct{ x, y, z int32 }

// kernel runs one join, as a loop over every combination of one move from each axis.
type kernel struct {
	ring  *ring.Ring
	pause func()
	// block holds the combinations of the innermost axes, written out.
	block, spare []offsets
	outer        [][]offsets
	// scalar says that y does not change within the block, so that a zero can skip it.
	scalar  bool
	x, y, z []float64
	calls   int
}

const (
	blockSize      = 256
	leastScalarRun = 8
)

func ignoresY(axis []offsets) bool {
	for _, o := range axis {
		if o.y != 0 {
			return false
		}
	}
	return true
}

// run adds to z. The axes come in the order of their strides, and y should be the smaller operand.
func (k *kernel) run(axes [][]offsets, x, y, z []float64) {
	own := 1
	for _, axis := range axes {
		if ignoresY(axis) {
			own = min(blockSize, own*len(axis))
		}
	}
	k.x, k.y, k.z, k.scalar = x, y, z, own >= leastScalarRun
	k.block, k.outer = append(k.block[:0], offsets{}), k.outer[:0]
	for _, axis := range axes {
		if len(k.block) >= blockSize || k.scalar && !ignoresY(axis) {
			k.outer = append(k.outer, axis)
			continue
		}
		k.spare = k.spare[:0]
		for _, a := range axis {
			for _, o := range k.block {
				k.spare = append(k.spare, offsets{o.x + a.x, o.y + a.y, o.z + a.z})
			}
		}
		k.block, k.spare = k.spare, k.block
	}
	if len(k.outer) == 0 {
		k.outer = append(k.outer, origin)
	}
	k.descend(len(k.outer)-1, offsets{})
}

var origin = []offsets{{}}

func (k *kernel) descend(depth int, at offsets) {
	if k.calls++; k.calls&0x3fff == 0 {
		k.pause()
	}
	for _, o := range k.outer[depth] {
		o = offsets{at.x + o.x, at.y + o.y, at.z + o.z}
		switch {
		case depth > 0:
			k.descend(depth-1, o)
		case !k.scalar:
			k.general(k.x[o.x:], k.y[o.y:], k.z[o.z:])
		case k.y[o.y] != k.ring.Zero:
			k.scaled(k.x[o.x:], k.y[o.y], k.z[o.z:])
		}
	}
}

func (k *kernel) scaled(x []float64, y float64, z []float64) {
	switch k.ring.Kind {
	case ring.SumProduct:
		for _, o := range k.block {
			z[o.z] += x[o.x] * y
		}
	case ring.MinPlus:
		for _, o := range k.block {
			z[o.z] = min(z[o.z], x[o.x]+y)
		}
	default:
		for _, o := range k.block {
			z[o.z] = k.ring.Add(z[o.z], k.ring.Mul(x[o.x], y))
		}
	}
}

func (k *kernel) general(x, y, z []float64) {
	switch k.ring.Kind {
	case ring.SumProduct:
		for _, o := range k.block {
			z[o.z] += x[o.x] * y[o.y]
		}
	case ring.MinPlus:
		for _, o := range k.block {
			z[o.z] = min(z[o.z], x[o.x]+y[o.y])
		}
	default:
		for _, o := range k.block {
			z[o.z] = k.ring.Add(z[o.z], k.ring.Mul(x[o.x], y[o.y]))
		}
	}
}
