package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"espalier/store"
)

const selectComponents = `SELECT c.name, c.kind, c.description, c.archived, h.number, c.version_count
	FROM components c CROSS JOIN pointers h ON h.component = c.name AND h.name = 'main' `

var scanComponent = into(func(c *store.Component) []any {
	return []any{&c.Name, &c.Kind, &c.Description, &c.Archived, &c.Head, &c.VersionCount}
})

func (s *sqliteStore) UpdateComponent(ctx context.Context, c store.Component, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.change("UPDATE components SET description = ?, folded_description = ?, archived = ? WHERE name = ?",
			c.Description, strings.ToLower(c.Description), c.Archived, c.Name)
	})
}

func (s *sqliteStore) ComponentsNamed(ctx context.Context, names []string) ([]store.Component, error) {
	return all(ctx, s.readers, scanComponent, selectComponents+"WHERE c.name IN (SELECT value FROM json_each(?))", asList(names))
}

// Each of these looks for the parameter that takes the place of %[1]s.
const (
	inName        = "instr(lower(c.name), %[1]s)"
	inDescription = "instr(c.folded_description, %[1]s)"
	inTag         = "EXISTS (SELECT 1 FROM pointers p WHERE p.component = c.name AND p.tag AND instr(lower(p.name), %[1]s))"
	inLabel       = "EXISTS (SELECT 1 FROM graphs g, json_each(g.folded_labels) l WHERE g.hash = v.hash AND instr(l.value, %[1]s))"
	inAny         = inName + " OR " + inDescription + " OR " + inTag + " OR " + inLabel
)

func (s *sqliteStore) Components(ctx context.Context, viewer store.Viewer, search store.Search, after string, limit int) ([]store.Component, error) {
	// The names of a library's components lie between "acme/" and "acme0".
	from, to := after, "\x7f"
	if search.Library != "" {
		from, to = max(after, search.Library+"/"), search.Library+"0"
	}
	query := selectComponents + `CROSS JOIN versions v ON v.component = c.name AND v.number = h.number
		WHERE c.name > :from AND c.name < :to AND c.library IN ` + readable + ` AND (:archived OR NOT c.archived) AND :kind IN ('', c.kind)
		AND coalesce(v.input_count = :inputs, 1) AND coalesce(v.output_count = :outputs, 1)`
	args := viewedBy(viewer, sql.Named("from", from), sql.Named("to", to), sql.Named("archived", search.IncludeArchived), sql.Named("kind", search.Kind),
		sql.Named("inputs", search.Inputs), sql.Named("outputs", search.Outputs), sql.Named("limit", limit))
	for i, text := range []string{search.Text, search.Name, search.Description, search.Tag, search.Label} {
		if name := fmt.Sprint("text", i); text != "" {
			query += " AND (" + fmt.Sprintf([]string{inAny, inName, inDescription, inTag, inLabel}[i], ":"+name) + ")"
			args = append(args, sql.Named(name, strings.ToLower(text)))
		}
	}
	return all(ctx, s.readers, scanComponent, query+" ORDER BY c.name LIMIT :limit", args...)
}

const selectPointers = "SELECT component, number, name, tag FROM pointers "

var scanPointer = into(func(p *store.Pointer) []any { return []any{&p.Component, &p.Number, &p.Name, &p.Tag} })

// lookUp returns the zero value for a row that is not there.
func lookUp[T any](w *writes, read scanner[T], query string, args ...any) T {
	item, err := one(w.ctx, w.tx, read, query, args...)
	if !errors.Is(err, store.ErrNotFound) {
		w.fail(err)
	}
	return item
}

func (w *writes) pointer(component, name string) store.Pointer {
	return lookUp(w, scanPointer, selectPointers+"WHERE component = ? AND name = ?", component, name)
}

func (w *writes) putPointer(p store.Pointer) {
	w.exec("INSERT INTO pointers (component, name, tag, number) VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET number = excluded.number",
		p.Component, p.Name, p.Tag, p.Number)
}

func (s *sqliteStore) SetPointer(ctx context.Context, p store.Pointer, was int, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		switch old := w.pointer(p.Component, p.Name); {
		case old.Number != was || was != 0 && old.Tag != p.Tag:
			w.fail(store.ErrConflict)
		case p.Number == 0:
			w.exec("DELETE FROM pointers WHERE component = ? AND name = ?", p.Component, p.Name)
		default:
			w.putPointer(p)
		}
	})
}

func (s *sqliteStore) Pointers(ctx context.Context, components []string, name string) ([]store.Pointer, error) {
	query, args := selectPointers+"WHERE component IN (SELECT value FROM json_each(?))", []any{asList(components)}
	if name != "" {
		query, args = query+" AND name = ?", append(args, name)
	}
	return all(ctx, s.readers, scanPointer, query+" ORDER BY component, name", args...)
}
