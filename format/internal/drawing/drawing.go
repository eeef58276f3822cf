// Package drawing writes graphs in the languages of Graphviz and Mermaid.
package drawing

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"espalier/format/internal/source"
	"espalier/graph"
)

// caption returns the lines that a node shows.
func caption(g *graph.Graph, n graph.Node, portOf map[graph.Node]int) []string {
	lines := []string{source.OneLine(g.Label(n))}
	switch symbol := g.Symbol(n); symbol.Kind {
	case graph.Step:
	case graph.Input:
		lines = append(lines, fmt.Sprint("input ", 1+portOf[n]))
	case graph.AtLeast:
		lines = append(lines, fmt.Sprintf("%d of %d", symbol.N, len(g.Children(n))))
	default:
		lines = append(lines, cmp.Or(symbol.Name, strings.ToUpper(string(symbol.Kind))))
	}
	for attribute, v := range g.Note(n).Values.All() {
		lines = append(lines, attribute+" = "+source.WriteNumber(v))
	}
	return lines
}

// language holds the templates of a node, an edge and a countermeasure's edge.
type language struct {
	head, step, gate, port, edge, counter, tail string
	lineBreak                                   string
	escape                                      func(rune) string
}

func (l language) write(g *graph.Graph) []byte {
	out, portOf := bytes.NewBufferString(l.head), map[graph.Node]int{}
	for port, n := range g.Inputs() {
		portOf[n] = port
	}
	node := func(template, id string, lines ...string) {
		for i, line := range lines {
			var escaped strings.Builder
			for _, r := range line {
				if !unicode.IsControl(r) {
					escaped.WriteString(l.escape(r))
				}
			}
			lines[i] = escaped.String()
		}
		fmt.Fprintf(out, template, id, strings.Join(lines, l.lineBreak))
	}
	for n := g.Len() - 1; n >= 0; n-- {
		id, kind := fmt.Sprint("n", n), g.Symbol(n).Kind
		node(cmp.Or(map[graph.Kind]string{graph.Step: l.step, graph.Input: l.port}[kind], l.gate), id, caption(g, n, portOf)...)
		for position, child := range g.Children(n) {
			template := l.edge
			if kind == graph.Counter && position == 1 {
				template = l.counter
			}
			fmt.Fprintf(out, template, id, fmt.Sprint("n", child))
		}
	}
	if len(g.Inputs()) > 0 || len(g.Outputs()) > 1 {
		for port, n := range g.Outputs() {
			node(l.port, fmt.Sprint("out", port), fmt.Sprint("output ", port+1))
			fmt.Fprintf(out, l.edge, fmt.Sprint("out", port), fmt.Sprint("n", n))
		}
	}
	return append(out.Bytes(), l.tail...)
}

// DOT returns a named graph for Graphviz.
func DOT(g *graph.Graph) []byte {
	return language{
		head: "digraph model {\n  ordering=out;\n  node [fontname=\"sans-serif\"];\n  edge [arrowhead=none];\n", tail: "}\n",
		step: "  %s [shape=ellipse, label=\"%s\"];\n", gate: "  %s [shape=box, label=\"%s\"];\n", port: "  %s [shape=plain, label=\"%s\"];\n",
		edge: "  %s -> %s;\n", counter: "  %s -> %s [style=dashed];\n", lineBreak: `\n`,
		escape: func(r rune) string { return cmp.Or(map[rune]string{'"': `\"`, '\\': `\\`, '&': "&amp;"}[r], string(r)) },
	}.write(g)
}

// Mermaid returns a named graph as a flowchart. Labels there may be HTML or Markdown, so signs become entities.
func Mermaid(g *graph.Graph) []byte {
	return language{
		head: "flowchart TD\n", step: "  %s([\"%s\"])\n", gate: "  %s[\"%s\"]\n", port: "  %s[/\"%s\"\\]\n",
		edge: "  %s --- %s\n", counter: "  %s -.- %s\n", lineBreak: "<br/>",
		escape: func(r rune) string {
			if r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,=", r) {
				return string(r)
			}
			if r == '$' || r == ':' {
				// Even as entities, $$ begins mathematics and fa:fa- an icon, unless a word joiner parts them.
				return fmt.Sprintf("#%d;#8288;", r)
			}
			return fmt.Sprintf("#%d;", r)
		},
	}.write(g)
}
