//go:build linux

package windowtest

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/base/xvfb"
	"hinomi/internal/gateway"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// These tests drive the real window of another process, so they wait for what it does.
// The limit is only there to end a test that would hang.
const patience = 90 * time.Second

var programPath = flag.String("program", "", "the terminal to run (default: one that is built with the race detector)")

func TestMain(m *testing.M) {
	flag.Parse()
	if *programPath != "" {
		os.Exit(m.Run())
	}
	code, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, "cannot build the terminal:", err)
	}
	os.Exit(code)
}

func buildAndRun(m *testing.M) (code int, err error) {
	folder, err := os.MkdirTemp("", "hinomi-test-")
	if err != nil {
		return 1, err
	}
	defer os.RemoveAll(folder)
	*programPath = filepath.Join(folder, "hinomi")
	build := exec.CommandContext(context.Background(), "go", "build", "-race", "-o", *programPath, "hinomi/cmd/hinomi")
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return 1, err
	}
	return m.Run(), nil
}

func program(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, *programPath, args...)
}

// hinomi runs a command that needs no window.
func hinomi(t *testing.T, args ...string) (output string, code int) {
	command := program(t.Context(), args...)
	command.Stdin = strings.NewReader("2468\n")
	written, _ := command.CombinedOutput() // the exit code says how it went
	return string(written), command.ProcessState.ExitCode()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); <-time.After(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no " + what)
		}
	}
}

func xdotool(t testing.TB, line string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if output, err := exec.CommandContext(ctx, "xdotool", strings.Fields(line)...).CombinedOutput(); err != nil {
		t.Fatalf("xdotool %s: %v %s", line, err, output)
	}
}

func focus(t testing.TB) {
	t.Helper()
	eventually(t, "window", func() bool { // the one that is found may be that of a process that has just died
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		return exec.CommandContext(ctx, "xdotool", strings.Fields("search --onlyvisible --name Hinomi windowfocus --sync")...).Run() == nil
	})
}

// openDisplay starts an X server for the rest of the test, and makes it the one that programs use.
func openDisplay(t testing.TB, width, height int, more ...string) *xvfb.Server {
	server, err := xvfb.Start(t.Context(), width, height, more...)
	must(t, err)
	t.Cleanup(server.Stop)
	t.Setenv("DISPLAY", server.Display)
	return server
}

// transcript is what a process writes, safe to read meanwhile.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(text []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(text)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

func launch(t testing.TB, terminal *exec.Cmd, log io.Writer) *exec.Cmd {
	terminal.Stderr = log
	must(t, terminal.Start())
	t.Cleanup(func() { _ = terminal.Wait() })
	return terminal
}

func startWindow(t testing.TB, log io.Writer, args ...string) *exec.Cmd {
	terminal := launch(t, program(t.Context(), args...), log)
	focus(t)
	return terminal
}

// workerOf returns the process that a supervisor has started, once that is not the one given.
func workerOf(t testing.TB, supervisor *exec.Cmd, not int) (pid int) {
	eventually(t, "worker", func() bool {
		lists, _ := filepath.Glob("/proc/" + strconv.Itoa(supervisor.Process.Pid) + "/task/*/children")
		for _, list := range lists {
			children, _ := os.ReadFile(list)
			pid, _ = strconv.Atoi(strings.TrimSpace(string(children)))
			if pid != 0 {
				break
			}
		}
		return pid != 0 && pid != not
	})
	return pid
}

func quit(t testing.TB, terminal *exec.Cmd, log *transcript) {
	t.Helper()
	must(t, terminal.Process.Signal(syscall.SIGTERM))
	if err := terminal.Wait(); err != nil || strings.Contains(log.String(), "DATA RACE") {
		t.Errorf("%v\n%s", err, log)
	}
}

// network is a gateway with one center, "mihon", for a terminal in another process.
type network struct {
	testing.TB
	*gateway.Local
	data string
	args []string
}

func startNetwork(t testing.TB, log io.Writer) network {
	home := testkit.Isolate(t)
	local, err := gateway.StartLocal(t.Context(), gateway.Config{Centers: []gateway.Center{{ID: "mihon"}}, Log: log})
	must(t, err)
	data, ca := filepath.Join(home, "data"), filepath.Join(home, "ca.pem")
	must(t, os.WriteFile(ca, local.CA, 0o600))
	return network{t, local, data, []string{"run", "--callee", local.URL("mihon"), "--center", "mihon", "--ca-file", ca, "--data", data}}
}

func (n network) await(what string, holds func() bool) {
	n.Helper()
	eventually(n, what, func() (held bool) {
		n.Do(func() { held = holds() })
		return held
	})
}

// recorded returns a call from the journal once something holds of it.
func (n network) recorded(id, what string, holds func(*session.Call) bool) (call *session.Call) {
	n.Helper()
	eventually(n, what, func() bool {
		journal, err := storage.OpenReader(n.Context(), n.data)
		if err == nil {
			defer journal.Close()
			call, _ = journal.Call(n.Context(), id)
		}
		return call != nil && holds(call)
	})
	return call
}

// phone is a caller on a network.
type phone struct {
	network
	*gateway.Phone
	id string
}

func (n network) dial(uid string) (p phone) {
	p.network = n
	n.Do(func() {
		invitation := fixture.ChestPain()
		invitation.Caller.UID = uid
		p.Phone, _ = n.Register("mihon", gateway.User{Profile: invitation.Caller})
		p.SetOnline(true)
		_ = p.Dial(gateway.Request{Service: wire.Ambulance, Locations: invitation.Locations})
		p.id = p.View().Legs[0].CallID
	})
	return p
}

// answer presses F1 until the call is taken.
func (n network) answer(uid string) phone {
	p := n.dial(uid)
	eventually(n, "answer", func() (answered bool) {
		xdotool(n, "key F1 sleep 0.1")
		n.Do(func() { answered = p.View().Phase == gateway.Talking })
		return answered
	})
	return p
}

func (p phone) say(text string) { p.Do(func() { _ = p.Say(text) }) }

func (p phone) hears(text string) {
	p.Helper()
	p.await(text, func() bool {
		return slices.ContainsFunc(p.View().Chat, func(said gateway.Said) bool { return strings.Contains(said.Body, text) })
	})
}

// reaches waits until what the caller has said is in the journal.
func (p phone) reaches(text string) *session.Call {
	p.Helper()
	return p.recorded(p.id, text, func(call *session.Call) bool {
		return slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Text == text })
	})
}

// draft returns what the journal has in a call's message box.
func (n network) draft(id string) string {
	n.Helper()
	journal, err := storage.OpenReader(n.Context(), n.data)
	must(n, err)
	defer journal.Close()
	desk, _ := journal.Desk(n.Context(), time.Now()) // a failure gives nothing, which is waited out
	return desk.Drafts[id].Text
}

func (n network) drafted(id, text string) {
	n.Helper()
	eventually(n, "draft "+text, func() bool { return n.draft(id) == text })
}
