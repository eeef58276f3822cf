// Package outline reads attack trees as people type them: one node on a line, nested by indentation, numbers or headings.
package outline

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

type item struct {
	line
	mark     graph.Kind
	values   graph.Values
	children []*item
}

// Read builds a tree without sharing. Several items at the top are the ways to one goal.
func Read(c *source.Context, text source.Text) (*graph.Graph, error) {
	lines, title := split(c, text)
	if len(lines) == 0 {
		return nil, source.Invalidf(text.PlaceAt(0), "the outline has no items")
	}
	root, all, err := nest(c, lines)
	if err != nil {
		return nil, err
	}
	b := builder{context: c, tree: source.NewTree(c), betweenSiblings: marksJoinSiblings(all)}
	if b.betweenSiblings {
		c.Warnf(lines[0].place, "leaves bear gates and the last of a list mostly does not, so each gate is read as joining its item to the next")
	}
	if root.text, root.place = cmp.Or(title, "goal"), lines[0].place; len(root.children) == 1 {
		root = root.children[0]
	} else if !b.betweenSiblings {
		c.Warnf(root.children[1].place, "there are several items at the top, and any one of them is taken to reach the goal")
	}
	top, err := b.node(root)
	if err != nil {
		return nil, err
	}
	return b.tree.Build(top)
}

func nest(c *source.Context, lines []line) (root *item, all []*item, _ error) {
	root = &item{}
	dotted := slices.ContainsFunc(lines, func(l line) bool { return l.number > 1 })
	open := []*item{root}
	for _, l := range lines {
		it, err := parseItem(l)
		if err != nil {
			return nil, nil, err
		}
		var closed *item
		for len(open) > 1 {
			under, err := liesUnder(l, open[len(open)-1].line, dotted)
			if err != nil {
				return nil, nil, err
			}
			if under {
				break
			}
			closed, open = open[len(open)-1], open[:len(open)-1]
		}
		if closed != nil && l.heading+closed.heading == 0 && (!dotted || l.number == 0) && len(closed.indent) > len(l.indent) {
			return nil, nil, source.Invalidf(l.place, "this line is indented less than line %d and more than that line's parent, so its level is unclear", closed.place.Line)
		}
		parent := open[len(open)-1]
		parent.children, open, all = append(parent.children, it), append(open, it), append(all, it)
		if err := c.CheckNesting(l.place, len(open)); err != nil {
			return nil, nil, err
		}
	}
	return root, append(all, root), nil
}

func liesUnder(l, above line, dotted bool) (bool, error) {
	switch {
	case l.heading > 0 || above.heading > 0:
		return above.heading > 0 && (l.heading == 0 || l.heading > above.heading), nil
	case dotted && l.number > 0 && above.number > 0:
		return l.number > above.number, nil
	case !strings.HasPrefix(l.indent, above.indent) && !strings.HasPrefix(above.indent, l.indent):
		return false, source.Invalidf(l.place, "this line and line %d mix tabs and spaces, so their levels are unclear", above.place.Line)
	case l.indent == above.indent:
		// A list may begin right under its title.
		return (l.bullet || l.number > 0) && !above.bullet && above.number == 0, nil
	}
	return len(l.indent) > len(above.indent), nil
}

var bracketedGate = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\s*[(\[]\s*(and|or|sand)\s*[)\]]\s*:?$`) })

func parseItem(l line) (*item, error) {
	it, parts := &item{line: l}, strings.Split(l.text, ";")
	for ; len(parts) > 1; parts = parts[:len(parts)-1] {
		part := strings.TrimSpace(parts[len(parts)-1])
		if kind := graph.Kind(strings.ToLower(part)); kind == graph.And || kind == graph.Or || kind == graph.Sand {
			it.mark = kind
		} else if key, text, isValue := strings.Cut(part, "="); isValue {
			v, err := source.ParseNumber(l.place, strings.TrimSpace(text))
			if err == nil {
				it.values, err = source.AddValue(it.values, l.place, parts[0], strings.TrimSpace(key), v)
			}
			if err != nil {
				return nil, err
			}
		} else if part != "" {
			break
		}
	}
	it.text = strings.TrimSpace(strings.Join(parts, ";"))
	if m := bracketedGate().FindStringSubmatchIndex(it.text); m != nil {
		it.mark, it.text = graph.Kind(strings.ToLower(it.text[m[2]:m[3]])), it.text[:m[0]]
	}
	return it, nil
}

// marksJoinSiblings recognises the style of Schneier's 1999 article, in which "(AND)" stands between two siblings.
func marksJoinSiblings(all []*item) bool {
	var leaves, lasts, markedLasts int
	for _, it := range all {
		for i, child := range it.children {
			if i == len(it.children)-1 && i > 0 {
				if lasts++; child.mark != "" {
					markedLasts++
				}
			} else if child.mark != "" && len(child.children) == 0 && len(it.children) > 1 {
				leaves++
			}
		}
	}
	return leaves > 0 && 2*leaves >= lasts && 3*markedLasts < lasts
}

type builder struct {
	context         *source.Context
	tree            *source.Tree
	betweenSiblings bool
}

func (b builder) node(it *item) (graph.Node, error) {
	note := graph.Note{Label: it.text, Place: it.place}
	if len(it.children) == 0 {
		if it.text == "" {
			return 0, source.Invalidf(it.place, "a step needs a label")
		}
		if it.mark != "" && it.mark != graph.Or && !b.betweenSiblings {
			b.context.Warnf(it.place, "%s has nothing under it, so its gate is left out", phrase.Quote(it.text))
		}
		note.Values = it.values
		return b.tree.Add(graph.Step, note), nil
	}
	if it.values.Len() > 0 {
		b.context.Warnf(it.place, "%s has items under it, so its own values are left out", phrase.Quote(it.text))
	}
	if it.mark == "" {
		b.warnOfUnreadGate(it)
	}
	kind, children := it.mark, make([]graph.Node, len(it.children))
	if b.betweenSiblings {
		kind = ""
	}
	for i, child := range it.children {
		var err error
		if children[i], err = b.node(child); err != nil {
			return 0, err
		}
		if b.betweenSiblings && child.mark != "" && i < len(children)-1 {
			if kind != "" && kind != child.mark {
				return 0, source.Invalidf(child.place, "the items under %s are joined by both %s and %s; give each gate an item of its own", phrase.Quote(it.text), kind, child.mark)
			}
			kind = child.mark
		}
	}
	return b.tree.Add(cmp.Or(kind, graph.Or), note, children...), nil
}

// These are other ways in which people mark a gate: anywhere in its own line, or at an end of a line under it.
var (
	gateInLine = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\b(?:AND|SAND|XOR)\b|(?i:[(\[{<]\s*(?:and|sand|xor|all|&+|\d+\s*(?:of|oo|/)\s*\d+)\s*[)\]}>]|\b(?:all|both) of(?: the following| these)?\s*:?$|\bat least \d+ of\b|;\s*(?:xor|\d+of\d+)$)`)
	})
	gateAtEdge = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\W*S?AND\b|\bS?AND\W*$|^&\s`) })
)

func (b builder) warnOfUnreadGate(it *item) {
	mark, place := gateInLine().FindString(it.text), it.place
	for _, child := range it.children {
		if b.betweenSiblings && child.mark != "" {
			return
		}
		if mark == "" && len(child.children) == 0 {
			mark, place = gateAtEdge().FindString(child.text), child.place
		}
	}
	if mark != "" && len(it.children) > 1 {
		b.context.Warnf(place, "%s looks like a gate, but %s is read as an or; to say otherwise, end its line with (AND)", phrase.Quote(strings.TrimSpace(mark)), phrase.Quote(it.text))
	}
}
