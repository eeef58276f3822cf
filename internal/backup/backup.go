// Package backup moves everything in a store to a file, and from there to a store of either kind.
//
// A backup is JSON, a record to a line: a header, users, libraries, versions after
// all that they refer to, components, events, and last the SHA-256 of what came before.
package backup

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"

	"espalier/format"
	"espalier/store"
)

const formatVersion = 1

// record is one line. Exactly one field is set.
type record struct {
	Backup    int              `json:"espalierBackup,omitempty"`
	User      *userRecord      `json:"user,omitempty"`
	Library   *libraryRecord   `json:"library,omitempty"`
	Version   *versionRecord   `json:"version,omitempty"`
	Component *componentRecord `json:"component,omitempty"`
	Events    []store.Event    `json:"events,omitempty"`
	SHA256    string           `json:"sha256,omitempty"`
}

type userRecord struct {
	store.User
	Tokens []store.Token `json:"tokens"`
}

type libraryRecord struct {
	store.Library
	Members []store.Member `json:"members"`
}

type versionRecord struct {
	store.Version
	Recipe store.Recipe    `json:"recipe"`
	Graph  json.RawMessage `json:"graph"`
}

type componentRecord struct {
	store.Component
	Pointers []store.Pointer `json:"pointers"`
}

// Summary counts what a backup holds.
type Summary struct{ Users, Libraries, Components, Versions, Events int }

func (s *Summary) count(r record) {
	for counter, present := range map[*int]bool{&s.Users: r.User != nil, &s.Libraries: r.Library != nil, &s.Components: r.Component != nil, &s.Versions: r.Version != nil} {
		if present {
			*counter++
		}
	}
	s.Events += len(r.Events)
}

const pageSize = 500

// pages visits every item of a list.
func pages[T, K any](list func(after K) ([]T, error), key func(T) K, visit func([]T) error) error {
	var after K
	for {
		items, err := list(after)
		if err != nil || len(items) == 0 {
			return err
		}
		if err := visit(items); err != nil {
			return err
		}
		after = key(items[len(items)-1])
	}
}

func everything[T any](list func(after string) ([]T, error), key func(T) string) (all []T, err error) {
	err = pages(list, key, func(items []T) error { all = append(all, items...); return nil })
	return all, err
}

type writer struct {
	ctx     context.Context
	store   store.Store
	encoder *json.Encoder
	summary Summary
	// written counts the versions of each component that are in the file.
	written map[string]int
	err     error
}

// Write writes a backup, and checks each graph against its hash on the way. The store may
// be in use: the backup is then whole in itself, and may have part of what was written meanwhile.
func Write(ctx context.Context, s store.Store, to io.Writer) (Summary, error) {
	buffered, digest := bufio.NewWriter(to), sha256.New()
	w := &writer{ctx: ctx, store: s, encoder: json.NewEncoder(io.MultiWriter(buffered, digest)), written: map[string]int{}}
	w.put(record{Backup: formatVersion}, nil)
	if err := w.writeAll(); err != nil {
		return w.summary, err
	}
	if w.put(record{SHA256: hex.EncodeToString(digest.Sum(nil))}, nil); w.err != nil {
		return w.summary, w.err
	}
	return w.summary, buffered.Flush()
}

// put writes a record unless err, or an earlier error, says that there is none.
func (w *writer) put(r record, err error) {
	if w.err == nil {
		if w.err = err; err == nil {
			w.summary.count(r)
			w.err = w.encoder.Encode(r)
		}
	}
}

// writeAll lists things before what they refer to, so that nothing written meanwhile can be left dangling.
func (w *writer) writeAll() error {
	ctx, s, all := w.ctx, w.store, store.Viewer{All: true}
	components, err := everything(func(after string) ([]store.Component, error) {
		return s.Components(ctx, all, store.Search{IncludeArchived: true}, after, pageSize)
	}, func(c store.Component) string { return c.Name })
	if err != nil {
		return err
	}
	libraries, err := everything(func(after string) ([]store.Library, error) { return s.Libraries(ctx, all, after, pageSize) }, func(l store.Library) string { return l.Name })
	if err != nil {
		return err
	}
	logs, members := []string{store.ServerLog}, make([][]store.Member, len(libraries))
	for i, l := range libraries {
		if members[i], err = s.Members(ctx, l.Name); err != nil {
			return err
		}
		logs = append(logs, l.Name)
	}
	users, err := everything(func(after string) ([]store.User, error) { return s.Users(ctx, after, pageSize) }, func(u store.User) string { return u.Name })
	if err != nil {
		return err
	}
	for _, u := range users {
		tokens, err := s.Tokens(ctx, u.Name)
		w.put(record{User: &userRecord{u, tokens}}, err)
	}
	for i, l := range libraries {
		w.put(record{Library: &libraryRecord{l, members[i]}}, nil)
	}
	w.writeComponents(components)
	for _, log := range logs {
		err := pages(func(after int64) ([]store.Event, error) { return s.Events(ctx, log, after, pageSize) }, func(e store.Event) int64 { return e.Number },
			func(events []store.Event) error { w.put(record{Events: events}, nil); return w.err })
		if err != nil {
			return err
		}
	}
	return w.err
}

func (w *writer) writeComponents(components []store.Component) {
	for _, c := range components {
		w.writeUpTo(store.Ref{Component: c.Name, Number: c.VersionCount})
	}
	for _, c := range components {
		pointers, err := w.store.Pointers(w.ctx, []string{c.Name}, "")
		for i, p := range pointers {
			// A branch that has moved on since is taken back to the last of its versions that is in the file.
			for err == nil && p.Number > w.written[c.Name] {
				var found []store.Version
				if found, err = w.store.Versions(w.ctx, []store.Ref{p.Ref}); err == nil {
					p.Ref = found[0].Parents[0]
				}
			}
			pointers[i] = p
		}
		w.put(record{Component: &componentRecord{c, pointers}}, err)
	}
}

// writeUpTo writes a component's versions in order. What a version refers to is older than it, so the recursion ends.
func (w *writer) writeUpTo(last store.Ref) {
	for w.err == nil && w.written[last.Component] < last.Number {
		refs := []store.Ref{{Component: last.Component, Number: w.written[last.Component] + 1}}
		r, err := w.read(refs)
		for _, needed := range append(r.Uses, r.Origin) {
			w.writeUpTo(needed)
		}
		w.put(record{Version: &r}, err)
		w.written[last.Component]++
	}
}

func (w *writer) read(ref []store.Ref) (r versionRecord, _ error) {
	versions, err := w.store.Versions(w.ctx, ref)
	if err != nil {
		return r, err
	}
	recipes, err := w.store.Recipes(w.ctx, ref)
	if err != nil {
		return r, err
	}
	g, err := w.store.Graph(w.ctx, ref[0])
	if err != nil {
		return r, err
	}
	r.Version, r.Recipe = versions[0], recipes[0]
	r.Graph, _, err = format.Write(g, format.JSON)
	return r, err
}
