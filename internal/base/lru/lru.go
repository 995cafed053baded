// Package lru is a cache that is bounded by the weight of what it holds.
package lru

import (
	"container/list"
	"sync"
)

// Cache drops what was used longest ago. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu          sync.Mutex
	limit, used int
	order       list.List
	items       map[K]*list.Element
}

type item[K comparable, V any] struct {
	key    K
	value  V
	weight int
}

// New returns a cache that holds up to limit in weight, and always its newest item.
func New[K comparable, V any](limit int) *Cache[K, V] {
	return &Cache[K, V]{limit: limit, items: map[K]*list.Element{}}
}

// Get returns the value under key.
func (c *Cache[K, V]) Get(key K) (value V, found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	element, found := c.items[key]
	if !found {
		return value, false
	}
	c.order.MoveToFront(element)
	return element.Value.(item[K, V]).value, true
}

// Put adds or replaces the value under key.
func (c *Cache[K, V]) Put(key K, value V, weight int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, found := c.items[key]; found {
		c.remove(element)
	}
	c.items[key], c.used = c.order.PushFront(item[K, V]{key, value, weight}), c.used+weight
	for c.used > c.limit && c.order.Len() > 1 {
		c.remove(c.order.Back())
	}
}

func (c *Cache[K, V]) remove(element *list.Element) {
	old := c.order.Remove(element).(item[K, V])
	delete(c.items, old.key)
	c.used -= old.weight
}
