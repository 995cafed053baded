// Package watchdog starts a program again after a crash or a hang. The program runs twice: as a
// supervisor that does nothing else, and as its worker, which reports on standard output.
package watchdog

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"hinomi/internal/base/memory"
)

// What a worker writes among its output.
const (
	beat        = 1 // all is well
	beatUnsaved = 2 // and it holds what a restart would lose
	leaving     = 3 // of its own accord
)

const (
	tick = 100 * time.Millisecond

	hangLimit = 2100 * time.Millisecond
	// The longest that a hang is borne is still inside the Callee's 15 s.
	longestHang = 10 * time.Second
	startLimit  = 60 * time.Second
	leaveLimit  = 15 * time.Second

	longestDelay = 10 * time.Second
	// A worker that has lasted this long was no part of a crash loop.
	healthyAfter = time.Minute
	// One that has lasted this long shows that its machine is not simply slow.
	briskAfter = time.Hour
)

// worker is a process that is being watched.
type worker struct {
	signs <-chan byte
	exit  <-chan int // its code, or -1 for a signal
	stop  func()     // asks it to leave
	kill  func()
}

type supervisor struct {
	start func(restart Restart) (worker, error)
	notes io.Writer
}

// Supervise runs this program again as a worker, until that leaves or ctx ends. It returns the exit code.
func Supervise(ctx context.Context, stdout, stderr, notes io.Writer) (int, error) {
	program, err := os.Executable()
	if err != nil {
		return 0, err
	}
	time.AfterFunc(time.Second, memory.Release) // once the worker is up; a supervisor needs next to nothing of the program
	return supervisor{func(restart Restart) (worker, error) { return spawn(program, restart, stdout, stderr) }, notes}.run(ctx)
}

func (s supervisor) run(ctx context.Context) (int, error) {
	var restart Restart
	var delay time.Duration
	patience := hangLimit
	for {
		began := time.Now()
		w, err := s.start(restart)
		if err != nil && restart.Count == 0 {
			return 0, err
		}
		cause := Crashed
		if err == nil {
			var code int
			code, cause = watch(ctx, w, patience)
			if cause == "" {
				return code, nil
			}
		}
		lasted := time.Since(began)
		if lasted >= healthyAfter {
			delay, restart.Count = 0, 0
		}
		if lasted >= briskAfter {
			patience = hangLimit
		} else if cause == Hung {
			patience = min(2*patience, longestHang)
		}
		restart = Restart{cause, restart.Count + 1}
		fmt.Fprintf(s.notes, "hinomi: the terminal has %s; starting it again in %v\n", cause, delay)
		select {
		case <-ctx.Done():
			return 0, nil
		case <-time.After(delay):
		}
		delay = min(max(2*delay, time.Second/2), longestDelay)
	}
}

// watch returns no cause if the worker is not to be started again. It counts its own ticks, so
// that a machine that sleeps, or a job that is stopped as a whole, is not taken for a hang.
func watch(ctx context.Context, w worker, patience time.Duration) (code int, cause Cause) {
	step := tick
	timer := time.NewTimer(step)
	defer timer.Stop()
	left, done := startLimit, ctx.Done()
	var ready, leaves bool
	for {
		select {
		case <-done:
			w.stop()
			done = nil
			leaves = true
			left = leaveLimit
		case sign := <-w.signs:
			ready = true
			step = beatInterval + 2*tick // so a sound worker's beats are all that wakes us
			timer.Reset(step)
			switch {
			case leaves:
			case sign == leaving:
				leaves, left = true, leaveLimit
			case sign == beatUnsaved:
				left = longestHang
			default:
				left = patience
			}
		case <-timer.C:
			left -= step
			step = tick
			timer.Reset(step)
			if left <= 0 && cause == "" {
				cause = Hung
				w.kill()
			}
		case code = <-w.exit:
			switch {
			case leaves && code < 0:
				return 1, ""
			case leaves, code == 0, code == 1 && !ready && cause == "": // the last could not start, and has said why
				return code, ""
			case cause == "":
				return code, Crashed
			}
			return code, cause
		}
	}
}

func spawn(program string, restart Restart, stdout, stderr io.Writer) (w worker, err error) {
	// It must outlive any context, to record what is left.
	command := exec.CommandContext(context.Background(), program, os.Args[1:]...)
	signs, exit := make(chan byte), make(chan int)
	command.Env = append(os.Environ(), variable+"="+restart.encode())
	command.SysProcAttr = attributes()
	command.Stdout = sieve{signs, stdout}
	command.Stderr = stderr
	command.WaitDelay = tick
	orders, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return w, err
	}
	go func() {
		_ = command.Wait() // its state says how it ended
		exit <- command.ProcessState.ExitCode()
	}()
	return worker{signs, exit, func() { _, _ = orders.Write([]byte{leaving}) }, func() { _ = command.Process.Kill() }}, nil
}

// sieve takes a worker's signs out of its output.
type sieve struct {
	signs chan<- byte
	rest  io.Writer
}

func (s sieve) Write(output []byte) (int, error) {
	var text []byte
	for _, b := range output {
		if b >= beat && b <= leaving {
			s.signs <- b
		} else {
			text = append(text, b)
		}
	}
	if len(text) > 0 {
		_, _ = s.rest.Write(text) // nobody may be reading
	}
	return len(output), nil
}
