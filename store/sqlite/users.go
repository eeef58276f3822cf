package sqlite

import (
	"context"
	"encoding/json"

	"espalier/store"
)

func (w *writes) putToken(t store.Token, replace bool) {
	if replace {
		w.exec("DELETE FROM tokens WHERE user = ? AND name = ?", t.User, t.Name)
	}
	var expires any
	if !t.Expires.IsZero() {
		expires = t.Expires.UnixMicro()
	}
	w.exec("INSERT INTO tokens (user, name, hash, read_only, created, expires) VALUES (?, ?, ?, ?, ?, ?)",
		t.User, t.Name, t.Hash, t.ReadOnly, t.Created.UnixMicro(), expires)
}

func (s *sqliteStore) CreateUser(ctx context.Context, u store.User, tokens []store.Token, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.exec("INSERT INTO users (name, admin, disabled, created) VALUES (?, ?, ?, ?)", u.Name, u.Admin, u.Disabled, u.Created.UnixMicro())
		for _, t := range tokens {
			w.putToken(t, false)
		}
	})
}

func (s *sqliteStore) UpdateUser(ctx context.Context, u store.User, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) {
		w.change("UPDATE users SET admin = ?, disabled = ? WHERE name = ?", u.Admin, u.Disabled, u.Name)
	})
}

func (s *sqliteStore) PutToken(ctx context.Context, t store.Token, replace bool, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) { w.putToken(t, replace) })
}

func (s *sqliteStore) DeleteToken(ctx context.Context, user, name string, event store.Event) error {
	return s.logged(ctx, event, func(w *writes) { w.change("DELETE FROM tokens WHERE user = ? AND name = ?", user, name) })
}

const (
	userColumns  = "u.name, u.admin, u.disabled, u.created"
	tokenColumns = "t.user, t.name, t.hash, t.read_only, t.created, t.expires"
)

func userFields(u *store.User) []any {
	return []any{&u.Name, &u.Admin, &u.Disabled, instant{&u.Created}}
}

func tokenFields(t *store.Token) []any {
	return []any{&t.User, &t.Name, &t.Hash, &t.ReadOnly, instant{&t.Created}, instant{&t.Expires}}
}

func (s *sqliteStore) User(ctx context.Context, name string) (store.User, error) {
	return one(ctx, s.readers, into(userFields), "SELECT "+userColumns+" FROM users u WHERE name = ?", name)
}

func (s *sqliteStore) Users(ctx context.Context, after string, limit int) ([]store.User, error) {
	return all(ctx, s.readers, into(userFields), "SELECT "+userColumns+" FROM users u WHERE name > ? ORDER BY name LIMIT ?", after, limit)
}

func (s *sqliteStore) Tokens(ctx context.Context, user string) ([]store.Token, error) {
	return all(ctx, s.readers, into(tokenFields), "SELECT "+tokenColumns+" FROM tokens t WHERE user = ? ORDER BY name", user)
}

func (s *sqliteStore) Identify(ctx context.Context, hash string) (store.Identity, error) {
	return one(ctx, s.readers, func(scan func(...any) error) (id store.Identity, err error) {
		var roles []byte
		if err = scan(append(append(userFields(&id.User), tokenFields(&id.Token)...), &roles)...); err == nil {
			err = json.Unmarshal(roles, &id.Roles)
		}
		return id, err
	}, "SELECT "+userColumns+", "+tokenColumns+`, (SELECT json_group_object(library, role) FROM members m WHERE m.user = u.name)
		FROM tokens t JOIN users u ON u.name = t.user WHERE t.hash = ?`, hash)
}
