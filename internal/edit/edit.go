// Package edit changes, compares and merges models by the names of their nodes.
// It works on outlines, so that instances stay instances. Whether the result is
// a valid model is for the reader of its text to say.
package edit

import (
	"cmp"
	"slices"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Edit is one change to an outline.
type Edit func(*Editor) error

// Editor is an outline that is being changed.
type Editor struct {
	*format.Outline
	nodes map[string]int
	// owners holds, for the path of each instance and the name of each of its nodes, its position.
	owners  map[string]int
	removed map[int]bool
}

// Apply changes an outline in place. Its errors say which edit failed.
func Apply(o *format.Outline, edits ...Edit) error {
	e := newEditor(o)
	for i, edit := range edits {
		if err := edit(e); err != nil {
			return invalidf("edit %d: %v", i+1, err)
		}
	}
	e.finish()
	return nil
}

func newEditor(o *format.Outline) *Editor {
	e := &Editor{Outline: o, nodes: map[string]int{}, owners: map[string]int{}, removed: map[int]bool{}}
	for i, node := range o.Nodes {
		e.nodes[node.Name] = i
	}
	for i := range o.Instances {
		e.own(i)
	}
	return e
}

func (e *Editor) own(i int) {
	in := e.Instances[i]
	for _, name := range slices.Concat(in.Members, in.Outputs) {
		if name != "" {
			e.owners[name] = i
		}
	}
}

func (e *Editor) finish() {
	var kept []format.Node
	for i, node := range e.Nodes {
		if !e.removed[i] {
			kept = append(kept, node)
		}
	}
	e.Nodes = kept
	e.Instances = slices.DeleteFunc(e.Instances, func(in format.Instance) bool { return in.Ref == "" })
}

func invalidf(format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, graph.Place{}, format, args...)
}

// node returns a node of the model's own.
func (e *Editor) node(name string) (*format.Node, error) {
	if i, found := e.nodes[name]; found {
		return &e.Nodes[i], nil
	}
	if i, found := e.owners[name]; found {
		return nil, invalidf("%s belongs to the instance %s; change its component, or inline it first", phrase.Quote(name), phrase.Quote(e.Instances[i].Path))
	}
	return nil, invalidf("there is no node %s", phrase.Quote(name))
}

// instance returns the instance with that path, or nil.
func (e *Editor) instance(path string) *format.Instance {
	if i := slices.IndexFunc(e.Instances, func(in format.Instance) bool { return in.Path == path && in.Ref != "" }); i >= 0 {
		return &e.Instances[i]
	}
	return nil
}

// outputNamed returns the instance and port whose output has that name, if there is one.
func (e *Editor) outputNamed(name string) (*format.Instance, int) {
	if i, found := e.owners[name]; found {
		if port := slices.Index(e.Instances[i].Outputs, name); port >= 0 {
			return &e.Instances[i], port
		}
	}
	return nil, 0
}

func (e *Editor) checkFree(names ...string) error {
	for _, name := range names {
		_, own := e.nodes[name]
		if _, inside := e.owners[name]; own || inside || name == "" {
			return invalidf("the name %s is empty or taken", phrase.Quote(name))
		}
	}
	return nil
}

// references visits every list of names that refers to nodes.
func (e *Editor) references(visit func(*[]string)) {
	for i := range e.Nodes {
		visit(&e.Nodes[i].Children)
	}
	for i := range e.Instances {
		visit(&e.Instances[i].Inputs)
	}
	visit(&e.Inputs)
	visit(&e.Outputs)
}

// Add adds a node, and makes it the last child of each of the parents. An input becomes the last port.
func Add(node format.Node, parents ...string) Edit {
	return func(e *Editor) error {
		// What the text could not say would be lost without a word.
		if node.Kind != graph.Step && len(node.Values) > 0 || node.Kind != graph.AtLeast && node.Threshold != 0 ||
			node.Kind != graph.Declared && node.Gate != "" || (node.Kind == graph.Step || node.Kind == graph.Input) && len(node.Children) > 0 {
			return invalidf("%s has children, values, a threshold or a gate's name that a node of the kind %s cannot have", phrase.Quote(node.Name), node.Kind)
		}
		if err := e.checkFree(node.Name); err != nil {
			return err
		}
		e.nodes[node.Name], e.Nodes = len(e.Nodes), append(e.Nodes, node)
		if node.Kind == graph.Input {
			e.Inputs = append(e.Inputs, node.Name)
		}
		for _, name := range parents {
			parent, err := e.gate(name)
			if err != nil {
				return err
			}
			parent.Children = append(slices.Clip(parent.Children), node.Name)
		}
		return nil
	}
}

func (e *Editor) gate(name string) (*format.Node, error) {
	node, err := e.node(name)
	if err == nil && (node.Kind == graph.Step || node.Kind == graph.Input) {
		return nil, invalidf("%s is not a gate", phrase.Quote(name))
	}
	return node, err
}

// Use adds an instance of a stored version.
func Use(in format.Instance) Edit {
	return func(e *Editor) error {
		if e.instance(in.Path) != nil {
			return invalidf("there is already an instance %s", phrase.Quote(in.Path))
		}
		if err := e.checkFree(slices.DeleteFunc(slices.Clone(in.Outputs), func(name string) bool { return name == "" })...); err != nil {
			return err
		}
		e.Instances = append(e.Instances, in)
		e.own(len(e.Instances) - 1)
		return nil
	}
}

// Remove removes a node, or an instance by its path, and takes it out of the children and ports that name it.
func Remove(name string) Edit {
	return func(e *Editor) error {
		gone := map[string]bool{}
		if _, own := e.nodes[name]; !own && e.instance(name) != nil {
			in := e.instance(name)
			for _, member := range slices.Concat(in.Members, in.Outputs) {
				gone[member] = true
				delete(e.owners, member)
			}
			*in = format.Instance{}
		} else if _, err := e.node(name); err != nil {
			return err
		} else {
			gone[name], e.removed[e.nodes[name]] = true, true
			delete(e.nodes, name)
		}
		e.references(func(names *[]string) {
			*names = slices.DeleteFunc(*names, func(used string) bool { return gone[used] })
		})
		return nil
	}
}

// Rewire replaces the children of a gate, or the inputs of an instance by its path.
func Rewire(name string, children []string) Edit {
	return func(e *Editor) error {
		if _, own := e.nodes[name]; !own && e.instance(name) != nil {
			e.instance(name).Inputs = slices.Clone(children)
			return nil
		}
		node, err := e.gate(name)
		if err == nil {
			node.Children = slices.Clone(children)
		}
		return err
	}
}

// SetGate changes what a gate is.
func SetGate(name string, symbol graph.Symbol) Edit {
	return func(e *Editor) error {
		node, err := e.gate(name)
		if err == nil && !symbol.IsGate() {
			err = invalidf("%s is not a kind of gate", symbol.Kind)
		}
		if err == nil {
			node.Kind, node.Gate, node.Threshold = symbol.Kind, symbol.Name, symbol.N
		}
		return err
	}
}

// Rename gives a node, or an output of an instance, another name. A step keeps its label.
func Rename(name, to string) Edit {
	return func(e *Editor) error {
		if err := e.checkFree(to); err != nil {
			return err
		}
		if in, port := e.outputNamed(name); in != nil {
			in.Outputs[port], e.owners[to] = to, e.owners[name]
			if values := in.Values[name]; values != nil {
				in.Values[to] = values
			}
			delete(in.Values, name)
			delete(e.owners, name)
		} else if node, err := e.node(name); err != nil {
			return err
		} else {
			if node.Kind == graph.Step {
				node.Label = cmp.Or(node.Label, name)
			}
			node.Name, e.nodes[to] = to, e.nodes[name]
			delete(e.nodes, name)
		}
		e.references(func(names *[]string) {
			for i, used := range *names {
				if used == name {
					(*names)[i] = to
				}
			}
		})
		return nil
	}
}

// Relabel gives a node, or an output of an instance, another label.
func Relabel(name, label string) Edit {
	return func(e *Editor) error {
		if in, port := e.outputNamed(name); in != nil {
			if in.Labels == nil {
				in.Labels = map[int]string{}
			}
			in.Labels[port] = label
			return nil
		}
		node, err := e.node(name)
		if err == nil {
			node.Label = label
		}
		return err
	}
}

// SetValue gives a step a value, also inside an instance. Nil removes it, or inside an instance goes back to the component's own.
func SetValue(step, attribute string, value *float64) Edit {
	return func(e *Editor) error {
		if i, inside := e.owners[step]; inside {
			if delete(e.Instances[i].Values[step], attribute); value != nil {
				e.Instances[i].SetValue(step, attribute, *value)
			}
			return nil
		}
		node, err := e.node(step)
		if err != nil {
			return err
		}
		if node.Kind != graph.Step {
			return invalidf("%s is not a step, and only steps have values", phrase.Quote(step))
		}
		if node.Values = slices.DeleteFunc(node.Values, func(v format.Value) bool { return v.Attribute == attribute }); value != nil {
			node.Values = append(node.Values, format.Value{Attribute: attribute, Value: *value})
		}
		return nil
	}
}

// SetOutputs replaces the output ports.
func SetOutputs(names []string) Edit {
	return func(e *Editor) error {
		e.Outputs = slices.Clone(names)
		return nil
	}
}
