package semantics

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
)

// scenario is a query bound to a graph: its names resolved and its defaults filled in.
type scenario struct {
	Query
	graph     *graph.Graph
	roles     []role
	blocked   []bool
	overrides map[graph.Node]graph.Values
	warnings  []graph.Warning
	// sides is set by a bottom-up evaluation in a semiring.
	sides []sided
}

// role says whose a node is. Each countermeasure changes sides, and a node that no output reaches has none.
type role uint8

const (
	proponent role = 1 << iota
	opponent
)

func newScenario(g *graph.Graph, q Query) (*scenario, error) {
	if q.Semantics != "" && q.Semantics != Propositional && q.Semantics != BottomUp {
		return nil, invalidf("there is no semantics %s; choose %s or %s", phrase.Quote(string(q.Semantics)), Propositional, BottomUp)
	}
	if q.Method != "" && q.Method != Diagram && q.Method != Contraction {
		return nil, invalidf("the method must be %s or %s, not %s", Diagram, Contraction, phrase.Quote(string(q.Method)))
	}
	if q.Time != nil {
		if err := failure.CheckTime(*q.Time); err != nil {
			return nil, invalidf("%v", err)
		}
	}
	if q.Metric != nil {
		q.Attribute = cmp.Or(q.Attribute, q.Metric.attribute)
	}
	if q.Metric == Multiset || q.Metric != nil && q.Metric.sort == functions {
		q.Semantics = cmp.Or(q.Semantics, BottomUp)
	}
	q.Semantics = cmp.Or(q.Semantics, Propositional)
	q.Attribute, q.UndoneAttribute = attributeKey(q.Attribute), attributeKey(q.UndoneAttribute)
	g, err := lookup.Under(g, q.Top)
	if err != nil {
		return nil, err
	}
	s := &scenario{Query: q, graph: g, roles: rolesFrom(g, g.Outputs()), blocked: make([]bool, g.Len())}
	if err := s.resolveSteps(); err != nil || q.Metric == nil {
		return s, err
	}
	if s.warnOfUnread(q.Attribute, q.UndoneAttribute); q.Metric.sort != userSemiring {
		return s, nil
	}
	return s, s.settleSemiring()
}

// newMeasuredScenario is for the analyses that need a metric.
func newMeasuredScenario(g *graph.Graph, q Query) (*scenario, error) {
	if q.Metric == nil {
		return nil, invalidf("the query names no metric")
	}
	return newScenario(g, q)
}

func (s *scenario) needTree(who string) error {
	if s.isTree() {
		return nil
	}
	return graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "%s a tree, 0 → 1, and this is a component %d → %d; choose one node as the top",
		who, len(s.graph.Inputs()), len(s.graph.Outputs()))
}

func attributeKey(attribute string) string { return strings.ToLower(norm.NFC.String(attribute)) }

func rolesFrom(g *graph.Graph, outputs []graph.Node) []role {
	roles := make([]role, g.Len())
	for _, n := range outputs {
		roles[n] = proponent
	}
	for n := g.Len() - 1; n >= 0; n-- {
		for position, child := range g.Children(n) {
			if position == 1 && g.Symbol(n).Kind == graph.Counter {
				roles[child] |= roles[n]&proponent<<1 | roles[n]&opponent>>1
			} else {
				roles[child] |= roles[n]
			}
		}
	}
	return roles
}

func (s *scenario) reached(n graph.Node) bool { return s.roles[n] != 0 }

func (s *scenario) isTree() bool { return len(s.graph.Inputs()) == 0 && len(s.graph.Outputs()) == 1 }

func (s *scenario) resolveSteps() error {
	if len(s.Set)+len(s.Block) == 0 {
		return nil
	}
	index := lookup.NewStepIndex(s.graph)
	find := func(key string) ([]graph.Node, error) {
		if twins := index.Twins(key); twins != "" {
			s.warnf(graph.Place{}, "%s", twins)
		}
		return index.Steps(key)
	}
	for _, key := range s.Block {
		steps, err := find(key)
		if err != nil {
			return err
		}
		for _, n := range steps {
			s.blocked[n] = true
		}
	}
	s.overrides = map[graph.Node]graph.Values{}
	for _, o := range s.Set {
		steps, err := find(o.Step)
		if err != nil {
			return err
		}
		attribute := cmp.Or(attributeKey(o.Attribute), s.Attribute)
		if attribute == "" {
			return invalidf("the value given for %s has no use here: no attribute is read", phrase.Quote(o.Step))
		}
		if err := CheckValue(graph.Place{}, o.Step, attribute, o.Value); err != nil {
			return err
		}
		for _, n := range steps {
			s.overrides[n] = s.overrides[n].With(attribute, o.Value)
		}
	}
	return nil
}

// values returns an attribute by node, for the reached, unblocked steps for which needed holds.
func (s *scenario) values(attribute string, d domain, needed func(graph.Node) bool) ([]float64, error) {
	g := s.graph
	values := make([]float64, g.Len())
	var missing []graph.Node
	for n := range g.Len() {
		if g.Symbol(n).Kind != graph.Step || !s.reached(n) || s.blocked[n] || s.matrixOf(n) != nil || needed != nil && !needed(n) {
			continue
		}
		value, place, found, err := s.valueOf(n, attribute)
		if err != nil {
			return nil, err
		}
		if !found {
			missing = append(missing, n)
		} else if err := d.check(place, s.describe(n), attribute, value); err != nil {
			return nil, err
		}
		values[n] = value
	}
	if len(missing) > 0 {
		return nil, s.errMissing(attribute, missing)
	}
	return values, nil
}

func (s *scenario) describe(n graph.Node) string {
	return cmp.Or(s.graph.Note(n).Name, s.graph.Label(n))
}

func (s *scenario) errMissing(attribute string, steps []graph.Node) error {
	names := make([]string, len(steps))
	present := map[string]bool{}
	for i, n := range steps {
		names[i] = s.describe(n)
		for other := range s.graph.Note(n).Values.All() {
			present[other] = true
		}
	}
	which := "the step " + phrase.List(names) + " has"
	if len(steps) > 1 {
		which = "the steps " + phrase.List(names) + " have"
	} else if label := s.graph.Label(steps[0]); label != names[0] {
		which = fmt.Sprintf("the step %s (%s) has", phrase.List(names), phrase.Quote(label))
	}
	hint := cmp.Or(phrase.DidYouMean(attribute, maps.Keys(present)), "; give a value in the model or override it")
	return graph.Errorf(graph.ErrInvalid, s.graph.Note(steps[0]).Place, "%s no %s%s", which, attribute, hint)
}

// first returns the first reached node of one of the kinds.
func (s *scenario) first(kinds ...graph.Kind) (graph.Node, bool) {
	for n := range s.graph.Len() {
		if s.reached(n) && slices.Contains(kinds, s.graph.Symbol(n).Kind) {
			return n, true
		}
	}
	return 0, false
}
