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

// FileName is that of the database within its directory.
const FileName = "espalier.db"

type sqliteStore struct {
	// SQLite has one writer at a time. One connection makes writers queue here rather than poll there.
	writer  *sql.DB
	readers *readers
}

// Open opens or creates the store in a directory, and migrates it.
func Open(ctx context.Context, directory string) (store.Store, error) {
	path, err := filepath.Abs(filepath.Join(directory, FileName))
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(directory, 0o700); err != nil {
		return nil, err
	}
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	name := location.String() + "?_pragma=busy_timeout(30000)&_pragma=foreign_keys(1)&_pragma=synchronous(FULL)"
	s := &sqliteStore{readers: &readers{}}
	if s.writer, err = sql.Open("sqlite", name+"&_txlock=immediate"); err != nil {
		return nil, err
	}
	s.writer.SetMaxOpenConns(1)
	if s.readers.DB, err = sql.Open("sqlite", name+"&_pragma=query_only(1)"); err != nil {
		return nil, errors.Join(err, s.writer.Close())
	}
	const connections = 8
	s.readers.SetMaxOpenConns(connections)
	s.readers.SetMaxIdleConns(connections)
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

// logged runs statements, and logs the event with them.
func (s *sqliteStore) logged(ctx context.Context, event store.Event, work func(*writes)) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		w := &writes{ctx: ctx, tx: tx}
		work(w)
		w.log(event)
		return w.err
	})
}

// writes runs statements until one fails.
type writes struct {
	ctx context.Context
	tx  *sql.Tx
	err error
}

func (w *writes) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// exec returns the number of rows that the statement changed.
func (w *writes) exec(statement string, args ...any) int64 {
	if w.err != nil {
		return 0
	}
	result, err := w.tx.ExecContext(w.ctx, statement, args...)
	if w.fail(err); err != nil {
		return 0
	}
	changed, err := result.RowsAffected()
	w.fail(err)
	return changed
}

// change runs a statement that must find its row.
func (w *writes) change(statement string, args ...any) {
	if w.exec(statement, args...) == 0 {
		w.fail(store.ErrNotFound)
	}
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
