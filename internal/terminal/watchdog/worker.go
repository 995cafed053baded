package watchdog

import (
	"context"
	"fmt"
	"os"
	"time"
)

const (
	variable     = "HINOMI_WORKER"
	beatInterval = 500 * time.Millisecond
)

// Cause is why a worker was started again.
type Cause string

// The causes.
const (
	Crashed Cause = "crashed"
	Hung    Cause = "hung"
)

// Restart is zero for a first start.
type Restart struct {
	Cause Cause
	Count int // in quick succession
}

func (r Restart) encode() string { return fmt.Sprint(r.Count, " ", r.Cause) }

// Worker is this process, under a supervisor. A nil Worker has none, and its methods do nothing.
type Worker struct{ Restart }

// Join returns nil unless a supervisor has started this process. Otherwise the context ends when
// that asks it to leave, and the process ends at once if that is killed.
func Join(ctx context.Context) (context.Context, *Worker) {
	encoded := os.Getenv(variable)
	if encoded == "" {
		return ctx, nil
	}
	_ = os.Unsetenv(variable) // a hook may run this program too
	w := new(Worker)
	_, _ = fmt.Sscan(encoded, &w.Count, &w.Cause) // a first start has no cause
	ctx, leave := context.WithCancel(ctx)
	go func() {
		for order := make([]byte, 1); ; leave() {
			if _, err := os.Stdin.Read(order); err != nil {
				os.Exit(1)
			}
		}
	}()
	return ctx, w
}

// Beat reports that all is well each time that probe returns, until ctx ends. probe says whether a
// restart would lose anything, and stalled is called when it is about to be taken for a hang.
func (w *Worker) Beat(ctx context.Context, probe func() (unsaved bool), stalled func()) {
	for first := true; w != nil && ctx.Err() == nil; first = false {
		alarm := time.AfterFunc(hangLimit-beatInterval-4*tick, stalled)
		if first {
			alarm.Reset(startLimit / 2)
		}
		sign := byte(beat)
		if probe() {
			sign = beatUnsaved
		}
		alarm.Stop()
		_, _ = os.Stdout.Write([]byte{sign})
		time.Sleep(time.Until(time.Now().Truncate(beatInterval).Add(beatInterval))) // in step with the clock, which wakes the window anyway
	}
}

// Leave says that what follows is no crash.
func (w *Worker) Leave() {
	if w != nil {
		_, _ = os.Stdout.Write([]byte{leaving})
	}
}
