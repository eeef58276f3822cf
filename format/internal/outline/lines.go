package outline

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"espalier/format/internal/source"
	"espalier/graph"
)

// line is a line of the outline, with what marks its depth taken off.
type line struct {
	text  string
	place graph.Place
	// heading counts the = or # before it, number the parts of 1.2.3, and indent its leading white space.
	heading, number int
	indent          string
	bullet          bool
}

var prefix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([ \t\x{a0}]*)(?:(=+)\s*|(#+)\s+)?([-*+•◦▪]\s+)?(?:(\d+(?:\.\d+)*)[.)]?\s+)?(.*)$`)
})

func parseLine(raw string, place graph.Place) line {
	m := prefix().FindStringSubmatch(raw)
	l := line{text: strings.TrimSpace(m[6]), place: place, heading: len(m[2] + m[3]), indent: strings.ReplaceAll(m[1], "\u00a0", " "), bullet: m[4] != ""}
	if m[5] != "" {
		l.number = 1 + strings.Count(m[5], ".")
	}
	if l.heading > 0 {
		l.text = strings.TrimSpace(strings.TrimRight(l.text, "="))
	}
	return l
}

// split returns the lines that hold the tree: the first fenced block under the page's title, or else all of them.
func split(c *source.Context, text source.Text) (lines []line, title string) {
	var inside []line
	var raws []string
	fences, number := 0, int32(0)
	for raw := range strings.SplitSeq(text.Content, "\n") {
		number++
		if trimmed := strings.TrimSpace(raw); strings.HasPrefix(trimmed, "```") || strings.HasPrefix(trimmed, "~~~") {
			fences++
		} else if l := parseLine(raw, graph.Place{File: text.Name, Line: number}); strings.Trim(l.text, "-=_*") == "" {
			continue
		} else if fences == 1 {
			inside, raws = append(inside, l), append(raws, raw)
		} else if lines = append(lines, l); fences == 0 {
			raws = append(raws, raw)
		}
	}
	if fences == 0 {
		return keepCounts(lines, raws), ""
	}
	if len(lines) > 0 && lines[0].heading > 0 {
		title = lines[0].text
	}
	if len(lines) > 0 {
		c.Warnf(lines[0].place, "the tree is read from the first fenced block, and the text around it is left out")
	}
	return keepCounts(inside, raws[len(raws)-len(inside):]), title
}

// keepCounts gives a number back to its label, as in "2 guards bribed", unless most lines are numbered.
func keepCounts(lines []line, raws []string) []line {
	if unnumbered := len(slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.number > 0 })); 2*unnumbered <= len(lines) {
		return lines
	}
	for i, l := range lines {
		m := prefix().FindStringSubmatchIndex(raws[i])
		if l.number > 0 && !strings.ContainsAny(raws[i][m[11]:m[12]], ".)") {
			lines[i].text, lines[i].number = strings.TrimSpace(raws[i][m[10]:]), 0
		}
	}
	return lines
}

// Resembles reports whether the start of a text has the levels of an outline.
func Resembles(head string) bool {
	for raw := range strings.SplitSeq(head, "\n") {
		if l := parseLine(raw, graph.Place{}); l.text != "" && (l.indent != "" || l.bullet || l.number > 0 || l.heading > 1 || strings.HasPrefix(raw, "=")) {
			return true
		}
	}
	return false
}
