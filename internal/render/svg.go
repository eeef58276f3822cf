package render

import (
	"fmt"
	"strings"

	"espalier/graph"
)

// Colours are attributes and not a style sheet, so that a page with a strict policy can hold the picture, and restyle its classes.
const (
	ink, faint, paper = "#1f2933", "#52606d", "#ffffff"
	sharedInk         = "#5b7fb8"
	fonts             = `font-family="Helvetica, Arial, 'Liberation Sans', sans-serif"`
)

type palette struct{ class, stroke, fill string }

var (
	plain      = palette{"plain", faint, "#f5f7fa"}
	gateColour = palette{"gate", faint, "#dbe7f6"}
	defending  = palette{"defence", "#2f7d4f", "#e3f4e8"}
	attacking  = palette{"lit", "#c2410c", "#ffe8d5"}
)

// symbols are 32 wide and 30 high, with the origin in the middle of their tops.
var symbols = map[graph.Kind]string{
	graph.And:     `<path d="M-15 30V15a15 15 0 0 1 30 0V30Z"/>`,
	graph.Sand:    `<path d="M-15 30V15a15 15 0 0 1 30 0V30Z"/><path d="M-9 20H9m-5 -4l5 4l-5 4" fill="none"/>`,
	graph.Or:      orSymbol,
	graph.AtLeast: orSymbol,
	graph.Xor:     `<path d="M-15 25Q-15 7 0 0Q15 7 15 25Q0 16 -15 25Z"/><path d="M-15 30Q0 21 15 30M0 26V30" fill="none"/>`,
	graph.Not:     `<circle cy="4" r="4"/><path d="M0 8L13 30H-13Z"/>`,
	graph.Counter: `<path d="M0 0L14 8V22L0 30L-14 22V8Z"/><path d="M-6 15H6"/>`,
	graph.Step:    `<circle cy="13" r="13"/>`,
	graph.Input:   `<path d="M0 0L18 10V30H-18V10Z"/>`,
	graph.True:    houseSymbol,
	graph.False:   houseSymbol,
	Output:        `<path d="M-24 0H24V18L0 26L-24 18Z"/>`,
}

const (
	orSymbol    = `<path d="M-16 30Q-16 8 0 0Q16 8 16 30Q0 21 -16 30Z"/><path d="M0 26V30"/>`
	houseSymbol = `<path d="M0 0L13 10V28H-13V10Z"/>`
)

func openSVG(out *strings.Builder, width, height float64, title string) {
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" %s font-size="%d" text-anchor="middle" role="img" aria-label="%s">`+"\n",
		width, height, fonts, fontSize, escape(title))
	fmt.Fprintf(out, `<rect class="paper" width="%g" height="%g" fill="%s"/>`+"\n", width, height, paper)
}

// SVG returns the picture in the usual notation of fault trees.
func (p *Picture) SVG() string {
	var out strings.Builder
	openSVG(&out, p.Width, p.Height, "A diagram of the model")
	out.WriteString(`<g fill="none" stroke-width="1.2" stroke-linejoin="round">` + "\n")
	for _, lit := range []bool{false, true} {
		for _, w := range p.Wires {
			if lit == w.lit {
				w.write(&out)
			}
		}
	}
	out.WriteString("</g>\n")
	for _, s := range p.Shapes {
		s.write(&out)
	}
	out.WriteString("</svg>\n")
	return out.String()
}

func (w Wire) write(out *strings.Builder) {
	class, stroke, extra := "wire", faint, ""
	switch {
	case w.lit:
		class, stroke, extra = "wire lit", attacking.stroke, ` stroke-width="2.4"`
	case w.counter:
		class, stroke = "wire defence", defending.stroke
	case w.curved:
		class, stroke = "wire shared", sharedInk
	}
	if w.counter {
		if extra += ` stroke-dasharray="5 3"`; !w.curved {
			w.Points = w.Points[1:] // The stem is the other child's too.
		}
	}
	fmt.Fprintf(out, `<path class="%s" stroke="%s"%s d="M%g %g`, class, stroke, extra, w.Points[0].X, w.Points[0].Y)
	for i, to := range w.Points[1:] {
		if from := w.Points[i]; w.curved && from.X != to.X {
			fmt.Fprintf(out, "C%g %g %g %[2]g %[3]g %[4]g", from.X, (from.Y+to.Y)/2, to.X, to.Y)
		} else {
			fmt.Fprintf(out, "L%g %g", to.X, to.Y)
		}
	}
	out.WriteString("\"/>\n")
}

func (s *Shape) colours() palette {
	switch {
	case s.lit:
		return attacking
	case s.defence:
		return defending
	case len(s.children) > 0 || s.Kind == Instance:
		return gateColour
	}
	return plain
}

func writeText(out *strings.Builder, x, y float64, attributes, text string) {
	fmt.Fprintf(out, `<text x="%g" y="%g" fill="%s" stroke="none"%s>%s</text>`, x, y, ink, attributes, escape(text))
}

func (s *Shape) write(out *strings.Builder) {
	colours, opacity := s.colours(), ""
	if s.unused || s.blocked {
		opacity = ` opacity="0.45"`
	}
	fmt.Fprintf(out, `<g class="shape %s" data-kind="%s" data-name="%s" transform="translate(%g %g)" stroke="%s" stroke-width="1.2" fill="%s"%s><title>%s</title>`,
		colours.class, s.Kind, escape(s.Name), s.X, s.Y, colours.stroke, colours.fill, opacity, escape(s.Label))
	top, width, inset := s.boxHeight(), s.boxWidth(), 0.0
	if s.Kind == Instance {
		inset = 4
		fmt.Fprintf(out, `<rect x="%g" width="%g" height="%g" rx="7"/>`, -s.Width/2, s.Width, s.Height)
	}
	if len(s.lines) > 0 {
		fmt.Fprintf(out, `<rect class="box" x="%g" y="%g" width="%g" height="%g" rx="4" fill="%s"/>`, -width/2, inset, width, top, paper)
		for i, line := range s.lines {
			writeText(out, 0, inset+boxPadding+fontSize-2+float64(i*lineHeight), "", line)
		}
	}
	if s.Kind != Instance {
		s.writeSymbol(out, top)
	}
	out.WriteString("</g>\n")
}

func (s *Shape) writeSymbol(out *strings.Builder, top float64) {
	if top > 0 {
		fmt.Fprintf(out, `<path d="M0 %gv%d"/>`, top, stem)
		top += stem
	}
	symbol, mark, baseline := symbols[s.Kind], s.mark, top+22
	switch s.Kind {
	case graph.Declared:
		mark, baseline = strings.Join(wrap(mark)[:min(1, len(wrap(mark)))], ""), top+19
		symbol = fmt.Sprintf(`<rect x="%g" width="%g" height="30" rx="15"/>`, -textWidth(mark)/2-boxPadding, textWidth(mark)+2*boxPadding)
	case Output:
		baseline = 14
	}
	if s.blocked {
		symbol += `<path d="M-9 4L9 22M9 4L-9 22"/>`
	}
	fmt.Fprintf(out, `<g transform="translate(0 %g)">%s</g>`, top, symbol)
	if mark != "" {
		writeText(out, 0, baseline, ` font-size="10"`, mark)
	}
	if s.value != "" && len(s.children) == 0 {
		writeText(out, 0, s.Height-5, ` class="value" font-weight="bold"`, s.value)
	} else if s.value != "" {
		writeText(out, symbolWidth/2+4, top+20, ` class="value" font-weight="bold" text-anchor="start"`, s.value)
	}
}
