package screen

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/quake"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/testkit/fixture"
)

func quakeRig(t *testing.T) (r *rig, issue func(status string, serial int, intensity string)) {
	folder := t.TempDir()
	r = newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Quake.Folder, c.Quake.Regions = folder, []string{"架空県南部"} })
	return r, func(status string, serial int, intensity string) {
		r.must(os.WriteFile(filepath.Join(folder, status+intensity+".xml"), fixture.EarlyWarning(time.Now(), status, serial, intensity), 0o600))
	}
}

func TestAWarningHidesNoCallTakesNoFocusAndSendsOnlyWhenAsked(t *testing.T) {
	r, issue := quakeRig(t)
	r.talk("en", fixture.Visitor())
	r.talk("ja", fixture.ChestPain())
	r.ring("waits", fixture.KitchenFire())
	r.stage.Type("かき")
	issue("通常", 1, "6-")
	r.await("通報者 2 人に安全の案内")
	r.stage.Type("かけ")
	r.shows("予想震度 6弱", "震源 架空灘", "見本 花子", "応答", "かきかけ")
	r.tidy()
	r.expectSent("ja")
	r.press("Ctrl+G", "Ctrl+G")
	if japanese := r.sent("ja"); len(japanese) != 1 || !strings.Contains(japanese[0], "[地震|じしん]") {
		t.Errorf("sent %q", japanese)
	}
	r.expectSent("en", "Strong earthquake warning. Get down and protect your head. Keep this screen open.")
	r.expectSent("waits")
	r.press("Ctrl+W")
	r.hides("未送信の相手なし")
	issue("通常", 1, "")
	r.await("取消・解除")
	if chat := r.call("waits").Chat; len(chat) != 2 || !strings.Contains(chat[0].Gloss.English, "EARTHQUAKE WARNING") {
		t.Errorf("the timeline has %+v", chat)
	}
}

func TestAnExerciseIsBandedAndReachesNoRealCaller(t *testing.T) {
	r, issue := quakeRig(t)
	r.talk("real", fixture.ChestPain())
	issue("訓練", 1, "7")
	r.await("実際の通報者には送れません")
	r.talk("test", fixture.LineTest())
	r.press("Ctrl+G")
	r.expectSent("real")
	if len(r.sent("test")) != 1 {
		t.Errorf("the test call got %q", r.sent("test"))
	}
	r.must(r.terminal.Change(func(c *config.Config) { c.Quake.Banner = false }))
	r.settle()
	r.hides("予想震度")
}

func TestATsunamiWarningShrinksButStaysUntilItIsLifted(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	alert := quake.Alert{Kind: quake.Tsunami, Status: quake.Real, Area: quake.Area{Name: "架空県沿岸", Level: quake.Warning}, IssuedAt: time.Now(), Loud: true}
	r.terminal.Desk.TakeQuakeNews(desk.QuakeNews{Alerts: []quake.Alert{alert}})
	r.await("架空県沿岸")
	r.press("Ctrl+W", "Ctrl+W")
	r.shows("架空県沿岸", "安全の案内を送る")
	r.hides("閉じる")
}
