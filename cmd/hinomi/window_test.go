//go:build linux

package main

import (
	"bytes"
	"context"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/drill"
	"hinomi/internal/gateway"
	"hinomi/internal/xvfb"
	"hinomi/session"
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

func receive[T any](t *testing.T, what string, source <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-source:
	case <-time.After(patience):
		t.Fatal("no " + what)
	}
	return value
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

func TestACallThroughTheRealWindowSurvivesAKill(t *testing.T) {
	home := isolate(t)
	display, stopDisplay, err := xvfb.Start(t.Context(), 1366, 768)
	must(t, err)
	defer stopDisplay()
	t.Setenv("DISPLAY", display)
	local, err := gateway.StartLocal(t.Context(), "kita")
	must(t, err)
	data, ca := filepath.Join(home, "data"), filepath.Join(home, "ca.pem")
	must(t, os.WriteFile(ca, local.CA, 0o600))
	args := []string{"run", "--callee", local.URL, "--center", "kita", "--ca-file", ca, "--data", data}
	var log bytes.Buffer
	start := func() *exec.Cmd {
		terminal := program(t.Context(), args...)
		terminal.Stderr = &log
		must(t, terminal.Start())
		xdotool(t, "search --sync --onlyvisible --name Hinomi windowfocus --sync")
		return terminal
	}
	terminal := start()
	journal, err := storage.OpenReader(t.Context(), data)
	must(t, err)
	defer journal.Close()
	call := local.Dial(drill.ChestPain().Invitation)
	recorded := func(holds func(*session.Call) bool) func() bool {
		return func() bool {
			got, _ := journal.Call(t.Context(), call.ID)
			return got != nil && holds(got)
		}
	}
	eventually(t, "ringing", recorded(func(*session.Call) bool { return true }))
	xdotool(t, "key F1")
	if greeting := receive(t, "greeting", call.Messages); !strings.Contains(greeting.Body, "119") {
		t.Errorf("the greeting is %q", greeting.Body)
	}
	call.Say("息が苦しい")
	xdotool(t, "type stay")
	eventually(t, "draft", func() bool {
		desk, _ := journal.Desk(t.Context(), time.Now())
		return desk.Drafts[call.ID].Text == "stay"
	})
	if output, err := program(t.Context(), args...).CombinedOutput(); err == nil || !strings.Contains(string(output), "another Hinomi terminal") {
		t.Errorf("a second terminal: %v, %s", err, output)
	}

	must(t, terminal.Process.Kill())
	_ = terminal.Wait()
	call.Say("早く")
	terminal = start()
	xdotool(t, "key space t h e r e ctrl+Return")
	if got := receive(t, "message", call.Messages).Body; got != "stay there" {
		t.Errorf("the caller got %q", got)
	}
	xdotool(t, "key F12 F12")
	receive(t, "BYE", call.Ended)
	must(t, terminal.Process.Signal(syscall.SIGTERM))
	if err := terminal.Wait(); err != nil || strings.Contains(log.String(), "DATA RACE") {
		t.Errorf("%v\n%s", err, &log)
	}

	output, _ := hinomi(t, "records", "show", call.ID, "--data", data)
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
