//go:build linux

package main

import (
	"bytes"
	"context"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/fixture"
	"hinomi/internal/gateway"
	"hinomi/internal/xvfb"
	"hinomi/session/wire"
	"hinomi/storage"
)

// These tests drive the real window of another process, so they wait for what it does.
// The limit is only there to end a test that would hang.
const patience = 90 * time.Second

func program(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, os.Args[0], args...)
	command.Env = append(os.Environ(), asProgram+"=1")
	return command
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); <-time.After(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no " + what)
		}
	}
}

func xdotool(t *testing.T, line string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if output, err := exec.CommandContext(ctx, "xdotool", strings.Fields(line)...).CombinedOutput(); err != nil {
		t.Fatalf("xdotool %s: %v %s", line, err, output)
	}
}

// openDisplay starts an X server for the rest of the test, and makes it the one that programs use.
func openDisplay(t *testing.T) string {
	display, stop, err := xvfb.Start(t.Context(), 1366, 768)
	must(t, err)
	t.Cleanup(stop)
	t.Setenv("DISPLAY", display)
	return display
}

func startWindow(t *testing.T, log io.Writer, args ...string) *exec.Cmd {
	terminal := program(t.Context(), args...)
	terminal.Stderr = log
	must(t, terminal.Start())
	t.Cleanup(func() { _ = terminal.Wait() })
	xdotool(t, "search --sync --onlyvisible --name Hinomi windowfocus --sync")
	return terminal
}

// network is a gateway with one center, "kita", for a terminal in another process.
type network struct {
	*testing.T
	*gateway.Local
	data string
	args []string
}

func startNetwork(t *testing.T, home string) network {
	local, err := gateway.StartLocal(t.Context(), gateway.Config{Centers: []gateway.Center{{ID: "kita"}}})
	must(t, err)
	data, ca := filepath.Join(home, "data"), filepath.Join(home, "ca.pem")
	must(t, os.WriteFile(ca, local.CA, 0o600))
	return network{t, local, data, []string{"run", "--callee", local.URL("kita"), "--center", "kita", "--ca-file", ca, "--data", data}}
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
		profile := fixture.ChestPain().Caller
		profile.UID = uid
		p.Phone, _ = n.Register("kita", gateway.User{Profile: profile})
		_ = p.Dial(gateway.Request{Service: wire.Ambulance})
		p.id = p.View().Legs[0].CallID
	})
	return p
}

func (p phone) say(text string) { p.Do(func() { _ = p.Say(text) }) }

func (p phone) await(what string, holds func(gateway.View) bool) {
	p.Helper()
	eventually(p.T, what, func() (held bool) {
		p.Do(func() { held = holds(p.View()) })
		return held
	})
}

func (p phone) hears(text string) {
	p.Helper()
	p.await(text, func(view gateway.View) bool {
		return slices.ContainsFunc(view.Chat, func(said gateway.Said) bool { return strings.Contains(said.Body, text) })
	})
}

func TestACallThroughTheRealWindowSurvivesAKill(t *testing.T) {
	n := startNetwork(t, isolate(t))
	openDisplay(t)
	data, args := n.data, n.args
	var log bytes.Buffer
	terminal := startWindow(t, &log, args...)
	journal, err := storage.OpenReader(t.Context(), data)
	must(t, err)
	defer journal.Close()
	call := n.dial("ichiro")
	eventually(t, "ringing", func() bool {
		got, _ := journal.Call(t.Context(), call.id)
		return got != nil
	})
	xdotool(t, "key F1")
	call.hears("119")
	call.say("息が苦しい")
	xdotool(t, "type stay")
	eventually(t, "draft", func() bool {
		desk, _ := journal.Desk(t.Context(), time.Now())
		return desk.Drafts[call.id].Text == "stay"
	})
	if output, err := program(t.Context(), args...).CombinedOutput(); err == nil || !strings.Contains(string(output), "another Hinomi terminal") {
		t.Errorf("a second terminal: %v, %s", err, output)
	}

	must(t, terminal.Process.Kill())
	_ = terminal.Wait()
	call.say("早く")
	terminal = startWindow(t, &log, args...)
	xdotool(t, "key space t h e r e ctrl+Return")
	call.hears("stay there")
	xdotool(t, "key F12 F12")
	call.await("BYE", func(view gateway.View) bool { return view.HungUp })
	must(t, terminal.Process.Signal(syscall.SIGTERM))
	if err := terminal.Wait(); err != nil || strings.Contains(log.String(), "DATA RACE") {
		t.Errorf("%v\n%s", err, &log)
	}

	output, _ := hinomi(t, "records", "show", call.id, "--data", data)
	for _, want := range []string{"結果:  終話", "通報者: 息が苦しい", "通報者: 早く", "kita: stay there"} {
		if strings.Count(output, want) != 1 {
			t.Errorf("want %q once in\n%s", want, output)
		}
	}
}

func TestTheAutomaticDemoNeedsNoDisplayAndKeepsItsRecordsApart(t *testing.T) {
	screenshot := filepath.Join(isolate(t), "demo.png")
	output, err := program(t.Context(), "demo", "--auto", "--screenshot", screenshot).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "[✓苦しい]") {
		t.Fatalf("%v\n%s", err, output)
	}
	encoded, _ := os.ReadFile(screenshot)
	picture, err := png.Decode(bytes.NewReader(encoded))
	must(t, err)
	if picture.At(1, 1) == picture.At(1, picture.Bounds().Dy()-2) {
		t.Error("the screenshot is blank")
	}
	if listed, code := hinomi(t, "records", "list"); code == 0 {
		t.Errorf("real records: %s", listed)
	}
	if listed, _ := hinomi(t, "records", "list", "--demo"); !strings.Contains(listed, "【訓練】") {
		t.Errorf("the demo's records: %s", listed)
	}
	backups := t.TempDir()
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"list ｲﾁﾛｳ --kind 救急 --from 2020", 0, "見本 一郎"},
		{"list --class real", 0, "No call matches"},
		{"list --from 1/2/2026", 1, "write a date as"},
		{"export --csv", 0, "03-0000-0000"},
		{"export --pdf", 0, "%PDF-"},
		{"export --pdf --kind fire", 1, "for one call"},
		{"stats", 0, "転送,ほかの消防へ,0,0,0,1"},
		{"log", 0, "records-exported"},
		{"verify", 0, "Photos: 1."},
		{"verify --head 00", 1, "not a whole one"},
		{"verify --head " + strings.Repeat("0", 64), 1, "the noted head"},
		{"backup " + backups, 0, backups},
		{"restore " + backups, 1, "name one"},
		{"erase", 1, "retention_days is not set"},
	} {
		if output, code := hinomi(t, strings.Fields("records --demo "+c.line)...); code != c.code || !strings.Contains(output, c.want) {
			t.Errorf("%s: exit %d, %.200q", c.line, code, output)
		}
	}
}

func TestWithNoSettingsItExplainsHowToConnect(t *testing.T) {
	isolate(t)
	output, err := program(t.Context()).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "hinomi demo") || !strings.Contains(string(output), "hinomi run --callee") {
		t.Errorf("%v\n%s", err, output)
	}
}
