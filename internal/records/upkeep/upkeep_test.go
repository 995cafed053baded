package upkeep

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

func TestTheScheduleBacksUpDailyAndErasesOnlyWhenAskedAndIdle(t *testing.T) {
	dir, start := t.TempDir(), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	journal, err := storage.Open(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	defer journal.Close()
	terminal := session.New(session.Config{})
	rang := terminal.Receive(start, wire.Frame{CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, CallID: "a"}.Encode())
	declined, _ := terminal.Decline(start, "a")
	if err := journal.Commit(t.Context(), storage.Batch{Events: append(rang.Events, declined.Events...), Calls: declined.Changed}); err != nil {
		t.Fatal(err)
	}
	settings, busy := config.Default(), false
	settings.DataDir = dir
	s := New(journal, settings, func() bool { return busy }, func(string, string) {})
	expect := func(after time.Duration, backups int, erased bool) {
		t.Helper()
		s.doWhatIsDue(t.Context(), start.Add(after))
		made, _ := storage.Backups(s.settings.Load().Records.BackupDir)
		if _, err := journal.Call(t.Context(), "a"); len(made) != backups || errors.Is(err, storage.ErrErased) != erased || s.Status() != (Status{}) {
			t.Errorf("after %v: %d backups, %v, %+v", after, len(made), err, s.Status())
		}
	}
	expect(0, 1, false)
	expect(day-time.Second, 1, false)
	expect(day, 2, false)
	expect(400*day, 1, false)
	s.settings.Load().Records.RetentionDays = 500
	expect(401*day, 2, false)
	busy = true
	expect(501*day, 1, false)
	busy = false
	expect(501*day+time.Hour, 1, true)

	s.settings.Load().Records.BackupDir = filepath.Join(dir, "file")
	if err := os.WriteFile(s.settings.Load().Records.BackupDir, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	s.doWhatIsDue(t.Context(), start.Add(502*day))
	if s.Status().BackupFault == "" {
		t.Error("a failed backup goes unnoticed")
	}
}
