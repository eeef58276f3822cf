// Package columns takes a graph apart into the flat lists that databases hold, and puts it together again.
package columns

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"espalier/graph"
	"espalier/store"
)

// Structure is the term graph alone, which versions share by its hash.
type Structure struct {
	Nodes   []Node       `json:"nodes"`
	Inputs  []graph.Node `json:"inputs"`
	Outputs []graph.Node `json:"outputs"`
}

// Node is a symbol with its children.
type Node struct {
	Kind     graph.Kind   `json:"kind"`
	Name     string       `json:"name,omitempty"`
	N        int          `json:"n,omitempty"`
	Children []graph.Node `json:"children,omitempty"`
}

// Notes is what one version says of each node.
type Notes struct {
	Names, Labels []string
	Values        []Values
}

// Values holds one attribute, for the nodes that have it.
type Values struct {
	Attribute string
	Nodes     []graph.Node
	Numbers   []float64
}

// Prepared is a commit with its version worked out, but for the number, and its graph in parts.
type Prepared struct {
	store.Commit
	Structure Structure
	Notes     Notes
}

// Prepare does what it can for commits before a transaction begins.
func Prepare(commits []store.Commit) []Prepared {
	prepared := make([]Prepared, len(commits))
	for i, c := range commits {
		prepared[i] = prepare(c)
	}
	return prepared
}

// Next returns the version that a commit makes, given its component as it is and the head of its branch.
func (p Prepared) Next(component store.Component, head store.Pointer) (store.Version, error) {
	v, first := p.Version, component.VersionCount == 0
	v.Number = component.VersionCount + 1
	if head.Number != p.Head || head.Tag || first != (p.Head == 0) || first && p.Branch != store.Main ||
		!first && component.Kind != p.Kind || component.Archived || p.Number != 0 && p.Number != v.Number {
		return v, store.ErrConflict
	}
	return v, nil
}

// EventOf returns the commit's event, about the version that it made.
func (p Prepared) EventOf(v store.Version) store.Event {
	event := p.Event
	event.Subject = v.String()
	return event
}

func prepare(c store.Commit) Prepared {
	g := c.Graph.Canonical()
	structure := Structure{Nodes: make([]Node, g.Len()), Inputs: g.Inputs(), Outputs: g.Outputs()}
	notes := Notes{Names: make([]string, g.Len()), Labels: make([]string, g.Len())}
	byAttribute := map[string]*Values{}
	for n := range g.Len() {
		symbol, note := g.Symbol(n), g.Note(n)
		structure.Nodes[n] = Node{symbol.Kind, symbol.Name, symbol.N, g.Children(n)}
		notes.Names[n], notes.Labels[n] = note.Name, note.Label
		for attribute, number := range note.Values.All() {
			v := byAttribute[attribute]
			if v == nil {
				v = &Values{Attribute: attribute}
				byAttribute[attribute] = v
			}
			v.Nodes, v.Numbers = append(v.Nodes, n), append(v.Numbers, number)
		}
	}
	for _, attribute := range slices.Sorted(maps.Keys(byAttribute)) {
		notes.Values = append(notes.Values, *byAttribute[attribute])
	}
	c.Hash, c.Created = g.Hash(), Time(c.Created)
	c.InputCount, c.OutputCount, c.NodeCount = len(g.Inputs()), len(g.Outputs()), int(g.Len())
	return Prepared{c, structure, notes}
}

// Union returns the sorted names that are in either list.
func Union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// Time returns t as every store keeps it.
func Time(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }

// Join rebuilds a graph, and checks it against its hash: a graph that was edited in the database must not give numbers.
func Join(hash string, structure Structure, notes Notes) (*graph.Graph, error) {
	damaged := func(why any) error { return fmt.Errorf("the stored graph %s is damaged: %v", hash, why) }
	count := len(structure.Nodes)
	if len(notes.Names) != count || len(notes.Labels) != count {
		return nil, damaged("its names do not match its nodes")
	}
	values := make([]graph.Values, count)
	for _, v := range notes.Values {
		for i, n := range v.Nodes {
			if n < 0 || int(n) >= count || len(v.Nodes) != len(v.Numbers) {
				return nil, damaged("its values do not match its nodes")
			}
			values[n] = values[n].With(v.Attribute, v.Numbers[i])
		}
	}
	var b graph.Builder
	b.Grow(count, count)
	for n, node := range structure.Nodes {
		note := graph.Note{Name: notes.Names[n], Label: notes.Labels[n], Values: values[n]}
		b.Add(graph.Symbol{Kind: node.Kind, Name: node.Name, N: node.N}, note, node.Children...)
	}
	g, err := b.Build(structure.Outputs...)
	if err != nil {
		return nil, damaged(err)
	}
	if g.Hash() != hash || !slices.Equal(g.Inputs(), structure.Inputs) {
		return nil, damaged("it does not have that hash")
	}
	return g, nil
}

// Origins returns a version's origin as a list of none or one.
func Origins(v store.Version) []store.Ref {
	if v.Origin.Number == 0 {
		return nil
	}
	return []store.Ref{v.Origin}
}
