// Package loop runs work one piece at a time, by a clock that can be paused.
package loop

import (
	"context"
	"slices"
	"sync"
	"time"
)

// While the clock stands, those who wait for it look again this often.
const pausedPoll = 250 * time.Millisecond

// Loop is safe for concurrent use.
type Loop struct {
	wake    chan struct{}
	stopped chan struct{}

	mu       sync.Mutex
	timers   []*Timer // soonest first
	lag      time.Duration
	pausedAt time.Time
}

// Timer is work that waits for its time.
type Timer struct {
	loop *Loop
	due  time.Time
	work func()
}

// Start returns a loop that works until ctx ends.
func Start(ctx context.Context) *Loop {
	l := &Loop{wake: make(chan struct{}, 1), stopped: make(chan struct{})}
	go l.run(ctx)
	return l
}

// Now returns the time, less all the pauses so far.
func (l *Loop) Now() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.now()
}

func (l *Loop) now() time.Time {
	if !l.pausedAt.IsZero() {
		return l.pausedAt.Add(-l.lag)
	}
	return time.Now().Add(-l.lag)
}

// Until returns for how much real time to wait before looking whether at has come.
func (l *Loop) Until(at time.Time) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	wait := at.Sub(l.now())
	if wait > 0 && !l.pausedAt.IsZero() {
		return max(wait, pausedPoll)
	}
	return wait
}

// Pause stops the clock, or starts it again. Work that is posted is still done.
func (l *Loop) Pause(paused bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if was := !l.pausedAt.IsZero(); paused && !was {
		l.pausedAt = time.Now()
	} else if was && !paused {
		l.lag += time.Since(l.pausedAt)
		l.pausedAt = time.Time{}
		l.signal()
	}
}

// Paused reports whether the clock stands.
func (l *Loop) Paused() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return !l.pausedAt.IsZero()
}

// After runs work after a delay, and after all that was asked for earlier and is due by then.
func (l *Loop) After(delay time.Duration, work func()) *Timer {
	l.mu.Lock()
	defer l.mu.Unlock()
	timer := &Timer{l, l.now().Add(max(0, delay)), work}
	place, _ := slices.BinarySearchFunc(l.timers, timer.due, func(other *Timer, due time.Time) int {
		if other.due.After(due) {
			return 1
		}
		return -1
	})
	l.timers = slices.Insert(l.timers, place, timer)
	l.signal()
	return timer
}

// Post runs work as soon as it can, and never waits.
func (l *Loop) Post(work func()) { l.After(0, work) }

// Do runs work and waits for it, unless the loop has stopped. It must not be called on the loop.
func (l *Loop) Do(work func()) {
	done := make(chan struct{})
	l.Post(func() {
		work()
		close(done)
	})
	select {
	case <-done:
	case <-l.stopped:
	}
}

// Stopped is closed when the last piece of work has returned.
func (l *Loop) Stopped() <-chan struct{} { return l.stopped }

// Stop keeps the work from running. t may be nil.
func (t *Timer) Stop() {
	if t == nil {
		return
	}
	t.loop.mu.Lock()
	defer t.loop.mu.Unlock()
	if index := slices.Index(t.loop.timers, t); index >= 0 {
		t.loop.timers = slices.Delete(t.loop.timers, index, index+1)
	}
}

func (l *Loop) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *Loop) run(ctx context.Context) {
	defer close(l.stopped)
	for ctx.Err() == nil {
		work, wait := l.next()
		if work != nil {
			work()
			continue
		}
		select {
		case <-ctx.Done():
		case <-l.wake:
		case <-wait:
		}
	}
}

// next returns work that is due, or what to wait for.
func (l *Loop) next() (work func(), wait <-chan time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.timers) == 0 {
		return nil, nil
	}
	first := l.timers[0]
	switch left := first.due.Sub(l.now()); {
	case left <= 0:
		l.timers[0], l.timers = nil, l.timers[1:]
		return first.work, nil
	case l.pausedAt.IsZero():
		return nil, time.After(left)
	}
	return nil, nil
}
