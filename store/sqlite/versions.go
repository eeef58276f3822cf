package sqlite

import (
	"context"
	"encoding/json"

	"espalier/store"
)

const versionColumns = `SELECT v.component, v.number, (SELECT kind FROM components WHERE name = v.component),
	v.hash, v.input_count, v.output_count, v.node_count, v.author, v.message, v.created,
	(SELECT json_group_array(json_object('Kind', kind, 'Component', to_component, 'Number', to_number) ORDER BY position)
	 FROM links l WHERE l.component = v.component AND l.number = v.number) `

func scanVersion(scan func(...any) error) (v store.Version, err error) {
	var encoded []byte
	err = scan(&v.Component, &v.Number, &v.Kind, &v.Hash, &v.InputCount, &v.OutputCount, &v.NodeCount, &v.Author, &v.Message, instant{&v.Created}, &encoded)
	if err != nil {
		return v, err
	}
	var links []struct {
		Kind string
		store.Ref
	}
	err = json.Unmarshal(encoded, &links)
	for _, link := range links {
		if link.Kind == "parent" {
			v.Parents = append(v.Parents, link.Ref)
		} else {
			v.Uses = append(v.Uses, link.Ref)
		}
	}
	return v, err
}

func (s *sqliteStore) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	if len(refs) == 0 {
		return nil, nil
	}
	encoded, err := json.Marshal(refs)
	if err != nil {
		return nil, err
	}
	versions, err := all(ctx, s.readers, scanVersion, versionColumns+`FROM json_each(?) r
		CROSS JOIN versions v ON v.component = r.value ->> 'Component' AND v.number = r.value ->> 'Number' ORDER BY r.key`, string(encoded))
	if err == nil && len(versions) < len(refs) {
		return nil, store.ErrNotFound
	}
	return versions, err
}

func (s *sqliteStore) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return all(ctx, s.readers, scanVersion,
		versionColumns+"FROM versions v WHERE v.component = ? AND v.number < ? ORDER BY v.number DESC LIMIT ?", component, before, limit)
}

func (s *sqliteStore) Recipe(ctx context.Context, ref store.Ref) (store.Recipe, error) {
	return one(ctx, s.readers, func(scan func(...any) error) (r store.Recipe, err error) {
		err = scan(&r.Kind, &r.Text, &r.Values)
		return r, err
	}, "SELECT recipe_kind, recipe_text, recipe_values FROM contents WHERE component = ? AND number = ?", ref.Component, ref.Number)
}
