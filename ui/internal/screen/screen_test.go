package screen

import (
	"fmt"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"hinomi/client"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

func TestWhoWhereAndWhatShowBeforeAnswering(t *testing.T) {
	r := smallRig(t)
	r.shows("通報を待っています")
	r.ring("a", fixture.ChestPain())
	r.shows("見本 一郎", "救急", "本人通報", "GPS ±50 m", "3階 302号室", "見本 春子（妻）", "スマートフォン（Android）", "日本語")
	under := r.find("メモ：3階")[0]
	r.stage.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(under.X, under.Y)}, Scrolled: fyne.Delta{DY: -500}})
	r.shows("基地局・Wi-Fi ±300 m")
}

func TestNothingThatArrivesTakesTheCursorAndEachCallHasItsDraft(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("いま")
	r.ring("b", fixture.KitchenFire())
	r.stage.Type("すぐ")
	r.press("F1")
	r.stage.Type("にげて")
	r.hear("a", "まだ？")
	r.shows("未読 1")
	r.press("Enter", "Ctrl+Enter")
	r.click("見本 一郎")
	r.press("Ctrl+Enter", "Ctrl+Enter")
	r.expectSent("a", "いますぐ")
	r.expectSent("b", "にげて")
}

func TestF1AnswersTheCallThatHasWaitedLongest(t *testing.T) {
	r := smallRig(t)
	r.ring("a", fixture.ChestPain())
	r.ring("b", fixture.KitchenFire())
	r.click("見本 花子")
	r.press("F1")
	if r.call("a").State() != session.Talking || r.call("b").State() != session.Ringing {
		t.Error("the wrong call was answered")
	}
}

func TestEndingTakesTwoPressesInOneCallAndKeepsTheDraft(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.talk("b", fixture.KitchenFire())
	r.press("F12", "Alt+↑", "F12", "Esc", "F12")
	r.stage.Type("まって")
	for range 3 { // a key that is held down
		r.stage.TypedKey(&fyne.KeyEvent{Name: fyne.KeyF12})
	}
	if r.call("a").State() == session.Ended || r.call("b").State() == session.Ended {
		t.Fatal("a call ended too easily")
	}
	r.press("F12")
	if r.call("a").Outcome != session.Completed {
		t.Error("the call did not end")
	}
	r.shows("まって", "送っていない下書き")
}

func TestOptionsAndRubyOnTheDispatchersOwnMessage(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("どちらの腕")
	r.press("Shift+←", "Alt+R")
	r.stage.Type("かいな")
	r.press("Enter", "Alt+O")
	r.stage.Type("みぎの腕／ひだり")
	r.press("Ctrl+Enter")
	r.expectSent("a", "どちらの[腕|かいな]:みぎの[腕|かいな]:ひだり")
	base, ruby := r.find("腕")[0], r.find("かいな")[0]
	if offset := ruby.X + ruby.W/2 - base.X - base.W/2; ruby.Bottom() > base.Y+1 || offset*offset > 1 {
		t.Errorf("ruby at %v, base at %v", ruby, base)
	}
	r.hear("a", "ひだり")
	r.shows("✓ ひだり")
}

func TestEachMessageShowsItsFate(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.link(client.Status{Cause: client.Credential})
	r.stage.Type("はい")
	r.press("Ctrl+Enter")
	r.shows("回線が切れています", "認証情報が拒否", "送信待ち")
	r.link(client.Status{Up: true})
	r.hides("回線が切れています")
	r.shows("送信中")
	r.respond("a", "1 MESSAGE", "503 Service Unavailable")
	r.shows("送信失敗（503）")
	r.press("Alt+S")
	r.respond("a", "2 MESSAGE", "200 OK")
	r.shows("✓ 送信済み")
}

func TestAMissedTestCallIsBandedAndStaysUntilAcknowledged(t *testing.T) {
	r := smallRig(t)
	r.ring("a", fixture.LineTest())
	r.receive("a", wire.Cancel, wire.Frame{})
	if bands := r.find("試験通報"); len(bands) != 2 {
		t.Errorf("%d bands, want one in the queue and one on the call", len(bands))
	}
	r.shows("要確認", "不在着信")
	r.press("Alt+A")
	r.hides("要確認")
}

func TestTextCanBeCopied(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.hear("a", "\ufff9見本\ufffaみほん\ufffbハイツ")
	found := r.find("ハイツ") // the findings quote it too
	r.clickAt(found[len(found)-1])
	r.press("Ctrl+C")
	if got := fyne.CurrentApp().Clipboard().Content(); got != "見本ハイツ" {
		t.Errorf("copied %q", got)
	}
}

func TestALongChatDrawsOnlyWhatIsVisibleAndKeepsItsPlace(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	for i := range 100 {
		r.hear("a", fmt.Sprint("第", i, "報"))
	}
	r.hear("a", strings.Repeat("出血が止まりません。", 900)+"終")
	r.shows("終")
	if count := len(r.find("止まりません")) + len(r.find("第")); count > 25 {
		t.Errorf("%d lines are drawn, of some 400", count)
	}
	r.press("PgUp")
	r.hear("a", "あたらしい")
	r.hides("あたらしい")
	r.click("新着")
	r.shows("あたらしい")
}

func TestNoTextLiesOnAnother(t *testing.T) {
	long := fixture.ChestPain()
	long.Caller.Person.Name = strings.Repeat("長", 3000)
	long.Locations[0].Memo = strings.Repeat("遠", 3000)
	long.ReferredBy, long.Rescuee = "minami", wire.ThirdParty
	for _, language := range []string{"ja", "en"} {
		for _, size := range [][3]float32{{1366, 768, 1}, {1920, 1080, 1}, {1366, 768, 1.5}} {
			t.Run(fmt.Sprint(language, size), func(t *testing.T) {
				r := newRig(t, language, size[0], size[1])
				r.terminal.Config.Screen.TextSize = int(size[2] * 100)
				r.talk("a", long)
				r.tidy()
				r.talk("b", fixture.ChestPain())
				for i := range 20 {
					r.ring(fmt.Sprint(i), fixture.LineTest())
				}
				r.shows("見本")
				r.link(client.Status{Cause: client.NoRoute})
				for _, key := range strings.Fields("Alt+1 Alt+O Alt+Y Alt+R F12 F2 F3 Alt+F Enter Alt+N Esc Alt+G Alt+Q Alt+B Ctrl+0 Alt+2 Alt+3 Alt+4 Alt+5 Alt+6 Alt+7 Alt+8") {
					r.press(draw.Key(key))
					r.tidy()
				}
			})
		}
	}
}
