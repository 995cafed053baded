//go:build linux

package windowtest

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hinomi/internal/testkit"
)

func TestTheAutomaticDemoNeedsNoDisplayAndKeepsItsRecordsApart(t *testing.T) {
	screenshot := filepath.Join(testkit.Isolate(t), "demo.png")
	output, err := program(t.Context(), "demo", "--auto", "--screenshot", screenshot).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "[✓息を していない]") || !strings.Contains(string(output), "出動指令:") {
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
		{"list --class real", 0, "該当する通報はありません"},
		{"list --from 1/2/2026", 1, "日付は 2026-04-01"},
		{"export --csv", 0, "03-0000-0000"},
		{"export --pdf", 0, "%PDF-"},
		{"export --pdf --kind fire", 1, "1 件用"},
		{"stats", 0, "転送,ほかの消防へ,0,0,0,1"},
		{"log", 0, "records-exported"},
		{"verify", 0, "Photos: 1."},
		{"verify --head 00", 1, "完全ではありません"},
		{"verify --head " + strings.Repeat("0", 64), 1, "控えた末尾のハッシュがありません"},
		{"backup " + backups, 0, backups},
		{"restore " + backups, 1, "1 つを指定してください"},
		{"erase", 1, "retention_days が未設定"},
	} {
		if output, code := hinomi(t, strings.Fields("records --demo "+c.line)...); code != c.code || !strings.Contains(output, c.want) {
			t.Errorf("%s: exit %d, %.200q", c.line, code, output)
		}
	}
}

func TestWithNoSettingsItExplainsHowToConnect(t *testing.T) {
	testkit.Isolate(t)
	output, err := program(t.Context()).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "hinomi demo") || !strings.Contains(string(output), "hinomi run --callee") {
		t.Errorf("%v\n%s", err, output)
	}
}
