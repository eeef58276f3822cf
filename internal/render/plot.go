package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"espalier/semantics"
)

// ticks returns round numbers from 0 to the first at or past most.
func ticks(most float64) (marks []float64) {
	const wanted = 6
	if most < 1e-300 || most > 1e300 {
		return []float64{0, max(1, min(most, math.MaxFloat64))}
	}
	unit := math.Pow(10, math.Floor(math.Log10(most/wanted)))
	factors := []float64{1, 2, 5, 10, 20}
	step := unit * factors[slices.IndexFunc(factors, func(f float64) bool { return f*unit*wanted >= most })]
	for i := 0.0; (i-1)*step < most*(1-1e-9); i++ {
		marks = append(marks, i*step)
	}
	return marks
}

// Plot draws a curve as SVG, with straight lines between the times that were computed.
func Plot(c *semantics.Curve, quantity string) string {
	const width, height, left, right, top, bottom = 680.0, 400.0, 84.0, 650.0, 20.0, 345.0
	xs, ys := ticks(slices.Max(c.Times)), ticks(slices.Max(c.Values))
	x := func(t float64) float64 { return math.Round(10*(left+(right-left)*(t/xs[len(xs)-1]))) / 10 }
	y := func(v float64) float64 { return math.Round(10*(bottom-(bottom-top)*min(1, v/ys[len(ys)-1]))) / 10 }
	var out, line strings.Builder
	openSVG(&out, width, height, quantity+" over time")
	for _, v := range ys {
		fmt.Fprintf(&out, `<path d="M%g %gH%g" stroke="#e4e7eb"/>`, left, y(v), right)
		writeText(&out, left-8, y(v)+4, ` text-anchor="end"`, fmt.Sprintf("%.6g", v))
	}
	for _, t := range xs {
		fmt.Fprintf(&out, `<path d="M%g %gv5" stroke="%s"/>`, x(t), bottom, faint)
		writeText(&out, x(t), bottom+19, "", fmt.Sprintf("%.6g", t))
	}
	fmt.Fprintf(&out, "\n"+`<path d="M%g %gV%gH%g" fill="none" stroke="%s"/>`, left, top, bottom, right, faint)
	writeText(&out, (left+right)/2, height-12, "", "time, hours")
	writeText(&out, -(top+bottom)/2, 18, ` transform="rotate(-90)"`, quantity)
	for i, t := range c.Times {
		fmt.Fprintf(&line, "%g,%g ", x(t), y(c.Values[i]))
		fmt.Fprintf(&out, "\n"+`<circle cx="%g" cy="%g" r="2.5" fill="%s"><title>%g h: %g</title></circle>`, x(t), y(c.Values[i]), sharedInk, t, c.Values[i])
	}
	fmt.Fprintf(&out, "\n"+`<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n</svg>\n", strings.TrimSpace(line.String()), sharedInk)
	return out.String()
}
