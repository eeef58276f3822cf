package api

import (
	"cmp"
	"context"

	formats "espalier/format"
	"espalier/graph"
	"espalier/internal/render"
	"espalier/internal/report"
	"espalier/internal/sheet"
	"espalier/semantics"
)

type Picture struct {
	graph    *graph.Graph
	drawn    *render.Picture
	Warnings []*Warning
}

func (p *Picture) SVG() string     { return p.drawn.SVG() }
func (p *Picture) Width() float64  { return p.drawn.Width }
func (p *Picture) Height() float64 { return p.drawn.Height }

func (p *Picture) Shapes() []*Shape {
	return each(p.drawn.Shapes, func(s *render.Shape) *Shape {
		return &Shape{Name: s.Name, Node: optionalNode(p.graph, s.Node), X: s.X, Y: s.Y, Width: s.Width, Height: s.Height}
	})
}

func (p *Picture) Wires() []*Wire {
	return each(p.drawn.Wires, func(w render.Wire) *Wire {
		return &Wire{From: w.From, To: w.To, Points: each(w.Points, func(at render.Point) *Point { return &Point{X: at.X, Y: at.Y} })}
	})
}

func drawing(boxes []formats.Instance, best bool, highlight []string) analysis[*Picture] {
	return func(ctx context.Context, g *graph.Graph, q semantics.Query) (*Picture, error) {
		drawn, warnings, err := render.Analysed(ctx, g, q, boxes, best, highlight)
		return &Picture{g, drawn, each(warnings, newWarning)}, err
	}
}

func itself[T any](_ *graph.Graph, result T) T { return result }

func (m model) Picture(ctx context.Context, metric *Metric, interpretation *InterpretationInput, semantics *Semantics, scenario *ScenarioInput,
	fold []string, best bool, highlight []string,
) (*Picture, error) {
	var boxes []formats.Instance
	if len(fold) > 0 {
		d, err := m.open(ctx)
		if err == nil {
			boxes, err = render.Choose(d.Outline().Instances, fold)
		}
		if err != nil {
			return nil, err
		}
	}
	return analyse(ctx, m, measure{metric, interpretation}, scenario, under(semantics, drawing(boxes, best, highlight)), itself)
}

func (m model) Curve(ctx context.Context, times []float64, scenario *ScenarioInput) (*Curve, error) {
	return analyse(ctx, m, measure{}, scenario, func(ctx context.Context, g *graph.Graph, q semantics.Query) (*Curve, error) {
		c, err := semantics.EvaluateCurve(ctx, g, q, times)
		if err != nil {
			return nil, err
		}
		return &Curve{Times: c.Times, Values: c.Values, SVG: render.Plot(c, "probability"), CSV: sheet.Curve(c).CSV(), Warnings: each(c.Warnings, newWarning)}, nil
	}, itself)
}

func (m model) Report(ctx context.Context, title *string, metric *Metric, interpretation *InterpretationInput, scenario *ScenarioInput) (*string, error) {
	heading := "A draft"
	if m.stored.Component != "" {
		heading = m.stored.String()
	}
	return analyse(ctx, m, measure{metric, interpretation}, scenario, func(ctx context.Context, g *graph.Graph, q semantics.Query) (*string, error) {
		page, err := report.Write(ctx, g, q, cmp.Or(given(title), heading), m.warnings)
		return &page, err
	}, itself)
}
