package rewrite

import (
	"cmp"
	"context"
	"slices"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// run is one request being carried out.
type run struct {
	*editor
	ctx          context.Context
	original     *graph.Graph
	request      Request
	hasCounter   bool
	userRule     *rule
	userVerdicts map[semantics.Semantics]Verdict
	// previewing lets through what would be refused.
	previewing   bool
	applications []Application
	// reasons holds why each semantics is kept so far, and doubts the first application that may have changed it.
	reasons map[semantics.Semantics][]string
	doubts  map[semantics.Semantics]string
}

func newRun(ctx context.Context, g *graph.Graph, request Request) (*run, error) {
	g = g.Named()
	r := &run{
		editor: newEditor(g), ctx: ctx, original: g, request: request,
		reasons: map[semantics.Semantics][]string{}, doubts: map[semantics.Semantics]string{},
	}
	r.hasCounter = slices.ContainsFunc(r.nodes, func(n *node) bool { return n.is(graph.Counter) })
	if request.UserRule == nil {
		return r, nil
	}
	for n := range request.UserRule.right.Len() {
		r.hasCounter = r.hasCounter || request.UserRule.right.Symbol(n).Kind == graph.Counter
	}
	verdicts, err := request.UserRule.verdicts(ctx, request.Metric, request.Budget, r.hasCounter)
	r.userRule, r.userVerdicts = request.UserRule.compile(r), map[semantics.Semantics]Verdict{}
	for _, v := range verdicts {
		r.userVerdicts[v.Semantics] = v
	}
	return r, err
}

func (r *run) ruleNamed(name Rule) (*rule, error) {
	if r.userRule != nil && (name == User || name == "") {
		return r.userRule, nil
	}
	return ruleNamed(name)
}

func (r *run) carryOut() error {
	if r.request.Strategy != "" {
		return r.strategy(r.request.Strategy)
	}
	rule, err := r.ruleNamed(r.request.Rule)
	if err != nil {
		return err
	}
	if r.request.At == "" {
		return r.everywhere(rule)
	}
	found, err := lookup.Nodes(r.original, append([]string{r.request.At}, r.request.With...)...)
	if err != nil {
		return err
	}
	named := r.lookUp(found)
	s := site{named[0], named[1:]}
	if len(s.with) == 0 {
		s, _ = rule.finder(r.editor)(s.at)
	}
	return r.applyIfItHolds(rule, s)
}

func (r *run) applyIfItHolds(rule *rule, s site) error {
	if !rule.holds(s) {
		return cmp.Or(r.searchErr, invalidf(s.at.note.Place, "%s does not match at %s: it needs %s", rule.name, phrase.Quote(s.at.note.Name), rule.needs))
	}
	return r.apply(rule, s)
}

// everywhere applies a rule once at each node that there is now. Flattening goes from the top, which takes in a whole chain at once.
func (r *run) everywhere(rule *rule) error {
	find, nodes := rule.finder(r.editor), r.childrenFirst()
	if rule == flatten {
		slices.Reverse(nodes)
	}
	for _, n := range nodes {
		if s, matches := find(n); matches {
			if err := r.apply(rule, s); err != nil {
				return err
			}
		}
	}
	return r.searchErr
}

// objection returns the semantics that is to be kept and that the rule may change, if there is one.
func (r *run) objection(rule *rule, s site) (semantics.Semantics, string) {
	for _, under := range bothSemantics {
		if !r.request.AllowChange && cmp.Or(r.request.Keep, under) == under {
			if kept, why := r.guarantee(rule, s, under); !kept {
				return under, why
			}
		}
	}
	return "", ""
}

func (r *run) permit(rule *rule, s site) error {
	changed, why := r.objection(rule, s)
	if changed == "" || r.previewing {
		return nil
	}
	wayOut := "allow the change"
	other := bothSemantics[1-slices.Index(bothSemantics, changed)]
	if kept, _ := r.guarantee(rule, s, other); kept {
		wayOut = "keep only " + string(other) + ", or " + wayOut
	}
	return graph.Errorf(ErrChangesMeaning, s.at.note.Place, "%s at %s can change the %s semantics: %s; %s",
		rule.name, phrase.Quote(s.at.note.Name), changed, why, wayOut)
}

func (r *run) apply(rule *rule, s site) error {
	nodes, edges := 0.0, 0.0
	if rule.growth != nil {
		nodes, edges = rule.growth(s)
	}
	if err := cmp.Or(r.ctx.Err(), r.permit(rule, s), r.checkSize(float64(r.nodeCount)+nodes, float64(r.edgeCount)+edges)); err != nil {
		return err
	}
	for _, under := range bothSemantics {
		switch kept, why := r.guarantee(rule, s, under); {
		case !kept && r.doubts[under] == "":
			r.doubts[under] = string(rule.name) + " at " + phrase.Quote(s.at.note.Name) + ": " + why
		case kept && !slices.Contains(r.reasons[under], why):
			r.reasons[under] = append(r.reasons[under], why)
		}
	}
	r.applications = append(r.applications, record(rule, s))
	rule.apply(r.editor, s)
	return nil
}

func record(rule *rule, s site) Application {
	a := Application{Rule: rule.name, At: s.at.note.Name}
	for _, n := range s.with {
		a.With = append(a.With, n.note.Name)
	}
	return a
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

func (r *run) result() (*Result, error) {
	if err := r.checkSize(float64(r.nodeCount), float64(r.edgeCount)); err != nil {
		return nil, err
	}
	g, err := r.graph()
	if err != nil {
		return nil, err
	}
	return &Result{Graph: g, Applications: r.applications}, nil
}
