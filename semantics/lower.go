package semantics

import (
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/ring"
)

// lowered is a scenario as a circuit.
type lowered struct {
	*circuit.Circuit
	// nodes holds the input or step of each variable. Then come the gates that have matrices, once for each column.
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
	firstColumn := map[graph.Node]int{}
	for n := range g.Len() {
		if columns := s.matrixOf(n); columns != nil && s.reached(n) && g.Symbol(n).IsGate() {
			if firstColumn[n] = len(l.nodes); len(l.nodes)+len(columns) > int(g.Len())+mostColumns {
				return nil, limitf("the gates' matrices have more than %d columns in all", mostColumns)
			}
			l.nodes = append(l.nodes, slices.Repeat([]graph.Node{n}, len(columns))...)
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
			gather(g.Children(n))
			switch columns := s.matrixOf(n); {
			case columns != nil:
				l.lits[n] = s.lowerMatrix(b, columns, firstColumn[n], args)
			case symbol.Kind == graph.Declared:
				return nil, errNoMeaning(g, n, "this metric; give it one in an interpretation")
			default:
				l.lits[n] = lowerGate(b, symbol, args)
			}
		}
	}
	gather(g.Outputs())
	l.Circuit = b.Finish(args...)
	return l, nil
}

const mostColumns = 1 << 20

// lowerMatrix draws each column's outcome as a variable of its own, and lets the children select one.
func (s *scenario) lowerMatrix(b *circuit.Builder, columns []ring.Pair, firstVariable int, args []circuit.Lit) circuit.Lit {
	if len(args) == 0 {
		switch columns[0] {
		case s.Metric.ring.Constant(false):
			return circuit.False
		case s.Metric.ring.Constant(true):
			return circuit.True
		}
		return circuit.Var(firstVariable)
	}
	half := len(columns) / 2
	low, high := s.lowerMatrix(b, columns[:half], firstVariable, args[1:]), s.lowerMatrix(b, columns[half:], firstVariable+half, args[1:])
	return b.Or(b.And(args[0].Not(), low), b.And(args[0], high))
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
