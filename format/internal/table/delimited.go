// Package table reads steps' values from tables as spreadsheets save them.
package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"espalier/format/internal/source"
	"espalier/graph"
)

// Cell is the trimmed text of a cell.
type Cell struct {
	Text  string
	Place graph.Place
}

// Table holds the rows that are not empty.
type Table struct {
	Name      string
	Rows      [][]Cell
	separator rune
}

// ReadDelimited reads text whose cells are separated by commas, semicolons, tabs or bars.
func ReadDelimited(text source.Text) (*Table, error) {
	separators := []rune{',', ';', '\t', '|'}
	if first, rest, _ := strings.Cut(text.Content, "\n"); len(first) == len("sep=;") && strings.HasPrefix(first, "sep=") {
		separators, text.Content = []rune{rune(first[len("sep=")])}, "\n"+rest
	}
	var best *Table
	var bestErr error
	bestScore := -1
	for _, separator := range separators {
		t, err := split(text, separator)
		if score := t.fit(); score > bestScore {
			best, bestErr, bestScore = t, err, score
		}
	}
	return best, bestErr
}

// fit scores a way of splitting by whether it yields a header, and rows as wide as that.
func (t *Table) fit() int {
	header, stepColumn := t.findHeader()
	if header < 0 {
		return 0
	}
	score := 1
	for _, row := range t.Rows[header:] {
		if len(row) == len(t.Rows[header]) {
			score++
		}
	}
	if stepHeaderRank(t.Rows[header][stepColumn].Text) >= 0 {
		score += 1 << 30
	}
	return score
}

func split(text source.Text, separator rune) (*Table, error) {
	reader := csv.NewReader(strings.NewReader(text.Content))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	t := &Table{Name: text.Name, separator: separator}
	at := func(line, column int) graph.Place {
		return graph.Place{File: text.Name, Line: int32(line), Column: int32(column)}
	}
	for {
		record, err := reader.Read()
		if parse, ok := errors.AsType[*csv.ParseError](err); ok {
			if errors.Is(err, csv.ErrBareQuote) || errors.Is(err, csv.ErrQuote) {
				return t, source.Invalidf(at(parse.StartLine, 0), `a quote is out of place; put the cell between quotes, and double each " inside it`)
			}
			return t, source.Invalidf(at(parse.Line, parse.Column), "%v", parse.Err)
		}
		if errors.Is(err, io.EOF) {
			return t, nil
		}
		if err != nil {
			return t, source.Invalidf(at(1, 1), "%v", err)
		}
		row := make([]Cell, len(record))
		for i, field := range record {
			row[i] = Cell{trim(field), at(reader.FieldPos(i))}
		}
		if slices.ContainsFunc(row, func(c Cell) bool { return c.Text != "" }) {
			t.Rows = append(t.Rows, row)
		}
	}
}

func trim(text string) string {
	return source.Normalize(strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }))
}
