package ui

import (
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"

	"hinomi/ui/internal/platform/backbuffer"
	"hinomi/ui/internal/platform/native"
)

const (
	// What Fyne itself queues for its goroutine does not wake the window, and so waits this long at most.
	longestSleep = time.Second
	// The input method has deadlines of its own.
	inputMethodSleep = 20 * time.Millisecond
)

// errands are what other goroutines want done on Fyne's. Unlike fyne.Do, posting one wakes a window that sleeps.
type errands struct {
	mu      sync.Mutex
	waiting []func()
	stopped bool
	over    chan struct{} // is closed with stopped
}

// post never waits. After stop it does nothing.
func (e *errands) post(do func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.stopped {
		e.waiting = append(e.waiting, do)
		wake()
	}
}

// wake passes over GLFW's panic if it has ended, which Fyne brings about by itself at a signal.
func wake() {
	defer func() { _ = recover() }()
	glfw.PostEmptyEvent()
}

// await returns once do has run, or the window has closed.
func (e *errands) await(do func()) {
	done := make(chan struct{})
	e.post(func() {
		do()
		close(done)
	})
	select {
	case <-done:
	case <-e.over:
	}
}

func (e *errands) isIdle() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.waiting) == 0 && !e.stopped
}

func (e *errands) run() {
	e.mu.Lock()
	waiting := e.waiting
	e.waiting = nil
	e.mu.Unlock()
	for _, do := range waiting {
		do()
	}
}

// stop must come before GLFW ends.
func (e *errands) stop() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.stopped {
		e.stopped = true
		close(e.over)
	}
}

// joinLoop has turn called at each round of Fyne's loop. Fyne ticks its animations after it has polled for events
// and right before it draws, which is just where turn belongs.
func (w *Window) joinLoop() {
	w.withContext(func() { w.keepsBuffer = backbuffer.IsKept() })
	var exposed glfw.RefreshCallback
	exposed = w.glfw.SetRefreshCallback(func(window *glfw.Window) {
		exposed(window)
		w.stage.Lose()
	})
	var resized glfw.FramebufferSizeCallback
	resized = w.glfw.SetFramebufferSizeCallback(func(window *glfw.Window, width, height int) {
		resized(window, width, height)
		w.stage.Lose()
	})
	endless := fyne.Animation{Duration: time.Hour, RepeatCount: fyne.AnimationRepeatForever, Tick: func(float32) { w.turn() }}
	endless.Start()
}

// turn sleeps until there is something to do, does it, and prepares the frame. Fyne alone would poll 60 times a
// second, and draw a change only at the next poll.
func (w *Window) turn() {
	if w.errands.isIdle() && !w.stage.HasFrame() {
		sleep := longestSleep
		if native.IsWaiting() {
			sleep = inputMethodSleep
		}
		glfw.WaitEventsTimeout(sleep.Seconds())
	}
	w.errands.run()
	repaint := w.stage.NextFrame(w.keepsBuffer && w.look.PartialRepaint)
	switch {
	case !w.keepsBuffer:
	case repaint.Whole:
		w.withContext(backbuffer.ClearAll)
	default: // with no areas too, as Fyne may draw of its own accord
		w.withContext(func() { backbuffer.ClearOnly(repaint.Areas, repaint.Ground, repaint.Height) })
	}
}

// withContext runs do with the window's GL context current.
func (w *Window) withContext(do func()) {
	if drawn, ok := w.window.(interface{ RunWithContext(func()) }); ok {
		drawn.RunWithContext(do)
	}
}

// dropStopHook keeps Fyne from saving its preferences, of which we have none, when its loop ends. Fyne queues
// that work while it closes the queue. If the work comes a moment late, nothing runs it and Run never returns.
func dropStopHook(app fyne.App) {
	if lifecycle, ok := app.Lifecycle().(interface{ SetOnStoppedHookExecuted(hook func()) }); ok {
		lifecycle.SetOnStoppedHookExecuted(nil)
	}
}
