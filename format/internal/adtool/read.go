// Package adtool reads and writes the XML of ADTool: attack-defence trees, and attack trees with SAND.
package adtool

import (
	"cmp"
	"slices"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// IsRoot reports whether an element of that name begins an ADTool file.
func IsRoot(name string) bool { return name == "adtree" || name == "sandtree" }

// action is what ADTool keeps values for.
type action struct {
	opponent bool
	label    string
}

// step gathers the leaves that are one step.
type step struct {
	node   graph.Node
	leaves []*xmltree.Element
}

type reader struct {
	context        *source.Context
	tree           *source.Tree
	sand, separate bool
	actions        map[action]*step
	steps          []*step
}

// Read builds a tree in which leaves with one role and label are one step, unless they are to be separate.
func Read(c *source.Context, text source.Text, separate bool) (*graph.Graph, error) {
	root, err := xmltree.Read(c, text)
	if err != nil {
		return nil, err
	}
	if !IsRoot(root.Name) {
		return nil, source.Invalidf(root.Place, "an ADTool file begins with <adtree> or <sandtree>, not <%s>", root.Name)
	}
	tops := root.All("node")
	if len(tops) != 1 {
		return nil, source.Invalidf(root.Place, "<%s> must hold one <node>, and holds %d", root.Name, len(tops))
	}
	r := reader{context: c, tree: source.NewTree(c), sand: root.Name == "sandtree", separate: separate, actions: map[action]*step{}}
	if switches, _ := switchesRole(tops[0]); switches {
		c.Warnf(tops[0].Place, "the root is the defender's, so every result is from the defender's side")
	}
	top, err := r.node(tops[0], false)
	if err != nil {
		return nil, err
	}
	g, err := r.tree.Build(top)
	if err != nil {
		return nil, err
	}
	var shared []string
	for _, s := range r.steps {
		if len(s.leaves) > 1 {
			shared = append(shared, g.Label(s.node))
		}
	}
	if len(shared) > 0 {
		c.Warnf(root.Place, "leaves with one role and label are read as one shared step, which ADTool's bottom-up numbers count at every use: %s", phrase.List(shared))
	}
	return r.withValues(g, root)
}

func switchesRole(e *xmltree.Element) (bool, error) {
	switch value := e.Attribute("switchRole"); strings.ToLower(value) {
	case "yes", "true":
		return true, nil
	case "", "no", "false":
		return false, nil
	default:
		return false, source.Invalidf(e.Place, "switchRole is yes or no, not %s", phrase.Quote(value))
	}
}

func (r *reader) node(e *xmltree.Element, opponent bool) (graph.Node, error) {
	note := graph.Note{Place: e.Place}
	if label := e.Child("label"); label != nil {
		note.Label = source.Normalize(label.Text)
	}
	var children, counters []graph.Node
	for _, child := range e.All("node") {
		switches, err := switchesRole(child)
		if err != nil {
			return 0, err
		}
		n, err := r.node(child, opponent != switches)
		if err != nil {
			return 0, err
		}
		if switches {
			counters = append(counters, n)
		} else {
			children = append(children, n)
		}
	}
	var n graph.Node
	if len(children) == 0 {
		n = r.leaf(e, action{opponent, note.Label}, note)
	} else if kind, err := r.refinement(e, len(children)); err != nil {
		return 0, err
	} else {
		n = r.tree.Add(kind, note, children...)
	}
	if len(counters) > 1 {
		r.context.Warnf(e.Place, "%s has several countermeasures, and any one of them is taken to stop it", phrase.Quote(note.Label))
	}
	for _, counter := range counters {
		n = r.tree.Add(graph.Counter, graph.Note{Place: e.Place}, n, counter)
	}
	return n, nil
}

func (r *reader) leaf(e *xmltree.Element, a action, note graph.Note) graph.Node {
	s := r.actions[a]
	if s == nil || r.separate {
		note.Label = cmp.Or(source.OneLine(note.Label), "(no label)")
		s = &step{node: r.tree.Add(graph.Step, note)}
		r.actions[a], r.steps = s, append(r.steps, s)
	}
	s.leaves = append(s.leaves, e)
	return s.node
}

func (r *reader) refinement(e *xmltree.Element, children int) (graph.Kind, error) {
	if slices.ContainsFunc(e.All("parameter"), isGiven) {
		r.context.Warnf(e.Place, "this node is refined, so its own values are left out")
	}
	switch refinement := e.Attribute("refinement"); strings.ToLower(refinement) {
	case "disjunctive":
		return graph.Or, nil
	case "conjunctive":
		return graph.And, nil
	case "sequential":
		if r.sand {
			return graph.Sand, nil
		}
		r.context.Warnf(e.Place, "in an <adtree>, sequential is read as conjunctive, as ADTool reads it")
		return graph.And, nil
	default:
		if refinement == "" && children == 1 {
			return graph.Or, nil
		}
		return "", source.Invalidf(e.Place, "a refinement is disjunctive, conjunctive or sequential, not %s", phrase.Quote(refinement))
	}
}
