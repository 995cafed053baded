package backup

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/width"

	"hinomi/internal/config"
	"hinomi/internal/drill/town"
	"hinomi/internal/testkit"
	"hinomi/internal/voice/sites"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

var today = time.Date(2026, 4, 1, 9, 0, 0, 0, wire.JST())

const calleeURL = "wss://callee.example/t?token=s3cret"

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func newMachine(t *testing.T) config.Config {
	testkit.Isolate(t)
	settings, err := config.Load("")
	check(t, err)
	return settings
}

// workingDesk has a call, a stored credential, readings, a building, a scenario and maps.
func workingDesk(t *testing.T) (config.Config, *storage.Journal) {
	settings := newMachine(t)
	settings.Center = config.Center{ID: "mihon", Desk: "1番卓", Municipalities: []string{"見本市"}}
	settings.Neighbours = []config.Neighbour{{ID: "kakuu", Name: "架空市消防本部"}}
	settings.Callee.URL, settings.Callee.Proxy, settings.Notify.Webhook = calleeURL, "http://user:s3cret@proxy.example:8080", "https://cad.example/s3cret"
	settings.Furigana.ReadingsFile = testkit.WriteFile(t, "読み.csv", []byte("放出,はなてん\n"))
	seal, err := settings.SealedSince(config.Callee{})
	seal(&settings)
	data, _ := settings.Data()
	journal, fault := storage.Open(t.Context(), data)
	check(t, err, fault)
	t.Cleanup(func() { check(t, journal.Close()) })
	rang := session.New(session.Config{}).Receive(today, wire.Frame{CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, CallID: "call-of-mihon"}.Encode())
	check(t, journal.Commit(t.Context(), storage.Batch{Events: rang.Events, Calls: rang.Changed}),
		sites.Table{"0300000500": {Building: "見本ビル", Expiry: 180}}.Save(data),
		os.CopyFS(filepath.Join(data, "scenarios"), os.DirFS(filepath.Dir(testkit.WriteFile(t, "ours.toml", []byte("# ours"))))))
	return settings, journal
}

func holds(t *testing.T, dir, text string) (found bool) {
	check(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		content, _ := os.ReadFile(path)
		found = found || bytes.Contains(content, []byte(text))
		return err
	}))
	return found
}

func expectDesk(t *testing.T, wantURL string) config.Config {
	t.Helper()
	restored, err := config.Load("")
	check(t, err)
	data, _ := restored.Data()
	readings, _ := os.ReadFile(restored.Furigana.ReadingsFile)
	scenario, _ := os.ReadFile(filepath.Join(data, "scenarios", "ours.toml"))
	buildings, _ := sites.Load(data)
	url, _ := restored.Reveal(restored.Callee.URL)
	if url != wantURL || strings.Contains(restored.Callee.URL+restored.Callee.Proxy, "s3cret") || restored.Neighbour("kakuu").Name == "" ||
		string(readings) != "放出,はなてん\n" || !strings.HasPrefix(restored.Furigana.ReadingsFile, filepath.Dir(restored.Path)) || string(scenario) != "# ours" || len(buildings) != 1 {
		t.Errorf("%+v\n%q %q %q %v", restored, url, readings, scenario, buildings)
	}
	return restored
}

func TestAnEncryptedBackupBringsTheWholeDeskToANewMachineWithTheKeyAsItIsCopiedFromPaper(t *testing.T) {
	settings, journal := workingDesk(t)
	mapsDir, _ := settings.MapsDir()
	key, err := NewRecoveryKey()
	check(t, err, town.Install(t.Context(), t.TempDir(), mapsDir))
	settings.Records.BackupRecipient, settings.Records.BackupMaps = key.Recipient(), true
	settings.Records = settings.RecordsIn(filepath.Dir(mapsDir))
	dir := t.TempDir()
	made, err := Make(t.Context(), &journal.Reader, settings, dir, today)
	check(t, err)
	if listed, _ := List(dir); len(listed) != 1 || listed[0].Path != made.Path || holds(t, dir, "mihon") || holds(t, dir, "journal.db") {
		t.Errorf("listed %v, or something is readable", listed)
	}
	datasets, _ := maps.List(t.Context(), mapsDir)

	present := newMachine(t)
	printed := strings.Join(key.Lines(), "\n")
	other, _ := NewRecoveryKey()
	whole, _ := os.ReadFile(made.Path)
	flipped := bytes.Clone(whole)
	flipped[len(flipped)/3] ^= 1
	for want, request := range map[string]Restore{
		"needs its recovery key": {Path: made.Path},
		"this has 57":            {Path: made.Path, RecoveryKey: printed[:len(printed)-1]},
		"is mistyped":            {Path: made.Path, RecoveryKey: key.Lines()[0] + key.Lines()[1] + other.Lines()[2]},
		"other backups":          {Path: made.Path, RecoveryKey: strings.Join(other.Lines(), "")},
		"cut short":              {Path: testkit.WriteFile(t, "a", whole[:len(whole)-9]), RecoveryKey: printed},
		"damaged":                {Path: testkit.WriteFile(t, "b", flipped), RecoveryKey: printed},
		"not a backup":           {Path: testkit.WriteFile(t, "c", []byte("text"))},
		"name one":               {Path: dir},
	} {
		request.Desk = true
		if _, err := request.Into(t.Context(), present, today); err == nil || !strings.Contains(err.Error(), want) || exists(present.Path) {
			t.Errorf("%s: %v", want, err)
		}
	}

	copied := width.Widen.String(strings.ToLower(strings.NewReplacer("0", "O", "L", "1", "8", "B").Replace(printed)))
	done, err := Restore{Path: made.Path, RecoveryKey: copied, Desk: true}.Into(t.Context(), present, today)
	check(t, err)
	restored := expectDesk(t, calleeURL)
	data, _ := restored.Data()
	reader, err := storage.OpenReader(t.Context(), data)
	check(t, err)
	defer reader.Close()
	_, err = reader.Call(t.Context(), "call-of-mihon")
	again, fault := maps.List(t.Context(), filepath.Join(data, "maps"))
	check(t, err, fault)
	if !done.Journal || !done.Desk || len(again) == 0 || !reflect.DeepEqual(again, datasets) || restored.Records.BackupRecipient != key.Recipient() || restored.Records.BackupDir+restored.Records.ExportDir != "" {
		t.Errorf("%+v, maps %v", done, again)
	}
}

func TestAPlainBackupAndExportedSettingsHaveNoSecret(t *testing.T) {
	settings, journal := workingDesk(t)
	made, err := Make(t.Context(), &journal.Reader, settings, t.TempDir(), today)
	exported, unpacked := filepath.Join(t.TempDir(), "settings.zip"), t.TempDir()
	check(t, err, ExportSettings(t.Context(), settings, exported), unpackFile(t.Context(), exported, "", unpacked))
	for path, dir := range map[string]string{made.Path: made.Path, exported: unpacked} {
		done, err := Restore{Path: path, Desk: true}.Into(t.Context(), newMachine(t), today)
		check(t, err)
		restored, isBackup := expectDesk(t, ""), path == made.Path
		if holds(t, dir, "s3cret") || holds(t, dir, "{stored:") || done.Journal != isBackup || (restored.Center.Desk != "") != isBackup {
			t.Errorf("%s: %+v, %+v", path, done, restored)
		}
	}
}

// testdata/backup-v1.zip holds the files of a backup that commit e4d5cce made.
func TestABackupOfTheFirstReleaseRestoresAndLeavesTheSettings(t *testing.T) {
	present, old := newMachine(t), filepath.Join(t.TempDir(), "hinomi-20260401-090000")
	check(t, unpackFile(t.Context(), "testdata/backup-v1.zip", "", old), config.Save(present.Path, func(c *config.Config) { c.Center.ID = "kept" }))
	done, err := Restore{Path: old, Desk: true}.Into(t.Context(), present, today)
	check(t, err)
	data, _ := present.Data()
	journal, err := storage.Open(t.Context(), data)
	check(t, err)
	defer journal.Close()
	verified, err := journal.Verify(t.Context(), "")
	if kept, _ := config.Load(""); err != nil || verified.Entries < 10 || done.Desk || kept.Center.ID != "kept" || !exists(filepath.Join(data, "operators.json")) {
		t.Errorf("%+v, %+v, %v", done, verified, err)
	}
}

func TestOldBackupsOfBothKindsAreDeletedButNeverTheNewest(t *testing.T) {
	settings, journal := workingDesk(t)
	key, _ := NewRecoveryKey()
	dir := t.TempDir()
	for days, recipient := range []string{"", key.Recipient(), key.Recipient()} {
		settings.Records.BackupRecipient = recipient
		_, err := Make(t.Context(), &journal.Reader, settings, dir, today.AddDate(0, 0, days))
		check(t, err)
	}
	for _, c := range []struct{ after, left int }{{13, 3}, {14, 2}, {100, 1}} {
		check(t, Prune(dir, today.AddDate(0, 0, c.after), 14))
		if left, _ := List(dir); len(left) != c.left || !left[len(left)-1].At.Equal(today.AddDate(0, 0, 2)) {
			t.Errorf("after %d days: %v", c.after, left)
		}
	}
}

func TestNoNameInAnArchiveLeadsOutOfTheFolder(t *testing.T) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	_, err := archive.Create("../../escaped")
	check(t, err, archive.Close())
	parent := t.TempDir()
	_ = unpackFile(t.Context(), testkit.WriteFile(t, "a.zip", content.Bytes()), "", filepath.Join(parent, "a", "b"))
	if exists(filepath.Join(parent, "escaped")) {
		t.Error("it has been written")
	}
}
