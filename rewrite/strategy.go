package rewrite

import (
	"slices"

	"espalier/graph"
)

// Strategy names a way of applying rules until none is left to apply.
type Strategy string

// The strategies.
const (
	// ToTree discards what no output reaches, and copies until only inputs are shared.
	ToTree Strategy = "to-tree"
	// Share merges equal nodes, as far as the semantics to be kept allow.
	Share Strategy = "share"
	// Simplify applies the rules that make a graph smaller, as far as the semantics to be kept allow. It never merges steps.
	Simplify Strategy = "simplify"
)

// Strategies returns the strategies.
func Strategies() []Strategy { return []Strategy{ToTree, Share, Simplify} }

func (r *run) strategy(name Strategy) error {
	switch name {
	case ToTree:
		return r.toTree()
	case Share:
		return r.share()
	}
	return r.simplify()
}

// applyIfKept applies a rule where it holds and keeps what is to be kept, and reports whether it did.
func (r *run) applyIfKept(rule *rule, s site) (bool, error) {
	if !rule.holds(s) {
		return false, nil
	}
	if changed, _ := r.objection(rule, s); changed != "" {
		return false, nil
	}
	return true, r.apply(rule, s)
}

// simplify ends because each rule lowers the count of children beyond each gate's first, or keeps that and removes a node.
func (r *run) simplify() error {
	for before := -1; len(r.applications) > before; {
		before = len(r.applications)
		if err := r.everywhere(discard); err != nil {
			return err
		}
		// Chains go first, and from the top: one gate at a time, they would take quadratic time.
		parentsFirst := r.childrenFirst()
		slices.Reverse(parentsFirst)
		for _, pass := range []*rule{unwrap, flatten} {
			for _, n := range parentsFirst {
				if _, err := r.shrink(n, pass); err != nil {
					return err
				}
			}
		}
		if err := r.shrinkUpwards(); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) shrink(n *node, rule *rule) (bool, error) {
	if n.removed || !isGate(n) {
		return false, nil
	}
	s := site{at: n}
	if rule == flatten {
		// Opening a shared gate would make the graph larger.
		s.with = privatelyNested(n)
	} else if rule.find != nil {
		s.with = rule.find(r.editor)(n)
	}
	return r.applyIfKept(rule, s)
}

// shrinkUpwards finishes each node before its parents, so that one change can lead to the next within a pass.
func (r *run) shrinkUpwards() error {
	first := map[likeness]*node{}
	for _, n := range r.childrenFirst() {
		for again := true; again; {
			again = false
			for _, rule := range []*rule{dropRepeat, absorb, factor, unwrap, flatten} {
				applied, err := r.shrink(n, rule)
				if again = again || applied; err != nil {
					return err
				}
			}
		}
		if n.removed || !isGate(n) {
			continue
		}
		if twin := first[likenessOf(n)]; twin == nil || twin.removed {
			first[likenessOf(n)] = n
		} else if _, err := r.applyIfKept(mergeGates, site{twin, []*node{n}}); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) toTree() error {
	if err := r.everywhere(discard); err != nil {
		return err
	}
	parentsFirst := r.childrenFirst()
	slices.Reverse(parentsFirst)
	if err := r.checkUnfolding(parentsFirst); err != nil {
		return err
	}
	for _, n := range parentsFirst {
		if s := (site{at: n}); copyRule(n).holds(s) {
			if err := r.apply(copyRule(n), s); err != nil {
				return err
			}
		}
	}
	return nil
}

func copyRule(n *node) *rule {
	if n.is(graph.Step) {
		return copyStep
	}
	return copyGate
}

// checkUnfolding refuses a tree that is too large, or not allowed, before any of it is built.
func (r *run) checkUnfolding(parentsFirst []*node) error {
	copies := make([]float64, len(r.nodes))
	for _, x := range r.ports.children {
		copies[x.child.id]++
	}
	nodes, edges := float64(len(r.inputs)), 0.0
	for _, n := range parentsFirst {
		if n.is(graph.Input) {
			continue
		}
		if copies[n.id] > 1 {
			if err := r.permit(copyRule(n), site{at: n}); err != nil {
				return err
			}
		}
		nodes += copies[n.id]
		for _, x := range n.children {
			copies[x.child.id] += copies[n.id]
			edges += copies[n.id]
		}
	}
	return r.checkSize(nodes, edges)
}

// share goes level by level: merging children is what makes their parents equal.
func (r *run) share() error {
	var levels [][]*node
	height := make([]int, len(r.nodes))
	for _, n := range r.childrenFirst() {
		for _, x := range n.children {
			height[n.id] = max(height[n.id], height[x.child.id]+1)
		}
		if height[n.id] == len(levels) {
			levels = append(levels, nil)
		}
		levels[height[n.id]] = append(levels[height[n.id]], n)
	}
	for _, level := range levels {
		for _, s := range groupAlike(level) {
			merge := mergeGates
			if s.at.is(graph.Step) {
				merge = mergeSteps
			}
			if _, err := r.applyIfKept(merge, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func groupAlike(nodes []*node) []site {
	var sites []site
	index := make(map[likeness]int, len(nodes))
	for _, n := range nodes {
		like := likenessOf(n)
		if i, seen := index[like]; seen {
			sites[i].with = append(sites[i].with, n)
		} else {
			index[like] = len(sites)
			sites = append(sites, site{at: n})
		}
	}
	return sites
}
