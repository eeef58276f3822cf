// Package neo4j is the store for teams: term graphs as real nodes and
// relationships in Neo4j 5.26 or later, which several servers can share.
package neo4j

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"espalier/migrations"
	"espalier/store"
	"espalier/store/internal/results"
)

// Config says where the database is. Without a User, no login is sent.
type Config struct {
	URI, User, Password string
}

type neo4jStore struct {
	driver bolt.DriverWithContext
	// bookmarks lets each session on a cluster see what the ones before it wrote.
	bookmarks bolt.BookmarkManager
	// The driver must not be closed while it is in use, so Close ends lifetime and then waits for every holder of inUse.
	lifetime context.Context
	end      context.CancelFunc
	inUse    sync.RWMutex
}

// Open connects to a database and migrates it.
func Open(ctx context.Context, c Config) (store.Store, error) {
	login := bolt.NoAuth()
	if c.User != "" {
		login = bolt.BasicAuth(c.User, c.Password, "")
	}
	driver, err := bolt.NewDriverWithContext(c.URI, login, func(settings *config.Config) {
		// Long enough to outlast a deadlock, short enough to report an outage promptly.
		settings.MaxTransactionRetryTime = 2 * time.Second
		settings.SocketConnectTimeout = 3 * time.Second
		settings.ConnectionAcquisitionTimeout = 10 * time.Second
		settings.FetchSize = bolt.FetchAll
		settings.TelemetryDisabled = true
	})
	if err != nil {
		return nil, fmt.Errorf("the address of Neo4j: %w", err)
	}
	s := &neo4jStore{driver: driver, bookmarks: bolt.NewBookmarkManager(bolt.BookmarkManagerConfig{})}
	s.lifetime, s.end = context.WithCancel(context.Background())
	if err = translate(driver.VerifyConnectivity(ctx)); err == nil {
		err = s.migrate(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *neo4jStore) Close() error {
	s.end()
	s.inUse.Lock()
	defer s.inUse.Unlock()
	return s.driver.Close(context.Background())
}

func (s *neo4jStore) migrate(ctx context.Context) error {
	scripts := migrations.Neo4j()
	applied, err := one(ctx, s, func(r row) int { return r.integer("applied") },
		"OPTIONAL MATCH (s:Schema {name: 'espalier'}) RETURN coalesce(max(s.applied), 0) AS applied", nil)
	if err != nil {
		return err
	}
	if applied > len(scripts) {
		return fmt.Errorf("%w: its schema is number %d, and this release knows %d", store.ErrTooNew, applied, len(scripts))
	}
	for ; applied < len(scripts); applied++ {
		statements := append(strings.Split(strings.TrimSuffix(strings.TrimSpace(scripts[applied]), ";"), ";\n"),
			"MERGE (s:Schema {name: 'espalier'}) SET s.applied = CASE WHEN s.applied > $applied THEN s.applied ELSE $applied END")
		for _, statement := range statements {
			if err := s.migrateStep(ctx, statement, applied+1); err != nil {
				return fmt.Errorf("migration %d: %w", applied+1, err)
			}
		}
	}
	return nil
}

// migrateStep tries again because two servers that start together can trip over each other's schema changes.
func (s *neo4jStore) migrateStep(ctx context.Context, statement string, number int) (err error) {
	const attempts, pause = 5, 300 * time.Millisecond
	for range attempts {
		err = s.within(ctx, bolt.AccessModeWrite, func(t transaction) error {
			_, err := t.run(statement, params{"applied": number})
			return err
		})
		if err == nil || ctx.Err() != nil {
			break
		}
		time.Sleep(pause)
	}
	return err
}

type params = map[string]any

// transaction runs queries. Its errors must reach the driver unwrapped, or they are not retried.
type transaction struct {
	ctx   context.Context
	start func(ctx context.Context, query string, p params) (bolt.ResultWithContext, error)
}

func (t transaction) run(query string, p params) ([]*bolt.Record, error) {
	result, err := t.start(t.ctx, query, p)
	if err != nil {
		return nil, err
	}
	return result.Collect(t.ctx)
}

func (s *neo4jStore) inSession(ctx context.Context, mode bolt.AccessMode, work func(context.Context, bolt.SessionWithContext) error) error {
	s.inUse.RLock()
	defer s.inUse.RUnlock()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.lifetime, cancel)()
	session := s.driver.NewSession(ctx, bolt.SessionConfig{AccessMode: mode, BookmarkManager: s.bookmarks})
	defer func() { _ = session.Close(ctx) }() // The transaction has been answered by then.
	err := work(ctx, session)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return translate(err)
}

// within runs work in a transaction, perhaps more than once.
func (s *neo4jStore) within(ctx context.Context, mode bolt.AccessMode, work func(transaction) error) error {
	return s.inSession(ctx, mode, func(ctx context.Context, session bolt.SessionWithContext) error {
		execute := session.ExecuteRead
		if mode == bolt.AccessModeWrite {
			execute = session.ExecuteWrite
		}
		_, err := execute(ctx, func(tx bolt.ManagedTransaction) (any, error) { return nil, work(transaction{ctx, tx.Run}) })
		return err
	})
}

// change runs a query that must return a row.
func (t transaction) change(query string, p params) error {
	_, err := results.First(t.run(query, p))
	return err
}

// logged runs work under the lock of a log, and adds the event to that log.
func (s *neo4jStore) logged(ctx context.Context, log string, event store.Event, work func(transaction) error) error {
	return s.within(ctx, bolt.AccessModeWrite, func(t transaction) error {
		if err := t.lock(log); err != nil {
			return err
		}
		if err := work(t); err != nil {
			return err
		}
		return t.log(event)
	})
}

// changeLogged is logged for one query that must return a row.
func (s *neo4jStore) changeLogged(ctx context.Context, log string, event store.Event, query string, p params) error {
	return s.logged(ctx, log, event, func(t transaction) error { return t.change(query, p) })
}

// all sends its query alone, which takes one round trip for a transaction's three. Only a failure needs the driver's retries.
func all[T any](ctx context.Context, s *neo4jStore, read func(row) T, query string, p params) (items []T, err error) {
	work := func(t transaction) (err error) {
		items, err = collect(t, read, query, p)
		return err
	}
	err = s.inSession(ctx, bolt.AccessModeRead, func(ctx context.Context, session bolt.SessionWithContext) error {
		return work(transaction{ctx, func(ctx context.Context, query string, p params) (bolt.ResultWithContext, error) {
			return session.Run(ctx, query, p)
		}})
	})
	if err != nil && ctx.Err() == nil {
		err = s.within(ctx, bolt.AccessModeRead, work)
	}
	return items, err
}

func one[T any](ctx context.Context, s *neo4jStore, read func(row) T, query string, p params) (T, error) {
	return results.First(all(ctx, s, read, query, p))
}

func translate(err error) error {
	if fault, ok := errors.AsType[*bolt.Neo4jError](err); ok {
		if fault.Code == "Neo.ClientError.Schema.ConstraintValidationFailed" {
			return store.ErrConflict
		}
		if fault.Classification() == "TransientError" {
			return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
		}
	}
	if bolt.IsConnectivityError(err) || bolt.IsTransactionExecutionLimit(err) {
		return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
	}
	return err
}
