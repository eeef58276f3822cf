package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"espalier/format/internal/adtool"
	"espalier/format/internal/deciduous"
	"espalier/format/internal/esp"
	"espalier/format/internal/expression"
	"espalier/format/internal/galileo"
	"espalier/format/internal/jsongraph"
	"espalier/format/internal/lex"
	"espalier/format/internal/openpsa"
	"espalier/format/internal/outline"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/phrase"
)

// File is a text in any encoding. Its name is for messages.
type File struct {
	Name string
	Data []byte
}

// Limits bound what is read. A zero field takes its default.
type Limits struct {
	// Bytes is the size of one file.
	Bytes int64
	// Nodes is the size of the model with every instance expanded.
	Nodes int
	// Nesting is the depth of brackets or elements in a text.
	Nesting int
}

// The defaults of [Limits].
const (
	DefaultBytes   = 64 << 20
	DefaultNodes   = 2_000_000
	DefaultNesting = 5_000
)

// Options say how to read. The zero value detects the format and reaches nothing but the given text.
type Options struct {
	Format Format
	Limits Limits
	// Time, in hours, becomes the mission time of every step with a failure law. Open-PSA otherwise assumes 8,760.
	Time *float64
	// SeparateLeaves keeps ADTool's leaves with one role and label apart, as independent steps.
	SeparateLeaves bool
	// Resolve returns the stored version that a ref names. It is asked once for each spelling.
	Resolve func(ref string) (*graph.Graph, error)
	// Open returns the file that the file named from refers to as path. It must give one file one name.
	Open func(from, path string) (File, error)
}

// Model is what was read.
type Model struct {
	// Graph has a name of its own on every node.
	Graph  *graph.Graph
	Format Format
	// SeparateTops says that the outputs are the top gates of several trees,
	// which are evaluated one by one, rather than the ports of one component.
	SeparateTops bool
	Warnings     []graph.Warning

	instances []source.Instance
}

// Read reads one model. Only Open-PSA may spread it over several files.
func Read(opts Options, files ...File) (*Model, error) {
	r := newReader(opts)
	return r.finish(r.read(opts.Format, files))
}

// Sequence reads expressions and composes them in sequence.
func Sequence(opts Options, parts ...string) (*Model, error) { return compose(opts, parts, true) }

// Parallel reads expressions and composes them side by side.
func Parallel(opts Options, parts ...string) (*Model, error) { return compose(opts, parts, false) }

func compose(opts Options, parts []string, sequential bool) (*Model, error) {
	r := newReader(opts)
	files := make([]File, len(parts))
	for i, part := range parts {
		files[i] = File{fmt.Sprintf("parts[%d]", i), []byte(part)}
	}
	texts, err := r.decode(files)
	if err != nil {
		return nil, err
	}
	g, err := expression.Read(&r.Context, texts, sequential)
	return r.finish(&Model{Graph: g, Format: Expression}, err)
}

// Decode returns a file as UTF-8 text, as every reader sees it.
func Decode(file File) (string, []graph.Warning, error) {
	var c source.Context
	text, err := c.Decode(file.Name, file.Data)
	return text.Content, c.Warnings, err
}

// ReplaceRefs returns .esp text or an expression with each ref replaced, and all else as it was.
func ReplaceRefs(text string, replace func(ref string) string) string {
	var out strings.Builder
	done := 0
	for s := lex.NewScanner(source.Text{Content: text}, false); s.Token.Kind != lex.End; {
		if t := s.Next(); t.Kind == lex.Word && lex.IsRef(t.Text) {
			out.WriteString(text[done:t.Start] + replace(t.Text))
			done = t.End
		}
	}
	return out.String() + text[done:]
}

type reader struct {
	source.Context
	opts    Options
	stored  map[string]*graph.Graph
	files   map[string]*graph.Graph
	reading []string
	loaded  source.Size
}

func newReader(opts Options) *reader {
	r := &reader{opts: opts, stored: map[string]*graph.Graph{}, files: map[string]*graph.Graph{}}
	r.Context = source.Context{
		MaxNodes: cmp.Or(opts.Limits.Nodes, DefaultNodes), MaxNesting: cmp.Or(opts.Limits.Nesting, DefaultNesting),
		Stored: r.resolve, Included: r.include,
	}
	return r
}

func (r *reader) finish(m *Model, err error) (*Model, error) {
	if err != nil {
		return nil, err
	}
	m.Warnings, m.instances = r.Warnings, r.Instances
	if r.opts.Time != nil {
		if err := failure.CheckTime(*r.opts.Time); err != nil {
			return nil, source.Invalidf(graph.Place{}, "%v", err)
		}
		m.Graph = failure.WithMissionTime(m.Graph, *r.opts.Time)
	}
	return m, nil
}

func (r *reader) decode(files []File) ([]source.Text, error) {
	if len(files) == 0 {
		return nil, source.Invalidf(graph.Place{}, "there is nothing to read")
	}
	texts := make([]source.Text, len(files))
	for i, file := range files {
		if most := cmp.Or(r.opts.Limits.Bytes, DefaultBytes); int64(len(file.Data)) > most {
			return nil, graph.Errorf(graph.ErrLimit, graph.Place{File: file.Name}, "the text is larger than the limit of %d bytes", most)
		}
		var err error
		if texts[i], err = r.Decode(file.Name, file.Data); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func (r *reader) read(f Format, files []File) (*Model, error) {
	texts, err := r.decode(files)
	if err != nil {
		return nil, err
	}
	if f == "" {
		if f, err = detect(texts[0]); err != nil {
			return nil, err
		}
	}
	if len(texts) > 1 && f != OpenPSA {
		return nil, source.Invalidf(graph.Place{File: texts[1].Name}, "only an Open-PSA model can span several files, and %s is %s", texts[0].Name, f)
	}
	r.reading = append(r.reading, texts[0].Name)
	defer func() { r.reading = r.reading[:len(r.reading)-1] }()
	m := &Model{Format: f}
	switch f {
	case ESP:
		m.Graph, err = esp.Read(&r.Context, texts[0])
	case Expression:
		m.Graph, err = expression.Read(&r.Context, texts, true)
	case JSON:
		m.Graph, err = jsongraph.Read(&r.Context, texts[0])
	case OpenPSA:
		m.Graph, err = openpsa.Read(&r.Context, texts, r.opts.Time)
	case ADTool:
		m.Graph, err = adtool.Read(&r.Context, texts[0], r.opts.SeparateLeaves)
	case Galileo:
		m.Graph, err = galileo.Read(&r.Context, texts[0])
	case Deciduous:
		m.Graph, err = deciduous.Read(&r.Context, texts[0])
	case TypedOutline:
		m.Graph, err = outline.Read(&r.Context, texts[0])
	default:
		err = errUnknown(f, "read", Readable())
	}
	m.SeparateTops = err == nil && (f == OpenPSA || f == Deciduous) && len(m.Graph.Outputs()) > 1
	return m, err
}

func (r *reader) resolve(ref string, at graph.Place) (*graph.Graph, error) {
	if r.opts.Resolve == nil {
		return nil, source.Invalidf(at, `%s is a stored version, which needs a server; name a file instead, as in "door.esp"`, phrase.Quote(ref))
	}
	if r.stored[ref] == nil {
		g, err := r.opts.Resolve(ref)
		if err != nil {
			return nil, source.Placed(at, err)
		}
		// A version that is loaded but never instantiated takes memory all the same.
		if err := r.Grow(at, &r.loaded, source.Size{Nodes: int64(g.Len()) - int64(len(g.Inputs()))}); err != nil {
			return nil, err
		}
		r.stored[ref] = g
	}
	return r.stored[ref], nil
}

func (r *reader) include(path string, at graph.Place) (*graph.Graph, error) {
	if r.opts.Open == nil {
		return nil, source.Invalidf(at, "a file cannot be named here; commit %s as a component, and use its ref", phrase.Quote(path))
	}
	file, err := r.opts.Open(at.File, path)
	if err != nil {
		return nil, source.Invalidf(at, "%v", err)
	}
	if first := slices.Index(r.reading, file.Name); first >= 0 {
		return nil, source.Invalidf(at, "the files use each other in a cycle: %s → %s", strings.Join(r.reading[first:], " → "), file.Name)
	}
	if err := r.CheckNesting(at, len(r.reading)); err != nil {
		return nil, err
	}
	if r.files[file.Name] == nil {
		m, err := r.read("", []File{file})
		if err != nil {
			return nil, err
		}
		r.files[file.Name] = m.Graph
	}
	return r.files[file.Name], nil
}
