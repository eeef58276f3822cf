package cache

import (
	"context"
	"sync"
	"sync/atomic"
)

// Fresh lets callers who ask for one key at once share a read of something that changes. Unlike singleflight, it
// gives each the result of a read that began after they asked, so nobody misses a write. Its zero value is ready to use.
type Fresh[K comparable, V any] struct {
	clock   atomic.Int64
	mutex   sync.Mutex
	readers map[K]*reader[V]
}

type reader[V any] struct {
	callers int
	// turn is held to read, or to look at the last result.
	turn  chan struct{}
	began int64
	value V
	err   error
}

// Get returns what read gives, or what it gave another caller meanwhile.
func (f *Fresh[K, V]) Get(ctx context.Context, key K, read func() (V, error)) (none V, _ error) {
	asked, r := f.clock.Add(1), f.count(key, 1)
	defer f.count(key, -1)
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	if r.began < asked {
		began := f.clock.Add(1)
		value, err := read()
		if ctx.Err() != nil {
			// That this caller has left says nothing to the others.
			return value, err
		}
		r.began, r.value, r.err = began, value, err
	}
	return r.value, r.err
}

// count keeps a key's reader for as long as it has callers.
func (f *Fresh[K, V]) count(key K, change int) *reader[V] {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.readers == nil {
		f.readers = map[K]*reader[V]{}
	}
	r := f.readers[key]
	if r == nil {
		r = &reader[V]{turn: make(chan struct{}, 1)}
		f.readers[key] = r
	}
	if r.callers += change; r.callers == 0 {
		delete(f.readers, key)
	}
	return r
}
