// Package sheet writes results as CSV that a spreadsheet can open safely.
package sheet

import (
	"encoding/csv"
	"fmt"
	"strings"

	"espalier/graph"
	"espalier/semantics"
)

// Rows is a table whose first row is its header. A cell is text, a [semantics.Value] or nil.
type Rows [][]any

// CSV returns the table. Text that could be taken for a formula gets an apostrophe before it.
func (rows Rows) CSV() string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	for _, row := range rows {
		record := make([]string, len(row))
		for i, cell := range row {
			if cell != nil {
				record[i] = fmt.Sprint(cell)
			}
			if _, number := cell.(semantics.Number); !number {
				record[i] = guard(record[i])
			}
		}
		_ = w.Write(record) // A strings.Builder takes anything.
	}
	w.Flush()
	return out.String()
}

func steps(g *graph.Graph, nodes []graph.Node) (cells []any) {
	for _, n := range nodes {
		cells = append(cells, g.Label(n))
	}
	return cells
}

// Attacks has a row for each attack, and a cell for each of its steps.
func Attacks(g *graph.Graph, attacks []semantics.Attack) Rows {
	rows := Rows{{"value", "size", "steps"}}
	for _, a := range attacks {
		rows = append(rows, append([]any{a.Value, semantics.Number(len(a.Steps))}, steps(g, a.Steps)...))
	}
	return rows.padded()
}

// Front has a row for each point of a Pareto front.
func Front(g *graph.Graph, metrics []*semantics.Metric, points []semantics.Tradeoff) Rows {
	rows := Rows{nil}
	for _, m := range metrics {
		rows[0] = append(rows[0], m.Name())
	}
	rows[0] = append(rows[0], "steps")
	for _, point := range points {
		var row []any
		for _, v := range point.Values {
			row = append(row, v)
		}
		rows = append(rows, append(row, steps(g, point.Steps)...))
	}
	return rows.padded()
}

// Importance has a row for each step.
func Importance(g *graph.Graph, ranked []semantics.Importance) Rows {
	rows := Rows{{"step", "path", "if-blocked", "if-certain", "birnbaum", "criticality", "fussell-vesely", "diagnosis", "raw", "rrw"}}
	for _, i := range ranked {
		rows = append(rows, []any{g.Label(i.Step), g.Note(i.Step).Name, i.IfBlocked, i.IfCertain, i.Birnbaum, i.Criticality, i.FussellVesely, i.Diagnosis, i.RAW, i.RRW})
	}
	return rows
}

// NodeValues has a row for each of the nodes.
func NodeValues(g *graph.Graph, nodes []graph.Node, values []semantics.Value) Rows {
	rows := Rows{{"label", "path", "value"}}
	for _, n := range nodes {
		rows = append(rows, []any{g.Label(n), g.Note(n).Name, values[n]})
	}
	return rows
}

// Curve has a row for each time.
func Curve(c *semantics.Curve) Rows {
	rows := Rows{{"hours", "value"}}
	for i, t := range c.Times {
		rows = append(rows, []any{semantics.Number(t), semantics.Number(c.Values[i])})
	}
	return rows
}

// Join stacks tables with one header, and puts each one's name in a first column.
func Join(names []string, tables []Rows) (all Rows) {
	for i, rows := range tables {
		if i == 0 {
			all = Rows{append([]any{"top"}, rows[0]...)}
		}
		for _, row := range rows[1:] {
			all = append(all, append([]any{names[i]}, row...))
		}
	}
	return all.padded()
}

func (rows Rows) padded() Rows {
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	for i, row := range rows {
		rows[i] = append(row, make([]any, width-len(row))...)
	}
	return rows
}
