package records

import (
	"context"
	"sync/atomic"
)

// task is work off the window's goroutine, of which only the newest counts.
type task[T any] struct {
	cancel context.CancelFunc
	slot   *atomic.Pointer[outcome[T]]
}

type outcome[T any] struct {
	value T
	err   error
}

func (t *task[T]) start(wake func(), work func(context.Context) (T, error)) {
	t.stop()
	ctx, cancel := context.WithCancel(context.Background())
	slot := new(atomic.Pointer[outcome[T]])
	t.cancel, t.slot = cancel, slot
	go func() {
		defer cancel()
		value, err := work(ctx)
		slot.Store(&outcome[T]{value, err})
		wake()
	}()
}

func (t *task[T]) stop() {
	if t.cancel != nil {
		t.cancel()
	}
	*t = task[T]{}
}

// done returns nil before the work has been started and while it runs.
func (t *task[T]) done() *outcome[T] {
	if t.slot == nil {
		return nil
	}
	return t.slot.Load()
}

func (t *task[T]) running() bool { return t.slot != nil && t.slot.Load() == nil }
