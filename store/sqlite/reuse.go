package sqlite

import (
	"context"
	"database/sql"

	"espalier/store"
)

func (s *sqliteStore) UsedBy(ctx context.Context, viewer store.Viewer, used store.Ref, direct bool, after store.Ref, limit int) ([]store.Version, error) {
	return all(ctx, s.readers, scanVersion, `WITH RECURSIVE users (component, number, is_user) AS (
			SELECT :component, :number, 0
			UNION
			SELECT l.component, l.number, 1 FROM users u
			CROSS JOIN links l ON l.to_component = u.component AND l.to_number = u.number AND l.kind = 'uses'
			CROSS JOIN components c ON c.name = l.component
			WHERE c.library IN `+readable+` AND NOT (:direct AND u.is_user)) `+
		versionColumns+`FROM users u CROSS JOIN versions v ON v.component = u.component AND v.number = u.number
		WHERE u.is_user AND (v.component, v.number) > (:afterComponent, :afterNumber) ORDER BY v.component, v.number LIMIT :limit`,
		viewedBy(viewer, sql.Named("component", used.Component), sql.Named("number", used.Number), sql.Named("direct", direct),
			sql.Named("afterComponent", after.Component), sql.Named("afterNumber", after.Number), sql.Named("limit", limit))...)
}

func (s *sqliteStore) Outdated(ctx context.Context, viewer store.Viewer, users []store.Ref) ([]store.OutdatedUse, error) {
	return all(ctx, s.readers, into(func(o *store.OutdatedUse) []any {
		return []any{&o.User.Component, &o.User.Number, &o.Used.Component, &o.Used.Number, &o.Latest}
	}), `WITH RECURSIVE used (user_component, user_number, component, number) AS (
			SELECT value ->> 'component', value ->> 'number', value ->> 'component', value ->> 'number' FROM json_each(:users)
			UNION
			SELECT u.user_component, u.user_number, l.to_component, l.to_number FROM used u
			CROSS JOIN links l ON l.component = u.component AND l.number = u.number AND l.kind = 'uses'
			CROSS JOIN components c ON c.name = l.to_component
			WHERE c.library IN `+readable+`)
		SELECT u.*, h.number FROM used u CROSS JOIN pointers h ON h.component = u.component AND h.name = 'main'
		WHERE h.number > u.number AND u.component <> u.user_component ORDER BY 1, 2, 3, 4`,
		viewedBy(viewer, sql.Named("users", asList(users)))...)
}
