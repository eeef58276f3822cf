package api

import (
	"context"
	"encoding/json"
	"math"
	"strconv"
	"time"

	"espalier/library"
	"espalier/store"
)

type Version struct {
	model
	stamp
	siblings *versionSiblings
}

// stamp resolves the fields that versions of every kind have.
type stamp struct{ version store.Version }

func (s stamp) Ref() string        { return s.version.String() }
func (s stamp) Number() int        { return s.version.Number }
func (s stamp) Author() string     { return s.version.Author }
func (s stamp) Created() time.Time { return s.version.Created }
func (s stamp) Message() string    { return s.version.Message }

func (Query) Version(ctx context.Context, ref string) (*Version, error) {
	return newVersion(caller(ctx).VersionUnchanging(ctx, ref))
}

// Deprecated asks the store, for it is the one fact about a version that can change.
func (v *Version) Deprecated(ctx context.Context) (*string, error) {
	current, err := v.siblings.current.get(func() (map[store.Ref]store.Version, error) {
		found, err := caller(ctx).Versions(ctx, v.siblings.refs())
		return byKey(found, func(v store.Version) store.Ref { return v.Ref }), err
	})
	return optional(current[v.stored.Ref].Deprecated), err
}

func (v *Version) Component(ctx context.Context) (*Component, error) {
	components, err := v.siblings.components.get(func() (map[string]*Component, error) {
		found, err := caller(ctx).ComponentsNamed(ctx, distinct(v.siblings.componentNames()))
		return byKey(newComponents(found), (*Component).Name), err
	})
	return components[v.stored.Component], err
}

func (v *Version) Parents(ctx context.Context) ([]*Version, error) {
	return v.linked(ctx, v.stored.Parents...)
}

func (v *Version) Origin(ctx context.Context) (*Version, error) {
	found, err := v.linked(ctx, v.stored.Origin)
	return append(found, nil)[0], err
}

func (v *Version) Recipe(ctx context.Context) (*Recipe, error) {
	recipe, err := v.recipe(ctx)
	return &Recipe{Kind: recipe.Kind, Text: recipe.Text, Values: recipe.Values}, err
}

func (v *Version) Tags(ctx context.Context) (names []string, _ error) {
	pointers, err := v.siblings.pointers.get(func() (map[string][]store.Pointer, error) { return pointersOf(ctx, v.siblings.componentNames()) })
	for _, p := range pointers[v.stored.Component] {
		if p.Tag && p.Ref == v.stored.Ref {
			names = append(names, p.Name)
		}
	}
	return names, err
}

func (v *Version) Outdated(ctx context.Context) ([]*OutdatedUse, error) {
	outdated, err := v.siblings.outdated.get(func() (map[store.Ref][]store.OutdatedUse, error) {
		uses, err := caller(ctx).Outdated(ctx, v.siblings.refs())
		return groupBy(uses, func(use store.OutdatedUse) store.Ref { return use.User }), err
	})
	return each(outdated[v.stored.Ref], func(use store.OutdatedUse) *OutdatedUse {
		return &OutdatedUse{Used: use.Used.String(), Latest: store.Ref{Component: use.Used.Component, Number: use.Latest}.String()}
	}), err
}

func versionPage(p pageRequest, stored []store.Version, err error, key func(int, *Version) string) (*VersionConnection, error) {
	versions, err := newVersions(stored, err)
	nodes, edges, info := paginate[VersionEdge](p, versions, key)
	return &VersionConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (c *Component) Versions(ctx context.Context, first int, after *string) (*VersionConnection, error) {
	p, before, err := newNumberedRequest(first, after, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	versions, err := caller(ctx).History(ctx, c.stored.Name, before, p.limit())
	return versionPage(p, versions, err, func(_ int, v *Version) string { return strconv.Itoa(v.Number()) })
}

// newStructuredRequest is for lists whose keys are JSON. Without a cursor, key stays as it is.
func newStructuredRequest(first int, after *string, key any) (pageRequest, error) {
	p, err := newPageRequest(first, after)
	if err == nil && p.after != "" && json.Unmarshal([]byte(p.after), key) != nil {
		err = errBadCursor()
	}
	return p, err
}

func structuredKey(key any) string {
	text, _ := json.Marshal(key) // Refs and numbers always encode.
	return string(text)
}

func (v *Version) Log(ctx context.Context, first int, after *string) (*VersionConnection, error) {
	from := []int{v.stored.Number}
	p, err := newStructuredRequest(first, after, &from)
	if err != nil {
		return nil, err
	}
	entries, err := caller(ctx).Log(ctx, v.stored.Component, from, p.limit())
	versions := each(entries, func(e library.LogEntry) store.Version { return e.Version })
	return versionPage(p, versions, err, func(i int, _ *Version) string { return structuredKey(entries[i].Next) })
}

func (v *Version) UsedBy(ctx context.Context, direct *bool, first int, after *string) (*VersionConnection, error) {
	var last store.Ref
	p, err := newStructuredRequest(first, after, &last)
	if err != nil {
		return nil, err
	}
	users, err := caller(ctx).UsedBy(ctx, v.stored, given(direct), last, p.limit())
	return versionPage(p, users, err, func(_ int, user *Version) string { return structuredKey(user.stored.Ref) })
}
