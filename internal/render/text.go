package render

import (
	"fmt"
	"html"
	"math"
	"strings"
	"unicode"

	"espalier/graph"
	"espalier/semantics"
)

const (
	fontSize     = 12
	lineHeight   = 15
	boxPadding   = 6
	widestLine   = 112
	mostLines    = 6
	symbolHeight = 30
	symbolWidth  = 32
	stem         = 6
)

// textWidth errs on the wide side of the usual sans-serif fonts.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case unicode.Is(unicode.Mn, r):
		case strings.ContainsRune(" .,:;'|!ijlftrI()[]/-", r):
			width += 0.37
		case r >= 0x1100 || strings.ContainsRune("mwMW@%", r):
			width += 1
		case unicode.IsUpper(r):
			width += 0.74
		default:
			width += 0.62
		}
	}
	return width * fontSize
}

// wrap breaks a label into lines, and ends it with an ellipsis if they would be too many.
func wrap(label string) (lines []string) {
	const longest = 400
	rest := []rune(strings.Join(strings.Fields(label[:min(len(label), longest)]), " "))
	for len(rest) > 0 {
		end, pause, width := 0, 0, 0.0
		for ; end < len(rest); end++ {
			if width += textWidth(string(rest[end])); width > widestLine && rest[end] != ' ' {
				break
			}
			if strings.ContainsRune(" -_./", rest[end]) {
				pause = end + 1
			}
		}
		if end < len(rest) && pause > 0 {
			end = pause
		}
		line := strings.TrimSpace(string(rest[:end]))
		if rest = rest[end:]; len(lines) == mostLines-1 && len(rest) > 0 {
			return append(lines, line+"…")
		}
		lines = append(lines, line)
	}
	return lines
}

// escape keeps text as text, and drops what XML cannot hold.
func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text))
}

// Short shows a value to four digits, and whole numbers in full. One that is rounded to 1 says that it is less.
func Short(v semantics.Value) string {
	n, isNumber := v.(semantics.Number)
	switch text := fmt.Sprintf("%.4g", float64(n)); {
	case math.IsInf(float64(n), 1):
		return "∞"
	case !isNumber:
		return strings.Join(wrap(v.String()), " ")
	case n >= 1e4 && n < 1e12:
		return fmt.Sprintf("%.0f", float64(n))
	case text == "1" && n < 1:
		return "<1"
	default:
		return text
	}
}

func (s *Shape) boxHeight() float64 {
	if len(s.lines) == 0 {
		return 0
	}
	return float64(len(s.lines)*lineHeight + 2*boxPadding - 2)
}

func (s *Shape) boxWidth() float64 {
	width := float64(symbolWidth)
	for _, line := range s.lines {
		width = max(width, textWidth(line))
	}
	return math.Ceil(width + 2*boxPadding)
}

// measure wraps the label and sizes the shape: a box with the label, over a symbol with the value beside it.
func (s *Shape) measure() {
	if s.Kind != Output && !s.nameless() {
		s.lines = wrap(s.Label)
	}
	switch s.Kind {
	case Instance:
		s.lines = append(s.lines, wrap(s.mark)...)
		s.Width, s.Height = s.boxWidth()+8, s.boxHeight()+8
	case Output:
		s.Width, s.Height = 52, 26
	default:
		s.Width, s.Height = s.boxWidth(), s.boxHeight()+symbolHeight
		if len(s.lines) > 0 {
			s.Height += stem
		}
		if s.Kind == graph.Declared {
			s.Width = max(s.Width, min(textWidth(s.mark), widestLine)+2*boxPadding)
		}
		if s.value != "" && len(s.children) == 0 {
			s.Width, s.Height = max(s.Width, textWidth(s.value)), s.Height+lineHeight
		} else if s.value != "" {
			s.Width = max(s.Width, symbolWidth+2*textWidth(s.value))
		}
	}
}
