package neo4j

import (
	"context"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/store"
	"espalier/store/internal/columns"
)

// lock takes a log's write lock until the transaction ends. Isolation is only read-committed, so every
// write takes its library's first: what it then reads stays true, and events become visible in their order.
func (t transaction) lock(log string) error {
	return t.change("MERGE (l:Log {name: $name}) ON CREATE SET l.last = 0 SET l.locked = true REMOVE l.locked RETURN 1", params{"name": log})
}

func (t transaction) log(e store.Event) error {
	if e.Kind == "" {
		return nil
	}
	return t.change("MERGE (l:Log {name: $event.log}) ON CREATE SET l.last = 0 SET l.last = l.last + 1 CREATE (e:Event $event) SET e.number = l.last RETURN 1",
		params{"event": params{"log": e.Log, "kind": e.Kind, "actor": e.Actor, "subject": e.Subject, "detail": e.Detail, "time": columns.Time(e.Time)}})
}

func (s *neo4jStore) Append(ctx context.Context, events ...store.Event) error {
	return s.within(ctx, bolt.AccessModeWrite, func(t transaction) (err error) {
		for i := 0; i < len(events) && err == nil; i++ {
			err = t.log(events[i])
		}
		return err
	})
}

func (s *neo4jStore) Events(ctx context.Context, log string, after int64, limit int) ([]store.Event, error) {
	return all(ctx, s, item(func(r row) store.Event {
		return store.Event{
			Log: r.text("log"), Number: field[int64](r, "number"), Kind: r.text("kind"),
			Actor: r.text("actor"), Subject: r.text("subject"), Detail: r.text("detail"), Time: r.time("time"),
		}
	}), "MATCH (e:Event) WHERE e.log = $log AND $after < e.number <= $after + $limit RETURN properties(e) AS item ORDER BY e.number",
		params{"log": log, "after": after, "limit": limit})
}

func (s *neo4jStore) LastEvent(ctx context.Context, log string) (int64, error) {
	return one(ctx, s, func(r row) int64 { return field[int64](r, "last") }, "OPTIONAL MATCH (l:Log {name: $log}) RETURN coalesce(l.last, 0) AS last", params{"log": log})
}
