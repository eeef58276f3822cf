package sqlite

import (
	"context"
	"encoding/json"

	"espalier/store"
	"espalier/store/internal/results"
)

const versionColumns = `SELECT v.component, v.number, v.kind, v.hash, v.input_count, v.output_count, v.node_count,
	v.sources, v.author, v.message, v.created, v.operation, v.request, v.deprecated,
	(SELECT json_group_array(json_object('kind', kind, 'component', to_component, 'number', to_number) ORDER BY position)
	 FROM links l WHERE l.component = v.component AND l.number = v.number) `

const (
	selectByOperation = versionColumns + "FROM versions v WHERE v.component = ? AND v.operation = ?"
	// atRefs joins a table, as v, to a list of refs, in their order.
	atRefs = " v ON v.component = r.value ->> 'component' AND v.number = r.value ->> 'number' ORDER BY r.key"
)

func scanVersion(scan func(...any) error) (v store.Version, err error) {
	var encoded []byte
	err = scan(&v.Component, &v.Number, &v.Kind, &v.Hash, &v.InputCount, &v.OutputCount, &v.NodeCount,
		words{&v.Sources}, &v.Author, &v.Message, instant{&v.Created}, &v.Operation, &v.Request, &v.Deprecated, &encoded)
	if err != nil {
		return v, err
	}
	var links []struct {
		Kind string
		store.Ref
	}
	err = json.Unmarshal(encoded, &links)
	for _, link := range links {
		switch link.Kind {
		case "parent":
			v.Parents = append(v.Parents, link.Ref)
		case "uses":
			v.Uses = append(v.Uses, link.Ref)
		default:
			v.Origin = link.Ref
		}
	}
	return v, err
}

func (s *sqliteStore) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	versions, err := all(ctx, s.readers, scanVersion, versionColumns+"FROM json_each(?) r CROSS JOIN versions"+atRefs, asList(refs))
	return results.Complete(len(refs), versions, err)
}

func (s *sqliteStore) VersionAt(ctx context.Context, component, pointer string) (store.Version, error) {
	return one(ctx, s.readers, scanVersion,
		versionColumns+"FROM pointers p JOIN versions v USING (component, number) WHERE p.component = ? AND p.name = ?", component, pointer)
}

func (s *sqliteStore) VersionByOperation(ctx context.Context, component, operation string) (store.Version, error) {
	return one(ctx, s.readers, scanVersion, selectByOperation, component, operation)
}

func (s *sqliteStore) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return all(ctx, s.readers, scanVersion,
		versionColumns+"FROM versions v WHERE v.component = ? AND v.number < ? ORDER BY v.number DESC LIMIT ?", component, before, limit)
}

func (s *sqliteStore) Deprecate(ctx context.Context, ref store.Ref, reason string, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.change("UPDATE versions SET deprecated = ? WHERE component = ? AND number = ?", reason, ref.Component, ref.Number)
	})
}

func (s *sqliteStore) Recipes(ctx context.Context, refs []store.Ref) ([]store.Recipe, error) {
	recipes, err := all(ctx, s.readers, into(func(r *store.Recipe) []any { return []any{&r.Kind, &r.Text, &r.Values} }),
		"SELECT recipe_kind, recipe_text, recipe_values FROM json_each(?) r CROSS JOIN contents"+atRefs, asList(refs))
	return results.Complete(len(refs), recipes, err)
}
