// Package task does work off the window's goroutine.
package task

import (
	"context"
	"net/url"
	"path/filepath"
	"strings"
	"sync/atomic"

	"fyne.io/fyne/v2"

	"hinomi/internal/base/phrase"
)

// Task is work of which only the newest counts.
type Task[T any] struct {
	cancel context.CancelFunc
	slot   *atomic.Pointer[Outcome[T]]
}

// Outcome is what came of it.
type Outcome[T any] struct {
	Value T
	Err   error
}

// Start stops any earlier work, and calls wake when this is done. A panic in the work becomes its error.
func (t *Task[T]) Start(wake func(), work func(context.Context) (T, error)) {
	t.Stop()
	ctx, cancel := context.WithCancel(context.Background())
	slot := new(atomic.Pointer[Outcome[T]])
	t.cancel, t.slot = cancel, slot
	go func() {
		defer wake()
		defer cancel()
		defer func() {
			if cause := recover(); cause != nil {
				slot.Store(&Outcome[T]{Err: phrase.Errorf("an internal fault: %v", cause)})
			}
		}()
		value, err := work(ctx)
		slot.Store(&Outcome[T]{value, err})
	}()
}

// Stop cancels the work and forgets it.
func (t *Task[T]) Stop() {
	if t.cancel != nil {
		t.cancel()
	}
	*t = Task[T]{}
}

// Started reports whether there is work, running or done.
func (t *Task[T]) Started() bool { return t.slot != nil }

// Done returns nil before the work has been started and while it runs.
func (t *Task[T]) Done() *Outcome[T] {
	if t.slot == nil {
		return nil
	}
	return t.slot.Load()
}

// Running reports whether the work is under way.
func (t *Task[T]) Running() bool { return t.slot != nil && t.slot.Load() == nil }

// OpenFile hands a file to the system's viewer. Keep its path on the screen, as there may be none.
func OpenFile(path string) {
	if absolute, err := filepath.Abs(path); err == nil {
		location := &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")}
		go func() { _ = fyne.CurrentApp().OpenURL(location) }()
	}
}
