package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
)

// logged returns the journal's entries outside calls, once all that the desk was given is on the disk.
func (r *rig) logged() (all string) {
	r.cseq++
	mark := fmt.Sprint("mark-", r.cseq, ".")
	for r.terminal.Desk.Log("test", mark); !strings.Contains(all, mark); runtime.Gosched() {
		entries, err := r.terminal.Journal.Entries(r.Context(), 100)
		if err != nil {
			r.Fatal(err)
		}
		all = fmt.Sprint(entries)
	}
	return all
}

func (r *rig) twoPastCalls() {
	r.talk("a", fixture.ChestPain())
	r.hear("a", "ガスの におい")
	r.press("F12", "F12")
	r.talk("b", fixture.KitchenFire())
	r.press("F12", "F12")
	r.logged()
}

func TestARecordIsFoundReplayedAnnotatedAndExportedAndAllIsLogged(t *testing.T) {
	r := smallRig(t)
	r.twoPastCalls()
	r.press("Ctrl+2")
	r.await("2 件")
	r.stage.Type("ｶﾞｽ")
	r.press("Enter")
	r.await("1 件")
	r.press("Enter")
	r.await("終話しました")
	r.tidy()
	r.press("←", "←", "←", "←")
	r.hides("終話しました")

	r.press("Alt+F", "Alt+Q", "F12", "Alt+N")
	r.stage.Type("搬送済み")
	r.press("Enter")
	r.await("：搬送済み")
	r.press("Alt+2")
	r.await("保存しました")
	saved, _ := filepath.Glob(filepath.Join(r.terminal.Upkeep.Settings().ExportDir, "*.json"))
	if content, _ := os.ReadFile(saved[0]); !strings.Contains(string(content), "搬送済み") {
		t.Errorf("exported %s", content)
	}
	r.press("F4")
	if log := r.logged(); !strings.Contains(log, "record-viewed  a") || !strings.Contains(log, "json  a") || !strings.Contains(log, "clipboard  a") || strings.Contains(log, "ｶﾞｽ") {
		t.Errorf("logged %s", log)
	}

	r.ring("c", fixture.Visitor())
	r.shows("Jane", "搬送済み")
	r.press("F1")
	if r.call("c").State() != session.Talking {
		t.Error("F1 does not answer from the records")
	}
	r.hides("搬送済み")
}

func TestOnceOperatorsExistRecordsNeedASignIn(t *testing.T) {
	r := smallRig(t)
	r.twoPastCalls()
	if err := r.terminal.Roster.Add(operators.Operator{Name: "見本", Role: operators.Dispatcher}, "2468"); err != nil {
		t.Fatal(err)
	}
	for _, pin := range []string{"1111", "2468"} {
		r.press("Ctrl+2", "Alt+C")
		r.shows("記録を見るには")
		r.press("Enter")
		r.stage.Type(pin)
		r.press("Enter")
	}
	r.await("2 件")
	if log := r.logged(); !strings.Contains(log, "records-listed 見本") || strings.Contains(log, "exported") {
		t.Errorf("logged %s", log)
	}
	r.terminal.SignOut()
	r.settle()
	r.hides("2 件")
}

func TestTheRecordsTabIsTidyAtEverySize(t *testing.T) {
	for _, c := range []struct {
		language       string
		size           int
		stats, checked string
	}{{"ja", 100, "15 秒以内", "変更は見つかりません"}, {"en", 150, "Answered in 15 s", "No change was found"}} {
		r := newRig(t, c.language, 1366, 768, func(settings *config.Config) { settings.Screen.TextSize = c.size })
		r.twoPastCalls()
		for _, step := range [][2]string{{"Ctrl+2", "Enter"}, {"Enter", "PDF"}, {"Esc", "Alt+J"}, {"Alt+2", c.stats}, {"Alt+3", "Alt+K"}, {"Alt+K", c.checked}} {
			r.press(draw.Key(step[0]))
			r.await(step[1])
			r.tidy()
		}
	}
}

func TestADamagedJournalRaisesAnAlarmAndCallsAreTaken(t *testing.T) {
	r := newRig(t, "ja", 1366, 768, func(c *config.Config) {
		if err := os.WriteFile(filepath.Join(c.DataDir, "journal.db"), []byte(strings.Repeat("damage", 1000)), 0o600); err != nil {
			t.Fatal(err)
		}
	})
	r.talk("a", fixture.ChestPain())
	r.shows("壊れていたため", "damaged-", "応答しました")
	r.press("Alt+H")
	r.hides("壊れていたため")
}
