package api

import (
	"context"
	"slices"
	"sync"

	"espalier/graph"
	"espalier/library"
	"espalier/store"
)

// The items of a list are siblings. When a field of one needs the store, it is
// loaded for them all, and what is loaded is siblings in turn. So the number of
// queries follows the shape of an operation, and not the lengths of its lists.

// batch is something that is loaded once for all siblings.
type batch[K comparable, V any] struct {
	once   sync.Once
	values map[K]V
	err    error
}

func (b *batch[K, V]) get(load func() (map[K]V, error)) (map[K]V, error) {
	b.once.Do(func() { b.values, b.err = load() })
	return b.values, b.err
}

func byKey[K comparable, V any](items []V, key func(V) K) map[K]V {
	keyed := make(map[K]V, len(items))
	for _, item := range items {
		keyed[key(item)] = item
	}
	return keyed
}

func groupBy[K comparable, V any](items []V, key func(V) K) map[K][]V {
	groups := map[K][]V{}
	for _, item := range items {
		groups[key(item)] = append(groups[key(item)], item)
	}
	return groups
}

func distinct[T comparable](items []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(items, func(item T) bool { repeated := seen[item]; seen[item] = true; return repeated })
}

func versionsAt(ctx context.Context, refs []store.Ref) (map[store.Ref]*Version, error) {
	versions, err := newVersions(caller(ctx).Versions(ctx, distinct(refs)))
	return byKey(versions, func(v *Version) store.Ref { return v.stored.Ref }), err
}

func pointersOf(ctx context.Context, components []string) (map[string][]store.Pointer, error) {
	pointers, err := caller(ctx).Pointers(ctx, distinct(components))
	return groupBy(pointers, func(p store.Pointer) string { return p.Component }), err
}

type versionSiblings struct {
	all        []store.Version
	current    batch[store.Ref, store.Version]
	linked     batch[store.Ref, *Version]
	components batch[string, *Component]
	recipes    batch[store.Ref, store.Recipe]
	pointers   batch[string, []store.Pointer]
	outdated   batch[store.Ref, []store.OutdatedUse]
}

func (s *versionSiblings) refs() []store.Ref {
	return distinct(each(s.all, func(v store.Version) store.Ref { return v.Ref }))
}

func (s *versionSiblings) componentNames() []string {
	return each(s.all, func(v store.Version) string { return v.Component })
}

func newVersions(stored []store.Version, err error) ([]*Version, error) {
	siblings := &versionSiblings{all: stored}
	return each(stored, func(sv store.Version) *Version {
		v := &Version{stamp: stamp{sv}, siblings: siblings}
		v.model = model{
			stored: sv,
			load:   func(ctx context.Context) (*graph.Graph, error) { return caller(ctx).Graph(ctx, sv) },
			open:   func(ctx context.Context) (*library.Draft, error) { return caller(ctx).Open(ctx, sv) },
			uses:   func(ctx context.Context) ([]*Version, error) { return v.linked(ctx, sv.Uses...) },
		}
		return v
	}), err
}

func newVersion(stored store.Version, err error) (*Version, error) {
	versions, err := newVersions([]store.Version{stored}, err)
	return versions[0], err
}

// linked returns those of the version's parents, uses or origin that the caller can read.
func (v *Version) linked(ctx context.Context, refs ...store.Ref) ([]*Version, error) {
	found, err := v.siblings.linked.get(func() (map[store.Ref]*Version, error) {
		var all []store.Ref
		for _, sibling := range v.siblings.all {
			if all = append(append(all, sibling.Parents...), sibling.Uses...); sibling.Origin.Number != 0 {
				all = append(all, sibling.Origin)
			}
		}
		return versionsAt(ctx, all)
	})
	return slices.DeleteFunc(each(refs, func(ref store.Ref) *Version { return found[ref] }), func(v *Version) bool { return v == nil }), err
}

func (v *Version) recipe(ctx context.Context) (store.Recipe, error) {
	recipes, err := v.siblings.recipes.get(func() (map[store.Ref]store.Recipe, error) {
		list, err := caller(ctx).Recipes(ctx, v.siblings.all)
		keyed := map[store.Ref]store.Recipe{}
		for i, recipe := range list {
			keyed[v.siblings.all[i].Ref] = recipe
		}
		return keyed, err
	})
	return recipes[v.stored.Ref], err
}

type componentSiblings struct {
	all       []store.Component
	heads     batch[store.Ref, *Version]
	libraries batch[string, store.Library]
	pointers  batch[string, []store.Pointer]
	pointedAt batch[store.Ref, *Version]
}

func (s *componentSiblings) names() []string {
	return each(s.all, func(c store.Component) string { return c.Name })
}

func newComponents(stored []store.Component) []*Component {
	siblings := &componentSiblings{all: stored}
	return each(stored, func(c store.Component) *Component { return &Component{c, siblings} })
}

func newComponent(stored store.Component, err error) (*Component, error) {
	return newComponents([]store.Component{stored})[0], err
}
