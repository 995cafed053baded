package storage

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
	"hinomi/session/wire"
)

var epoch = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Journal {
	t.Helper()
	journal, err := Open(t.Context(), dir)
	must(t, err)
	t.Cleanup(func() { _ = journal.Close() })
	return journal
}

func request(id string, method wire.Method) []byte {
	return wire.Frame{CSeq: wire.CSeq{Number: 1, Method: method}, CallID: id}.Encode()
}

func batchOf(out session.Output) Batch { return Batch{Events: out.Events, Calls: out.Changed} }

func TestARestartGetsWhatIsStillOnTheDesk(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "指令 #1?%")
	journal, terminal := open(t, dir), session.New(session.Config{})
	for _, id := range []string{"ringing", "missed", "declined long ago", "declined lately"} {
		must(t, journal.Commit(t.Context(), batchOf(terminal.Receive(epoch, request(id, wire.Invite)))))
	}
	must(t, journal.Commit(t.Context(), batchOf(terminal.Receive(epoch, request("missed", wire.Cancel)))))
	for id, at := range map[string]time.Time{"declined long ago": epoch, "declined lately": epoch.Add(time.Hour)} {
		out, err := terminal.Decline(at, id)
		must(t, err)
		must(t, journal.Commit(t.Context(), batchOf(out)))
	}
	draft := Draft{"鍵は'); DROP TABLE journal;--", []string{"はい"}, []wire.Span{{Base: "鍵", Reading: "かぎ"}}}
	must(t, journal.Commit(t.Context(), Batch{Drafts: map[string]Draft{"ringing": draft, "missed": draft}, LinkedAt: epoch}))
	must(t, journal.Commit(t.Context(), Batch{Drafts: map[string]Draft{"missed": {}}}))
	must(t, journal.Close())

	desk, err := open(t, dir).Desk(t.Context(), epoch.Add(90*time.Minute))
	must(t, err)
	restored := session.New(session.Config{})
	must(t, restored.Restore(epoch, desk.Events, desk.LinkedAt))
	var ids []string
	for _, call := range restored.Calls() {
		ids = append(ids, call.ID)
	}
	if !slices.Equal(ids, []string{"ringing", "missed", "declined lately"}) {
		t.Errorf("restored %q", ids)
	}
	if !reflect.DeepEqual(desk.Drafts, map[string]Draft{"ringing": draft}) || !desk.LinkedAt.Equal(epoch) {
		t.Errorf("drafts %v, linked at %v", desk.Drafts, desk.LinkedAt)
	}
}

func TestAReaderSeesFramesByteForByteBesideTheWriter(t *testing.T) {
	dir := t.TempDir()
	journal := open(t, dir)
	frames := [][]byte{nil, {0, 0xff, '"'}}
	for _, frame := range frames {
		must(t, journal.Commit(t.Context(), Batch{Events: []session.Event{{At: epoch, CallID: "a", Kind: session.FrameIn, Data: frame}}}))
	}
	reader, err := OpenReader(t.Context(), dir)
	must(t, err)
	defer reader.Close()
	events, err := reader.Events(t.Context(), "a")
	must(t, err)
	if !slices.EqualFunc(events, frames, func(e session.Event, f []byte) bool { return bytes.Equal(e.Data, f) && e.At.Equal(epoch) }) {
		t.Errorf("got %v", events)
	}
	if _, err := reader.Call(t.Context(), "a"); !errors.Is(err, ErrNoCall) {
		t.Errorf("frames alone make a call: %v", err)
	}
}

func TestASecondTerminalIsRefused(t *testing.T) {
	dir := t.TempDir()
	first := open(t, dir)
	if _, err := Open(t.Context(), dir); !errors.Is(err, ErrInUse) {
		t.Fatalf("got %v", err)
	}
	must(t, first.Close())
	open(t, dir)
}

func TestOnlyTheOwnerCanRead(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no file modes")
	}
	dir := filepath.Join(t.TempDir(), "data")
	must(t, open(t, dir).Commit(t.Context(), Batch{LinkedAt: epoch}))
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(files) != 4 {
		t.Errorf("want the database, its two side files and the lock; got %q", files)
	}
	for _, path := range append(files, dir) {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s: %v %v", path, info.Mode(), err)
		}
	}
}

func TestReadingCreatesNothing(t *testing.T) {
	dir := t.TempDir()
	_, err := OpenReader(t.Context(), dir)
	if files, _ := os.ReadDir(dir); !errors.Is(err, ErrNoJournal) || len(files) > 0 {
		t.Errorf("got %v and files %v", err, files)
	}
}

func TestMigrationsApplyOnceAndWholly(t *testing.T) {
	db, err := sqlitefile.Open(filepath.Join(t.TempDir(), "test.db"), "")
	must(t, err)
	defer db.Close()
	files := fstest.MapFS{"migrations/001.sql": {Data: []byte(`CREATE TABLE t (n); INSERT INTO t VALUES (1);`)}}
	expect := func(wantVersion, wantSum int) {
		t.Helper()
		var version, sum int
		must(t, db.QueryRowContext(t.Context(), `SELECT user_version, sum(n) FROM pragma_user_version, t`).Scan(&version, &sum))
		if version != wantVersion || sum != wantSum {
			t.Errorf("version %d, sum %d", version, sum)
		}
	}
	must(t, migrate(t.Context(), db, files, nil))
	files["migrations/002.sql"] = &fstest.MapFile{Data: []byte(`INSERT INTO t VALUES (10);`)}
	files["migrations/003.sql"] = &fstest.MapFile{Data: []byte(`nonsense`)}
	if migrate(t.Context(), db, files, nil) == nil {
		t.Error("a broken migration passes")
	}
	expect(1, 1)
	delete(files, "migrations/003.sql")
	must(t, migrate(t.Context(), db, files, nil))
	must(t, migrate(t.Context(), db, files, nil))
	expect(2, 11)
}

func TestANewerSchemaIsRefusedUntouched(t *testing.T) {
	dir := t.TempDir()
	journal := open(t, dir)
	_, err := journal.writer().ExecContext(t.Context(), `PRAGMA user_version = 999`)
	must(t, err)
	must(t, journal.Close())
	before, _ := os.ReadFile(filepath.Join(dir, databaseName))
	_, openErr := Open(t.Context(), dir)
	_, readErr := OpenReader(t.Context(), dir)
	after, _ := os.ReadFile(filepath.Join(dir, databaseName))
	if !errors.Is(openErr, ErrNewerSchema) || !errors.Is(readErr, ErrNewerSchema) || !bytes.Equal(before, after) {
		t.Errorf("got %v and %v", openErr, readErr)
	}
}

func TestEarlierCallsAreThoseOfTheSameCallerWithinADay(t *testing.T) {
	journal, terminal := open(t, t.TempDir()), session.New(session.Config{})
	var last *session.Call
	for _, c := range []struct {
		id, uid string
		hour    time.Duration
	}{{"too old", "u1", 0}, {"first", "u1", 2}, {"other", "u2", 3}, {"second", "u1", 24}, {"now", "u1", 25}} {
		invite := wire.Frame{CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, CallID: c.id, Invitation: &wire.Invitation{Caller: wire.Caller{UID: c.uid, Region: "minami"}}}
		out := terminal.Receive(epoch.Add(c.hour*time.Hour), invite.Encode())
		must(t, journal.Commit(t.Context(), batchOf(out)))
		last = out.Changed[0]
	}
	calls, err := journal.Earlier(t.Context(), last)
	must(t, err)
	if len(calls) != 2 || calls[0].ID != "first" || calls[1].ID != "second" {
		t.Errorf("got %+v", calls)
	}
}

func TestANoteAndAMemoAreKeptWithoutADraft(t *testing.T) {
	journal, aside := open(t, t.TempDir()), Aside{Note: "裏口", Memo: "胸痛"}
	batch := played{id: "a", at: newYear}.batch()
	batch.Drafts, batch.Asides = map[string]Draft{"a": {}}, map[string]Aside{"a": aside}
	must(t, journal.Commit(t.Context(), batch))
	desk, err := journal.Desk(t.Context(), newYear)
	if err != nil || desk.Asides["a"] != aside {
		t.Errorf("%+v, %v", desk.Asides, err)
	}
}
