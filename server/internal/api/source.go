package api

import (
	"cmp"
	"context"
	"encoding/base64"

	"espalier/format"
	"espalier/graph"
	"espalier/library"
)

func (f *FileInput) file() (format.File, error) {
	file := format.File{Name: given(f.Name), Data: []byte(given(f.Text))}
	if (f.Text == nil) == (f.Base64 == nil) {
		return file, invalidf("a file has exactly one of text and base64")
	}
	if f.Base64 != nil {
		var err error
		if file.Data, err = base64.StdEncoding.DecodeString(*f.Base64); err != nil {
			return file, invalidf("a file is not in base64: %v", err)
		}
	}
	return file, nil
}

func (s *SourceInput) files() (files []format.File, _ error) {
	if s.Text != nil {
		return []format.File{{Data: []byte(*s.Text)}}, nil
	}
	for _, f := range s.Files {
		file, err := f.file()
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

func (s *SourceInput) draft(ctx context.Context) (*library.Draft, error) {
	ways := 0
	for _, used := range []bool{s.Text != nil, s.Files != nil, s.Expression != nil, s.Graph != nil} {
		if used {
			ways++
		}
	}
	reading := library.Reading{Format: fromEnum[format.Format](given(s.Format)), Time: s.Time, SeparateLeaves: given(s.SeparateLeaves)}
	switch {
	case ways != 1:
		return nil, invalidf("a source is exactly one of text, files, expression and graph")
	case reading != library.Reading{} && s.Text == nil && s.Files == nil:
		return nil, invalidf("format, time and separateLeaves go with text or files only")
	case s.Expression != nil:
		return caller(ctx).DraftText(ctx, *s.Expression, format.Expression)
	case s.Graph != nil:
		return caller(ctx).DraftNodes(each(s.Graph.Nodes, (*NodeInput).node), s.Graph.Inputs, s.Graph.Outputs)
	}
	files, err := s.files()
	if err != nil {
		return nil, err
	}
	return caller(ctx).DraftFiles(ctx, files, reading)
}

func readSource(ctx context.Context, source *SourceInput, values *string, valuesFile *FileInput) (*library.Draft, error) {
	if values != nil && valuesFile != nil {
		return nil, invalidf("give values or valuesFile, not both")
	}
	draft, err := source.draft(ctx)
	if err != nil || values == nil && valuesFile == nil {
		return draft, err
	}
	table, err := cmp.Or(valuesFile, &FileInput{Text: values}).file()
	if err != nil {
		return nil, err
	}
	table.Name = cmp.Or(table.Name, "values")
	return draft, caller(ctx).ApplyValues(draft, table)
}

func (n *NodeInput) node() format.Node {
	return format.Node{
		Name: n.Name, Kind: fromEnum[graph.Kind](n.Kind), Label: given(n.Label),
		Gate: given(n.Gate), Threshold: given(n.Threshold), Children: n.Children,
		Values: each(n.Values, func(v *AttributeValueInput) format.Value {
			return format.Value{Attribute: v.Attribute, Value: v.Value.number()}
		}),
	}
}
