package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
)

// input holds the flags that say how to read a model.
type input struct {
	options format.Options
	values  []string
	// names maps each file's real path to the name by which it was first opened.
	names     map[string]string
	readStdin bool
}

func addInput(command *cobra.Command) *input {
	in := &input{names: map[string]string{}}
	in.options.Open = func(from, path string) (format.File, error) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(from), path)
		}
		return in.openPath(path)
	}
	flags := command.Flags()
	choiceFlag(flags, &in.options.Format, "from", format.Readable(), "format of the input, if it is not to be detected")
	flags.StringArrayVar(&in.values, "values", nil, "CSV, TSV or xlsx `file` with a column of steps and a column for each attribute (repeatable)")
	flags.Var(optionalNumber{&in.options.Time}, "time", "mission time in `hours`, for probabilities that depend on it")
	flags.BoolVar(&in.options.SeparateLeaves, "separate-leaves", false, "keep ADTool's leaves with one label apart, as independent steps")
	addReadingLimits(flags, &in.options.Limits)
	return in
}

func needFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name a model file, or - for standard input")
	}
	return nil
}

func (in *input) open(path string) (format.File, error) {
	if path != "-" {
		return in.openPath(path)
	}
	if in.readStdin {
		return format.File{}, usagef("standard input can be read only once")
	}
	in.readStdin = true
	return in.readAll("stdin", os.Stdin)
}

func (in *input) openPath(path string) (format.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return format.File{}, fileError(path, err)
	}
	defer func() { _ = file.Close() }() // It was only read.
	if absolute, err := filepath.Abs(path); err == nil {
		if resolved, err := filepath.EvalSymlinks(absolute); err == nil {
			if in.names[resolved] == "" {
				in.names[resolved] = path
			}
			path = in.names[resolved]
		}
	}
	return in.readAll(path, file)
}

// readAll reads one byte past the limit at most, which is enough for the reader to refuse the file.
func (in *input) readAll(name string, from io.Reader) (format.File, error) {
	data, err := io.ReadAll(io.LimitReader(from, in.options.Limits.Bytes+1))
	if err != nil {
		return format.File{}, fileError(name, err)
	}
	return format.File{Name: name, Data: data}, nil
}

func fileError(path string, err error) error {
	if detailed, ok := errors.AsType[*fs.PathError](err); ok {
		err = detailed.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (in *input) load(paths []string) (*format.Model, error) {
	files := make([]format.File, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = in.open(path); err != nil {
			return nil, err
		}
	}
	m, err := in.read(files)
	if err == nil {
		warn(m.Warnings)
	}
	return m, err
}

func (in *input) read(files []format.File) (*format.Model, error) {
	m, err := format.Read(in.options, files...)
	if err != nil {
		return nil, err
	}
	for _, path := range in.values {
		file, err := in.open(path)
		if err != nil {
			return nil, err
		}
		g, warnings, err := format.ApplyValues(m.Graph, file, in.options.Limits)
		if err != nil {
			return nil, err
		}
		m.Graph, m.Warnings = g, append(m.Warnings, warnings...)
	}
	return m, nil
}

func (in *input) loadPair(first, second string) (a, b *graph.Graph, err error) {
	left, err := in.load([]string{first})
	if err != nil {
		return nil, nil, err
	}
	right, err := in.load([]string{second})
	if err != nil {
		return nil, nil, err
	}
	return left.Graph, right.Graph, nil
}

// withoutValues returns an input for files beside the model, to which --from and --values do not apply.
func (in *input) withoutValues() *input {
	other := *in
	other.values, other.options.Format = nil, ""
	return &other
}
