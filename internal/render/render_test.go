package render_test

import (
	"encoding/xml"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/internal/lookup"
	"espalier/internal/render"
)

func TestShapesStandApartAndUnderTheirParents(t *testing.T) {
	graphtest.Check(t, 300, func(r *rand.Rand) {
		g := graphtest.Random(r, graphtest.Shape{
			Inputs: r.IntN(3), Outputs: r.IntN(3), Steps: 1 + r.IntN(12), Gates: r.IntN(15), Kinds: []graph.Kind{graph.And, graph.AtLeast, graph.Counter},
		}).Named()
		p, drawn := graphtest.Must(render.Draw(g, render.Options{})), 0
		for i, a := range p.Shapes {
			if a.Node >= 0 {
				drawn++
			}
			if a.X-a.Width/2 < 0 || a.X+a.Width/2 > p.Width || a.Y+a.Height > p.Height {
				t.Errorf("%s is outside", a.Name)
			}
			for _, b := range p.Shapes[:i] {
				if math.Abs(a.X-b.X) < (a.Width+b.Width)/2 && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height {
					t.Errorf("%s overlaps %s", a.Name, b.Name)
				}
			}
		}
		for _, w := range p.Wires {
			for i, at := range w.Points[1:] {
				if at.Y < w.Points[i].Y {
					t.Errorf("the wire from %s to %s goes up", w.From, w.To)
				}
			}
		}
		if drawn != int(g.Len()) || len(p.Wires) < g.EdgeCount() {
			t.Errorf("%d nodes and %d wires are drawn", drawn, len(p.Wires))
		}
	})
}

func TestLabelsWrapAndStayText(t *testing.T) {
	const label = `</text><script>alert("x")</script> & a label that is far too long for one line`
	g := graphtest.Must(graph.Single(graph.Symbol{Kind: graph.Step, Name: label + "\x01"}, graph.Note{Name: `a"b`}, 0))
	var svg struct {
		Groups []struct {
			Name  string   `xml:"data-name,attr"`
			Lines []string `xml:"text"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal([]byte(graphtest.Must(render.Draw(g, render.Options{})).SVG()), &svg); err != nil {
		t.Fatal(err)
	}
	squeeze := strings.NewReplacer(" ", "").Replace
	if shape := svg.Groups[1]; shape.Name != `a"b` || len(shape.Lines) < 3 || squeeze(strings.Join(shape.Lines, "")) != squeeze(label) {
		t.Errorf("%q", shape)
	}
}

func TestAFoldedInstanceIsOneBoxWithItsWires(t *testing.T) {
	m := graphtest.Must(format.Read(format.Options{Resolve: func(string) (*graph.Graph, error) { return graphtest.Office().Named(), nil }},
		format.File{Data: []byte("use a/b as office\nstep s\nx = office() as site\ntop = or(x, s)\noutput top")}))
	p := graphtest.Must(render.Draw(m.Graph, render.Options{Fold: graphtest.Must(render.Choose(m.Parts(), []string{"site"}))}))
	if len(p.Shapes) != 3 || len(p.Wires) != 2 || p.Wires[0].To != "site" {
		t.Errorf("%+v", p)
	}
}

func TestNamesAreFoundInEitherUnicodeForm(t *testing.T) {
	g := graphtest.Must(format.Read(format.Options{}, format.File{Data: []byte("step a\nstep \u00e9\noutput or(a, \u00e9)")})).Graph
	steps, top := graphtest.Must(lookup.Steps(g, []string{"e\u0301"})), graphtest.Must(lookup.Under(g, "e\u0301")).Outputs()[0]
	if len(steps) != 1 || steps[0] != top || g.Label(top) != "\u00e9" {
		t.Errorf("found %v and %v", steps, top)
	}
}
