package graph

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"espalier/internal/phrase"
)

// Index finds the nodes of one graph by what people call them. A key with a
// leading dot is a whole path and never a label.
type Index struct {
	graph       *Graph
	byName      map[string][]Node
	byLabel     map[string][]Node
	byLocalName map[string][]Node
}

// NewIndex indexes the nodes of g for which include is true, or all if it is nil.
func NewIndex(g *Graph, include func(Node) bool) *Index {
	ix := &Index{g, map[string][]Node{}, map[string][]Node{}, map[string][]Node{}}
	for n := range g.Len() {
		if include == nil || include(n) {
			name, label := g.notes[n].Name, foldSpace(g.Label(n))
			ix.byName[name] = append(ix.byName[name], n)
			ix.byLabel[label] = append(ix.byLabel[label], n)
			ix.byLocalName[localName(name)] = append(ix.byLocalName[localName(name)], n)
		}
	}
	return ix
}

// foldSpace lets a label with a line break or a no-break space be typed with plain spaces.
func foldSpace(label string) string {
	if !strings.ContainsFunc(label, unicode.IsSpace) {
		return label
	}
	return strings.Join(strings.Fields(label), " ")
}

func (ix *Index) labelled(key string) []Node { return ix.byLabel[foldSpace(key)] }

func localName(path string) string { return path[strings.LastIndexByte(path, '.')+1:] }

func (ix *Index) byPathEnd(key string) []Node {
	return slices.DeleteFunc(slices.Clone(ix.byLocalName[localName(key)]), func(n Node) bool {
		return !strings.HasSuffix(ix.graph.notes[n].Name, "."+key)
	})
}

func (ix *Index) byPath(key string) []Node {
	if found := ix.byName[key]; found != nil {
		return found
	}
	if path, rooted := strings.CutPrefix(key, "."); rooted {
		return ix.byName[path]
	}
	return ix.byPathEnd(key)
}

// One returns the single node whose path is or ends in key, or else whose label is key.
func (ix *Index) One(key string) (Node, error) {
	found := ix.byPath(key)
	if len(found) == 0 {
		found = ix.labelled(key)
	}
	switch len(found) {
	case 0:
		return 0, ix.unknown("node", key)
	case 1:
		return found[0], nil
	}
	return 0, ix.ambiguous(key, found)
}

// Steps returns every node labelled key, or else the one whose path is key, or
// else those whose paths end in key, provided that they have one label.
func (ix *Index) Steps(key string) ([]Node, error) {
	found := ix.labelled(key)
	if found == nil {
		found = ix.byPath(key)
	}
	if len(found) == 0 {
		return nil, ix.unknown("step", key)
	}
	if slices.ContainsFunc(found, func(n Node) bool { return ix.graph.Label(n) != ix.graph.Label(found[0]) }) {
		return nil, ix.ambiguous(key, found)
	}
	return slices.Clip(found), nil
}

// Twins returns a warning if key is a bare name that reaches only some of the
// steps with one label, as happens after a step is copied, and otherwise "".
func (ix *Index) Twins(key string) string {
	found := ix.byName[key]
	if ix.labelled(key) != nil || len(found) == 0 || strings.Contains(key, ".") {
		return ""
	}
	label := ix.graph.Label(found[0])
	if len(ix.labelled(label)) == len(found) {
		return ""
	}
	return fmt.Sprintf("%s names %d of the %d steps labelled %s; give the label to reach them all",
		phrase.Quote(key), len(found), len(ix.labelled(label)), phrase.Quote(label))
}

// Has reports whether key is a label, a path or the end of one.
func (ix *Index) Has(key string) bool { return ix.labelled(key) != nil || len(ix.byPath(key)) > 0 }

func (ix *Index) unknown(noun, key string) error {
	hint := phrase.DidYouMean(key, func(yield func(string) bool) {
		for _, keys := range []map[string][]Node{ix.byLabel, ix.byName, ix.byLocalName} {
			for candidate := range keys {
				if !yield(candidate) {
					return
				}
			}
		}
	})
	return Errorf(ErrInvalid, Place{}, "there is no %s %s%s", noun, phrase.Quote(key), hint)
}

func (ix *Index) ambiguous(key string, found []Node) error {
	names := make([]string, len(found))
	for i, n := range found {
		names[i] = ix.graph.notes[n].Name
	}
	return Errorf(ErrInvalid, Place{}, "%s could be any of %s; give the whole path", phrase.Quote(key), phrase.List(names))
}
