// Package xvfb starts an X server with no screen, for the automatic demo and for tests.
package xvfb

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// Start returns the value for DISPLAY, and a function that stops the server.
func Start(ctx context.Context, width, height int) (display string, stop func(), err error) {
	// The server outlives ctx until stop, as Xlib kills a client whose server goes first.
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	server := exec.CommandContext(ctx, "Xvfb", "-displayfd", "1", "-screen", "0", fmt.Sprintf("%dx%dx24", width, height), "-nolisten", "tcp", "-noreset")
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) }
	server.WaitDelay = 3 * time.Second
	number, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		cancel()
		return "", nil, fmt.Errorf("cannot start Xvfb (Debian package xvfb): %w", err)
	}
	stop = func() { cancel(); _ = server.Wait() }
	line, err := bufio.NewReader(number).ReadString('\n')
	if err != nil {
		stop()
		return "", nil, errors.New("the Xvfb server stopped before it had a display")
	}
	return ":" + strings.TrimSpace(line), stop, nil
}
