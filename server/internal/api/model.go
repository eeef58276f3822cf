package api

import (
	"context"

	formats "espalier/format"
	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/library"
	"espalier/semantics"
	"espalier/store"
)

// Model is a Version or a Draft.
type Model interface{ Hash() string }

// model resolves the fields that they share. The graph is loaded only for fields that need it.
type model struct {
	stored   store.Version
	warnings []graph.Warning
	load     func(context.Context) (*graph.Graph, error)
	open     func(context.Context) (*library.Draft, error)
	uses     func(context.Context) ([]*Version, error)
}

func (m model) Hash() string         { return m.stored.Hash }
func (m model) InputCount() int      { return m.stored.InputCount }
func (m model) OutputCount() int     { return m.stored.OutputCount }
func (m model) NodeCount() int       { return m.stored.NodeCount }
func (m model) Warnings() []*Warning { return each(m.warnings, newWarning) }

func (m model) Uses(ctx context.Context) ([]*Version, error) { return m.uses(ctx) }

func (m model) Instances(ctx context.Context) ([]*Instance, error) {
	d, err := m.open(ctx)
	if err != nil {
		return nil, err
	}
	return each(d.Outline().Instances, func(in formats.Instance) *Instance {
		return &Instance{Path: in.Path, Ref: in.Ref, Inputs: in.Inputs, Outputs: in.Outputs, Members: in.Members}
	}), nil
}

func (m model) Source(ctx context.Context) (*string, error) {
	d, err := m.open(ctx)
	if err != nil {
		return nil, err
	}
	return new(d.Source()), nil
}

// withGraph resolves a field from the model's graph.
func withGraph[T any](ctx context.Context, m model, resolve func(*graph.Graph) (T, error)) (T, error) {
	g, err := m.load(ctx)
	if err != nil {
		var none T
		return none, err
	}
	return resolve(g)
}

func (m model) Nodes(ctx context.Context, first int, after *string) (*NodeConnection, error) {
	p, offset, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	return withGraph(ctx, m, func(g *graph.Graph) (*NodeConnection, error) {
		var found []*Node
		for n := offset; n < int(g.Len()) && len(found) < p.limit(); n++ {
			found = append(found, &Node{g, graph.Node(n)})
		}
		nodes, edges, info := paginate[NodeEdge](p, found, countingFrom[*Node](offset))
		return &NodeConnection{Nodes: nodes, Edges: edges, PageInfo: info}, nil
	})
}

func (m model) Node(ctx context.Context, name string) (*Node, error) {
	return withGraph(ctx, m, func(g *graph.Graph) (*Node, error) {
		found, err := lookup.Nodes(g, name)
		if err != nil {
			return nil, err
		}
		return &Node{g, found[0]}, nil
	})
}

func (m model) Inputs(ctx context.Context) ([]*Node, error) {
	return withGraph(ctx, m, func(g *graph.Graph) ([]*Node, error) { return newNodes(g, g.Inputs()), nil })
}

func (m model) Outputs(ctx context.Context) ([]*Node, error) {
	return withGraph(ctx, m, func(g *graph.Graph) ([]*Node, error) { return newNodes(g, g.Outputs()), nil })
}

// heavy is withGraph for work that can be far larger than the graph, and so takes its turn.
func heavy[T any](ctx context.Context, m model, work func(*graph.Graph) (T, error)) (T, error) {
	return analyse(ctx, m, measure{}, nil, func(_ context.Context, g *graph.Graph, _ semantics.Query) (T, error) { return work(g) }, itself)
}

func (m model) Decomposition(ctx context.Context) (*Decomposition, error) {
	return heavy(ctx, m, func(g *graph.Graph) (*Decomposition, error) {
		d, err := formats.Decompose(g)
		return &Decomposition{Expression: d.String(), Layers: d}, err
	})
}

func (m model) Export(ctx context.Context, format Format) (*string, error) {
	return heavy(ctx, m, func(g *graph.Graph) (*string, error) {
		text, _, err := formats.Write(g, fromEnum[formats.Format](format))
		return new(string(text)), err
	})
}

func (m model) ExportWarnings(ctx context.Context, format Format) ([]*Warning, error) {
	return heavy(ctx, m, func(g *graph.Graph) ([]*Warning, error) {
		_, warnings, err := formats.Write(g, fromEnum[formats.Format](format))
		return each(warnings, newWarning), err
	})
}

type Node struct {
	graph *graph.Graph
	node  graph.Node
}

func newNodes(g *graph.Graph, nodes []graph.Node) []*Node {
	return each(nodes, func(n graph.Node) *Node { return &Node{g, n} })
}

func (n *Node) Index() int        { return int(n.node) }
func (n *Node) Name() string      { return n.graph.Note(n.node).Name }
func (n *Node) Label() string     { return n.graph.Label(n.node) }
func (n *Node) Kind() NodeKind    { return toEnum[NodeKind](n.graph.Symbol(n.node).Kind) }
func (n *Node) Children() []*Node { return newNodes(n.graph, n.graph.Children(n.node)) }

func (n *Node) Gate() *string {
	if symbol := n.graph.Symbol(n.node); symbol.Kind == graph.Declared {
		return &symbol.Name
	}
	return nil
}

func (n *Node) Threshold() *int {
	if symbol := n.graph.Symbol(n.node); symbol.Kind == graph.AtLeast {
		return &symbol.N
	}
	return nil
}

func (n *Node) Values() []*AttributeValue {
	values := []*AttributeValue{}
	for attribute, value := range n.graph.Note(n.node).Values.All() {
		values = append(values, &AttributeValue{Attribute: attribute, Value: Value{semantics.Number(value)}})
	}
	return values
}
