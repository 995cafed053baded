package terminal

import (
	"context"
	"sync"
)

// restartable runs a part of the terminal that starts afresh when its settings change. It is safe for concurrent use.
type restartable struct {
	begin func() (context.Context, context.CancelFunc)

	mu   sync.Mutex
	stop context.CancelFunc
	done chan struct{} // of the latest run
}

// newRestartable returns one whose runs all end with ctx.
func newRestartable(ctx context.Context) *restartable {
	r := &restartable{stop: func() {}, done: make(chan struct{})}
	r.begin = func() (context.Context, context.CancelFunc) { return context.WithCancel(ctx) }
	close(r.done)
	return r
}

// after stops the present run, and starts another once that has returned. It does not wait.
func (r *restartable) after(run func(context.Context)) { r.start(run, true) }

// beside is after for a part that may hang, and so is not waited for.
func (r *restartable) beside(run func(context.Context)) { r.start(run, false) }

func (r *restartable) start(run func(context.Context), inTurn bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stop()
	ctx, stop := r.begin()
	earlier, done := r.done, make(chan struct{})
	r.stop, r.done = stop, done
	go func() {
		defer close(done)
		if inTurn {
			<-earlier
		}
		run(ctx)
	}()
}

// wait returns when the latest run has.
func (r *restartable) wait() {
	r.mu.Lock()
	done := r.done
	r.mu.Unlock()
	<-done
}
