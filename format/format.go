// Package format reads and writes models. Faults come back as [graph.Error]
// with their places, and whatever is left out or assumed comes back as a warning.
package format

import (
	"slices"
	"strings"

	"espalier/format/internal/expression"
	"espalier/format/internal/lex"
	"espalier/format/internal/openpsa"
	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Format names a way of writing a model.
type Format string

// The formats.
const (
	ESP        Format = "esp"
	Expression Format = "expression"
	JSON       Format = "json"
	OpenPSA    Format = "open-psa"
)

// Readable returns the formats that [Read] takes.
func Readable() []Format { return []Format{ESP, Expression, JSON, OpenPSA} }

// Writable returns the formats that [Write] gives.
func Writable() []Format { return []Format{ESP, Expression, JSON} }

func errUnknown(f Format, verb string, known []Format) error {
	names := make([]string, len(known))
	for i, k := range known {
		names[i] = string(k)
	}
	return source.Invalidf(graph.Place{}, "the format %s cannot be %s; choose one of %s", phrase.Quote(string(f)), verb, strings.Join(names, ", "))
}

func detect(text source.Text) (Format, error) {
	content := strings.TrimSpace(text.Content)
	switch {
	case content == "":
		return "", source.Invalidf(text.PlaceAt(0), "the text is empty")
	case content[0] == '{':
		return JSON, nil
	case content[0] == '<':
		root := xmltree.RootName(content)
		if root == "" || openpsa.IsRoot(root) {
			return OpenPSA, nil
		}
		return "", source.Invalidf(text.PlaceAt(0), "XML that begins with <%s> is not in a known format", root)
	case startsAnExpression(text):
		return Expression, nil
	}
	return ESP, nil
}

func startsAnExpression(text source.Text) bool {
	s := lex.NewScanner(text, false)
	first, next := s.Next(), s.Token.Kind
	word, _, hasArity := strings.Cut(strings.ToLower(first.Text), "/")
	switch {
	case next == ';' || next == '*' || first.Kind == '(':
		return true
	case first.Kind == lex.String:
		return next == lex.End
	case first.Kind != lex.Word:
		return false
	case hasArity:
		return true
	case next == '(':
		return word == "step" || word == "gate" || word == string(graph.AtLeast)
	}
	return next == lex.End && slices.Contains(expression.Atoms(), word)
}
