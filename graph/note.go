package graph

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Note is what travels with a node without being part of the term graph:
// [Isomorphic] and [Graph.Hash] ignore it.
type Note struct {
	// Name is the node's path: the names of the instances that hold it and
	// then its own, joined by dots, as in "front.lock.F".
	Name string
	// Label describes a gate or an input. A step's label is in its symbol.
	Label  string
	Values Values
	Place  Place
}

// Values is an immutable set of numbers by attribute. Its zero value is empty.
type Values struct{ entries []entry }

type entry struct {
	attribute string
	value     float64
}

func (v Values) find(attribute string) (int, bool) {
	return slices.BinarySearchFunc(v.entries, attribute, func(e entry, a string) int {
		return strings.Compare(e.attribute, a)
	})
}

// Get returns the value of an attribute and whether there is one.
func (v Values) Get(attribute string) (float64, bool) {
	if i, found := v.find(attribute); found {
		return v.entries[i].value, true
	}
	return 0, false
}

// With returns v with one attribute set.
func (v Values) With(attribute string, value float64) Values {
	i, found := v.find(attribute)
	rest := v.entries[i:]
	if found {
		rest = rest[1:]
	}
	return Values{slices.Concat(v.entries[:i], []entry{{attribute, value}}, rest)}
}

// Len returns the number of attributes.
func (v Values) Len() int { return len(v.entries) }

// All yields the values in the order of their attributes.
func (v Values) All() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for _, e := range v.entries {
			if !yield(e.attribute, e.value) {
				return
			}
		}
	}
}

// Equal reports whether both hold the same values.
func (v Values) Equal(other Values) bool { return slices.Equal(v.entries, other.entries) }

// Named returns g with a name of its own on every node. The first node to bear
// a name keeps it, later ones get a number, and a nameless node is called after
// its symbol. The nodes keep their numbers.
func (g *Graph) Named() *Graph {
	owner := make(map[string]Node, g.Len())
	for n := g.Len() - 1; n >= 0; n-- {
		owner[g.notes[n].Name] = n
	}
	delete(owner, "")
	if len(owner) == int(g.Len()) {
		return g
	}
	lastSuffix := map[string]int{}
	return g.WithNotes(func(n Node, note Note) Note {
		if note.Name != "" && owner[note.Name] == n {
			return note
		}
		base := note.Name
		if base == "" {
			base = g.symbols[n].Name
		}
		if base == "" {
			base = string(g.symbols[n].Kind)
			note.Name = base + "_1"
		} else {
			note.Name = base
		}
		for {
			if _, taken := owner[note.Name]; !taken {
				owner[note.Name] = n
				return note
			}
			lastSuffix[base] = max(lastSuffix[base], 1) + 1
			note.Name = base + "_" + strconv.Itoa(lastSuffix[base])
		}
	})
}
