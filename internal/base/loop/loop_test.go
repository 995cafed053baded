package loop

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkKeepsItsOrderAndAPauseHoldsOnlyTheTimers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := Start(t.Context())
		began := l.Now()
		var done []string
		note := func(name string) func() {
			return func() { done = append(done, name+" "+l.Now().Sub(began).String()) }
		}
		l.After(2*time.Second, note("b"))
		l.After(2*time.Second, note("c"))
		l.After(time.Second/2, note("a"))
		l.After(2*time.Second, note("stopped")).Stop()
		time.Sleep(time.Second)
		l.Pause(true)
		time.Sleep(time.Hour)
		l.Do(note("posted"))
		if wait := l.Until(l.Now().Add(time.Millisecond)); wait != pausedPoll {
			t.Errorf("a paused clock is looked at again after %v", wait)
		}
		l.Pause(false)
		time.Sleep(time.Minute)
		l.Do(func() {})
		if want := []string{"a 500ms", "posted 1s", "b 2s", "c 2s"}; !slices.Equal(done, want) {
			t.Errorf("got %q", done)
		}
	})
}
