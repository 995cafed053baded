package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/records/report"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

var epoch = time.Date(2026, 1, 1, 15, 0, 0, 0, time.UTC)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// play returns a finished call in which the caller and the desk take turns.
func play(id string, invitation wire.Invitation, photo session.Photo, said ...string) (batch storage.Batch) {
	terminal, cseq := session.New(session.Config{Center: "kita"}), uint32(0)
	take := func(out session.Output) {
		batch.Events = append(batch.Events, out.Events...)
		if len(out.Changed) > 0 {
			batch.Calls = out.Changed
		}
	}
	receive := func(method wire.Method, frame wire.Frame) {
		cseq++
		frame.CallID, frame.CSeq = id, wire.CSeq{Number: cseq, Method: method}
		take(terminal.Receive(epoch, frame.Encode()))
	}
	terminal.LinkUp(epoch)
	receive(wire.Invite, wire.Frame{Invitation: &invitation})
	take(must(terminal.Answer(epoch, id)))
	for i, text := range said {
		if i%2 == 0 {
			receive(wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: fmt.Sprint("m", i), Body: text}})
			continue
		}
		take(must(terminal.Say(epoch, id, session.Message{Text: text})))
		take(terminal.Receive(epoch, fmt.Appendf(nil, `["response",{"Call-ID":%q,"CSeq":"%d MESSAGE","Status":"200 OK"}]`, id, i/2+1)))
	}
	if photo.Size > 0 {
		receive(wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Photo, MessageID: "p", Body: "https://example.jp/p"}})
		take(must(terminal.SetPhoto(epoch, id, "https://example.jp/p", photo)))
	}
	take(must(terminal.HangUp(epoch, id)))
	return batch
}

func exporter(t testing.TB, dir string) (Exporter, *storage.Journal) {
	journal := must(storage.Open(t.Context(), dir))
	t.Cleanup(func() { _ = journal.Close() })
	printer := report.Printer{Lang: words.Japanese, CenterName: func(id string) string { return id }, PhotoPath: journal.PhotoPath}
	return Exporter{Printer: printer, Reader: &journal.Reader, Atlas: maps.Open(t.TempDir(), maps.Options{})}, journal
}

// twoCalls has a plain one with a photo, and one whose caller tries it on.
func twoCalls(t *testing.T) Exporter {
	e, journal := exporter(t, t.TempDir())
	hostile := fixture.LineTest()
	hostile.Caller.Person = wire.Person{Name: "=cmd|' /C calc'!A0", Kana: "\t＠SUM(A1)", Address: "1-2-3", Tel: "0720000000", Fax: "+81300000000"}
	photo := must(journal.KeepPhoto(fixture.Photo()))
	for _, batch := range []storage.Batch{
		play("a", fixture.ChestPain(), photo, "胸 痛い", "\ufff9息\ufffaいき\ufffbは？"),
		play("b", hostile, session.Photo{}, "-1+1\r\n\"),(\\ 한국어 😀 \U0010FFFD"+strings.Repeat("長い文。", 2000)),
	} {
		if err := journal.Commit(t.Context(), batch); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

func written(t *testing.T, e Exporter, request Request) string {
	var out strings.Builder
	if err := e.Write(t.Context(), &out, request); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCSVOpensInExcelAndRunsNothing(t *testing.T) {
	file, marked := strings.CutPrefix(written(t, twoCalls(t), Request{Format: CSV}), "\ufeff")
	rows := must(csv.NewReader(strings.NewReader(file)).ReadAll())
	if !marked || len(rows) != 3 || strings.Count(file, "\r\n") != 3 {
		t.Fatalf("got %q", file)
	}
	for header, want := range map[string][2]string{
		"氏名": {"'=cmd|' /C calc'!A0", "見本 一郎"}, "フリガナ": {"'＠SUM(A1)", "ミホン イチロウ"}, "電話": {"072-000-0000", "03-0000-0000"},
		"FAX": {"'+81300000000", ""}, "登録住所": {"'1-2-3", "架空県見本市さくら町 1-2-3"}, "区分": {"試験通報", "実通報"}, "着信": {"2026-01-02 00:00:00", "2026-01-02 00:00:00"},
	} {
		if column := slices.Index(rows[0], header); [2]string{rows[1][column], rows[2][column]} != want {
			t.Errorf("%s: %q, %q", header, rows[1][column], rows[2][column])
		}
	}
	for _, cell := range rows[1] {
		if cell != "" && strings.ContainsAny(cell[:1], "=+-@\t") {
			t.Errorf("%.20q would run", cell)
		}
	}
}

func TestJSONWireLogAndStatistics(t *testing.T) {
	e := twoCalls(t)
	for filter, want := range map[storage.Filter]int{{}: 2, {Words: "胸"}: 1, {Words: "無い"}: 0} {
		var calls []struct{ Messages []struct{ Text string } }
		if err := json.Unmarshal([]byte(written(t, e, Request{Format: JSON, Filter: filter})), &calls); err != nil || len(calls) != want || want == 1 && len(calls[0].Messages) != 2 {
			t.Errorf("%v: %d calls, %v", filter, len(calls), err)
		}
	}
	if got := written(t, e, Request{Format: Wire, CallID: "a"}); !strings.Contains(got, "\n2026-01-02T00:00:00.000+0900  OUT  [\"response\"") || strings.Count(got, "  IN  ") != 4 {
		t.Errorf("got %s", got)
	}
	if got := written(t, e, Request{Format: Statistics}); !strings.Contains(got, "種別,救急,1,0,0,0\r\n") || !strings.Contains(got, "時間帯,0 時台,1,1,0,0\r\n") {
		t.Errorf("got %s", got)
	}
}

func TestThePDFIsA4WithItsMapAndPhotoAndTakesAnyText(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	e, path := twoCalls(t), filepath.Join(t.TempDir(), "a.pdf")
	if err := e.Save(t.Context(), path, Request{Format: PDF, CallID: "a"}); err != nil {
		t.Fatal(err)
	}
	if file := must(os.ReadFile(path)); !bytes.Contains(file, []byte("/MediaBox [0 0 595.28 841.89]")) || bytes.Count(file, []byte("/DCTDecode")) != 2 || !bytes.Contains(file, []byte("/FontFile2")) {
		t.Error("not A4 with two pictures and an embedded font")
	}
	if err := e.Save(t.Context(), path, Request{Format: CSV}); !errors.Is(err, fs.ErrExist) {
		t.Errorf("over an existing file: %v", err)
	}
	if pages := strings.Count(written(t, e, Request{Format: PDF, CallID: "b"}), "/Type /Page\n"); pages < 5 {
		t.Errorf("8,000 characters on %d pages", pages)
	}
}
