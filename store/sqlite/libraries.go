package sqlite

import (
	"context"
	"database/sql"

	"espalier/store"
)

// readable selects the names of the libraries that :viewer can read, or all if :all.
const readable = "(SELECT name FROM libraries WHERE :all OR public OR name IN (SELECT library FROM members WHERE user = :viewer))"

func viewedBy(v store.Viewer, more ...any) []any {
	return append(more, sql.Named("all", v.All), sql.Named("viewer", v.User))
}

const selectLibraries = "SELECT name, description, public, creator, created, sources FROM libraries "

var scanLibrary = into(func(l *store.Library) []any {
	return []any{&l.Name, &l.Description, &l.Public, &l.Creator, instant{&l.Created}, words{&l.Sources}}
})

func (s *sqliteStore) CreateLibrary(ctx context.Context, l store.Library, members []store.Member, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.exec("INSERT INTO libraries (name, description, public, creator, created) VALUES (?, ?, ?, ?, ?)",
			l.Name, l.Description, l.Public, l.Creator, l.Created.UnixMicro())
		for _, m := range members {
			w.setMember(l.Name, m)
		}
	})
}

func (s *sqliteStore) UpdateLibrary(ctx context.Context, l store.Library, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.change("UPDATE libraries SET description = ?, public = ? WHERE name = ?", l.Description, l.Public, l.Name)
	})
}

func (s *sqliteStore) LibrariesNamed(ctx context.Context, names []string) ([]store.Library, error) {
	return all(ctx, s.readers, scanLibrary, selectLibraries+"WHERE name IN (SELECT value FROM json_each(?))", asList(names))
}

func (s *sqliteStore) Libraries(ctx context.Context, viewer store.Viewer, after string, limit int) ([]store.Library, error) {
	return all(ctx, s.readers, scanLibrary, selectLibraries+"WHERE name > :after AND name IN "+readable+" ORDER BY name LIMIT :limit",
		viewedBy(viewer, sql.Named("after", after), sql.Named("limit", limit))...)
}

func (w *writes) setMember(library string, m store.Member) {
	if m.Role == "" {
		w.change("DELETE FROM members WHERE library = ? AND user = ?", library, m.User)
	} else {
		w.exec("INSERT INTO members (library, user, role) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET role = excluded.role", library, m.User, m.Role)
	}
}

func (s *sqliteStore) SetMember(ctx context.Context, library string, m store.Member, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) { w.setMember(library, m) })
}

func (s *sqliteStore) Members(ctx context.Context, library string) ([]store.Member, error) {
	return all(ctx, s.readers, into(func(m *store.Member) []any { return []any{&m.User, &m.Role} }),
		"SELECT user, role FROM members WHERE library = ? ORDER BY user", library)
}
