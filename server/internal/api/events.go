package api

import (
	"context"
	"strconv"

	"espalier/store"
)

// Subscription resolves the root of subscriptions.
type Subscription struct{}

func eventKey(number int64) string { return strconv.FormatInt(number, 10) }

func newEvent(e store.Event) *Event {
	return &Event{Cursor: cursorOf(eventKey(e.Number)), Kind: toEnum[EventKind](e.Kind), Actor: e.Actor, Subject: e.Subject, Detail: e.Detail, Time: e.Time}
}

func eventPage(ctx context.Context, log string, first int, after *string) (*EventConnection, error) {
	p, last, err := newNumberedRequest(first, after, 0)
	if err != nil {
		return nil, err
	}
	events, err := caller(ctx).Events(ctx, log, int64(last), p.limit())
	nodes, edges, info := paginate[EventEdge](p, each(events, newEvent), func(i int, _ *Event) string { return eventKey(events[i].Number) })
	return &EventConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (Query) ServerEvents(ctx context.Context, first int, after *string) (*EventConnection, error) {
	return eventPage(ctx, store.ServerLog, first, after)
}

func (l *Library) Events(ctx context.Context, first int, after *string) (*EventConnection, error) {
	return eventPage(ctx, l.stored.Name, first, after)
}

func (l *Library) LatestEvent(ctx context.Context) (string, error) {
	last, err := caller(ctx).LastEvent(ctx, l.stored.Name)
	return cursorOf(eventKey(last)), err
}

func (Subscription) Events(ctx context.Context, name string, after *string) (<-chan *Event, error) {
	c := caller(ctx)
	if _, err := c.Library(ctx, name); err != nil {
		return nil, err
	}
	latest, err := c.LastEvent(ctx, name)
	if err != nil {
		return nil, err
	}
	_, last, err := newNumberedRequest(0, after, int(latest))
	if err == nil && int64(last) > latest {
		err = errBadCursor()
	}
	if err != nil {
		return nil, err
	}
	events := make(chan *Event)
	go func() {
		defer close(events)
		err := c.Watch(ctx, name, int64(last), func(e store.Event) {
			select {
			case events <- newEvent(e):
			case <-ctx.Done():
			}
		})
		if err != nil && ctx.Err() == nil {
			scope(ctx).ended.Store(&err)
		}
	}()
	return events, nil
}
