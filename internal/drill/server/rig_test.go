package server

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/watchdog"
	"hinomi/session"
)

// These tests use real sockets and other processes, so they wait for what those do.
const patience = 2 * time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start serves the example, with each pair of edits made to it.
func start(t *testing.T, notes io.Writer, edits ...string) *Server {
	path := filepath.Join(t.TempDir(), "drill.toml")
	must(t, os.WriteFile(path, []byte(strings.NewReplacer(edits...).Replace(Example)), 0o600))
	c, err := Load(path)
	must(t, err)
	c.Listen, c.Web, c.DataDir = "127.0.0.1:0", "127.0.0.1:0", t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	server, err := Start(ctx, c, notes)
	must(t, err)
	t.Cleanup(func() { stop(); <-server.Gateway.Stopped() })
	return server
}

// desk is a terminal without its window, started from the file that the server wrote.
type desk struct {
	*testing.T
	*terminal.Terminal
}

func connect(t *testing.T, server *Server, center string) desk {
	settings, err := config.Load(server.Desks[slices.IndexFunc(server.Desks, func(d Desk) bool { return d.Center == center })].Path)
	must(t, err)
	st, err := terminal.Open(context.WithoutCancel(t.Context()), settings, watchdog.Restart{})
	must(t, err)
	t.Cleanup(func() { must(t, st.Close()) })
	d := desk{t, st}
	d.until("the link", func() bool { return st.Desk.Snapshot().Link.Up })
	return d
}

func (d desk) until(what string, holds func() bool) {
	d.Helper()
	for deadline := time.After(patience); !holds(); {
		select {
		case <-d.Desk.Changed():
		case <-deadline:
			d.Fatalf("no %s: %+v", what, d.Desk.Snapshot().Calls)
		}
	}
}

// await returns the newest call once something holds of it.
func (d desk) await(what string, holds func(*session.Call) bool) (call *session.Call) {
	d.Helper()
	d.until(what, func() bool {
		calls := d.Desk.Snapshot().Calls
		if len(calls) > 0 {
			call = calls[len(calls)-1]
		}
		return call != nil && holds(call)
	})
	return call
}

func (d desk) answer() *session.Call {
	d.Helper()
	call := d.await("ringing", func(c *session.Call) bool { return c.State() == session.Ringing })
	must(d.T, d.Answer(call))
	return d.await("ACK", func(c *session.Call) bool { return c.Confirmed })
}

func (d desk) hears(text string) {
	d.Helper()
	d.await(text, func(c *session.Call) bool {
		return slices.ContainsFunc(c.Chat, func(line session.Line) bool { return line.Text == text })
	})
}

// notes passes on what a server says of its broker.
type notes chan []byte

func (n notes) Write(line []byte) (int, error) { n <- bytes.Clone(line); return len(line), nil }

func (n notes) await(t *testing.T, text string) {
	t.Helper()
	for deadline := time.After(patience); ; {
		select {
		case line := <-n:
			if bytes.Contains(line, []byte(text)) {
				return
			}
		case <-deadline:
			t.Fatal("no word of ", text)
		}
	}
}
