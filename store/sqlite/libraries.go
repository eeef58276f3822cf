package sqlite

import (
	"context"

	"espalier/store"
)

const selectLibraries = "SELECT name, description, creator, created FROM libraries "

func scanLibrary(scan func(...any) error) (l store.Library, err error) {
	err = scan(&l.Name, &l.Description, &l.Creator, instant{&l.Created})
	return l, err
}

func (s *sqliteStore) CreateLibrary(ctx context.Context, l store.Library) error {
	return s.exec(ctx, "INSERT INTO libraries (name, description, creator, created) VALUES (?, ?, ?, ?)",
		l.Name, l.Description, l.Creator, l.Created.UnixMicro())
}

func (s *sqliteStore) Library(ctx context.Context, name string) (store.Library, error) {
	return one(ctx, s.readers, scanLibrary, selectLibraries+"WHERE name = ?", name)
}

func (s *sqliteStore) Libraries(ctx context.Context, after string, limit int) ([]store.Library, error) {
	return all(ctx, s.readers, scanLibrary, selectLibraries+"WHERE name > ? ORDER BY name LIMIT ?", after, limit)
}

const selectComponents = `SELECT c.name, c.kind, h.number, c.version_count
	FROM components c JOIN heads h ON h.component = c.name AND h.branch = 'main' `

func scanComponent(scan func(...any) error) (c store.Component, err error) {
	err = scan(&c.Name, &c.Kind, &c.Head, &c.VersionCount)
	return c, err
}

func (s *sqliteStore) Component(ctx context.Context, name string) (store.Component, error) {
	return one(ctx, s.readers, scanComponent, selectComponents+"WHERE c.name = ?", name)
}

func (s *sqliteStore) Components(ctx context.Context, library string, kind store.Kind, after string, limit int) ([]store.Component, error) {
	return all(ctx, s.readers, scanComponent, selectComponents+"WHERE c.library = ? AND c.kind = ? AND c.name > ? ORDER BY c.name LIMIT ?", library, kind, after, limit)
}
