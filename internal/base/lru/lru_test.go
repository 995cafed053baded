package lru

import "testing"

func TestWhatWasUsedLongestAgoGoesFirst(t *testing.T) {
	cache := New[string, int](10)
	cache.Put("a", 1, 4)
	cache.Put("b", 2, 4)
	cache.Put("b", 3, 4)
	cache.Get("a")
	cache.Put("c", 4, 4)
	for key, want := range map[string]int{"a": 1, "b": 0, "c": 4} {
		if got, _ := cache.Get(key); got != want {
			t.Errorf("%s is %d", key, got)
		}
	}
}
