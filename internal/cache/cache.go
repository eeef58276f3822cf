// Package cache keeps recently used values, up to a total weight.
package cache

import (
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// Cache is safe for concurrent use. A nil one keeps nothing.
type Cache[K comparable, V any] struct {
	mutex          sync.Mutex
	entries        *simplelru.LRU[K, entry[V]]
	used, capacity int64
}

type entry[V any] struct {
	value  V
	weight int64
}

// New returns an empty cache.
func New[K comparable, V any](capacity int64) *Cache[K, V] {
	c := &Cache[K, V]{capacity: capacity}
	// Only a size below 1 fails.
	c.entries, _ = simplelru.NewLRU(math.MaxInt, func(_ K, evicted entry[V]) { c.used -= evicted.weight })
	return c
}

// Get returns the value under a key, if it is still there.
func (c *Cache[K, V]) Get(key K) (value V, found bool) {
	if c == nil {
		return value, false
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	e, found := c.entries.Get(key)
	return e.value, found
}

// Put keeps a value unless it outweighs the whole cache.
func (c *Cache[K, V]) Put(key K, value V, weight int64) {
	if c == nil || weight > c.capacity {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries.Remove(key)
	c.entries.Add(key, entry[V]{value, weight})
	for c.used += weight; c.used > c.capacity; {
		c.entries.RemoveOldest()
	}
}
