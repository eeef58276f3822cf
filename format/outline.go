package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/lookup"
)

// Outline is a model as its author sees it: nodes of its own, and instances of
// stored versions whose insides are not shown. Everything refers to others by name.
type Outline struct {
	// Nodes includes the inputs.
	Nodes           []Node
	Instances       []Instance
	Inputs, Outputs []string
}

// Instance is a use of a stored version.
type Instance struct {
	Path, Ref string
	Inputs    []string
	// Outputs holds the name of each output's node, or nothing where the output is an input or repeats another.
	Outputs []string
	// Labels holds the outputs' labels that differ from the version's own, by port.
	Labels map[int]string
	// Values holds the values that differ from the version's own, by the step's path and then by attribute.
	Values map[string]map[string]float64
	// Members names all of its nodes in the model that the outline came from.
	Members []string
}

// NodeOf describes a node of a named graph.
func NodeOf(g *graph.Graph, n graph.Node) Node {
	symbol, note := g.Symbol(n), g.Note(n)
	node := Node{Name: note.Name, Kind: symbol.Kind, Children: lookup.Names(g, g.Children(n))}
	if g.Label(n) != note.Name {
		node.Label = g.Label(n)
	}
	switch symbol.Kind {
	case graph.Declared:
		node.Gate = symbol.Name
	case graph.AtLeast:
		node.Threshold = symbol.N
	}
	for attribute, value := range note.Values.All() {
		node.Values = append(node.Values, Value{attribute, value})
	}
	return node
}

// Outline returns the model's outline. Its Graph must be numbered as it was read; [ApplyValues] keeps that.
func (m *Model) Outline() *Outline {
	g := m.Graph
	o, inside := &Outline{Inputs: lookup.Names(g, g.Inputs()), Outputs: lookup.Names(g, g.Outputs())}, make([]bool, g.Len())
	for _, in := range m.instances {
		if in.Ref != "" {
			o.Instances = append(o.Instances, describeInstance(g, in, inside))
		}
	}
	for n := range g.Len() {
		if !inside[n] {
			o.Nodes = append(o.Nodes, NodeOf(g, n))
		}
	}
	return o
}

// Parts returns every instance in the model, those of files too, whose Ref is empty.
func (m *Model) Parts() []Instance {
	parts, inside := make([]Instance, len(m.instances)), make([]bool, m.Graph.Len())
	for i, in := range m.instances {
		parts[i] = describeInstance(m.Graph, in, inside)
	}
	return parts
}

func describeInstance(g *graph.Graph, in source.Instance, inside []bool) Instance {
	described := Instance{
		Path: in.Path, Ref: in.Ref, Inputs: lookup.Names(g, in.Inputs), Outputs: make([]string, len(in.Outputs)),
		Labels: map[int]string{}, Values: map[string]map[string]float64{},
	}
	n, firstPort := in.First, map[graph.Node]int{}
	for port, output := range slices.Backward(in.Outputs) {
		firstPort[output] = port
	}
	for original := range in.Component.Len() {
		if in.Component.Symbol(original).Kind == graph.Input {
			continue
		}
		note := g.Note(n)
		inside[n], described.Members = true, append(described.Members, note.Name)
		if port, isOutput := firstPort[n]; isOutput {
			described.Outputs[port] = note.Name
			if g.Symbol(n) != in.Component.Symbol(original) || note.Label != in.Component.Note(original).Label {
				described.Labels[port] = g.Label(n)
			}
		}
		for attribute, value := range note.Values.All() {
			if own, has := in.Component.Note(original).Values.Get(attribute); !has || own != value {
				described.SetValue(note.Name, attribute, value)
			}
		}
		n++
	}
	return described
}

// SetValue gives a step of the instance a value.
func (in *Instance) SetValue(step, attribute string, value float64) {
	if in.Values == nil {
		in.Values = map[string]map[string]float64{}
	}
	if in.Values[step] == nil {
		in.Values[step] = map[string]float64{}
	}
	in.Values[step][attribute] = value
}

// ESP returns the outline as text, which [Read] checks and expands.
func (o *Outline) ESP() string {
	var uses, steps, instances, gates strings.Builder
	aliases, taken, labels := map[string]string{}, lex.Paths{}, map[string]string{}
	for _, node := range o.Nodes {
		switch node.Kind {
		case graph.Input:
			labels[node.Name] = node.Label
		case graph.Step:
			steps.WriteString("step " + writeTarget(node.Name, node.Label) + writeValues(node.Values) + "\n")
		default:
			if node.Kind == graph.Declared && taken[node.Gate] == 0 {
				fmt.Fprintf(&uses, "gate %s/%d\n", lex.WriteName(taken.Next(node.Gate)), len(node.Children))
			}
			gates.WriteString(writeTarget(node.Name, node.Label) + " = " + writeFormula(node) + "\n")
		}
	}
	for _, in := range o.Instances {
		if aliases[in.Ref] == "" {
			component, _, _ := strings.Cut(in.Ref[strings.IndexByte(in.Ref, '/')+1:], "@")
			aliases[in.Ref] = lex.WriteName(taken.Next(component))
			fmt.Fprintf(&uses, "use %s as %s\n", in.Ref, aliases[in.Ref])
		}
		instances.WriteString(in.esp(aliases[in.Ref]))
	}
	if len(o.Inputs) > 0 {
		targets := make([]string, len(o.Inputs))
		for port, name := range o.Inputs {
			targets[port] = writeTarget(name, labels[name])
		}
		uses.WriteString("input " + strings.Join(targets, ", ") + "\n")
	}
	return uses.String() + steps.String() + instances.String() + gates.String() + strings.TrimSpace("output "+writeNames(o.Outputs)) + "\n"
}

func (in Instance) esp(alias string) string {
	text := fmt.Sprintf("%s(%s) as %s\n", alias, writeNames(in.Inputs), lex.WriteName(in.Path))
	targets := make([]string, len(in.Outputs))
	for port, name := range in.Outputs {
		if targets[port] = "_"; name != "" {
			targets[port] = writeTarget(name, in.Labels[port])
		}
	}
	if len(targets) > 0 {
		text = strings.Join(targets, ", ") + " = " + text
	}
	for _, step := range slices.Sorted(maps.Keys(in.Values)) {
		var values []Value
		for _, attribute := range slices.Sorted(maps.Keys(in.Values[step])) {
			values = append(values, Value{attribute, in.Values[step][attribute]})
		}
		text += "set " + lex.WriteName(step) + writeValues(values) + "\n"
	}
	return text
}

func writeTarget(name, label string) string {
	if label == "" {
		return lex.WriteName(name)
	}
	return lex.WriteName(name) + " " + lex.WriteString(label)
}

func writeNames(names []string) string {
	written := make([]string, len(names))
	for i, name := range names {
		written[i] = lex.WriteName(name)
	}
	return strings.Join(written, ", ")
}

func writeValues(values []Value) (text string) {
	for _, v := range values {
		text += " " + lex.WriteValue(v.Attribute, v.Value)
	}
	return text
}

func writeFormula(node Node) string {
	head := string(node.Kind)
	switch {
	case node.Kind == graph.Declared:
		head = lex.WriteName(node.Gate)
	case node.Kind == graph.AtLeast:
		return fmt.Sprintf("atleast(%d, %s)", node.Threshold, writeNames(node.Children))
	case len(node.Children) == 0 && (node.Kind == graph.True || node.Kind == graph.False):
		return head
	}
	return head + "(" + writeNames(node.Children) + ")"
}
