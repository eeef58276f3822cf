// Package esp reads the model language.
package esp

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
)

// Read parses a model.
func Read(c *source.Context, text source.Text) (*graph.Graph, error) {
	const shortestUsualLine = 16
	lines := min(strings.Count(text.Content, "\n"), len(text.Content)/shortestUsualLine)
	p := parser{context: c, netlist: source.NewNetlist(c, lines), callables: map[string]callable{}, paths: lex.Paths{}}
	// What can be called is read first, so that it too may be declared in any order.
	if mayDeclare(text.Content) {
		if p.readStatements(text, p.declaration); p.Err != nil {
			return nil, p.Err
		}
	}
	if p.readStatements(text, p.statement); p.Err != nil {
		return nil, p.Err
	}
	g, err := p.netlist.Build(p.outputs...)
	if err == nil && !p.sawOutput {
		return nil, source.Invalidf(p.Token.Place, `the model has no output; end it with a line such as "output NAME"`)
	}
	if err != nil || len(p.settings) == 0 {
		return g, err
	}
	return applySettings(g, p.settings)
}

// applySettings gives steps the values of set statements, each of which is a note with the step's path as its name.
func applySettings(g *graph.Graph, settings []graph.Note) (*graph.Graph, error) {
	index, given := lookup.NewStepIndex(g), map[graph.Node]graph.Values{}
	for _, setting := range settings {
		steps, err := index.Steps("." + setting.Name)
		if err != nil {
			return nil, source.Invalidf(setting.Place, "there is no step with the path %s", phrase.Quote(setting.Name))
		}
		for attribute, value := range setting.Values.All() {
			if given[steps[0]], err = source.AddValue(given[steps[0]], setting.Place, setting.Name, attribute, value); err != nil {
				return nil, err
			}
		}
	}
	return g.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		for attribute, value := range given[n].All() {
			note.Values = note.Values.With(attribute, value)
		}
		return note
	}), nil
}

func mayDeclare(content string) bool {
	for line := range strings.Lines(content) {
		line = strings.TrimLeftFunc(line, func(r rune) bool { return r <= ' ' || r > '~' })
		if len(line) > 4 && (strings.EqualFold(line[:3], "use") || strings.EqualFold(line[:4], "gate")) {
			return true
		}
	}
	return false
}

// callable is a component in use or, if that is nil, a declared gate.
type callable struct {
	ref       string
	component *graph.Graph
	arity     int
	place     graph.Place
}

type parser struct {
	*lex.Scanner
	context   *source.Context
	netlist   *source.Netlist
	callables map[string]callable
	paths     lex.Paths
	outputs   []source.Wire
	sawOutput bool
	settings  []graph.Note
}

func (p *parser) readStatements(text source.Text, read func()) {
	for p.Scanner = lex.NewScanner(text, true); p.Token.Kind != lex.End; {
		if p.Accept(lex.Newline) {
			continue
		}
		read()
		p.Fail(p.netlist.Err())
		if p.Token.Kind != lex.End {
			p.Expect(lex.Newline, "the end of the line")
		}
	}
}

// keyword reports whether the statement begins with that word, and does not define it.
func (p *parser) keyword(word string) bool {
	if !p.Token.Is(word) {
		return false
	}
	next := p.Peek(1).Kind
	if next == lex.String {
		next = p.Peek(2).Kind
	}
	return next != '=' && next != ','
}

func (p *parser) skipLine() {
	for p.Token.Kind != lex.Newline && p.Token.Kind != lex.End {
		p.Next()
	}
}

func (p *parser) declaration() {
	switch {
	case p.keyword("use"):
		p.Next()
		if p.Token.Kind != lex.String && (p.Token.Kind != lex.Word || !lex.IsRef(p.Token.Text)) {
			p.Unexpected(`a ref such as acme/door@3, or a path between quotes`)
		}
		ref := lex.RefOf(p.Token)
		component := p.Component(p.context, p.Next())
		if !p.Token.Is("as") {
			p.Unexpected(`"as" and a name`)
		}
		p.Next()
		p.declare(p.Name("a name"), callable{ref: ref, component: component, arity: len(component.Inputs())})
	case p.keyword("gate"):
		p.Next()
		name := p.Next()
		var arity string
		if name.Kind == lex.QuotedName && p.Token.Kind == lex.Word {
			arity = strings.TrimPrefix(p.Next().Text, "/")
		} else if name.Text, arity, _ = strings.Cut(name.Text, "/"); !lex.IsName(name.Text) || arity == "" {
			p.Failf(name.Place, "a gate is declared with its number of children, as in: gate noisy/2")
		}
		p.declare(name, callable{arity: p.Count(name.Place, arity, "the number of children")})
	default:
		p.skipLine()
	}
}

func (p *parser) declare(name lex.Token, c callable) {
	key := source.Normalize(name.Text)
	if _, builtIn := lex.GateKind(key); builtIn && name.Kind == lex.Word {
		p.Failf(name.Place, "%s is a built-in gate; choose another name", name)
	}
	if earlier, taken := p.callables[key]; taken {
		p.Failf(name.Place, "%s is already declared, at %s", name, earlier.place)
	}
	c.place = name.Place
	p.callables[key] = c
}

func (p *parser) statement() {
	switch {
	case p.keyword("use"), p.keyword("gate"):
		p.skipLine()
	case p.keyword("step"):
		p.Next()
		note := p.target()
		symbol := graph.Symbol{Kind: graph.Step, Name: cmp.Or(note.Label, note.Name)}
		note.Label, note.Values = "", p.values(note.Name)
		p.netlist.Add(symbol, note)
	case p.keyword("set") && p.Peek(1).Kind != '(':
		p.Next()
		path := p.Name("the path of a step")
		p.settings = append(p.settings, graph.Note{Name: path.Text, Place: path.Place, Values: p.values(path.Text)})
	case p.keyword("input"):
		p.Next()
		for more := true; more; more = p.Accept(',') {
			p.netlist.Add(graph.Symbol{Kind: graph.Input}, p.target())
		}
	case p.keyword("output"):
		p.Next()
		p.sawOutput = true
		for more := p.Token.Kind != lex.Newline && p.Token.Kind != lex.End; more; more = p.Accept(',') {
			p.outputs = append(p.outputs, p.single(1))
		}
	case p.callables[source.Normalize(p.Token.Text)].component != nil && p.Peek(1).Kind == '(':
		p.bind(p.Token, nil, p.formula(1, graph.Note{}))
	default:
		p.definition()
	}
}

func (p *parser) values(step string) (values graph.Values) {
	for p.Token.Kind != lex.Newline && p.Token.Kind != lex.End {
		values = p.Value(values, step)
	}
	return values
}

// target reads a name that is being defined, and its label.
func (p *parser) target() graph.Note {
	name := p.Name("a name")
	if name.Is("true") || name.Is("false") {
		p.Failf(name.Place, "%s is a constant; choose another name, or put it between backticks", name)
	}
	note := graph.Note{Name: name.Text, Place: name.Place}
	if p.Token.Kind == lex.String {
		note.Label = p.Next().Text
	}
	return note
}

func (p *parser) definition() {
	first := p.Token
	var targets []graph.Note
	for more := true; more; more = p.Accept(',') {
		if p.Token.Is("_") {
			targets = append(targets, graph.Note{Place: p.Next().Place})
		} else {
			targets = append(targets, p.target())
		}
	}
	if p.Token.Kind != '=' {
		hint := phrase.DidYouMean(first.Text, slices.Values([]string{"step", "input", "output", "use", "gate", "set"}))
		p.Failf(p.Token.Place, `expected "=" after %s, found %s%s`, first, p.Token, hint)
	}
	p.Next()
	from, note := p.Token, graph.Note{}
	if len(targets) == 1 {
		note = targets[0]
	}
	result := p.formula(1, note)
	if !result.named {
		p.bind(from, targets, result)
	}
}

func (p *parser) bind(from lex.Token, targets []graph.Note, result wires) {
	if len(targets) != len(result.outputs) {
		p.Fail(graph.Errorf(graph.ErrPortMismatch, from.Place, "%s has %s, and is given %s; write _ for one that is not needed",
			from, phrase.Count(len(result.outputs), "output"), phrase.Count(len(targets), "name")))
		return
	}
	for port, target := range targets {
		if target.Label != "" && !result.instance {
			p.Failf(target.Place, "%s is another name for %s, and cannot have a label of its own", phrase.Quote(target.Name), from)
		}
		if target.Name != "" {
			p.netlist.Alias(target, result.outputs[port])
		}
	}
}

// wires is the result of a formula. It is named if it became a node under the name on its left.
type wires struct {
	outputs         []source.Wire
	named, instance bool
}

func (p *parser) single(depth int) source.Wire {
	from := p.Token
	outputs := p.formula(depth, graph.Note{}).outputs
	if len(outputs) != 1 {
		p.Fail(graph.Errorf(graph.ErrPortMismatch, from.Place, "%s has %s where one is needed; name them first, as in: x, y = %s(...)",
			from, phrase.Count(len(outputs), "output"), from.Text))
		return source.Wire{}
	}
	return outputs[0]
}

func (p *parser) formula(depth int, note graph.Note) wires {
	if p.Fail(p.context.CheckNesting(p.Token.Place, depth)) {
		return wires{}
	}
	head := p.Name("a name or a gate")
	kind, builtIn := lex.GateKind(head.Text)
	builtIn = builtIn && head.Kind == lex.Word
	called := p.Accept('(')
	if !called && (!builtIn || kind != graph.True && kind != graph.False) {
		return wires{outputs: []source.Wire{source.Named(head.Text, head.Place)}}
	}
	symbol := graph.Symbol{Kind: kind}
	callee, declared := p.callables[source.Normalize(head.Text)]
	switch {
	case builtIn && kind == graph.AtLeast:
		threshold := p.Expect(lex.Word, "a threshold, as in atleast(2, a, b, c)")
		symbol.N = p.Count(threshold.Place, threshold.Text, "the threshold of atleast")
		p.Accept(',')
	case builtIn:
	case declared:
		symbol = graph.Symbol{Kind: graph.Declared, Name: head.Text, N: callee.arity}
	default:
		p.unknownCallable(head)
	}
	var args []source.Wire
	if called {
		args = p.arguments(depth)
	}
	if !builtIn && callee.component != nil {
		return p.instantiate(head, note.Name, callee, args)
	}
	if note.Name == "" {
		note.Place = head.Place
	}
	return wires{outputs: []source.Wire{p.netlist.Add(symbol, note, args...)}, named: note.Name != ""}
}

func (p *parser) arguments(depth int) []source.Wire {
	var args []source.Wire
	for more := true; more && p.Token.Kind != ')'; more = p.Accept(',') {
		args = append(args, p.single(depth+1))
	}
	p.Expect(')', `"," or ")"`)
	return args
}

func (p *parser) unknownCallable(head lex.Token) {
	known := slices.Collect(maps.Keys(p.callables))
	for _, kind := range lex.Gates {
		known = append(known, string(kind))
	}
	p.Failf(head.Place, "%s is neither a gate nor a component in use%s", head, phrase.DidYouMean(head.Text, slices.Values(known)))
}

func (p *parser) instantiate(head lex.Token, name string, callee callable, args []source.Wire) wires {
	component := callee.component
	if p.Token.Is("as") {
		p.Next()
		given := p.Name("a name for the instance")
		if name = given.Text; p.paths[name] > 0 {
			p.Failf(given.Place, "there is already an instance %s", given)
		}
	}
	if len(args) != len(component.Inputs()) {
		p.Fail(graph.Errorf(graph.ErrPortMismatch, head.Place, "%s has %s, and is given %d", head, phrase.Count(len(component.Inputs()), "input"), len(args)))
	}
	if p.Fail(p.netlist.Err()) {
		return wires{}
	}
	path := p.paths.Next(cmp.Or(name, head.Text))
	return wires{outputs: p.netlist.Instantiate(component, callee.ref, path, head.Place, args), instance: true}
}
