package adtool

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
)

type writer struct {
	*source.Export
	out     bytes.Buffer
	labels  []string
	domains []class
	// roles holds the sides on which each step has been written.
	roles map[graph.Node]bool
}

// Write unfolds a named tree. Shared steps stay shared, as leaves with one label.
func Write(g *graph.Graph, mostNodes, mostNesting int) ([]byte, []graph.Warning, error) {
	e, err := source.NewExport(g, "ADTool XML", graph.And, graph.Or, graph.Sand, graph.Counter)
	if err != nil {
		return nil, nil, err
	}
	top, err := e.Top()
	if err != nil {
		return nil, nil, err
	}
	w := writer{Export: e, roles: map[graph.Node]bool{}}
	root, err := w.survey(mostNodes, mostNesting)
	if err != nil {
		return nil, nil, err
	}
	fmt.Fprintf(&w.out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s>\n", root)
	if err := w.node(top, 1, false, false); err != nil {
		return nil, nil, err
	}
	family := map[string]string{"adtree": "adtpredefined", "sandtree": "sandpredefined"}[root]
	for _, d := range w.domains {
		fmt.Fprintf(&w.out, "\t<domain id=\"%s1\">\n\t\t<class>lu.uni.adtool.domains.%s.%[1]s</class>\n\t\t<tool>ADTool2</tool>\n\t</domain>\n", d.name, family)
	}
	fmt.Fprintf(&w.out, "</%s>\n", root)
	return w.out.Bytes(), w.Warnings(), nil
}

// survey chooses the root element, the labels and the domains, and works out the unfolded size before anything is written.
func (w *writer) survey(mostNodes, mostNesting int) (root string, _ error) {
	const bytesPerNode = 128
	g, uses := w.Graph, w.Graph.Uses()
	size, depth, first, taken := make([]int, g.Len()), make([]int, g.Len()), map[graph.Kind]graph.Node{}, map[string]int{}
	w.labels, w.domains = make([]string, g.Len()), slices.Clone(classes[:7])
	for n := range g.Len() {
		if !w.Reached[n] {
			continue
		}
		kind, label := g.Symbol(n).Kind, g.Label(n)
		first[kind], size[n], w.labels[n] = n, bytesPerNode*(1+g.Note(n).Values.Len())+len(label), label
		for _, child := range g.Children(n) {
			size[n], depth[n] = size[n]+size[child], max(depth[n], depth[child]+1)
		}
		if size[n] > mostNodes*bytesPerNode || depth[n]+3 > mostNesting {
			return "", graph.Errorf(graph.ErrLimit, g.Note(n).Place, "ADTool XML holds only trees, and this model is too large or too deep when unfolded")
		}
		if !xmltree.Holds(label) {
			w.Lose(n, "labels lose their line breaks and control characters")
		}
		if kind != graph.Step {
			if uses[n] > 1 {
				w.Lose(n, "shared gates are written once for each use, which changes no result")
			}
			continue
		}
		base := cmp.Or(source.OneLine(strings.ToValidUTF8(label, "")), "step")
		for w.labels[n] = base; taken[xmltree.Escape(w.labels[n])] > 0; w.labels[n] = fmt.Sprintf("%s (%d)", base, taken[xmltree.Escape(base)]) {
			taken[xmltree.Escape(base)]++
			w.Lose(n, "leaves with one label are one action, so separate steps get numbers")
		}
		taken[xmltree.Escape(w.labels[n])]++
		// A domain would give an absent value a default.
		w.domains = slices.DeleteFunc(w.domains, func(c class) bool {
			v, has := g.Note(n).Values.Get(c.attribute)
			return !has || c.name == "MinSkill" && (v != math.Trunc(v) || v > math.MaxInt32)
		})
	}
	_, sand := first[graph.Sand]
	if counter, countered := first[graph.Counter]; countered && sand {
		return "", w.Refuse(counter, "countermeasures in a tree with sand")
	}
	w.domains = slices.DeleteFunc(w.domains, func(c class) bool { return (c.name == "MinTime") != sand })
	if sand {
		return "sandtree", nil
	}
	return "adtree", nil
}

func (w *writer) node(n graph.Node, depth int, opponent, switches bool) error {
	const mostTabs = 40
	g, indent, countermeasure := w.Graph, strings.Repeat("\t", min(depth, mostTabs)), graph.Node(-1)
	children := g.Children(n)
	if g.Symbol(n).Kind == graph.Counter {
		if g.Note(n).Label != "" {
			w.Lose(n, "a counter gate has no label of its own")
		}
		// A node has one countermeasure, so a counter of a counter needs a node in between.
		if countermeasure, children = children[1], children[:1]; g.Symbol(children[0]).Kind != graph.Counter {
			n, children = children[0], g.Children(children[0])
		} else {
			w.Lose(n, "a node has one countermeasure, so a further one goes on an or of one child")
		}
	}
	refinement := cmp.Or(map[graph.Kind]string{graph.And: "conjunctive", graph.Sand: "sequential"}[g.Symbol(n).Kind], "disjunctive")
	role := map[bool]string{true: ` switchRole="yes"`}[switches]
	fmt.Fprintf(&w.out, "%s<node refinement=%q%s>\n%[1]s\t<label>%[4]s</label>\n", indent, refinement, role, xmltree.Escape(w.labels[n]))
	if g.Symbol(n).Kind == graph.Step {
		if earlier, seen := w.roles[n]; seen && earlier != opponent {
			return w.Refuse(n, "a step that belongs to both sides")
		}
		w.roles[n] = opponent
		w.values(n, indent)
	}
	for _, child := range children {
		if err := w.node(child, depth+1, opponent, false); err != nil {
			return err
		}
	}
	if countermeasure >= 0 {
		if err := w.node(countermeasure, depth+1, !opponent, true); err != nil {
			return err
		}
	}
	w.out.WriteString(indent + "</node>\n")
	return nil
}

func (w *writer) values(n graph.Node, indent string) {
	for attribute, v := range w.Graph.Note(n).Values.All() {
		inDomain := false
		for _, d := range w.domains {
			if d.attribute != attribute {
				continue
			}
			text := source.WriteNumber(v)
			switch attribute {
			case "done":
				text = strconv.FormatBool(v == 1)
			case "skill":
				text = strconv.Itoa(int(v))
			}
			inDomain = true
			fmt.Fprintf(&w.out, "%s\t<parameter domainId=\"%s1\" category=\"basic\">%s</parameter>\n", indent, d.name, text)
		}
		if !inDomain {
			w.Lose(n, "values that fit no domain are plain parameters, which ADTool does not compute with")
			fmt.Fprintf(&w.out, "%s\t<parameter class=\"numeric\" name=\"%s\">%s</parameter>\n", indent, xmltree.Escape(attribute), source.WriteNumber(v))
		}
	}
}
