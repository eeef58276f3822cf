// Package render lays term graphs out and draws them, and curves, as SVG.
package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// MaxShapes is the most nodes in one picture, after folding.
const MaxShapes = 20_000

// Options say what to draw.
type Options struct {
	// Top names a node to draw alone, with what lies under it.
	Top string
	// Fold lists the instances to draw as boxes.
	Fold []format.Instance
	// Values holds a value to show at each node, or nil.
	Values []semantics.Value
	// Attack is lit up, with the gates that it makes true.
	Attack []graph.Node
	// Blocked steps are crossed out.
	Blocked []graph.Node
}

// The kinds of shape that are not kinds of node.
const (
	Output   graph.Kind = "output"
	Instance graph.Kind = "instance"
)

// Point is a place in a picture. Y grows downwards.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Shape is a node, an output port or a folded instance.
type Shape struct {
	Kind graph.Kind `json:"kind"`
	// Node is -1 for a port or an instance.
	Node  graph.Node `json:"-"`
	Name  string     `json:"name"`
	Label string     `json:"label"`
	// Point is the middle of its top edge.
	Point
	Width  float64 `json:"width"`
	Height float64 `json:"height"`

	lines                         []string
	mark, value                   string
	lit, blocked, defence, unused bool
	children                      []link
	parents                       int
}

type link struct {
	to      *Shape
	counter bool
}

// Wire joins a shape to one of its children.
type Wire struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Points runs from the bottom of From to the top of To.
	Points []Point `json:"points"`

	curved, counter, lit bool
}

// Picture is a graph laid out.
type Picture struct {
	Width  float64  `json:"width"`
	Height float64  `json:"height"`
	Shapes []*Shape `json:"shapes"`
	Wires  []Wire   `json:"wires"`
}

// Draw lays a named graph out. A picture that is too large gives [graph.ErrLimit].
func Draw(g *graph.Graph, o Options) (*Picture, error) {
	g, err := lookup.Under(g, o.Top)
	if err != nil {
		return nil, err
	}
	p := &Picture{Shapes: []*Shape{}, Wires: []Wire{}}
	shapeOf, err := p.addNodes(g, o)
	if err != nil {
		return nil, err
	}
	if o.Top == "" && (len(g.Inputs()) > 0 || len(g.Outputs()) != 1) {
		var ports []*Shape
		for port, n := range g.Outputs() {
			name := fmt.Sprint("out ", port+1)
			ports = append(ports, &Shape{Kind: Output, Node: -1, Name: name, Label: name, mark: name})
			ports[port].adopt(shapeOf[n], false)
		}
		p.Shapes = append(ports, p.Shapes...)
	}
	for _, s := range p.Shapes {
		s.measure()
	}
	return p, p.layOut()
}

func errTooLarge() error {
	return graph.Errorf(graph.ErrLimit, graph.Place{}, "the model is too large for one picture, which holds %d nodes; fold its instances, or choose a top", MaxShapes)
}

func (s *Shape) adopt(child *Shape, counter bool) {
	s.children = append(s.children, link{child, counter})
	child.parents++
}

func (p *Picture) addNodes(g *graph.Graph, o Options) ([]*Shape, error) {
	boxes := map[string]*Shape{}
	for _, in := range o.Fold {
		box := &Shape{Kind: Instance, Node: -1, Name: in.Path, Label: in.Path, mark: cmp.Or(in.Ref, phrase.Count(len(in.Members), "node")), unused: true}
		for _, member := range in.Members {
			boxes[member] = box
		}
	}
	shapeOf, reached, lit, defence := make([]*Shape, g.Len()), g.Reached(), litBy(g, o), defences(g)
	listed := map[*Shape]bool{}
	for n := g.Len() - 1; n >= 0; n-- {
		if !reached[n] && o.Top != "" {
			continue
		}
		s := boxes[g.Note(n).Name]
		if s == nil {
			s = newShape(g, n)
			s.defence = defence[n]
		}
		if shapeOf[n], s.lit, s.unused = s, s.lit || lit[n], s.unused && !reached[n]; !listed[s] {
			listed[s], p.Shapes = true, append(p.Shapes, s)
			if o.Values != nil && o.Values[n] != nil && s.Kind != Instance {
				s.value = Short(o.Values[n])
			}
		}
		if len(p.Shapes)+len(g.Outputs()) > MaxShapes {
			return nil, errTooLarge()
		}
	}
	for _, n := range o.Blocked {
		if s := shapeOf[n]; s != nil && s.Kind != Instance {
			s.blocked = true
		}
	}
	joined := map[[2]*Shape]bool{}
	for n, s := range shapeOf {
		for position, child := range g.Children(graph.Node(n)) {
			if pair := [2]*Shape{s, shapeOf[child]}; s != nil && s != pair[1] && (s.Kind != Instance || !joined[pair]) {
				joined[pair] = true
				s.adopt(pair[1], s.Kind == graph.Counter && position == 1)
			}
		}
	}
	return shapeOf, nil
}

func newShape(g *graph.Graph, n graph.Node) *Shape {
	symbol, note := g.Symbol(n), g.Note(n)
	s := &Shape{Kind: symbol.Kind, Node: n, Name: note.Name, Label: g.Label(n), unused: true}
	switch symbol.Kind {
	case graph.AtLeast:
		s.mark = fmt.Sprintf("%d/%d", symbol.N, len(g.Children(n)))
	case graph.Input:
		s.mark = fmt.Sprint("in ", 1+slices.Index(g.Inputs(), n))
	case graph.Declared:
		s.mark = symbol.Name
	case graph.True:
		s.mark = "1"
	case graph.False:
		s.mark = "0"
	}
	return s
}

// nameless reports whether a gate has only the name that it was given for want of one, such as or_2.
func (s *Shape) nameless() bool {
	own := s.Label[strings.LastIndexByte(s.Label, '.')+1:]
	number, given := strings.CutPrefix(own, string(s.Kind))
	return given && s.Kind != graph.Step && s.Kind != Instance && s.Label == s.Name && strings.Trim(number, "_0123456789") == ""
}

// defences marks the nodes that lie under an odd number of countermeasures.
func defences(g *graph.Graph) []bool {
	defence := make([]bool, g.Len())
	for n := g.Len() - 1; n >= 0; n-- {
		for position, child := range g.Children(n) {
			defence[child] = defence[n] != (g.Symbol(n).Kind == graph.Counter && position == 1)
		}
	}
	return defence
}

// litBy marks an attack's steps, and the gates over them through which it reaches an output.
func litBy(g *graph.Graph, o Options) []bool {
	holds, touched, lit := defences(g), make([]bool, g.Len()), make([]bool, g.Len())
	for _, n := range o.Blocked {
		holds[n] = false
	}
	for _, n := range o.Attack {
		holds[n], touched[n], lit[n] = true, true, true
	}
	for n := range g.Len() {
		children, count := g.Children(n), 0
		for _, child := range children {
			if touched[n] = touched[n] || touched[child]; holds[child] {
				count++
			}
		}
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.And, graph.Sand, graph.True:
			holds[n] = count == len(children)
		case graph.Or, graph.AtLeast, graph.False, graph.Declared:
			holds[n] = count >= max(1, symbol.N)
		case graph.Not:
			holds[n] = count == 0
		case graph.Xor:
			holds[n] = count%2 == 1
		case graph.Counter:
			holds[n] = holds[children[0]] && !holds[children[1]]
		}
	}
	for _, n := range g.Outputs() {
		lit[n] = holds[n] && touched[n]
	}
	for n := g.Len() - 1; n >= 0; n-- {
		for _, child := range g.Children(n) {
			lit[child] = lit[child] || lit[n] && holds[child] && touched[child]
		}
	}
	return lit
}
