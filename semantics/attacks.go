package semantics

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
	"espalier/semantics/internal/family"
	"espalier/semantics/internal/ring"
)

// Attack is a set of steps.
type Attack struct {
	// Steps is in the order of the labels.
	Steps []graph.Node
	// Value is the product of the steps' values under the query's metric, or nil without one.
	Value Value
}

// AttackPage is a part of the list of a tree's minimal attacks.
type AttackPage struct {
	// Count is the length of the whole list.
	Count    *big.Int
	Attacks  []Attack
	Warnings []graph.Warning
}

// MinimalAttacks counts the minimal attacks of a tree, and lists up to limit of
// them after skipping offset: best first by the query's metric, or smallest first
// without one. An attack is minimal if doing exactly its steps succeeds and doing
// only some of them does not. The order is the same on every run.
func MinimalAttacks(ctx context.Context, g *graph.Graph, q Query, offset, limit int) (*AttackPage, error) {
	s, err := newAttackScenario(g, q)
	if err != nil {
		return nil, err
	}
	if offset < 0 || limit < 0 || offset > math.MaxInt32 {
		return nil, invalidf("the offset and the limit must lie between 0 and %d", math.MaxInt32)
	}
	page := &AttackPage{Warnings: s.warnings}
	err = q.spend(ctx, func(meter *budget.Meter) error {
		m, err := s.minimalFamilies(meter)
		if err != nil {
			return err
		}
		page.Count = m.forest.Count(meter, m.entries[1])
		if limit > 0 {
			page.Attacks = m.list(meter, s.graph, m.rank(meter), m.entries[1], offset, limit)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return page, nil
}

func newAttackScenario(g *graph.Graph, q Query) (*scenario, error) {
	s, err := newScenario(g, q)
	switch {
	case err != nil:
		return nil, err
	case !s.isTree():
		return nil, s.needTree("attacks need")
	case s.Metric == nil:
		return s, nil
	case s.Metric.ring == nil || s.Metric.sort == truth || s.Metric.matrices != nil:
		return nil, invalidf("%s gives no order to attacks", s.Metric.name)
	case s.Semantics == BottomUp || s.UndoneAttribute != "":
		return nil, invalidf("attacks are valued propositionally, by their own steps alone")
	}
	return s, nil
}

// minimal holds the minimal attacks of each matrix entry.
type minimal struct {
	*lowered
	plan    *engine.Plan
	forest  *family.Forest
	entries []family.ID
	ring    *ring.Ring // nil without a numeric metric
	values  []float64
}

func (s *scenario) minimalFamilies(meter *budget.Meter) (*minimal, error) {
	fix, err := s.choices()
	if err != nil {
		return nil, err
	}
	if s.Method == Contraction {
		return nil, invalidf("minimal attacks need decision diagrams; contraction cannot find them")
	}
	m := &minimal{}
	if m.lowered, err = s.lower(fix); err != nil {
		return nil, err
	}
	if s.Metric != nil && s.Metric.ring != nil {
		values, err := s.proponentValues()
		if err != nil {
			return nil, err
		}
		m.ring, m.values = s.Metric.ring, byVariable(m.lowered, values)
	}
	m.plan = engine.Compile(meter, m.Circuit, engine.Diagrams, s.Cache.known())
	m.forest, m.entries = m.plan.Minimal(meter)
	return m, nil
}

func (s *scenario) proponentValues() ([]float64, error) {
	values, err := s.values(s.Attribute, s.Metric.domain, func(n graph.Node) bool { return s.roles[n] == proponent })
	return values, cmp.Or(err, s.checkMeaning(), s.checkTotal(values))
}

func (m *minimal) rank(meter *budget.Meter) *family.Ranking {
	if m.ring == nil {
		return m.forest.Rank(meter, ring.Cheapest, slices.Repeat([]float64{1}, m.Vars), false)
	}
	return m.forest.Rank(meter, m.ring, m.values, m.ring.One >= m.ring.Zero)
}

func (m *minimal) list(meter *budget.Meter, g *graph.Graph, ranking *family.Ranking, id family.ID, offset, limit int) []Attack {
	var attacks []Attack
	for rank := offset; len(attacks) < limit && rank < math.MaxInt32; rank++ {
		vars, value, ok := ranking.Set(id, int32(rank))
		if !ok {
			break
		}
		meter.Reserve(int64(128 + 32*len(vars)))
		attack := Attack{Steps: m.steps(g, vars)}
		if m.ring != nil {
			attack.Value = Number(value)
		}
		attacks = append(attacks, attack)
	}
	return attacks
}

func (l *lowered) steps(g *graph.Graph, vars []int) []graph.Node {
	steps := make([]graph.Node, len(vars))
	for i, v := range vars {
		steps[i] = l.nodes[v]
	}
	sortByLabel(g, steps)
	return steps
}

func sortByLabel(g *graph.Graph, steps []graph.Node) {
	slices.SortFunc(steps, func(a, b graph.Node) int { return cmp.Or(cmp.Compare(g.Label(a), g.Label(b)), cmp.Compare(a, b)) })
}

func (m *minimal) listEntries(meter *budget.Meter, g *graph.Graph) ([]Value, error) {
	const mostListed = 1_000_000
	counts := m.forest.Sums(meter, ring.Probability, slices.Repeat([]float64{1}, m.Vars))
	total := 0.0
	for _, id := range m.entries {
		total += counts[id]
	}
	if total > mostListed+1 {
		return nil, limitf("there are more than %d minimal attacks, too many to list at once; count them or list them by pages", mostListed)
	}
	ranking := m.rank(meter)
	entries := make([]Value, len(m.entries))
	for i, id := range m.entries {
		sets := Sets{}
		for _, attack := range m.list(meter, g, ranking, id, 0, math.MaxInt) {
			labels := make([]string, len(attack.Steps))
			for j, n := range attack.Steps {
				labels[j] = g.Label(n)
			}
			sets = append(sets, labels)
		}
		slices.SortFunc(sets, func(a, b []string) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
		entries[i] = sets
	}
	return entries, nil
}
