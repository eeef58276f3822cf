package source

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/internal/phrase"
)

// Netlist collects definitions that refer to each other by name, in any order.
// It keeps the first fault for [Netlist.Build] to return.
type Netlist struct {
	context     *Context
	definitions []definition
	names       map[string]int32
	size        Size
	// anonymous says that some node may still lack a name of its own.
	anonymous bool
	err       error
}

// Wire refers to a node, by a name or directly.
type Wire struct {
	name       string
	place      graph.Place
	definition int32
	port       int32
}

// Named returns a wire to whatever has that name by the time of building.
func Named(name string, place graph.Place) Wire {
	return Wire{name: Normalize(name), place: place, definition: -1}
}

// definition is a node, an instance, or (with neither a kind nor an instance) another name for its argument.
type definition struct {
	symbol   graph.Symbol
	note     graph.Note
	args     []Wire
	instance *instance
	state    uint8
	node     graph.Node
}

type instance struct {
	ref     string
	graph   *graph.Graph
	first   graph.Node
	outputs []graph.Node
	renamed map[graph.Node]bool
}

const (
	waiting = iota
	building
	built
)

// NewNetlist returns an empty netlist, with room for about that many definitions.
func NewNetlist(c *Context, expected int) *Netlist {
	expected = min(expected, c.MaxNodes)
	return &Netlist{context: c, definitions: make([]definition, 0, expected), names: make(map[string]int32, expected)}
}

// Err returns the first fault so far.
func (nl *Netlist) Err() error { return nl.err }

func (nl *Netlist) fail(err error) {
	if nl.err == nil {
		nl.err = err
	}
}

func (nl *Netlist) add(d definition, named bool, size Size) Wire {
	index := int32(len(nl.definitions))
	nl.fail(nl.context.Grow(d.note.Place, &nl.size, size))
	if nl.anonymous = nl.anonymous || !named; named {
		if earlier, taken := nl.names[d.note.Name]; taken {
			nl.fail(Invalidf(d.note.Place, "%s is already defined, at %s", phrase.Quote(d.note.Name), nl.definitions[earlier].note.Place))
		}
		nl.names[d.note.Name] = index
	}
	nl.definitions = append(nl.definitions, d)
	return Wire{definition: index, place: d.note.Place}
}

// Add defines a node, under the name in its note if there is one. Inputs become ports in the order of adding.
func (nl *Netlist) Add(symbol graph.Symbol, note graph.Note, children ...Wire) Wire {
	symbol.Name, note.Name, note.Label = Normalize(symbol.Name), Normalize(note.Name), Normalize(note.Label)
	if note.Label == note.Name {
		note.Label = ""
	}
	if err := symbol.Check(len(children)); err != nil {
		if note.Name != "" {
			err = fmt.Errorf("in %s, %w", phrase.Quote(note.Name), err)
		}
		nl.fail(Invalidf(note.Place, "%v", err))
	}
	size := Size{1, int64(len(children)), int64(len(symbol.Name) + len(note.Name) + len(note.Label))}
	return nl.add(definition{symbol: symbol, note: note, args: children}, note.Name != "", size)
}

// Alias gives a wire a name. An output of an instance takes that name as its own.
func (nl *Netlist) Alias(note graph.Note, to Wire) {
	note.Name = Normalize(note.Name)
	nl.add(definition{note: note, args: []Wire{to}}, true, Size{Wires: 1})
}

// Instantiate adds a fresh copy of g, with its names under path, and returns its outputs. ref is empty for a file.
func (nl *Netlist) Instantiate(g *graph.Graph, ref, path string, place graph.Place, inputs []Wire) []Wire {
	if nl.err == nil {
		note := graph.Note{Name: Normalize(path), Place: place}
		nl.add(definition{note: note, args: inputs, instance: &instance{ref: ref, graph: g}}, false, SizeOf(g, path))
	}
	outputs := make([]Wire, len(g.Outputs()))
	for port := range outputs {
		outputs[port] = Wire{definition: int32(len(nl.definitions) - 1), port: int32(port), place: place}
	}
	return outputs
}

// Build returns the graph of all the definitions, with a name on every node.
func (nl *Netlist) Build(outputs ...Wire) (*graph.Graph, error) {
	for i := range nl.definitions {
		nl.resolve(nl.definitions[i].args)
	}
	if nl.resolve(outputs); nl.err != nil {
		return nil, nl.err
	}
	nl.context.Instances = nil
	var b graph.Builder
	b.Grow(int(nl.size.Nodes), int(nl.size.Wires))
	for i := range nl.definitions {
		if d := &nl.definitions[i]; d.symbol.Kind == graph.Input {
			d.node, d.state = b.Input(d.note), built
		}
	}
	if err := nl.buildAll(&b); err != nil {
		return nil, err
	}
	g, err := b.Build(nl.nodes(nil, outputs)...)
	if err != nil {
		return nil, err
	}
	if nl.anonymous {
		g = g.Named()
	}
	return g, nil
}

func (nl *Netlist) resolve(wires []Wire) {
	for i := range wires {
		if w := &wires[i]; w.definition < 0 && nl.err == nil {
			var defined bool
			if w.definition, defined = nl.names[w.name]; !defined {
				nl.err = Invalidf(w.place, "%s is not defined%s", phrase.Quote(w.name), phrase.DidYouMean(w.name, maps.Keys(nl.names)))
			}
		}
	}
}

func (nl *Netlist) nodes(to []graph.Node, wires []Wire) []graph.Node {
	for _, w := range wires {
		if d := &nl.definitions[w.definition]; d.instance != nil {
			to = append(to, d.instance.outputs[w.port])
		} else {
			to = append(to, d.node)
		}
	}
	return to
}

type frame struct{ definition, next int32 }

// buildAll goes depth first without recursion: names can chain to any depth.
func (nl *Netlist) buildAll(b *graph.Builder) error {
	var stack []frame
	var children []graph.Node
	for root := range nl.definitions {
		if nl.definitions[root].state == waiting {
			stack = append(stack, frame{definition: int32(root)})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			d := &nl.definitions[top.definition]
			d.state = building
			if int(top.next) == len(d.args) {
				children = nl.nodes(children[:0], d.args)
				nl.build(b, d, children)
				stack = stack[:len(stack)-1]
				continue
			}
			arg := d.args[top.next]
			top.next++
			switch nl.definitions[arg.definition].state {
			case waiting:
				stack = append(stack, frame{definition: arg.definition})
			case building:
				return nl.errCycle(stack, arg)
			}
		}
	}
	return nil
}

func (nl *Netlist) build(b *graph.Builder, d *definition, children []graph.Node) {
	d.state = built
	switch {
	case d.instance != nil:
		d.instance.first, d.instance.renamed = b.Len(), map[graph.Node]bool{}
		d.instance.outputs = b.Instantiate(d.instance.graph, d.note.Name, children...)
		nl.context.Instances = append(nl.context.Instances,
			Instance{d.instance.ref, d.note.Name, d.instance.graph, d.instance.first, slices.Clone(children), d.instance.outputs})
	case d.symbol.Kind != "":
		d.node = b.Add(d.symbol, d.note, children...)
	default:
		d.node = children[0]
		if from := nl.definitions[d.args[0].definition].instance; from != nil && d.node >= from.first && !from.renamed[d.node] {
			from.renamed[d.node] = true
			b.Rename(d.node, d.note.Name, Normalize(d.note.Label))
		}
	}
}

func (nl *Netlist) errCycle(stack []frame, closing Wire) error {
	const mostShown = 10
	var names []string
	for _, f := range stack[slices.IndexFunc(stack, func(f frame) bool { return f.definition == closing.definition }):] {
		if d := nl.definitions[f.definition]; d.note.Name != "" && d.instance == nil {
			names = append(names, d.note.Name)
		}
	}
	first := names[0]
	if len(names) > mostShown {
		names = append(names[:mostShown], "...")
	}
	return Invalidf(closing.place, "%s depends on itself, through the cycle %s", phrase.Quote(first), strings.Join(append(names, first), " → "))
}

// Placed gives an error that has no place this one.
func Placed(place graph.Place, err error) error {
	if known, ok := errors.AsType[*graph.Error](err); ok {
		if known.Place == (graph.Place{}) {
			return &graph.Error{Cause: known.Cause, Place: place, Message: known.Message}
		}
		return err
	}
	return &graph.Error{Cause: err, Place: place, Message: err.Error()}
}
