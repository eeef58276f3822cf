package library

import (
	"context"
	"time"

	"espalier/store"
)

// The kinds of event. Stores hold this text.
const (
	UserCreated      = "user-created"
	UserUpdated      = "user-updated"
	TokenCreated     = "token-created"
	TokenRevoked     = "token-revoked"
	LibraryCreated   = "library-created"
	LibraryUpdated   = "library-updated"
	MemberSet        = "member-set"
	ComponentUpdated = "component-updated"
	Committed        = "committed"
	Deprecated       = "deprecated"
	BranchCreated    = "branch-created"
	BranchDeleted    = "branch-deleted"
	TagCreated       = "tag-created"
	TagDeleted       = "tag-deleted"
)

func (c *Caller) event(log, kind, subject, detail string) store.Event {
	return store.Event{Log: log, Kind: kind, Actor: c.User.Name, Subject: subject, Detail: detail, Time: time.Now()}
}

func (c *Caller) mayReadLog(ctx context.Context, log string) error {
	if log == store.ServerLog {
		return c.needAdmin()
	}
	_, err := c.need(ctx, log, store.Reader)
	return err
}

// Events lists the events of a library, or of the [store.ServerLog], that are numbered above after.
func (c *Caller) Events(ctx context.Context, log string, after int64, limit int) ([]store.Event, error) {
	if err := c.mayReadLog(ctx, log); err != nil {
		return nil, err
	}
	return c.store.Events(ctx, log, after, limit)
}

// LastEvent returns the number of a log's latest event.
func (c *Caller) LastEvent(ctx context.Context, log string) (int64, error) {
	if err := c.mayReadLog(ctx, log); err != nil {
		return 0, err
	}
	return c.store.LastEvent(ctx, log)
}

// Watch delivers a log's events numbered above after, each once and in order, until
// ctx ends or it fails. It checks the token and the role anew before each delivery.
// Other servers' writes are found by asking the store.
func (c *Caller) Watch(ctx context.Context, log string, after int64, deliver func(store.Event)) error {
	const batch, pollEvery, recheckEvery = 100, 400 * time.Millisecond, 10 * time.Second
	for checked := time.Now(); ; {
		written := *c.service.written.Load()
		events, err := c.store.Events(ctx, log, after, batch)
		if err == nil && (len(events) > 0 || time.Since(checked) > recheckEvery) {
			if c, err = c.service.identify(ctx, c.Token.Hash); err == nil {
				checked, err = time.Now(), c.mayReadLog(ctx, log)
			}
		}
		if err != nil {
			return err
		}
		for _, event := range events {
			deliver(event)
			after = event.Number
		}
		if len(events) < batch {
			select {
			case <-ctx.Done():
				return nil
			case <-c.service.closing:
				return failf(ErrShuttingDown, "the server is shutting down; subscribe again from the last cursor")
			case <-written:
			case <-time.After(pollEvery):
			}
		}
	}
}

// StopWatching ends every [Caller.Watch], so that a server can shut down. It is called once.
func (s *Service) StopWatching() { close(s.closing) }
