package sqlite

import (
	"context"
	"encoding/json"
	"strings"

	"espalier/graph"
	"espalier/store"
	"espalier/store/internal/columns"
)

// encoded is a commit with its bulky parts as text, which is worked out before the writer is held.
type encoded struct {
	columns.Prepared
	structure, notes []byte
	labels           []string
}

func (s *sqliteStore) Commit(ctx context.Context, commits ...store.Commit) (made []store.Version, err error) {
	pending := make([]encoded, len(commits))
	for i, p := range columns.Prepare(commits) {
		e := &pending[i]
		if e.structure, err = json.Marshal(p.Structure); err == nil {
			e.notes, err = encodeNotes(p.Notes)
		}
		if e.Prepared = p; err != nil {
			return nil, err
		}
		for _, node := range p.Structure.Nodes {
			if node.Kind == graph.Step {
				e.labels = append(e.labels, strings.ToLower(node.Name))
			}
		}
	}
	err = s.logged(ctx, store.Event{}, func(w *writes) {
		for _, e := range pending {
			made = append(made, w.commit(e))
		}
	})
	if err != nil {
		return nil, err
	}
	return made, nil
}

func (w *writes) commit(e encoded) store.Version {
	if earlier := lookUp(w, scanVersion, selectByOperation, e.Component, e.Operation); earlier.Number != 0 {
		return earlier
	}
	library := lookUp(w, scanLibrary, selectLibraries+"WHERE name = ?", store.LibraryOf(e.Component))
	w.change("UPDATE libraries SET sources = ? WHERE name = ?", strings.Join(columns.Union(library.Sources, e.Sources), " "), library.Name)
	v, err := e.Next(lookUp(w, scanComponent, selectComponents+"WHERE c.name = ?", e.Component), w.pointer(e.Component, e.Branch))
	w.fail(err)
	w.exec(`INSERT INTO components (name, library, kind, version_count) VALUES (?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET version_count = excluded.version_count`, v.Component, library.Name, v.Kind, v.Number)
	w.exec("INSERT INTO graphs (hash, folded_labels, structure) VALUES (?, ?, ?) ON CONFLICT DO NOTHING", v.Hash, asList(e.labels), string(e.structure))
	w.exec(`INSERT INTO versions (component, number, kind, hash, input_count, output_count, node_count,
		sources, author, message, created, operation, request, deprecated) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		v.Component, v.Number, v.Kind, v.Hash, v.InputCount, v.OutputCount, v.NodeCount,
		strings.Join(v.Sources, " "), v.Author, v.Message, v.Created.UnixMicro(), v.Operation, v.Request, v.Deprecated)
	w.exec("INSERT INTO contents (component, number, recipe_kind, recipe_text, recipe_values, notes) VALUES (?, ?, ?, ?, ?, ?)",
		v.Component, v.Number, e.Recipe.Kind, e.Recipe.Text, e.Recipe.Values, string(e.notes))
	for kind, refs := range map[string][]store.Ref{"parent": v.Parents, "uses": v.Uses, "origin": columns.Origins(v)} {
		for position, to := range refs {
			w.exec("INSERT INTO links (component, number, kind, position, to_component, to_number) VALUES (?, ?, ?, ?, ?, ?)",
				v.Component, v.Number, kind, position, to.Component, to.Number)
		}
	}
	w.putPointer(store.Pointer{Ref: v.Ref, Name: e.Branch})
	w.log(e.EventOf(v))
	return v
}
