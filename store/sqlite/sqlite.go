// Package sqlite is the embedded store: one file, and nothing to install.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"espalier/migrations"
	"espalier/store"
)

const fileName = "espalier.db"

type sqliteStore struct {
	// SQLite has one writer at a time. One connection makes writers queue here rather than poll there.
	writer, readers *sql.DB
}

// Open opens or creates the store in a directory, and migrates it.
func Open(ctx context.Context, directory string) (store.Store, error) {
	path, err := filepath.Abs(filepath.Join(directory, fileName))
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(directory, 0o700); err != nil {
		return nil, err
	}
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	name := location.String() + "?_pragma=busy_timeout(30000)&_pragma=foreign_keys(1)&_pragma=synchronous(FULL)"
	s := &sqliteStore{}
	if s.writer, err = sql.Open("sqlite", name+"&_txlock=immediate"); err != nil {
		return nil, err
	}
	s.writer.SetMaxOpenConns(1)
	if s.readers, err = sql.Open("sqlite", name+"&_pragma=query_only(1)"); err != nil {
		return nil, errors.Join(err, s.writer.Close())
	}
	const readers = 8
	s.readers.SetMaxOpenConns(readers)
	s.readers.SetMaxIdleConns(readers)
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), s.Close())
	}
	return s, nil
}

func (s *sqliteStore) migrate(ctx context.Context) error {
	scripts := migrations.SQLite()
	err := s.write(ctx, func(tx *sql.Tx) error {
		var applied int
		if err := tx.QueryRowContext(ctx, "PRAGMA user_version").Scan(&applied); err != nil {
			return err
		}
		if applied > len(scripts) {
			return fmt.Errorf("%w: its schema is number %d, and this release knows %d", store.ErrTooNew, applied, len(scripts))
		}
		for ; applied < len(scripts); applied++ {
			if _, err := tx.ExecContext(ctx, fmt.Sprintf("%s; PRAGMA user_version = %d", scripts[applied], applied+1)); err != nil {
				return fmt.Errorf("migration %d: %w", applied+1, err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// Changing the journal does not wait for other processes by itself.
	const attempts, pause = 200, 25 * time.Millisecond
	for range attempts {
		_, err = s.writer.ExecContext(ctx, "PRAGMA journal_mode = WAL")
		if err = translate(err); !errors.Is(err, store.ErrUnavailable) {
			break
		}
		time.Sleep(pause)
	}
	return err
}

func (s *sqliteStore) Close() error { return errors.Join(s.readers.Close(), s.writer.Close()) }

func (s *sqliteStore) write(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return translate(err)
	}
	if err := work(tx); err != nil {
		_ = tx.Rollback() // The first error is the one that explains.
		return translate(err)
	}
	return translate(tx.Commit())
}

func (s *sqliteStore) exec(ctx context.Context, statement string, args ...any) error {
	_, err := s.writer.ExecContext(ctx, statement, args...)
	return translate(err)
}

func translate(err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return store.ErrNotFound
	}
	fault, ok := errors.AsType[*driver.Error](err)
	if !ok {
		return err
	}
	switch fault.Code() {
	case codes.SQLITE_CONSTRAINT_PRIMARYKEY, codes.SQLITE_CONSTRAINT_UNIQUE:
		return store.ErrConflict
	case codes.SQLITE_CONSTRAINT_FOREIGNKEY:
		return store.ErrNotFound
	}
	switch primary := fault.Code() & 0xff; primary {
	case codes.SQLITE_BUSY, codes.SQLITE_FULL, codes.SQLITE_IOERR:
		return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
	}
	return err
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// scanner reads one row into a T.
type scanner[T any] func(scan func(...any) error) (T, error)

func all[T any](ctx context.Context, db querier, read scanner[T], query string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, translate(err)
	}
	defer func() { _ = rows.Close() }() // rows.Err reports what matters.
	var items []T
	for rows.Next() {
		item, err := read(rows.Scan)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, translate(rows.Err())
}

func one[T any](ctx context.Context, db querier, read scanner[T], query string, args ...any) (T, error) {
	items, err := all(ctx, db, read, query, args...)
	if err == nil && len(items) > 0 {
		return items[0], nil
	}
	if err == nil {
		err = store.ErrNotFound
	}
	var none T
	return none, err
}

// instant scans a stored time.
type instant struct{ to *time.Time }

func (i instant) Scan(value any) error {
	microseconds, ok := value.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", value)
	}
	*i.to = time.UnixMicro(microseconds).UTC()
	return nil
}
