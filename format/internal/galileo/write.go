package galileo

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/failure"
)

// Write returns a named tree. The format has no labels, so steps go by theirs.
func Write(g *graph.Graph) ([]byte, []graph.Warning, error) {
	e, err := source.NewExport(g, "Galileo", graph.And, graph.Or, graph.AtLeast, graph.Sand, graph.True, graph.False)
	if err != nil {
		return nil, nil, err
	}
	top, err := e.Top()
	if err != nil {
		return nil, nil, err
	}
	var out bytes.Buffer
	names := namesOf(e)
	fmt.Fprintf(&out, "toplevel %s;\n", names[top])
	for n := g.Len() - 1; n >= 0; n-- {
		if !e.Reached[n] {
			continue
		}
		body := string(g.Symbol(n).Kind)
		switch g.Symbol(n).Kind {
		case graph.Step:
			if body, err = settings(e, n); err != nil {
				return nil, nil, err
			}
		case graph.AtLeast:
			body = fmt.Sprintf("%dof%d", g.Symbol(n).N, len(g.Children(n)))
		case graph.Sand:
			body = "and"
			e.Lose(n, "sand becomes and")
		case graph.True, graph.False:
			body = map[string]string{"true": "prob=1", "false": "prob=0"}[body]
			e.Lose(n, "constants become basic events")
		}
		out.WriteString(names[n] + " " + body)
		for _, child := range g.Children(n) {
			out.WriteString(" " + names[child])
		}
		out.WriteString(";\n")
	}
	return out.Bytes(), e.Warnings(), nil
}

func namesOf(e *source.Export) []string {
	g, names, taken := e.Graph, make([]string, e.Graph.Len()), lex.Paths{}
	for _, steps := range []bool{true, false} {
		for n := range g.Len() {
			if !e.Reached[n] || (g.Symbol(n).Kind == graph.Step) != steps {
				continue
			}
			wanted := g.Note(n).Name
			if steps {
				wanted = g.Label(n)
			}
			name := taken.Next(strings.Map(func(r rune) rune {
				if r == '"' || r == ';' || unicode.IsControl(r) {
					return '_'
				}
				return r
			}, wanted))
			if names[n] = `"` + name + `"`; name != g.Label(n) || name != g.Note(n).Name {
				e.Lose(n, "a node has one name of its own, and no label beside it")
			}
		}
	}
	return names
}

func settings(e *source.Export, n graph.Node) (string, error) {
	values := e.Graph.Note(n).Values
	_, constant := values.Get("probability")
	var written []string
	for attribute, v := range values.All() {
		known := slices.IndexFunc(attributes, func(a [2]string) bool { return a[1] == attribute })
		switch {
		case known == 0 || known > 0 && !constant:
			written = append(written, attributes[known][0]+"="+source.WriteNumber(v))
		case constant || !failure.IsAttribute(attribute) || attribute == failure.MissionTime || attribute == failure.WeibullShift && v == 0:
			e.Lose(n, "the values of "+attribute+" are left out")
		default:
			return "", e.Refuse(n, "a failure law with "+attribute)
		}
	}
	if law, err := failure.Of(values); !constant && (err != nil || law.Kind == failure.None) {
		return "", e.Refuse(n, "a step without a probability or a failure law")
	}
	return strings.Join(written, " ") + " dorm=1", nil
}
