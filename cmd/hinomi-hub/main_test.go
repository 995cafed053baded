package main

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"hinomi/internal/hub/member"
	"hinomi/internal/testkit"
)

func run(t *testing.T, wantCode int, want string, args ...string) string {
	t.Helper()
	var out strings.Builder
	if code := execute(t.Context(), args, nil, &out, &out); code != wantCode || !strings.Contains(out.String(), want) {
		t.Fatalf("%v: exit %d, %.300q", args, code, &out)
	}
	return out.String()
}

// serve returns once the hub has said that it is ready.
func serve(t *testing.T, dir string) {
	ctx, stop := context.WithCancel(context.Background())
	said, out := io.Pipe()
	code := make(chan int)
	go func() {
		exit := execute(ctx, []string{"serve", "--listen", "127.0.0.1:0", "--data", dir}, nil, out, os.Stderr)
		out.Close()
		code <- exit
	}()
	t.Cleanup(func() {
		stop()
		if exit := <-code; exit != 0 {
			t.Error("exit", exit)
		}
	})
	line := make([]byte, 100)
	if n, _ := said.Read(line); !strings.HasPrefix(string(line[:n]), "Ready at 127.0.0.1:") {
		t.Fatalf("%q", line[:n])
	}
}

func TestAnAdministratorInvitesRevokesBacksUpAndRestores(t *testing.T) {
	dir, restored, backup := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "hub.gz")
	run(t, 1, "先に「hinomi-hub serve」", "desks", "--data", dir)
	serve(t, dir)
	run(t, 1, "another hub is using", "serve", "--data", dir, "--lang", "en")
	run(t, 1, "from 30", "serve", "--retention-days", "7", "--data", restored, "--lang", "en")
	run(t, 1, "host:port", "serve", "--listen", "4119", "--data", t.TempDir(), "--lang", "en")
	for _, name := range []string{"1番卓", "2番卓"} {
		invitation := run(t, 0, "hinomi1-", "invite", "--data", dir)
		if err := member.Join(t.Context(), t.TempDir(), invitation, name, ""); err != nil || strings.Count(invitation, "\n") != 1 {
			t.Fatal(err, invitation)
		}
	}
	run(t, 1, `0 desks are called "3番卓"`, "revoke", "3番卓", "--data", dir, "--lang", "en")
	run(t, 0, "Revoked", "revoke", "2番卓", "--data", dir)
	before := run(t, 0, "revoked", "desks", "--data", dir)
	run(t, 0, "", "backup", backup, "--data", dir)
	run(t, 1, "hub.gz", "backup", backup, "--data", dir)
	run(t, 1, "not a backup", "restore", "main.go", "--data", restored, "--lang", "en")
	run(t, 0, "", "restore", backup, "--data", restored)
	serve(t, restored)
	run(t, 0, before, "desks", "--data", restored)
}

func TestItsHelpIsInJapanese(t *testing.T) {
	help := func(args ...string) string { return run(t, 0, "", args...) }
	if commands := testkit.ExpectJapaneseHelp(t, "hinomi-hub", help); commands < 7 {
		t.Errorf("only %d commands", commands)
	}
}

func TestItLinksNeitherSoundNorAWindow(t *testing.T) {
	linked, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, unwanted := range []string{"malgo", "fyne.io", "glfw"} {
		if strings.Contains(string(linked), unwanted) {
			t.Errorf("it links %s", unwanted)
		}
	}
}
