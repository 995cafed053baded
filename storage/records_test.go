package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"hinomi/internal/testkit"
	"hinomi/session"
	"hinomi/session/wire"
)

var newYear = time.Date(2025, 1, 1, 9, 0, 0, 0, wire.JST())

// played is a finished call.
type played struct {
	id, name, operator string
	service            wire.Service
	at                 time.Time
	said               []string
	photo              session.Photo
}

func (p played) batch() (batch Batch) {
	terminal, cseq := session.New(session.Config{Center: "kita"}), uint32(0)
	take := func(out session.Output, _ error) {
		batch.Events = append(batch.Events, out.Events...)
		if len(out.Changed) > 0 {
			batch.Calls = out.Changed
		}
	}
	receive := func(method wire.Method, frame wire.Frame) {
		cseq++
		frame.CallID, frame.CSeq = p.id, wire.CSeq{Number: cseq, Method: method}
		take(terminal.Receive(p.at, frame.Encode()), nil)
	}
	terminal.LinkUp(p.at)
	terminal.SetOperator(p.operator)
	receive(wire.Invite, wire.Frame{Invitation: &wire.Invitation{Service: p.service, Mode: wire.Emergency, Caller: wire.Caller{Person: wire.Person{Name: p.name}}}})
	take(terminal.Answer(p.at, p.id))
	for i, text := range p.said {
		receive(wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: fmt.Sprint("m", i), Body: text}})
	}
	if p.photo.Size > 0 {
		receive(wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Photo, MessageID: "p", Body: "https://example.jp/p"}})
		take(terminal.SetPhoto(p.at, p.id, "https://example.jp/p", p.photo))
	}
	take(terminal.HangUp(p.at, p.id))
	return batch
}

// threeCalls are a day apart. The first and the last have a photo each.
func threeCalls(t *testing.T) (dir string, journal *Journal) {
	dir = t.TempDir()
	journal = open(t, dir)
	first, err := journal.KeepPhoto([]byte("秘密の写真"))
	must(t, err)
	last, err := journal.KeepPhoto([]byte("another"))
	must(t, err)
	for i, call := range []played{
		{id: "a", name: "秘密 一郎", service: wire.Fire, said: []string{"ｶﾞｽ の秘密", "\ufff9台所\ufffaだいどころ\ufffbです"}, photo: first},
		{id: "b", name: "見本 花子", service: wire.Ambulance, operator: "見本 主任", said: []string{"隣で火災 100%"}},
		{id: "c", name: "Jane Sample", service: wire.Ambulance, said: []string{"がす"}, photo: last},
	} {
		call.at = newYear.AddDate(0, 0, i)
		must(t, journal.Commit(t.Context(), call.batch()))
	}
	return dir, journal
}

func found(t *testing.T, reader *Reader, filter Filter) (ids string) {
	t.Helper()
	for summary, err := range reader.All(t.Context(), filter) {
		must(t, err)
		ids += summary.CallID
	}
	return ids
}

func verified(t *testing.T, reader *Reader) Verified {
	t.Helper()
	result, err := reader.Verify(t.Context(), "")
	must(t, err)
	return result
}

func TestSearch(t *testing.T) {
	_, journal := threeCalls(t)
	before, err := journal.Events(t.Context(), "c")
	must(t, err)
	must(t, journal.Annotate(t.Context(), "c", session.Annotation{At: newYear, Text: "搬送先は見本病院"}))
	for filter, want := range map[Filter]string{
		{}: "cba", {Words: "火災"}: "ba", {Words: "ガス"}: "ca", {Words: "ガス 台所です"}: "a", {Words: "ＪＡＮＥ"}: "c", {Words: "見本花子"}: "b",
		{Words: "病院 がす"}: "c", {Words: "%"}: "", {Words: "' OR 1=1 --"}: "", {Operator: "見本主任"}: "b", {Kind: wire.Ambulance}: "cb",
		{Outcome: session.Missed}: "", {Class: session.Real, From: newYear.AddDate(0, 0, 1), Until: newYear.AddDate(0, 0, 2)}: "b",
	} {
		if got := found(t, &journal.Reader, filter); got != want {
			t.Errorf("%+v finds %q, want %q", filter, got, want)
		}
	}
	after, _ := journal.Events(t.Context(), "c")
	if call, _ := journal.Call(t.Context(), "c"); !reflect.DeepEqual(after[:len(before)], before) || len(call.Annotations) != 1 {
		t.Error("the annotation changed the record, or is not in it")
	}
	page, _ := journal.Search(t.Context(), Filter{}, Summary{}, 2)
	if next, _ := journal.Search(t.Context(), Filter{}, page[1], 2); len(next) != 1 || next[0].CallID != "a" {
		t.Errorf("the second page is %v", next)
	}
}

func TestTamperingIsNamedByItsFirstEntry(t *testing.T) {
	for statement, want := range map[string]string{
		`UPDATE journal SET data = CAST('{}' AS BLOB) WHERE seq IN (7, 9)`:                                         "entry 7 (",
		`UPDATE journal SET at = at + 1 WHERE seq = 3`:                                                             "entry 3 (",
		`UPDATE journal SET operator = 'x' WHERE seq = 4`:                                                          "entry 4 (",
		`UPDATE journal SET salt = CAST(salt || substr(data, 1, 5) AS BLOB), data = substr(data, 6) WHERE seq = 2`: "entry 2 (",
		`DELETE FROM journal WHERE seq = 5`:                                                                        "entry 5 was removed",
		`DELETE FROM journal WHERE seq = 1`:                                                                        "entry 1 was removed",
		`DELETE FROM journal WHERE seq > 20`:                                                                       "entry 21 was removed",
		`UPDATE journal SET data = x'', salt = NULL WHERE seq = 6`:                                                 "entry 6 was emptied",
		`DELETE FROM calls WHERE call_id = 'b'`:                                                                    `call "b" was removed`,
	} {
		_, journal := threeCalls(t)
		verified(t, &journal.Reader)
		_, err := journal.writer().ExecContext(t.Context(), statement)
		must(t, err)
		must(t, journal.Log(t.Context(), session.Entry{Kind: "later"})) // what is written later covers nothing up
		if _, err := journal.Verify(t.Context(), ""); !errors.Is(err, ErrBroken) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestAChangedCallIsFlaggedAloneAndItsBackupIsMarked(t *testing.T) {
	_, journal := threeCalls(t)
	_, err := journal.writer().ExecContext(t.Context(), `UPDATE journal SET data = CAST(replace(data, '火災', '救急') AS BLOB) WHERE call_id = 'b'; UPDATE calls SET ended_at = 1`)
	must(t, err)
	for id, want := range map[string]bool{"a": false, "b": true, "c": false} {
		if err := journal.VerifyCall(t.Context(), id); errors.Is(err, ErrBroken) != want {
			t.Errorf("%s: %v", id, err)
		}
	}
	dir := t.TempDir()
	_, err = journal.Backup(t.Context(), dir, newYear)
	if made, _ := Backups(dir); !errors.Is(err, ErrBroken) || !made[0].Broken {
		t.Errorf("%v, %v", made, err)
	}
	if count, err := journal.Erase(t.Context(), newYear, newYear); count > 0 || err != nil {
		t.Errorf("erased %d on the word of the index: %v", count, err)
	}
}

func TestOnlyANotedHeadShowsACarefulRewrite(t *testing.T) {
	_, journal := threeCalls(t)
	head := verified(t, &journal.Reader).Head
	must(t, journal.Log(t.Context(), session.Entry{Kind: "later"}))
	_, err := journal.Verify(t.Context(), head)
	must(t, err)
	_, err = journal.writer().ExecContext(t.Context(), `DELETE FROM journal WHERE seq > 20; UPDATE head SET seq = 20, hash = (SELECT hash FROM journal WHERE seq = 20)`)
	must(t, err)
	verified(t, &journal.Reader)
	if _, err := journal.Verify(t.Context(), head); !errors.Is(err, ErrBroken) {
		t.Errorf("got %v", err)
	}
}

func TestARepeatedCommitThatHadLandedIsNotDoubled(t *testing.T) {
	journal, batch := open(t, t.TempDir()), played{id: "a", at: newYear}.batch()
	must(t, journal.Commit(t.Context(), Batch{Events: batch.Events[:2]}))
	head, err := readHead(t.Context(), journal.db())
	must(t, err)
	journal.doubtful = []attempt{{head, 2}} // as if that commit had reported an error
	must(t, journal.Commit(t.Context(), batch))
	if got := verified(t, &journal.Reader).Entries; got != len(batch.Events) {
		t.Errorf("%d entries of %d", got, len(batch.Events))
	}
}

func holding(t *testing.T, dir, secret string) (paths []string) {
	must(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); bytes.Contains(content, []byte(secret)) {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func TestRetentionLeavesNoTraceInAnyFileAndTheChainHolds(t *testing.T) {
	dir, journal := threeCalls(t)
	must(t, journal.Annotate(t.Context(), "a", session.Annotation{At: newYear, Text: "秘密の追記"}))
	must(t, journal.Commit(t.Context(), Batch{Drafts: map[string]Draft{"a": {Text: "秘密の下書き"}}, Events: []session.Event{
		{At: newYear, Kind: session.FrameIn, Data: []byte("秘密")}, {At: newYear, CallID: "unknown", Kind: session.FrameIn, Data: []byte("秘密")},
	}}))
	head := verified(t, &journal.Reader).Head
	if len(holding(t, dir, "秘密")) < 2 {
		t.Fatal("there is nothing to erase")
	}
	for _, want := range []int{1, 0} {
		if count, err := journal.Erase(t.Context(), newYear.AddDate(1, 0, 0), newYear.Add(time.Hour)); count != want || err != nil {
			t.Fatalf("erased %d: %v", count, err)
		}
	}
	if left := holding(t, dir, "秘密"); len(left) > 0 {
		t.Errorf("it is still in %v", left)
	}
	if result, err := journal.Verify(t.Context(), head); err != nil || result.Erased == 0 || result.Photos != 1 {
		t.Errorf("%+v, %v", result, err)
	}
	if _, err := journal.Call(t.Context(), "a"); !errors.Is(err, ErrErased) || found(t, &journal.Reader, Filter{Kind: wire.Fire}) != "a" || found(t, &journal.Reader, Filter{Words: "火災"}) != "b" {
		t.Errorf("got %v", err)
	}
}

func TestErasureBesideCommitsCostsNoCallAndCarriesOn(t *testing.T) {
	dir, journal := threeCalls(t)
	for i := range 40 {
		must(t, journal.Commit(t.Context(), played{id: fmt.Sprint("old", i), name: "秘密", at: newYear}.batch()))
	}
	erased := make(chan error)
	go func() {
		err := ErrYielded
		for errors.Is(err, ErrYielded) {
			_, err = journal.Erase(t.Context(), newYear, newYear.Add(time.Hour))
		}
		erased <- err
	}()
	for i := range 40 {
		must(t, journal.Commit(t.Context(), played{id: fmt.Sprint(i%10, "-", i/10), name: "新しい", at: newYear.AddDate(1, 0, 0)}.batch()))
	}
	must(t, <-erased)
	verified(t, &journal.Reader)
	if len(holding(t, dir, "秘密")) > 0 || strings.Count(found(t, &journal.Reader, Filter{Words: "新しい"}), "-") != 40 {
		t.Error("an old call is left, or a new one is missing")
	}
}

func TestABackupMadeWhileRunningRestoresWithItsPhotos(t *testing.T) {
	dir, journal := threeCalls(t)
	backups := t.TempDir()
	backup, err := journal.Backup(t.Context(), backups, newYear)
	must(t, err)
	must(t, journal.Commit(t.Context(), played{id: "d", at: newYear.AddDate(0, 0, 5)}.batch()))
	if _, err := Restore(t.Context(), dir, backup.Path, newYear, false); !errors.Is(err, ErrInUse) {
		t.Errorf("beside a terminal: %v", err)
	}
	must(t, journal.Close())
	replaced, err := Restore(t.Context(), dir, backup.Path, newYear, false)
	must(t, err)
	for folder, want := range map[string]string{dir: "cba", replaced: "dcba"} {
		reader := &open(t, folder).Reader
		if got := found(t, reader, Filter{}); got != want || verified(t, reader).Photos != 2 {
			t.Errorf("%s has %q", folder, got)
		}
	}

	must(t, os.WriteFile(holding(t, backup.Path, "another")[0], []byte("forged"), 0o600))
	if _, err := Restore(t.Context(), t.TempDir(), backup.Path, newYear, false); !errors.Is(err, ErrBroken) {
		t.Errorf("with a changed photo: %v", err)
	}
}

func TestPruneGoesByAgeAndKeepsTheNewest(t *testing.T) {
	_, journal := threeCalls(t)
	dir := t.TempDir()
	for _, day := range []int{0, 5, 6} {
		_, err := journal.Backup(t.Context(), dir, newYear.AddDate(0, 0, day))
		must(t, err)
	}
	for _, c := range [][2]int{{8, 2}, {100, 1}} {
		must(t, Prune(dir, newYear.AddDate(0, 0, c[0]), 7))
		if left, _ := Backups(dir); len(left) != c[1] {
			t.Errorf("on day %d: %v", c[0], left)
		}
	}
}

func TestADamagedJournalIsSetAsideUntouched(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"overwritten": func(file []byte) []byte { return bytes.Repeat([]byte("x"), len(file)) },
		"emptied":     func([]byte) []byte { return nil },
		"cut short":   func(file []byte) []byte { return file[:len(file)/3] },
		"zeroed":      func(file []byte) []byte { return append(file[:4096:4096], make([]byte, len(file)-4096)...) },
	} {
		dir, journal := threeCalls(t)
		must(t, journal.Close())
		file, _ := os.ReadFile(journal.path())
		damaged := damage(file)
		must(t, os.WriteFile(journal.path(), damaged, 0o600))
		if _, err := OpenIntact(t.Context(), dir); err == nil {
			t.Errorf("%s: taken for intact", name)
		}
		journal = open(t, dir)
		must(t, journal.Commit(t.Context(), played{id: "d", at: newYear}.batch()))
		kept, _ := os.ReadFile(filepath.Join(journal.SetAside(), databaseName))
		verified(t, &journal.Reader)
		if !bytes.Equal(kept, damaged) || found(t, &journal.Reader, Filter{}) != "d" {
			t.Errorf("%s: set aside in %q", name, journal.SetAside())
		}
	}
}

func TestDamageInMidCallCarriesTheCallOver(t *testing.T) {
	journal, batch := open(t, t.TempDir()), played{id: "a", at: time.Now(), said: []string{"一", "二"}}.batch()
	must(t, journal.Commit(t.Context(), Batch{Events: batch.Events[:8], Calls: batch.Calls}))
	_, err := journal.writer().ExecContext(t.Context(), `DROP TABLE words`)
	must(t, err)
	must(t, journal.Commit(t.Context(), Batch{Events: batch.Events[8:], Calls: batch.Calls}))
	if events, _ := journal.Events(t.Context(), "a"); len(events) != len(batch.Events) || journal.SetAside() == "" {
		t.Errorf("%d events of %d", len(events), len(batch.Events))
	}
}

// The fixture holds three demo calls, as the program stored them at schema version 1, without their photo.
func TestAJournalOfSchemaVersion1OpensWhole(t *testing.T) {
	file := testkit.Unzipped(t, "testdata/journal-v1.db.gz")
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, databaseName), file, 0o600))
	reader, err := OpenReader(t.Context(), dir)
	must(t, err)
	defer reader.Close()
	calls, err := reader.Search(t.Context(), Filter{Words: "冷や汗 一郎", Class: session.Drill}, Summary{}, 5)
	must(t, err)
	if len(calls) != 1 || !calls[0].TransferredOut {
		t.Fatalf("found %+v", calls)
	}
	if call, err := reader.Call(t.Context(), calls[0].CallID); err != nil || len(call.Findings()) != 5 {
		t.Errorf("got %v, %v", call, err)
	}
	// Photos are checked last, so the chain has held.
	if _, err := reader.Verify(t.Context(), ""); err == nil || !strings.Contains(err.Error(), "a photo of call") {
		t.Errorf("got %v", err)
	}
}

func TestASearchFindsANameInItsVariantKanji(t *testing.T) {
	journal := open(t, t.TempDir())
	for id, name := range map[string]string{"a": "髙見本 一郎", "b": "高見本 二郎"} {
		must(t, journal.Commit(t.Context(), played{id: id, name: name, operator: name, at: newYear}.batch()))
	}
	// The index of schema 2 holds the name as it was written.
	_, err := journal.writer().ExecContext(t.Context(), `UPDATE words SET said = CAST('髙見本一郎' AS BLOB) WHERE call_id = 'a'`)
	must(t, err)
	for _, filter := range []Filter{{Words: "高見本"}, {Words: "髙見本"}, {Operator: "高見本"}} {
		if ids := found(t, &journal.Reader, filter); !strings.Contains(ids, "a") || !strings.Contains(ids, "b") {
			t.Errorf("%+v finds %q", filter, ids)
		}
	}
}
