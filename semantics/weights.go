package semantics

import (
	"math"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/ring"
)

// weighed is a circuit with the pair of each variable.
type weighed struct {
	*lowered
	pairs []ring.Pair
}

// weigh lowers the scenario. A step whose pair is certain becomes a constant if
// fold says so, and may take whole branches with it.
func (s *scenario) weigh(fold func(step graph.Node, pair ring.Pair) bool) (*weighed, error) {
	m, r := s.Metric, s.Metric.ring
	fix := fixing(func(n graph.Node) (bool, bool) { return false, s.blocked[n] })
	if m.sort == optimum {
		var err error
		if fix, err = s.choices(); err != nil {
			return nil, err
		}
	}
	free := func(n graph.Node) bool { _, fixed := fix(n); return !fixed }
	done, err := s.values(s.Attribute, m.domain, free)
	if err == nil {
		err = s.checkTotal(done)
	}
	if err != nil {
		return nil, err
	}
	pairs := make([]ring.Pair, len(done))
	for n, v := range done {
		if columns := s.matrixOf(graph.Node(n)); columns != nil {
			pairs[n] = columns[0]
		} else if value, fixed := fix(graph.Node(n)); fixed {
			pairs[n] = r.Constant(value)
		} else if pairs[n] = (ring.Pair{1 - v, v}); m.sort == optimum {
			pairs[n][0] = r.One
		}
	}
	if s.UndoneAttribute != "" {
		if err := s.readUndone(pairs, free); err != nil {
			return nil, err
		}
	}
	l, err := s.lower(func(n graph.Node) (bool, bool) {
		always := pairs[n] == r.Constant(true)
		return always, (always || pairs[n] == r.Constant(false)) && fold(n, pairs[n])
	})
	if err != nil {
		return nil, err
	}
	w := &weighed{l, byVariable(l, pairs)}
	for v := 0; v < len(l.nodes); {
		v += max(1, copy(w.pairs[v:], s.matrixOf(l.nodes[v])))
	}
	return w, nil
}

// certainInModel folds what the model itself makes certain, and not what the
// query does, so that a what-if runs on the plan that the model already has.
func (s *scenario) certainInModel(n graph.Node, pair ring.Pair) bool {
	if s.Metric.sort == truth || s.Metric.sort == optimum && s.roles[n] == opponent {
		return true
	}
	own, found := s.graph.Note(n).Values.Get(s.Attribute)
	// A step that an optimum must do stays a variable, to be seen in the witness.
	return (!found || own == pair[1]) && (s.Metric.sort != optimum || pair[1] == s.Metric.ring.Zero)
}

func (s *scenario) readUndone(pairs []ring.Pair, free func(graph.Node) bool) error {
	const rounding = 1e-12
	r := s.Metric.ring
	undone, err := s.values(s.UndoneAttribute, s.Metric.domain, free)
	if err != nil {
		return err
	}
	for n := range s.graph.Len() {
		if s.graph.Symbol(n).Kind != graph.Step || !s.reached(n) || !free(n) || s.matrixOf(n) != nil {
			continue
		}
		pairs[n][0] = undone[n]
		if sum := r.Add(pairs[n][0], pairs[n][1]); sum != r.One && (s.Metric.sort != chance || math.Abs(sum-1) > rounding) {
			return graph.Errorf(graph.ErrInvalid, s.graph.Note(n).Place,
				"the weights %s and %s of %s are not stochastic: under %s they combine to %s, not %s",
				Number(pairs[n][0]), Number(pairs[n][1]), phrase.Quote(s.describe(n)), s.Metric.name, Number(sum), Number(r.One))
		}
	}
	return nil
}

// checkTotal refuses values whose sum could overflow and pass for "impossible".
func (s *scenario) checkTotal(stepValues []float64) error {
	total := 0.0
	for _, v := range stepValues {
		if finite(v) {
			total += v
		}
	}
	if s.Metric.ring.Kind == ring.MinPlus && !finite(total) {
		return s.errOverflow()
	}
	return nil
}
