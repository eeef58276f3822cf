// Package expression reads and writes the algebraic form of a term graph.
package expression

import (
	"path"
	"slices"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// term is an atom, or its parts in sequence or in parallel.
type term struct {
	inputs, outputs int
	place           graph.Place
	atom            *graph.Graph
	ref, path       string
	parts           []*term
	sequential      bool
}

// Read composes one or more expressions, in sequence or in parallel. Ports and
// sizes are checked before anything is built, and building is one pass.
func Read(c *source.Context, texts []source.Text, sequential bool) (*graph.Graph, error) {
	p := parser{context: c, paths: lex.Paths{}, wiring: map[string]*graph.Graph{
		"id0": graph.Identity(0), "id": graph.Identity(1), "copy": graph.Copy(), "del": graph.Delete(), "swap": graph.Swap(),
	}}
	whole := &term{sequential: sequential}
	for _, text := range texts {
		p.Scanner = lex.NewScanner(text, false)
		part := p.sequence(1)
		if p.Token.Kind != lex.End {
			p.Unexpected(`";", "*" or the end of the expression`)
		}
		if p.attach(whole, part); p.Err != nil {
			return nil, p.Err
		}
	}
	if err := c.Grow(whole.place, &p.size, source.Size{Nodes: int64(whole.inputs)}); err != nil {
		return nil, err
	}
	c.Instances = nil
	var b graph.Builder
	b.Grow(int(p.size.Nodes), 0)
	var inputs []graph.Node
	whole.eachInput(func(note graph.Note) { inputs = append(inputs, b.Input(note)) })
	g, err := b.Build(whole.build(c, &b, inputs, nil)...)
	if err != nil {
		return nil, err
	}
	return g.Named(), nil
}

func (t *term) eachInput(visit func(graph.Note)) {
	if t.atom != nil {
		for _, n := range t.atom.Inputs() {
			visit(t.atom.Note(n))
		}
	}
	for _, part := range t.parts {
		if part.eachInput(visit); t.sequential {
			return
		}
	}
}

// build appends the term's outputs to those given.
func (t *term) build(c *source.Context, b *graph.Builder, inputs, outputs []graph.Node) []graph.Node {
	if t.atom != nil {
		first := b.Len()
		made := b.Instantiate(t.atom, t.path, inputs...)
		if t.path != "" {
			c.Instances = append(c.Instances, source.Instance{Ref: t.ref, Path: t.path, Component: t.atom, First: first, Inputs: slices.Clone(inputs), Outputs: made})
		}
		return append(outputs, made...)
	}
	for i, part := range t.parts {
		switch {
		case !t.sequential:
			outputs, inputs = part.build(c, b, inputs[:part.inputs], outputs), inputs[part.inputs:]
		case i == len(t.parts)-1:
			outputs = part.build(c, b, inputs, outputs)
		default:
			inputs = part.build(c, b, inputs, nil)
		}
	}
	return outputs
}

type parser struct {
	*lex.Scanner
	context *source.Context
	paths   lex.Paths
	wiring  map[string]*graph.Graph
	size    source.Size
}

func (p *parser) attach(whole, part *term) {
	switch {
	case len(whole.parts) == 0:
		whole.place, whole.inputs, whole.outputs = part.place, part.inputs, part.outputs
	case !whole.sequential:
		whole.inputs += part.inputs
		whole.outputs += part.outputs
	case whole.outputs != part.inputs:
		p.Fail(graph.Errorf(graph.ErrPortMismatch, part.place, "this part has %s, but what comes before it has %s",
			phrase.Count(part.inputs, "input"), phrase.Count(whole.outputs, "output")))
	default:
		whole.outputs = part.outputs
	}
	whole.parts = append(whole.parts, part)
}

func (p *parser) sequence(depth int) *term {
	sequence := &term{sequential: true}
	for more := true; more; more = p.Accept(';') {
		layer := &term{}
		for more := true; more; more = p.Accept('*') {
			p.attach(layer, p.primary(depth))
		}
		p.attach(sequence, layer)
	}
	return sequence
}

func (p *parser) primary(depth int) *term {
	head := p.Token
	if p.Fail(p.context.CheckNesting(head.Place, depth)) {
		return &term{}
	}
	if p.Accept('(') {
		inner := p.sequence(depth + 1)
		p.Expect(')', `";", "*" or ")"`)
		return inner
	}
	t := &term{place: head.Place}
	switch {
	case head.Kind == lex.String, head.Kind == lex.Word && lex.IsRef(head.Text):
		t.ref = lex.RefOf(head)
		t.atom, t.path = p.Component(p.context, p.Next()), p.paths.Next(instanceName(head))
	case head.Kind == lex.Word:
		t.atom = p.atom(p.Next())
	default:
		p.Unexpected("an atom or a ref")
	}
	if p.Err != nil || p.Fail(p.context.Grow(head.Place, &p.size, weight(t))) {
		return &term{}
	}
	t.inputs, t.outputs = len(t.atom.Inputs()), len(t.atom.Outputs())
	return t
}

// weight counts even id0 as a wire, so that the number of atoms is bounded too.
func weight(t *term) source.Size {
	size := source.SizeOf(t.atom, t.path)
	size.Wires = max(size.Wires, 2)
	return size
}

func instanceName(t lex.Token) string {
	base := path.Base(strings.ReplaceAll(t.Text, `\`, "/"))
	if t.Kind == lex.String {
		return source.Normalize(strings.TrimSuffix(base, path.Ext(base)))
	}
	name, _, _ := strings.Cut(base, "@")
	return name
}

func (p *parser) atom(head lex.Token) *graph.Graph {
	word, arity, hasArity := strings.Cut(strings.ToLower(head.Text), "/")
	if wiring := p.wiring[word]; wiring != nil && !hasArity {
		return wiring
	}
	note := graph.Note{Place: head.Place}
	symbol := p.symbol(head, word, &note)
	if p.Token.Kind == lex.Word && strings.HasPrefix(p.Token.Text, "/") && !hasArity {
		arity, hasArity = p.Next().Text[1:], true
	}
	children := usualArity(symbol.Kind)
	if hasArity {
		children = p.Count(head.Place, arity, "the number of inputs")
	} else if symbol.Kind == graph.AtLeast || symbol.Kind == graph.Declared {
		p.Failf(head.Place, `%s needs its number of inputs, as in atleast(2)/3 or gate("noisy")/2`, word)
	}
	if symbol.Kind == graph.Declared {
		symbol.N = children
	}
	if p.Fail(p.context.Grow(head.Place, &source.Size{}, source.Size{Nodes: int64(children)})) {
		return nil
	}
	g, err := graph.Single(symbol, note, children)
	if err != nil {
		p.Fail(source.Placed(head.Place, err))
	}
	return g
}

func usualArity(kind graph.Kind) int {
	switch kind {
	case graph.Step, graph.True, graph.False:
		return 0
	case graph.Not:
		return 1
	}
	return 2
}

func (p *parser) symbol(head lex.Token, word string, note *graph.Note) graph.Symbol {
	kind, builtIn := lex.GateKind(word)
	symbol := graph.Symbol{Kind: kind}
	switch {
	case word == "step" || word == "gate":
		p.Expect('(', `a name between parentheses, as in `+word+`("F")`)
		symbol.Name = source.Normalize(p.Expect(lex.String, "text between quotes").Text)
		if word == "gate" {
			symbol.Kind = graph.Declared
		} else {
			note.Name = symbol.Name
		}
		for word == "step" && (p.Accept(',') || p.Token.Kind == lex.Word) {
			note.Values = p.Value(note.Values, symbol.Name)
		}
		p.Expect(')', `")"`)
	case kind == graph.AtLeast:
		p.Expect('(', "a threshold, as in atleast(2)/3")
		threshold := p.Expect(lex.Word, "a threshold")
		symbol.N = p.Count(threshold.Place, threshold.Text, "the threshold of atleast")
		p.Expect(')', `")"`)
	case !builtIn:
		hint := phrase.DidYouMean(word, slices.Values(Atoms()))
		p.Failf(head.Place, "%s is neither an atom nor a ref such as acme/door@3%s", head, hint)
	}
	return symbol
}

// Atoms returns the words that begin an atom.
func Atoms() []string {
	atoms := []string{"id", "id0", "copy", "del", "swap", "step", "gate"}
	for _, kind := range lex.Gates {
		atoms = append(atoms, string(kind))
	}
	return atoms
}
