package sqlite

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"espalier/store"
	"espalier/store/internal/columns"
)

func (s *sqliteStore) Commit(ctx context.Context, c store.Commit) (store.Version, error) {
	v, structure, notes := columns.Split(c)
	encodedStructure, err := json.Marshal(structure)
	if err != nil {
		return store.Version{}, err
	}
	encodedNotes, err := encodeNotes(notes)
	if err != nil {
		return store.Version{}, err
	}
	err = s.write(ctx, func(tx *sql.Tx) error {
		earlier, err := one(ctx, tx, scanVersion, versionColumns+"FROM versions v WHERE v.component = ? AND v.operation = ?", c.Component, c.Operation)
		if !errors.Is(err, store.ErrNotFound) {
			v = earlier
			return err
		}
		component, err := one(ctx, tx, scanComponent, selectComponents+"WHERE c.name = ?", c.Component)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
		if component.Head != c.Head || component.Head != 0 && component.Kind != c.Kind {
			return store.ErrConflict
		}
		v.Number = component.VersionCount + 1
		w := writes{ctx: ctx, tx: tx}
		w.exec(`INSERT INTO components (name, library, kind, version_count) VALUES (?, ?, ?, ?)
			ON CONFLICT DO UPDATE SET version_count = excluded.version_count`, c.Component, c.Library, c.Kind, v.Number)
		w.exec("INSERT INTO graphs (hash, structure) VALUES (?, ?) ON CONFLICT DO NOTHING", v.Hash, string(encodedStructure))
		w.insertVersion(c, v, string(encodedNotes))
		return w.err
	})
	if err != nil {
		return store.Version{}, err
	}
	return v, nil
}

// writes runs statements until one fails.
type writes struct {
	ctx context.Context
	tx  *sql.Tx
	err error
}

func (w *writes) exec(statement string, args ...any) {
	if w.err == nil {
		_, w.err = w.tx.ExecContext(w.ctx, statement, args...)
	}
}

func (w *writes) insertVersion(c store.Commit, v store.Version, notes string) {
	w.exec(`INSERT INTO versions (component, number, operation, hash, input_count, output_count, node_count, author, message, created)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		v.Component, v.Number, c.Operation, v.Hash, v.InputCount, v.OutputCount, v.NodeCount, v.Author, v.Message, v.Created.UnixMicro())
	w.exec("INSERT INTO contents (component, number, recipe_kind, recipe_text, recipe_values, notes) VALUES (?, ?, ?, ?, ?, ?)",
		v.Component, v.Number, c.Recipe.Kind, c.Recipe.Text, c.Recipe.Values, notes)
	for kind, refs := range map[string][]store.Ref{"parent": v.Parents, "uses": v.Uses} {
		for position, to := range refs {
			w.exec("INSERT INTO links (component, number, kind, position, to_component, to_number) VALUES (?, ?, ?, ?, ?, ?)",
				v.Component, v.Number, kind, position, to.Component, to.Number)
		}
	}
	w.exec("INSERT INTO heads (component, branch, number) VALUES (?, 'main', ?) ON CONFLICT DO UPDATE SET number = excluded.number",
		v.Component, v.Number)
}
