package lex

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// Name reads a name, bare or between backticks.
func (s *Scanner) Name(wanted string) Token {
	switch t := s.Token; {
	case t.Kind == Word && !IsName(t.Text):
		s.Failf(t.Place, "expected %s, found %s; a name begins with a letter, or goes between backticks", wanted, t)
	case t.Kind != Word && t.Kind != QuotedName || t.Text == "":
		s.Unexpected(wanted)
	}
	return s.Next()
}

// Count reads a whole number from a part of a token.
func (s *Scanner) Count(place graph.Place, text, what string) int {
	count, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		s.Failf(place, "%s must be a whole number, not %s", what, phrase.Quote(text))
	}
	return int(count)
}

// Value reads attribute=number and adds it to a step's values.
func (s *Scanner) Value(values graph.Values, step string) graph.Values {
	attribute := s.Name("a value such as cost=30")
	if !s.Accept('=') {
		s.Unexpected(`"=" and a number after ` + phrase.Quote(attribute.Text))
	}
	number := s.Expect(Word, "a number")
	if s.Err != nil {
		return values
	}
	value, err := source.ParseNumber(number.Place, number.Text)
	if !s.Fail(err) {
		values, err = source.AddValue(values, number.Place, step, attribute.Text, value)
		s.Fail(err)
	}
	return values
}

// Component returns the model that a ref, or a path between quotes, stands for.
func (s *Scanner) Component(c *source.Context, t Token) *graph.Graph {
	load := c.Stored
	if t.Kind == String {
		load = c.Included
	}
	if s.Err == nil {
		g, err := load(t.Text, t.Place)
		if !s.Fail(err) {
			return g
		}
	}
	return graph.Identity(0)
}

// RefOf returns a token's text if it is a ref, and nothing for a file's path.
func RefOf(t Token) string {
	if t.Kind == String {
		return ""
	}
	return t.Text
}

// Paths names instances, numbering those that would share a name.
type Paths map[string]int

// Next returns name, then name_2, name_3 and so on.
func (p Paths) Next(name string) string {
	for path := name; ; path = name + "_" + strconv.Itoa(p[name]) {
		if p[path] == 0 {
			p[path] = 1
			return path
		}
		p[name]++
	}
}

// Gates are the kinds that are written by their names.
var Gates = []graph.Kind{graph.And, graph.Or, graph.AtLeast, graph.Not, graph.Xor, graph.Sand, graph.Counter, graph.True, graph.False}

// GateKind returns the built-in gate that a word names, in any case.
func GateKind(word string) (graph.Kind, bool) {
	kind := graph.Kind(strings.ToLower(word))
	return kind, slices.Contains(Gates, kind)
}

// WriteName returns a name as it must be written.
func WriteName(name string) string {
	_, reserved := GateKind(name)
	switch strings.ToLower(name) {
	case "step", "input", "output", "use", "gate", "set", "_":
		reserved = true
	}
	if IsName(name) && !reserved {
		return name
	}
	return quote(name, '`')
}

// WriteString returns text between double quotes.
func WriteString(text string) string { return quote(text, '"') }

// WriteValue returns attribute=number.
func WriteValue(attribute string, value float64) string {
	if attribute == semantics.Boolean.Attribute() && (value == 0 || value == 1) {
		return attribute + "=" + strconv.FormatBool(value == 1)
	}
	return WriteName(attribute) + "=" + source.WriteNumber(value)
}

func quote(text string, mark rune) string {
	var b strings.Builder
	b.WriteRune(mark)
	for _, r := range text {
		switch {
		case r == mark || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r == '\n':
			b.WriteString(`\n`)
		case r <= 0xffff && !unicode.IsGraphic(r):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	b.WriteRune(mark)
	return b.String()
}
