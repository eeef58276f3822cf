package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"espalier/graph"
	"espalier/semantics"
)

func warn(warnings []graph.Warning) {
	for _, w := range warnings {
		w.Message = "warning: " + w.Message
		fmt.Fprintln(os.Stderr, printable(w.String()))
	}
}

// printable keeps users' text from steering the terminal or breaking a table.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func printText(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}

func printJSON(value any) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// table aligns rows in columns.
func table(rows [][]string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		// Writing to a strings.Builder cannot fail.
		_, _ = fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	_ = w.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

// display shows a fraction to 12 digits, short of where rounding errors lie. JSON has all the digits.
func display(v semantics.Value) string {
	if v == nil {
		return ""
	}
	if n, isNumber := v.(semantics.Number); isNumber && n < 1e11 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(n), 'g', 12, 64), 64)
		v = semantics.Number(rounded)
	}
	return v.String()
}

func labels(g *graph.Graph, nodes []graph.Node) []string {
	texts := make([]string, len(nodes))
	for i, n := range nodes {
		texts[i] = g.Label(n)
	}
	return texts
}

func nameOrNothing(g *graph.Graph, n graph.Node) string {
	if n < 0 {
		return ""
	}
	return g.Note(n).Name
}

func displayAll(values []semantics.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = display(v)
	}
	return strings.Join(texts, ", ")
}
