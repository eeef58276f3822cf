package backup

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"espalier/format"
	"espalier/graph"
	"espalier/store"
)

// scan visits each record from the start, and ends with an error unless the file is whole.
func scan(from io.ReadSeeker, visit func(record) error) (summary Summary, _ error) {
	if _, err := from.Seek(0, io.SeekStart); err != nil {
		return summary, err
	}
	lines, digest := bufio.NewReader(from), sha256.New()
	for number := 1; ; number++ {
		line, err := lines.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return summary, err
		}
		var r record
		switch malformed := json.Unmarshal(line, &r); {
		case number == 1 && r.Backup > formatVersion:
			return summary, fmt.Errorf("the backup has format %d, and this release reads format %d", r.Backup, formatVersion)
		case number == 1 && r.Backup == 0:
			return summary, errors.New("this is not a backup of Espalier")
		case malformed != nil:
			return summary, fmt.Errorf("line %d: the backup is cut short or damaged", number)
		case r.SHA256 != "" && r.SHA256 != hex.EncodeToString(digest.Sum(nil)):
			return summary, errors.New("the backup does not match its checksum")
		case r.SHA256 != "":
			return summary, nil
		}
		digest.Write(line)
		summary.count(r)
		if err := visit(r); err != nil {
			return summary, fmt.Errorf("line %d: %w", number, err)
		}
	}
}

func (r *versionRecord) graph() (*graph.Graph, error) {
	unlimited := format.Limits{Bytes: math.MaxInt64, Nodes: math.MaxInt32}
	m, err := format.Read(format.Options{Format: format.JSON, Limits: unlimited}, format.File{Name: r.String(), Data: r.Graph})
	if err != nil {
		return nil, err
	}
	if m.Graph.Hash() != r.Hash {
		return nil, fmt.Errorf("the graph of %s does not match its hash", r.Ref)
	}
	return m.Graph, nil
}

// Verify checks a backup's checksum and the hash of every graph, and returns the names of its libraries.
func Verify(from io.ReadSeeker) (summary Summary, libraries []string, err error) {
	summary, err = scan(from, func(r record) (err error) {
		if r.Library != nil {
			libraries = append(libraries, r.Library.Name)
		}
		if r.Version != nil {
			_, err = r.Version.graph()
		}
		return err
	})
	return summary, libraries, err
}

// Restore verifies a backup, and then adds it to a store that has none of its
// libraries. Its users replace those of the same names. It is many transactions:
// if it is interrupted, run it again with resume, which allows for what is there.
func Restore(ctx context.Context, s store.Store, from io.ReadSeeker, resume bool) (Summary, error) {
	summary, libraries, err := Verify(from)
	if err != nil {
		return summary, err
	}
	existing, err := s.LibrariesNamed(ctx, libraries)
	if err == nil && len(existing) > 0 && !resume {
		err = fmt.Errorf("the store has a library %s already; restore into an empty store, or resume a restore that was interrupted", existing[0].Name)
	}
	if err != nil {
		return summary, err
	}
	return scan(from, func(r record) error {
		switch {
		case r.User != nil:
			return restoreUser(ctx, s, r.User)
		case r.Library != nil && !slices.ContainsFunc(existing, func(l store.Library) bool { return l.Name == r.Library.Name }):
			return s.CreateLibrary(ctx, r.Library.Library, r.Library.Members, store.Event{})
		case r.Version != nil:
			return restoreVersion(ctx, s, r.Version)
		case r.Component != nil:
			return restoreComponent(ctx, s, r.Component)
		case len(r.Events) > 0:
			return restoreEvents(ctx, s, r.Events, resume)
		}
		return nil
	})
}

func restoreUser(ctx context.Context, s store.Store, r *userRecord) error {
	err := s.CreateUser(ctx, r.User, r.Tokens, store.Event{})
	if errors.Is(err, store.ErrConflict) {
		err = s.UpdateUser(ctx, r.User, store.Event{})
		for i := 0; i < len(r.Tokens) && err == nil; i++ {
			err = s.PutToken(ctx, r.Tokens[i], true, store.Event{})
		}
	}
	return err
}

// restoreVersion puts each version on the main branch for now, and reads it back.
func restoreVersion(ctx context.Context, s store.Store, r *versionRecord) error {
	g, err := r.graph()
	if err != nil {
		return err
	}
	made, err := s.Commit(ctx, store.Commit{Version: r.Version, Branch: store.Main, Head: r.Number - 1, Graph: g, Recipe: r.Recipe})
	if err == nil {
		g, err = s.Graph(ctx, r.Ref)
	}
	if err == nil && (made[0].Ref != r.Ref || g.Hash() != r.Hash) {
		err = errors.New("it reads back with another number or hash")
	}
	if err != nil {
		return fmt.Errorf("restoring %s: %w", r.Ref, err)
	}
	return nil
}

func restoreComponent(ctx context.Context, s store.Store, r *componentRecord) error {
	present, err := s.Pointers(ctx, []string{r.Name}, "")
	for i := 0; i < len(r.Pointers) && err == nil; i++ {
		was := 0
		if at := slices.IndexFunc(present, func(p store.Pointer) bool { return p.Name == r.Pointers[i].Name }); at >= 0 {
			was = present[at].Number
		}
		err = s.SetPointer(ctx, r.Pointers[i], was, store.Event{})
	}
	return cmp.Or(err, s.UpdateComponent(ctx, r.Component, store.Event{}))
}

func restoreEvents(ctx context.Context, s store.Store, events []store.Event, resume bool) error {
	if resume {
		last, err := s.LastEvent(ctx, events[0].Log)
		if err != nil {
			return err
		}
		events = slices.DeleteFunc(events, func(e store.Event) bool { return e.Number <= last })
	}
	return s.Append(ctx, events...)
}
