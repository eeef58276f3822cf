// Package format reads and writes models. Faults come back as [graph.Error]
// with their places, and whatever is left out or assumed comes back as a warning.
package format

import (
	"strings"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Format names a way of writing a model.
type Format string

// The formats.
const (
	ESP          Format = "esp"
	Expression   Format = "expression"
	JSON         Format = "json"
	OpenPSA      Format = "open-psa"
	ADTool       Format = "adtool"
	Galileo      Format = "galileo"
	Deciduous    Format = "deciduous"
	TypedOutline Format = "outline"
	DOT          Format = "dot"
	Mermaid      Format = "mermaid"
)

// Readable returns the formats that [Read] takes.
func Readable() []Format {
	return []Format{ESP, Expression, JSON, OpenPSA, ADTool, Galileo, Deciduous, TypedOutline}
}

// Writable returns the formats that [Write] gives.
func Writable() []Format {
	return []Format{ESP, Expression, JSON, OpenPSA, ADTool, Galileo, DOT, Mermaid}
}

func errUnknown(f Format, verb string, known []Format) error {
	names := make([]string, len(known))
	for i, k := range known {
		names[i] = string(k)
	}
	return source.Invalidf(graph.Place{}, "the format %s cannot be %s; choose one of %s", phrase.Quote(string(f)), verb, strings.Join(names, ", "))
}
