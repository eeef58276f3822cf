package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/internal/sheet"
	"espalier/semantics"
)

// stepHeaderRank says how surely a header marks the column of steps: 0 is surest, and -1 is not at all.
func stepHeaderRank(header string) int {
	words := strings.NewReplacer("-", " ", "_", " ").Replace(strings.ToLower(header))
	return slices.Index([]string{"step", "steps", "basic event", "event", "path", "name", "label", "node", "id"}, words)
}

// findHeader returns the row before the numbers begin that names a column of steps,
// or else the last row of text alone before them. Rows above it are titles.
func (t *Table) findHeader() (header, stepColumn int) {
	header = -1
	sure := false
	for i, row := range t.Rows {
		var filled []int
		named := -1
		for j, cell := range row {
			if rank := stepHeaderRank(cell.Text); rank >= 0 && (named < 0 || rank < stepHeaderRank(row[named].Text)) {
				named = j
			}
			if cell.Text != "" {
				filled = append(filled, j)
			}
		}
		numeric := slices.ContainsFunc(row, func(c Cell) bool { return isNumber(c.Text) })
		switch {
		case len(filled) < 2:
		case named >= 0 && (!sure || !numeric && slices.ContainsFunc(row, namesAnAttribute)):
			// A title such as "Name, Office" passes for a header until the real one comes.
			header, stepColumn, sure = i, named, true
		case numeric && header >= 0:
			return header, stepColumn
		case !numeric && !sure:
			header, stepColumn = i, filled[0]
		}
	}
	return header, stepColumn
}

func namesAnAttribute(cell Cell) bool {
	attribute := newColumn(0, cell.Text).attribute
	return slices.Contains(builtInAttributes(), attribute) || failure.IsAttribute(attribute)
}

type column struct {
	index     int
	attribute string
	unit      string
	percent   bool
	currency  string
}

func builtInAttributes() []string {
	var attributes []string
	for _, m := range semantics.Metrics() {
		if m.Attribute() != "" {
			attributes = append(attributes, m.Attribute())
		}
	}
	return attributes
}

func newColumn(index int, header string) column {
	name, unit := header, ""
	if open := strings.IndexAny(header, "(["); open > 0 && strings.ContainsAny(header[len(header)-1:], ")]") {
		name, unit = header[:open], header[open:]
	}
	name, marked := strings.CutSuffix(strings.TrimSpace(name), "%")
	return column{index: index, attribute: source.Attribute(strings.TrimSpace(name)), unit: strings.Trim(unit, "()[] "), percent: marked || strings.Contains(unit, "%")}
}

// scalesTheNumbers reports whether the unit may mean that the cells are not the values: a multiple, or a rate or a time that is not in hours.
func (col column) scalesTheNumbers() bool {
	unit := strings.ToLower(col.unit)
	switch {
	case unit == "" || col.percent:
		return false
	case failure.IsAttribute(col.attribute):
		return !slices.Contains([]string{"h", "hr", "hour", "hours", "/h", "1/h", "/hr", "1/hr", "/hour", "per hour", "h-1"}, unit)
	case col.attribute == semantics.Probability.Attribute():
		return !slices.Contains([]string{"-", "0-1", "0..1", "0–1"}, unit)
	}
	return multiple().MatchString(unit)
}

var multiple = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`000|\de\d|10\^|thousand|million|\b(?:k|m|mio|mn|bn)\W*(?:\p{Sc}|eur|usd|gbp)|(?:\p{Sc}|eur|usd|gbp)\s*(?:k|m|mn|bn)$|^k$`)
})

func columnsOf(c *source.Context, header []Cell, stepColumn int, rows [][]Cell) ([]column, error) {
	var columns []column
	for index, cell := range header {
		if index == stepColumn || cell.Text == "" {
			continue
		}
		col := newColumn(index, cell.Text)
		builtIn := slices.Contains(builtInAttributes(), col.attribute)
		numeric := slices.ContainsFunc(rows, func(row []Cell) bool { return index < len(row) && isNumber(row[index].Text) })
		switch hint := phrase.DidYouMean(col.attribute, slices.Values(builtInAttributes())); {
		case !builtIn && !numeric || col.attribute == "":
			c.Warnf(cell.Place, "the column %s holds no numbers, and is left out", phrase.Quote(cell.Text))
			continue
		case slices.ContainsFunc(columns, func(other column) bool { return other.attribute == col.attribute }):
			return nil, source.Invalidf(cell.Place, "there are two columns for %s", col.attribute)
		case !builtIn && hint != "":
			c.Warnf(cell.Place, "no built-in metric reads the column %s%s", phrase.Quote(cell.Text), hint)
		}
		if col.scalesTheNumbers() {
			c.Warnf(cell.Place, "the unit %s is not converted: the numbers of %s are used as they stand", phrase.Quote(col.unit), col.attribute)
		}
		columns = append(columns, col)
	}
	return columns, nil
}

type assignment struct {
	step      graph.Node
	attribute string
}

type applier struct {
	table    *Table
	graph    *graph.Graph
	seen     convention
	values   map[graph.Node]graph.Values
	assigned map[assignment]Cell
}

// Apply returns g with the table's values on its steps. An empty cell changes nothing.
func (t *Table) Apply(c *source.Context, g *graph.Graph) (*graph.Graph, error) {
	at, stepColumn := t.findHeader()
	if at < 0 {
		return nil, source.Invalidf(graph.Place{File: t.Name, Line: 1}, "there is no header row, such as: step,cost")
	}
	header, rows := t.Rows[at], t.Rows[at+1:]
	columns, err := columnsOf(c, header, stepColumn, rows)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		c.Warnf(header[0].Place, "the table has a header and no rows")
	}
	a := applier{table: t, graph: g, values: map[graph.Node]graph.Values{}, assigned: map[assignment]Cell{}}
	for _, row := range rows {
		for index, cell := range row {
			if cell.Text != "" && index != stepColumn && (index >= len(header) || header[index].Text == "") {
				return nil, source.Invalidf(cell.Place, "%s is in a column without a header; if it is part of the cell before it, put that cell between quotes", phrase.Quote(cell.Text))
			}
			if slices.ContainsFunc(columns, func(col column) bool { return col.index == index }) {
				a.seen.observe(cell.Text)
			}
		}
	}
	index := lookup.NewStepIndex(g)
	const mostWarnings = 20
	unmatched := 0
	for _, row := range rows {
		if stepColumn >= len(row) || row[stepColumn].Text == "" {
			c.Warnf(row[0].Place, "the row names no step, and is left out")
			continue
		}
		key := row[stepColumn]
		if !index.Has(key.Text) {
			key.Text = sheet.Unguard(key.Text)
		}
		if !index.Has(key.Text) {
			if unmatched++; unmatched <= mostWarnings {
				_, err := index.Steps(key.Text)
				c.Warnf(key.Place, "%v", err)
			}
			continue
		}
		steps, err := index.Steps(key.Text)
		if err != nil {
			return nil, source.Placed(key.Place, err)
		}
		if twins := index.Twins(key.Text); twins != "" {
			c.Warnf(key.Place, "%s", twins)
		}
		if err := a.applyRow(key, steps, row, columns); err != nil {
			return nil, err
		}
	}
	if unmatched > mostWarnings {
		c.Warnf(graph.Place{File: t.Name}, "%d more rows match no step", unmatched-mostWarnings)
	}
	return g.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		if values, changed := a.values[n]; changed {
			note.Values = values
		}
		return note
	}), nil
}

func (a *applier) applyRow(key Cell, steps []graph.Node, row []Cell, columns []column) error {
	for i := range columns {
		col := &columns[i]
		if col.index >= len(row) || row[col.index].Text == "" {
			continue
		}
		cell := row[col.index]
		value, err := a.read(col, cell)
		if err != nil {
			return err
		}
		if err := semantics.CheckValue(cell.Place, key.Text, col.attribute, value); err != nil {
			return err
		}
		for _, n := range steps {
			values, changed := a.values[n]
			if !changed {
				values = a.graph.Note(n).Values
			}
			earlier, repeated := a.assigned[assignment{n, col.attribute}]
			if old, _ := values.Get(col.attribute); repeated && old != value {
				return source.Invalidf(cell.Place, "%s has the %s %s here, and %s on line %d",
					phrase.Quote(key.Text), col.attribute, cell.Text, earlier.Text, earlier.Place.Line)
			}
			a.values[n], a.assigned[assignment{n, col.attribute}] = values.With(col.attribute, value), cell
		}
	}
	return nil
}

func (a *applier) read(col *column, cell Cell) (float64, error) {
	if currency := newNumeral(cell.Text).currency; currency != "" {
		if col.currency != "" && col.currency != currency {
			return 0, source.Invalidf(cell.Place, "the column of %s mixes %s and %s", col.attribute, col.currency, currency)
		}
		col.currency = currency
	}
	if col.percent && !strings.HasSuffix(cell.Text, "%") {
		cell.Text += "%"
	}
	return a.table.number(cell, a.seen)
}
