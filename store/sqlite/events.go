package sqlite

import (
	"context"

	"espalier/store"
)

func (w *writes) log(e store.Event) {
	if e.Kind != "" {
		w.exec(`INSERT INTO events (log, number, kind, actor, subject, detail, time)
			SELECT ?1, coalesce(max(number), 0) + 1, ?2, ?3, ?4, ?5, ?6 FROM events WHERE log = ?1`,
			e.Log, e.Kind, e.Actor, e.Subject, e.Detail, e.Time.UnixMicro())
	}
}

func (s *sqliteStore) Append(ctx context.Context, events ...store.Event) error {
	return s.logged(ctx, store.Event{}, func(w *writes) {
		for _, e := range events {
			w.log(e)
		}
	})
}

func (s *sqliteStore) Events(ctx context.Context, log string, after int64, limit int) ([]store.Event, error) {
	return all(ctx, s.readers, into(func(e *store.Event) []any {
		return []any{&e.Log, &e.Number, &e.Kind, &e.Actor, &e.Subject, &e.Detail, instant{&e.Time}}
	}), "SELECT log, number, kind, actor, subject, detail, time FROM events WHERE log = ? AND number > ? ORDER BY number LIMIT ?", log, after, limit)
}

func (s *sqliteStore) LastEvent(ctx context.Context, log string) (int64, error) {
	return one(ctx, s.readers, into(func(n *int64) []any { return []any{n} }), "SELECT coalesce(max(number), 0) FROM events WHERE log = ?", log)
}
