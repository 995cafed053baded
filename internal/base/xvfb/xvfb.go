// Package xvfb starts an X server with no screen, for the automatic demo and for tests.
package xvfb

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"hinomi/internal/base/phrase"
)

// Server is one that is running.
type Server struct {
	Display string // the value for DISPLAY
	Process *os.Process
	Stop    func()
}

// Start starts a server, with any more arguments.
func Start(ctx context.Context, width, height int, more ...string) (*Server, error) {
	// The server outlives ctx until Stop, as Xlib kills a client whose server goes first.
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	server := exec.CommandContext(
		ctx,
		"Xvfb",
		"-displayfd",
		"1",
		"-screen",
		"0",
		fmt.Sprintf("%dx%dx24", width, height),
		"-nolisten",
		"tcp",
		"-noreset",
	)
	server.Args = append(server.Args, more...)
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) }
	server.WaitDelay = 3 * time.Second
	number, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		cancel()
		return nil, phrase.Errorf("cannot start Xvfb (Debian package xvfb): %w", err)
	}
	stop := func() {
		cancel()
		_ = server.Wait()
	}
	line, err := bufio.NewReader(number).ReadString('\n')
	if err != nil {
		stop()
		return nil, phrase.New("the Xvfb server stopped before it had a display")
	}
	return &Server{":" + strings.TrimSpace(line), server.Process, stop}, nil
}
