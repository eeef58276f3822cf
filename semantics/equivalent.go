package semantics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/circuit"
	"espalier/semantics/internal/engine"
	"espalier/semantics/internal/ring"
)

// Answer is yes, no or unknown.
type Answer string

// The answers.
const (
	Yes     Answer = "yes"
	No      Answer = "no"
	Unknown Answer = "unknown"
)

// Comparison says what [Equivalent] is to decide.
type Comparison struct {
	// Semantics defaults to Propositional.
	Semantics Semantics
	// Metric narrows the question, from all the built-in metrics to one.
	Metric *Metric
	// KeepStepsApart gives each step a value of its own. Otherwise, bottom-up,
	// steps that have the same label and values within a graph are one variable.
	KeepStepsApart bool
	Budget         Budget
}

// Equivalence is the outcome of a comparison.
type Equivalence struct {
	Answer Answer
	Reason string
	Pairs  []Pairing
	// Difference is set when the answer is no.
	Difference *Difference
	Warnings   []graph.Warning
}

// Difference is a case in which two graphs give different outputs.
type Difference struct {
	// Metric is [Boolean] for the propositional semantics.
	Metric *Metric
	// Steps holds the steps that are done, or bottom-up the value of each.
	Steps  []Setting
	Inputs []Value
	// A and B are the outputs of the two graphs.
	A, B []Value
}

// Setting is the value of a pair of steps.
type Setting struct {
	Pairing
	Value Value
}

// Equivalent decides whether two graphs with the same ports have the same meaning,
// whatever the values of their steps, which are paired by [PairSteps]. Yes and no
// are proved. It is unknown past the budget, and where no proof either way is found.
func Equivalent(ctx context.Context, a, b *graph.Graph, c Comparison) (*Equivalence, error) {
	if len(a.Inputs()) != len(b.Inputs()) || len(a.Outputs()) != len(b.Outputs()) {
		return nil, graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "one is %d → %d and the other %d → %d, so they cannot be compared",
			len(a.Inputs()), len(a.Outputs()), len(b.Inputs()), len(b.Outputs()))
	}
	q := Query{Semantics: c.Semantics, Budget: c.Budget}
	if _, err := newScenario(a, q); err != nil {
		return nil, err
	}
	e := &Equivalence{Pairs: PairSteps(a, b)}
	e.warnOfValues(a, b)
	if graph.Isomorphic(a, b) && a.Hash() == b.Hash() {
		return e.conclude(Yes, "they are the same term graph"), nil
	}
	key := func(i int) int { return i }
	if c.Semantics == BottomUp && !c.KeepStepsApart {
		key = alikeSteps(a, b, e.Pairs)
	}
	j, err := join(a, b, e.Pairs, key)
	if err != nil {
		return nil, err
	}
	err = q.spend(ctx, func(meter *budget.Meter) error {
		if c.Semantics == BottomUp && c.Metric != Boolean {
			return e.compareBottomUp(meter, j, c.Metric)
		}
		return e.compareFunctions(meter, j, c.Metric)
	})
	if errors.Is(err, graph.ErrLimit) {
		return e.conclude(Unknown, "%v", err), nil
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Equivalence) conclude(answer Answer, format string, args ...any) *Equivalence {
	e.Answer, e.Reason = answer, fmt.Sprintf(format, args...)
	return e
}

func (e *Equivalence) warnOfValues(a, b *graph.Graph) {
	var labels []string
	for _, p := range e.Pairs {
		if p.A >= 0 && p.B >= 0 && !a.Note(p.A).Values.Equal(b.Note(p.B).Values) {
			labels = append(labels, a.Label(p.A))
		}
	}
	if len(labels) > 0 {
		e.Warnings = append(e.Warnings, graph.Warning{Message: "only structure is compared, and the two give different values to " + phrase.List(labels)})
	}
}

// alikeSteps keys each pairing by the first of its label, if within each graph the steps of that label have the same values.
func alikeSteps(a, b *graph.Graph, pairs []Pairing) func(int) int {
	label := func(p Pairing) string {
		if p.A >= 0 {
			return a.Label(p.A)
		}
		return b.Label(p.B)
	}
	first, mixed := map[string]int{}, map[string]bool{}
	for i, p := range slices.Backward(pairs) {
		first[label(p)] = i
	}
	for _, g := range []*graph.Graph{a, b} {
		for label, steps := range stepsByLabel(g) {
			differs := func(n graph.Node) bool { return !g.Note(n).Values.Equal(g.Note(steps[0]).Values) }
			mixed[label] = mixed[label] || slices.ContainsFunc(steps, differs)
		}
	}
	return func(i int) int {
		if mixed[label(pairs[i])] {
			return i
		}
		return first[label(pairs[i])]
	}
}

// compareFunctions looks for the smallest attack on which the outputs differ, as the cheapest way to make their difference true.
func (e *Equivalence) compareFunctions(meter *budget.Meter, j *sideBySide, m *Metric) error {
	s, err := newScenario(j.Graph, Query{})
	if err != nil {
		return err
	}
	if _, declared := s.first(graph.Declared); declared || !m.Obeys(Connectives) {
		e.conclude(Unknown, "they differ in structure, and have gates that may be noisy")
		return nil
	}
	l, err := s.lower(func(graph.Node) (bool, bool) { return false, false })
	if err != nil {
		return err
	}
	difference := l.Derived(func(b *circuit.Builder, outputs []circuit.Lit) circuit.Lit {
		unequal := make([]circuit.Lit, j.ports)
		for port := range unequal {
			unequal[port] = b.Xor(outputs[port], outputs[j.ports+port])
		}
		return b.Or(unequal...)
	})
	plan, costs := engine.Compile(meter, difference, engine.Diagrams|engine.Contraction, nil), slices.Repeat([]ring.Pair{{0, 1}}, l.Vars)
	if finite(plan.Table(meter, ring.Cheapest, costs)[1]) {
		e.Difference = j.differenceAt(l, plan.Witness(meter, ring.Cheapest, costs, nil, 1))
		e.conclude(No, "there is an attack on which their outputs differ")
	} else if n, changed := j.changesSides(); changed && m != Boolean && m != Probability {
		e.conclude(Unknown, "they agree on every attack, but %s is the opponent's in one and not in the other, which matters to an optimum",
			phrase.Quote(cmp.Or(j.Label(n), "an input")))
	} else {
		e.conclude(Yes, "they agree on every attack and every input")
	}
	return nil
}

func (j *sideBySide) differenceAt(l *lowered, assignment []bool) *Difference {
	d, truths := &Difference{Metric: Boolean}, l.Simulate(assignment)
	for v, n := range l.nodes {
		if v < l.Ports {
			d.Inputs = append(d.Inputs, Truth(assignment[v]))
		} else if assignment[v] {
			d.Steps = append(d.Steps, Setting{j.pairOf[n], Truth(true)})
		}
	}
	d.A, d.B = j.outputValues(func(n graph.Node) Value { return Truth(truths.Of(l.lits[n])) })
	return d
}

func (j *sideBySide) outputValues(valueOf func(graph.Node) Value) (a, b []Value) {
	for port := range j.ports {
		a, b = append(a, valueOf(j.Outputs()[port])), append(b, valueOf(j.Outputs()[j.ports+port]))
	}
	return a, b
}

// changesSides finds a step or input that both graphs use, for different sides.
func (j *sideBySide) changesSides() (graph.Node, bool) {
	a, b := rolesFrom(j.Graph, j.Outputs()[:j.ports]), rolesFrom(j.Graph, j.Outputs()[j.ports:])
	for n := range j.Len() {
		if a[n] != 0 && b[n] != 0 && a[n] != b[n] {
			return n, true
		}
	}
	return 0, false
}
