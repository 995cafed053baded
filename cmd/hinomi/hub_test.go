package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
	"hinomi/internal/testkit"
	"hinomi/session"
	"hinomi/storage"
)

func TestADeskJoinsAndLeavesByCommand(t *testing.T) {
	home := testkit.Isolate(t)
	hubDir, data := filepath.Join(home, "hub"), filepath.Join(home, "desk")
	hub, err := server.Start(t.Context(), server.Options{Data: hubDir, Listen: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	invitation, _ := server.Invite(hubDir, time.Now().Add(time.Hour))
	expect := func(wantCode int, want string, args ...string) {
		t.Helper()
		if output, code := hinomi(t, append(args, "--data", data, "--lang", "en")...); code != wantCode || !strings.Contains(output, want) {
			t.Errorf("%s: exit %d, %s", args[0], code, output)
		}
	}
	expect(1, "has not joined", "wall")
	drill := testkit.WriteFile(t, "drill.toml", []byte("[callee]\nurl = 'wss://localhost/hinomi-drill?token=x'\n"))
	expect(1, "never joins", "join", invitation.String(), "--config", drill)
	expect(0, "Joined as", "join", invitation.String())
	expect(1, "already joined", "join", invitation.String())
	expect(0, "Intact", "records", "verify")
	if err := hub.Close(); err != nil {
		t.Fatal(err)
	}
	expect(0, "latest calls may be missing", "records", "list")
	if err := member.Probe(data); err == nil || !strings.Contains(err.Error(), "no hub is running") {
		t.Error(err)
	}
	expect(0, "", "leave")
	if _, err := os.Stat(filepath.Join(data, "center")); err == nil {
		t.Error("the mirror is left")
	}
}

func TestAJournalThatLacksTheHubsHeadIsNotIntact(t *testing.T) {
	journal, err := storage.Open(t.Context(), t.TempDir())
	if err == nil {
		err = journal.Log(t.Context(), session.Entry{At: time.Now(), Kind: "started"})
	}
	if err != nil {
		t.Fatal(err)
	}
	defer journal.Close()
	in := reading{Command: leaveCommand(nil), reader: &journal.Reader}
	in.SetContext(t.Context())
	in.hubsHead.Seq = 1
	in.hubsHead.Hash, _ = journal.HashAt(t.Context(), 1)
	if err := in.checkHubsHead(); err != nil {
		t.Error(err)
	}
	in.hubsHead.Seq++
	if err := in.checkHubsHead(); !errors.Is(err, storage.ErrBroken) {
		t.Error(err)
	}
}
