package graph

// Sequence glues the outputs of each part to the inputs of the next, in one
// pass over them all. It returns [ErrPortMismatch] where their numbers differ.
// No parts give the empty graph.
func Sequence(parts ...*Graph) (*Graph, error) {
	b := builderFor(parts)
	var wires []Node
	for i, part := range parts {
		if i == 0 {
			wires = addInputs(b, part)
		}
		if len(wires) != len(part.inputs) {
			return nil, Errorf(ErrPortMismatch, Place{},
				"the outputs of part %d (%d) do not match the inputs of part %d (%d)", i, len(wires), i+1, len(part.inputs))
		}
		wires = b.Instantiate(part, "", wires...)
	}
	return b.Build(wires...)
}

// Parallel puts the parts side by side, the first one's ports first. It fails
// only if two of them declare one gate with different arities.
func Parallel(parts ...*Graph) (*Graph, error) {
	b := builderFor(parts)
	var outputs []Node
	for _, part := range parts {
		outputs = append(outputs, b.Instantiate(part, "", addInputs(b, part)...)...)
	}
	return b.Build(outputs...)
}

func builderFor(parts []*Graph) *Builder {
	nodes, edges := 0, 0
	for _, part := range parts {
		nodes += int(part.Len()) - len(part.inputs)
		edges += part.EdgeCount()
	}
	b := new(Builder)
	b.Grow(nodes, edges)
	return b
}

func addInputs(b *Builder, like *Graph) []Node {
	inputs := make([]Node, len(like.inputs))
	for port, n := range like.inputs {
		inputs[port] = b.Input(like.notes[n])
	}
	return inputs
}

// Identity returns that many wires side by side: the atom id0 for 0, and id for 1.
func Identity(wires int) *Graph {
	ports := make([]Node, wires)
	for i := range ports {
		ports[i] = Node(i)
	}
	return wiring(wires, ports...)
}

// Copy returns the atom 1 → 2 that shares its input.
func Copy() *Graph { return wiring(1, 0, 0) }

// Delete returns the atom 1 → 0 that ignores its input.
func Delete() *Graph { return wiring(1) }

// Swap returns the atom 2 → 2 that crosses its inputs.
func Swap() *Graph { return wiring(2, 1, 0) }

func wiring(inputs int, outputs ...Node) *Graph {
	g := &Graph{notes: make([]Note, inputs), childStart: make([]int32, inputs+1), outputs: outputs}
	for n := range Node(inputs) {
		g.symbols = append(g.symbols, Symbol{Kind: Input})
		g.inputs = append(g.inputs, n)
	}
	return g
}

// Single returns the atom of a symbol: one node, whose children are the inputs.
func Single(symbol Symbol, note Note, children int) (*Graph, error) {
	if err := symbol.Check(children); err != nil {
		return nil, err
	}
	var b Builder
	inputs := make([]Node, children)
	for port := range inputs {
		inputs[port] = b.Input(Note{})
	}
	return b.Build(b.Add(symbol, note, inputs...))
}
