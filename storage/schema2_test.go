package storage

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"hinomi/internal/testkit"
	"hinomi/session"
)

// The fixture is a backup of one call, made by the first release at schema version 2.
func layOutSchema2(t *testing.T, name string) (dir string, content []byte) {
	dir, content = filepath.Join(t.TempDir(), name), testkit.Unzipped(t, "testdata/journal-v2.db.gz")
	must(t, os.Mkdir(dir, 0o700))
	must(t, os.WriteFile(filepath.Join(dir, databaseName), content, 0o600))
	return dir, content
}

func expectTheSchema2Call(t *testing.T, reader *Reader) {
	t.Helper()
	calls, err := reader.Search(t.Context(), Filter{Words: "和子 自宅"}, Summary{}, 5)
	must(t, err)
	if len(calls) != 1 || calls[0].PlacedAt.IsZero() || !calls[0].DispatchedAt.IsZero() {
		t.Fatalf("found %+v", calls)
	}
	call, err := reader.Call(t.Context(), calls[0].CallID)
	must(t, err)
	if urgency, reasons := call.Urgency(); len(call.Findings()) != 4 || urgency != session.Urgent || len(reasons) != 3 {
		t.Errorf("got %+v", call.Findings())
	}
	_, err = reader.Verify(t.Context(), "")
	must(t, err)
}

func TestAJournalOfSchemaVersion2OpensWholeAndTakesADispatch(t *testing.T) {
	dir, _ := layOutSchema2(t, "data")
	journal, err := Open(t.Context(), dir)
	must(t, err)
	defer journal.Close()
	expectTheSchema2Call(t, &journal.Reader)

	events, err := journal.Events(t.Context(), "v2-call")
	must(t, err)
	terminal, now := session.New(session.Config{}), events[len(events)-1].At.Add(time.Minute)
	must(t, terminal.Restore(now, events, now))
	out, err := terminal.Dispatch(now, "v2-call", "救急", []string{"webhook"})
	must(t, err)
	must(t, journal.Commit(t.Context(), Batch{Events: out.Events, Calls: out.Changed}))
	calls, err := journal.Search(t.Context(), Filter{}, Summary{}, 5)
	must(t, err)
	if !calls[0].DispatchedAt.Equal(now) {
		t.Errorf("got %+v", calls[0])
	}
	// A dispatch that has not arrived keeps its call on the desk, however late the restart.
	desk, err := journal.Desk(t.Context(), now.Add(48*time.Hour))
	must(t, err)
	if call, _ := session.Fold(desk.Events); call == nil || !call.Dispatches[0].Waiting() {
		t.Errorf("got %+v", call)
	}
}

func TestABackupOfSchemaVersion2IsRestoredAndLeftAsItIs(t *testing.T) {
	backup, content := layOutSchema2(t, "hinomi-20261221-120000")
	dir := t.TempDir()
	_, err := Restore(t.Context(), dir, backup, time.Now(), false)
	must(t, err)
	reader, err := OpenReader(t.Context(), dir)
	must(t, err)
	defer reader.Close()
	expectTheSchema2Call(t, reader)
	if after, _ := os.ReadFile(filepath.Join(backup, databaseName)); !bytes.Equal(after, content) {
		t.Error("the backup was changed")
	}
}
