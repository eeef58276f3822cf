package jsongraph

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

const version = 1

// Read parses the JSON form. It walks tokens, because decoding into structs
// would lose places and let a repeated key win silently.
func Read(c *source.Context, text source.Text) (*graph.Graph, error) {
	r := reader{decoder: json.NewDecoder(strings.NewReader(text.Content)), content: text.Content, locator: source.NewLocator(text)}
	r.decoder.UseNumber()
	var nodes []Node
	var inputs, outputs []Name
	var size source.Size
	start := r.place()
	seen := r.fields([]string{"version", "nodes", "inputs", "outputs"}, func(key string) {
		switch key {
		case "version":
			if place, v := r.place(), r.integer(); v != version {
				r.failf(place, "this is version %d of the JSON form, and this release reads version %d", v, version)
			}
		case "nodes":
			r.list(func() {
				nodes = append(nodes, r.node())
				if err := c.Grow(r.place(), &size, source.Size{Nodes: 1}); r.err == nil {
					r.err = err
				}
			})
		case "inputs":
			inputs = r.names()
		case "outputs":
			outputs = r.names()
		}
	})
	if !seen["outputs"] {
		r.failf(start, `the graph has no "outputs"`)
	}
	place := r.place()
	if _, err := r.decoder.Token(); !errors.Is(err, io.EOF) {
		r.failf(place, "there is more text after the graph")
	}
	if r.err != nil {
		return nil, r.err
	}
	return Build(c, nodes, inputs, outputs)
}

type reader struct {
	decoder *json.Decoder
	content string
	locator *source.Locator
	err     error
}

func (r *reader) failf(place graph.Place, format string, args ...any) {
	if r.err == nil {
		r.err = source.Invalidf(place, format, args...)
	}
}

// place returns where the next token begins.
func (r *reader) place() graph.Place {
	rest := strings.TrimLeft(r.content[r.decoder.InputOffset():], " \t\n,:")
	return r.locator.PlaceAt(len(r.content) - len(rest))
}

func (r *reader) token() (json.Token, graph.Place) {
	place := r.place()
	if r.err != nil {
		return nil, place
	}
	token, err := r.decoder.Token()
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		r.failf(place, "this is not valid JSON: %v", err)
	}
	return token, place
}

func (r *reader) container(open json.Delim, wanted string, item func()) {
	if token, place := r.token(); token != open {
		r.failf(place, "expected %s", wanted)
	}
	for r.err == nil && r.decoder.More() {
		item()
	}
	r.token()
}

func (r *reader) list(item func()) { r.container('[', "a list", item) }

func (r *reader) object(member func(key Name)) {
	r.container('{', "an object", func() { member(r.text()) })
}

func (r *reader) fields(known []string, field func(key string)) map[string]bool {
	seen := map[string]bool{}
	r.object(func(name Name) {
		key := strings.ToLower(name.Text)
		if !slices.Contains(known, key) {
			r.failf(name.Place, "there is no field %s here, only %s", phrase.Quote(name.Text), phrase.List(known))
		} else if seen[key] {
			r.failf(name.Place, "the field %s appears twice", phrase.Quote(name.Text))
		}
		seen[key] = true
		field(key)
	})
	return seen
}

func (r *reader) text() Name {
	token, place := r.token()
	text, isText := token.(string)
	if !isText {
		r.failf(place, "expected a string")
	}
	return Name{text, place}
}

func (r *reader) names() []Name {
	var names []Name
	r.list(func() { names = append(names, r.text()) })
	return names
}

func (r *reader) integer() int {
	token, place := r.token()
	count, err := strconv.ParseInt(strings.TrimSuffix(fmt.Sprint(token), ".0"), 10, 32)
	if err != nil {
		r.failf(place, "expected a whole number")
	}
	return int(count)
}

func (r *reader) node() Node {
	node := Node{Place: r.place()}
	r.fields([]string{"name", "kind", "label", "gate", "threshold", "children", "values"}, func(key string) {
		switch key {
		case "name":
			node.Name = r.text().Text
		case "kind":
			node.Kind = r.text().Text
		case "label":
			node.Label = r.text().Text
		case "gate":
			node.Gate = r.text().Text
		case "threshold":
			node.Threshold = r.integer()
		case "children":
			node.Children = r.names()
		case "values":
			r.object(func(attribute Name) {
				token, place := r.token()
				if token == nil {
					token = "null"
				}
				number, err := source.ParseNumber(place, fmt.Sprint(token))
				if r.err == nil {
					r.err = err
				}
				node.Values = append(node.Values, Value{attribute.Text, number, place})
			})
		}
	})
	return node
}
