// Package rewrite restructures term graphs, and knows what each rewrite preserves.
package rewrite

import (
	"cmp"
	"errors"
	"slices"

	"golang.org/x/text/unicode/norm"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// ErrChangesMeaning is the cause of refusing a rewrite that can change a semantics that was to be kept.
var ErrChangesMeaning = errors.New("the rewrite changes the meaning")

// DefaultMaxNodes bounds a result unless the request says otherwise.
const DefaultMaxNodes = 2_000_000

// Request asks for one rule or one strategy.
type Request struct {
	Rule Rule
	// At names the node where the rule applies, as [graph.Index.One] finds it.
	// Without it the rule applies once at each node where it matches.
	At       string
	Strategy Strategy
	// Keep is the one semantics to preserve. By default both are.
	Keep semantics.Semantics
	// AllowChange waives both.
	AllowChange bool
	MaxNodes    int
}

// Application records that a rule was applied.
type Application struct {
	Rule Rule   `json:"rule"`
	At   string `json:"at"`
	// With names the other nodes involved, such as those merged into At.
	With []string `json:"with,omitempty"`
}

// Result is a rewritten graph. Nodes keep their names and values, and a copy has its original's name and a number.
type Result struct {
	Graph *graph.Graph
	// Applications is empty if there was nothing to do.
	Applications []Application
}

// Apply rewrites g. Its errors are [ErrChangesMeaning], [graph.ErrLimit] for a
// result that would be too large, and [graph.ErrInvalid] for a request that does not fit.
func Apply(g *graph.Graph, request Request) (*Result, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	g = g.Named()
	r := &run{editor: newEditor(g), request: request}
	var err error
	if request.Strategy != "" {
		err = r.strategy(request.Strategy)
	} else {
		err = r.rule(g)
	}
	if err != nil {
		return nil, err
	}
	rewritten, err := r.graph()
	if err != nil {
		return nil, err
	}
	return &Result{Graph: rewritten, Applications: r.applications}, nil
}

// Check returns an error if the request makes no sense on any graph.
func (q Request) Check() error {
	if q.Rule != "" {
		if _, err := ruleNamed(q.Rule); err != nil {
			return err
		}
	}
	switch {
	case q.Strategy != "" && !slices.Contains(Strategies(), q.Strategy):
		return invalidf(graph.Place{}, "there is no strategy %s; choose one of %v", phrase.Quote(string(q.Strategy)), Strategies())
	case (q.Rule == "") == (q.Strategy == ""):
		return invalidf(graph.Place{}, "give either a rule or a strategy")
	case q.At != "" && q.Strategy != "":
		return invalidf(graph.Place{}, "a strategy works on the whole graph; only a rule applies at a node")
	case q.Keep != "" && q.AllowChange:
		return invalidf(graph.Place{}, "either keep one semantics or allow a change of both")
	case q.Keep != "" && q.Keep != semantics.Propositional && q.Keep != semantics.BottomUp:
		return invalidf(graph.Place{}, "there is no semantics %s to keep", phrase.Quote(string(q.Keep)))
	}
	return nil
}

// run is one request being carried out.
type run struct {
	*editor
	request      Request
	applications []Application
}

func (r *run) rule(g *graph.Graph) error {
	rule, err := ruleNamed(r.request.Rule)
	if err != nil {
		return err
	}
	if r.request.At == "" {
		return r.everywhere(rule)
	}
	at, err := graph.NewIndex(g, nil).One(norm.NFC.String(r.request.At))
	if err != nil {
		return err
	}
	s, matches := rule.find(r.editor)(r.nodes[at])
	if !matches {
		return invalidf(g.Note(at).Place, "%s does not match at %s: it needs %s", rule.name, phrase.Quote(g.Note(at).Name), rule.needs)
	}
	return r.apply(rule, s)
}

func (r *run) everywhere(rule *rule) error {
	match := rule.find(r.editor)
	for _, n := range slices.Clone(r.nodes) {
		if n.removed {
			continue
		}
		if s, matches := match(n); matches && rule.holds(s) {
			if err := r.apply(rule, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) permits(rule *rule, s site) bool {
	changed, _ := rule.changes(s)
	return changed == "" || r.request.AllowChange || r.request.Keep != "" && r.request.Keep != changed
}

func (r *run) permit(rule *rule, s site) error {
	if r.permits(rule, s) {
		return nil
	}
	changed, why := rule.changes(s)
	other := semantics.BottomUp
	if changed == other {
		other = semantics.Propositional
	}
	return graph.Errorf(ErrChangesMeaning, s.at.note.Place, "%s at %s changes the %s semantics: %s; keep only %s, or allow the change",
		rule.name, phrase.Quote(s.at.note.Name), changed, why, other)
}

func (r *run) apply(rule *rule, s site) error {
	if err := r.permit(rule, s); err != nil {
		return err
	}
	if rule == copyGate || rule == copyStep {
		copies := float64(s.at.useCount - 1)
		if err := r.checkSize(float64(r.nodeCount)+copies, float64(r.edgeCount)+copies*float64(len(s.at.children))); err != nil {
			return err
		}
	}
	record := Application{Rule: rule.name, At: s.at.note.Name}
	for _, n := range s.with {
		record.With = append(record.With, n.note.Name)
	}
	r.applications = append(r.applications, record)
	rule.apply(r.editor, s)
	return nil
}

func (r *run) checkSize(nodes, edges float64) error {
	const edgesPerNode = 10
	most := cmp.Or(r.request.MaxNodes, DefaultMaxNodes)
	if nodes > float64(most) {
		return graph.Errorf(graph.ErrLimit, graph.Place{}, "the result would have %s nodes, and the limit is %d", semantics.Number(nodes), most)
	}
	if edges > float64(most)*edgesPerNode {
		return graph.Errorf(graph.ErrLimit, graph.Place{}, "the result would have %s wires, and the limit is %d", semantics.Number(edges), most*edgesPerNode)
	}
	return nil
}
