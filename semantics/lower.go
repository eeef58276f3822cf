package semantics

import (
	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/circuit"
)

// lowered is a scenario as a circuit.
type lowered struct {
	*circuit.Circuit
	// nodes holds the input or step of each variable.
	nodes []graph.Node
	// lits holds the literal of each reached node.
	lits []circuit.Lit
}

// fixing says whether a step is a constant rather than a variable, and which.
type fixing func(step graph.Node) (value, fixed bool)

// choices fixes what the proponent cannot choose: blocked steps, and defences, which are in place.
func (s *scenario) choices() (fixing, error) {
	for n := range s.graph.Len() {
		if s.roles[n] == proponent|opponent && s.graph.Symbol(n).Kind == graph.Step && !s.blocked[n] {
			return nil, graph.Errorf(graph.ErrInvalid, s.graph.Note(n).Place,
				"the step %s is both the proponent's and a countermeasure; give each side a step of its own", phrase.Quote(s.describe(n)))
		}
	}
	return func(n graph.Node) (bool, bool) { return !s.blocked[n], s.blocked[n] || s.roles[n] == opponent }, nil
}

func (s *scenario) lower(fix fixing) (*lowered, error) {
	g := s.graph
	l := &lowered{lits: make([]circuit.Lit, g.Len())}
	addVariable := func(n graph.Node) {
		l.lits[n] = circuit.Var(len(l.nodes))
		l.nodes = append(l.nodes, n)
	}
	for _, n := range g.Inputs() {
		addVariable(n)
	}
	gates := 0
	for n := range g.Len() {
		switch {
		case !s.reached(n):
		case g.Symbol(n).Kind != graph.Step:
			gates++
		default:
			if value, fixed := fix(n); !fixed {
				addVariable(n)
			} else if value {
				l.lits[n] = circuit.True
			}
		}
	}
	b := circuit.NewBuilder(len(l.nodes), len(g.Inputs()), gates)
	var args []circuit.Lit
	gather := func(nodes []graph.Node) {
		args = args[:0]
		for _, n := range nodes {
			args = append(args, l.lits[n])
		}
	}
	for n := range g.Len() {
		if symbol := g.Symbol(n); s.reached(n) && symbol.IsGate() {
			if symbol.Kind == graph.Declared {
				return nil, errNoMeaning(g, n, "the built-in metrics")
			}
			gather(g.Children(n))
			l.lits[n] = lowerGate(b, symbol, args)
		}
	}
	gather(g.Outputs())
	l.Circuit = b.Finish(args...)
	return l, nil
}

func lowerGate(b *circuit.Builder, symbol graph.Symbol, args []circuit.Lit) circuit.Lit {
	switch symbol.Kind {
	case graph.Or, graph.False:
		return b.Or(args...)
	case graph.AtLeast:
		return b.AtLeast(symbol.N, args...)
	case graph.Not:
		return args[0].Not()
	case graph.Xor:
		return b.Xor(args...)
	case graph.Counter:
		return b.And(args[0], args[1].Not())
	}
	return b.And(args...)
}

// byVariable picks out the variables' entries from a slice by node.
func byVariable[T any](l *lowered, byNode []T) []T {
	picked := make([]T, len(l.nodes))
	for v, n := range l.nodes {
		picked[v] = byNode[n]
	}
	return picked
}
