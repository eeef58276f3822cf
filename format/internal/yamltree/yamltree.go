// Package yamltree walks YAML, with a place for every fault.
package yamltree

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Node is a value in a document. After the document's first fault, its nodes read as empty.
type Node struct {
	node     *yaml.Node
	document *document
}

type document struct {
	name string
	err  error
	// visits is what is left of an allowance that keeps aliases from multiplying the work.
	visits int
}

// Read returns the root of a text that holds one document.
func Read(text source.Text) (Node, error) {
	var root, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text.Content))
	if err := decoder.Decode(&root); err != nil || len(root.Content) == 0 {
		return Node{}, syntaxError(text, err)
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) {
		if err != nil {
			return Node{}, syntaxError(text, err)
		}
		return Node{}, source.Invalidf(graph.Place{File: text.Name, Line: int32(second.Line)}, "there is a second YAML document")
	}
	return Node{root.Content[0], &document{name: text.Name, visits: 1000 + 4*len(text.Content)}}, nil
}

func syntaxError(text source.Text, err error) error {
	place, cause := graph.Place{File: text.Name, Line: 1}, "it is empty"
	if err != nil && !errors.Is(err, io.EOF) {
		cause = strings.TrimPrefix(err.Error(), "yaml: ")
	}
	if number, rest, found := strings.Cut(strings.TrimPrefix(cause, "line "), ": "); found {
		if line, err := strconv.ParseInt(number, 10, 32); err == nil {
			place.Line, cause = int32(line), rest
		}
	}
	return source.Invalidf(place, "this is not valid YAML: %s", cause)
}

// Err returns the document's first fault.
func (n Node) Err() error { return n.document.err }

// Place returns where the node begins.
func (n Node) Place() graph.Place {
	return graph.Place{File: n.document.name, Line: int32(n.node.Line), Column: int32(n.node.Column)}
}

// Fail records a fault at the node, unless it is nil or there has been one.
func (n Node) Fail(err error) {
	if err != nil && n.document.err == nil {
		n.document.err = source.Placed(n.Place(), err)
	}
}

// Failf records a fault in the text.
func (n Node) Failf(format string, args ...any) { n.Fail(source.Invalidf(n.Place(), format, args...)) }

func (n Node) content(kind yaml.Kind, wanted string) []Node {
	if n.node.Kind != kind && !n.IsNull() {
		n.Failf("expected %s", wanted)
	}
	if n.document.visits -= len(n.node.Content); n.document.visits < 0 {
		n.Fail(graph.Errorf(graph.ErrLimit, n.Place(), "aliases make the document too large"))
	}
	if n.Err() != nil {
		return nil
	}
	children := make([]Node, len(n.node.Content))
	for i, child := range n.node.Content {
		if child.Kind == yaml.AliasNode {
			child = child.Alias
		}
		children[i] = Node{child, n.document}
	}
	return children
}

// IsNull reports whether the node was left empty.
func (n Node) IsNull() bool { return n.node.Tag == "!!null" }

// IsText reports whether the node is neither a list nor a mapping.
func (n Node) IsText() bool { return n.node.Kind == yaml.ScalarNode }

// Text returns a scalar as it was typed.
func (n Node) Text() string {
	if n.content(yaml.ScalarNode, "text or a number"); n.IsNull() {
		return ""
	}
	return source.Normalize(n.node.Value)
}

// Number reads a scalar as .esp does.
func (n Node) Number() float64 {
	value, err := source.ParseNumber(n.Place(), strings.Replace(n.Text(), ".inf", "inf", 1))
	n.Fail(err)
	return value
}

// Items returns the items of a list.
func (n Node) Items() []Node { return n.content(yaml.SequenceNode, "a list") }

// Entry is a key of a mapping, with its value.
type Entry struct{ Key, Value Node }

// Entries returns a mapping's entries in order. A repeated key is a fault.
func (n Node) Entries() []Entry {
	var entries []Entry
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.content(yaml.MappingNode, "keys and values"), 2) {
		if seen[pair[0].Text()] {
			pair[0].Failf("the key %s appears twice", phrase.Quote(pair[0].Text()))
		}
		seen[pair[0].Text()], entries = true, append(entries, Entry{pair[0], pair[1]})
	}
	return entries
}

// Fields returns a mapping whose keys, in any case, must be among those known.
func (n Node) Fields(known ...string) map[string]Node {
	fields := map[string]Node{}
	for _, entry := range n.Entries() {
		key := strings.ToLower(entry.Key.Text())
		if _, repeated := fields[key]; repeated || !slices.Contains(known, key) {
			entry.Key.Failf("there is no field %s here, only one each of %s", phrase.Quote(entry.Key.Text()), phrase.List(known))
		}
		fields[key] = entry.Value
	}
	return fields
}
