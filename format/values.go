package format

import (
	"cmp"

	"espalier/format/internal/source"
	"espalier/format/internal/table"
	"espalier/graph"
)

// DecodeTable returns a table of values as text: CSV or TSV as it is, and an xlsx workbook as CSV.
func DecodeTable(file File, limits Limits) (string, []graph.Warning, error) {
	r := newReader(Options{Limits: limits})
	text, err := r.decodeTable(file)
	return text.Content, r.Warnings, err
}

func (r *reader) decodeTable(file File) (_ source.Text, err error) {
	if most := cmp.Or(r.opts.Limits.Bytes, DefaultBytes); table.IsWorkbook(file.Data) && int64(len(file.Data)) <= most {
		text, err := table.FromWorkbook(&r.Context, file.Name, file.Data, most)
		if err != nil {
			return source.Text{}, err
		}
		file.Data = []byte(text)
	}
	texts, err := r.decode([]File{file})
	if err != nil {
		return source.Text{}, err
	}
	return texts[0], nil
}

// ApplyValues returns g with the values of a CSV, TSV or xlsx table on its steps. The table has
// a column of steps, named as [graph.Index.Steps] finds them, and a column for each attribute.
func ApplyValues(g *graph.Graph, values File, limits Limits) (*graph.Graph, []graph.Warning, error) {
	r := newReader(Options{Limits: limits})
	text, err := r.decodeTable(values)
	if err != nil {
		return nil, nil, err
	}
	t, err := table.ReadDelimited(text)
	if err != nil {
		return nil, nil, err
	}
	g, err = t.Apply(&r.Context, g)
	return g, r.Warnings, err
}
