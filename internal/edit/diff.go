package edit

import (
	"fmt"
	"slices"

	"espalier/graph"
)

// Change is a node that differs between two graphs. Before or After is -1 if it was added or removed.
type Change struct {
	Before, After graph.Node
	// Fields lists what differs: name, gate, label, children or values.
	Fields []string
}

// Diff lists the changed nodes of two named graphs, and says whether their ports
// differ. Nodes go together by name; one that is otherwise the same was renamed.
func Diff(a, b *graph.Graph) (changes []Change, portsChanged bool) {
	image, paired := pairNodes(a, b), make([]bool, b.Len())
	same := func(before, after []graph.Node) bool {
		return slices.EqualFunc(before, after, func(x, y graph.Node) bool { return image[x] == y })
	}
	for n, m := range image {
		c := Change{Before: graph.Node(n), After: m}
		if m < 0 {
			changes = append(changes, c)
			continue
		}
		paired[m] = true
		x, y, renamed := a.Symbol(c.Before), b.Symbol(m), a.Note(c.Before).Name != b.Note(m).Name
		for field, differs := range map[string]bool{
			"name": renamed, "gate": x != y && (x.Kind != graph.Step || y.Kind != graph.Step),
			"label":    a.Label(c.Before) != b.Label(m) && (!renamed || a.Note(c.Before).Label != b.Note(m).Label),
			"children": !same(a.Children(c.Before), b.Children(m)), "values": !a.Note(c.Before).Values.Equal(b.Note(m).Values),
		} {
			if differs {
				c.Fields = append(c.Fields, field)
			}
		}
		if slices.Sort(c.Fields); len(c.Fields) > 0 {
			changes = append(changes, c)
		}
	}
	for m := range b.Len() {
		if !paired[m] {
			changes = append(changes, Change{Before: -1, After: m})
		}
	}
	return changes, !same(a.Inputs(), b.Inputs()) || !same(a.Outputs(), b.Outputs())
}

func pairNodes(a, b *graph.Graph) []graph.Node {
	byName, image := make(map[string]graph.Node, b.Len()), make([]graph.Node, a.Len())
	for m := range b.Len() {
		byName[b.Note(m).Name] = m
	}
	for n := range a.Len() {
		m, found := byName[a.Note(n).Name]
		if image[n] = m; !found {
			image[n] = -1
		}
		delete(byName, a.Note(n).Name)
	}
	shape := func(symbol graph.Symbol, children []graph.Node) string {
		return fmt.Sprint(symbol.Kind, symbol.N, children, symbol.Name)
	}
	unpaired := map[string][]graph.Node{}
	for m := range b.Len() {
		if _, free := byName[b.Note(m).Name]; free {
			key := shape(b.Symbol(m), b.Children(m))
			unpaired[key] = append(unpaired[key], m)
		}
	}
	for n := range a.Len() {
		if image[n] >= 0 {
			continue
		}
		var children []graph.Node
		for _, child := range a.Children(n) {
			children = append(children, image[child])
		}
		if key := shape(a.Symbol(n), children); len(unpaired[key]) > 0 {
			image[n], unpaired[key] = unpaired[key][0], unpaired[key][1:]
		}
	}
	return image
}
