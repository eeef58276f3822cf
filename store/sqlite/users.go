package sqlite

import (
	"context"
	"database/sql"

	"espalier/store"
)

const putToken = `INSERT INTO tokens (user, name, hash, created) VALUES (?, ?, ?, ?)
	ON CONFLICT (user, name) DO UPDATE SET hash = excluded.hash, created = excluded.created`

func (s *sqliteStore) CreateUser(ctx context.Context, u store.User, t store.Token) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, "INSERT INTO users (name, admin, created) VALUES (?, ?, ?)", u.Name, u.Admin, u.Created.UnixMicro())
		if err == nil {
			_, err = tx.ExecContext(ctx, putToken, t.User, t.Name, t.Hash, t.Created.UnixMicro())
		}
		return err
	})
}

func (s *sqliteStore) PutToken(ctx context.Context, t store.Token) error {
	return s.exec(ctx, putToken, t.User, t.Name, t.Hash, t.Created.UnixMicro())
}

func scanUser(scan func(...any) error) (u store.User, err error) {
	err = scan(&u.Name, &u.Admin, instant{&u.Created})
	return u, err
}

func (s *sqliteStore) UserByToken(ctx context.Context, hash string) (store.User, error) {
	return one(ctx, s.readers, scanUser, "SELECT u.name, u.admin, u.created FROM tokens t JOIN users u ON u.name = t.user WHERE t.hash = ?", hash)
}
