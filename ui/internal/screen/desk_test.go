package screen

import (
	"image"
	"os"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

func TestFindingsAreFlaggedCorrectedAndCopied(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("かきかけ")
	r.press("F2")
	r.stage.Type("ikihakurushii")
	r.press("Enter", "Ctrl+Enter")
	r.hear("a", "すこし")
	r.shows("「すこし」（原文）", "かきかけ")
	r.shows("緊急度：未判定")
	r.hear("a", "くるしい")
	r.shows("▲ 緊急", "呼吸：苦しい")

	r.press("Alt+F", "Enter")
	r.stage.Type("浅い")
	r.press("Enter", "Alt+N")
	r.stage.Type("裏口から")
	r.press("Enter", "F4")
	r.shows("緊急度：未判定")
	summary := fyne.CurrentApp().Clipboard().Content()
	for _, want := range []string{"場所のメモ：3階 302号室", "種別：救急", "傷病者：本人  見本 一郎", "呼吸：浅い", "メモ：裏口から"} {
		if !strings.Contains(summary, want) {
			t.Errorf("no %q in\n%s", want, summary)
		}
	}
	r.expectSent("a", "[息|いき]は [苦|くる]しいですか？:[苦|くる]しい:[苦|くる]しくない")
}

func TestCardsGoOutInTheCallsLanguageWithJapaneseBesideThem(t *testing.T) {
	r := smallRig(t)
	script := fixture.ChestPain()
	script.Language = "pt"
	r.talk("a", script)
	r.press("Alt+1")
	r.hear("a", "Em casa")
	r.shows("Onde a ajuda é necessária?", "訳：助けが 必要な 場所は どこですか？", "訳：自宅", "AI モデルの訳")
	r.press("Alt+G", "Alt+2", "Alt+1")
	if sent := r.sent("a"); !strings.HasPrefix(sent[1], "What is wrong?") {
		t.Errorf("sent %q", sent)
	}
}

func TestACentersOwnGreetingAndTheCallersNameGetTheirReadings(t *testing.T) {
	r := smallRig(t)
	settings := &r.terminal.Config
	settings.Cards, settings.Furigana.Enabled = config.Cards{Greeting: true, GreetingText: "一郎さん、119です"}, true
	r.terminal.Triage.Load(settings)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("一人ですか")
	readings := r.find("ひとり")
	r.clickAt(readings[len(readings)-1]) // the preview's, under the cards
	r.stage.Type("いちにん")
	r.press("Enter", "Ctrl+Enter")
	r.expectSent("a", "[一郎|いちろう]さん、119です", "[一人|いちにん]ですか")
}

func TestPhotosShowOrSayWhyNot(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.KitchenFire())
	r.receive("a", wire.Notify, wire.Frame{Content: &wire.Content{Type: wire.Photo, Body: "bad"}})
	r.await("許可されていない")
	r.receive("a", wire.Notify, wire.Frame{Content: &wire.Content{Type: wire.Photo, Body: "good"}})
	r.await("クリックで拡大")
	r.press("Alt+P", "Alt+T")
	for ; !r.showsUprightPicture(); r.stage.Redraw() {
		<-r.woken // until it stands on its side
	}
	r.hear("a", "見えますか")
	r.screen.MarkRead()
	r.shows("新着")
	r.press("Esc")
	r.shows("見えますか")
}

func (r *rig) transferTo(query string) {
	r.press("F3")
	r.stage.Type(query)
	r.press("Ctrl+Enter")
}

func TestATransferSaysWhatToDoNext(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.transferTo("消防")
	r.shows("転送先を選んでください", "/128")
	r.transferTo("試験")
	r.respond("a", "1 REFER", "405 Method Not Allowed")
	r.shows("許可されません", "03-0000-2119")
	r.transferTo("ＫＡＫＵＵ")
	r.receive("a", wire.Notify, wire.Frame{Content: &wire.Content{Type: wire.ReferStatus, Status: wire.StatusOf(wire.OK)}})
	r.receive("a", wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: "callee-kakuu-1", Body: "かわります"}})
	r.hear("a", "はい")
	r.shows("三者で会話", "  架空市消防本部", "  通報者")
	if transfers := r.call("a").Transfers; len(transfers) != 2 || !strings.Contains(transfers[1].Memo, "302号室") {
		t.Errorf("got %+v", transfers)
	}
}

func TestWhatIsTypedForARefusedTransferDoesNotReachTheCaller(t *testing.T) {
	r := smallRig(t)
	script := fixture.ChestPain()
	script.Secure = false
	r.talk("a", script)
	r.transferTo("kakuu")
	r.shows("暗号化されていない通報は", "03-0000-1119")
	r.expectSent("a")
	if len(r.call("a").Transfers) > 0 {
		t.Error("transferred")
	}
}

func TestOnceASupervisorExistsATransferNeedsOne(t *testing.T) {
	for name, c := range map[string]struct {
		act  func(r *rig)
		want session.Referral
	}{
		"no PIN": {func(r *rig) { r.transferTo("kakuu") }, session.Referral{}},
		"wrong PIN": {func(r *rig) {
			r.transferTo("kakuu")
			r.stage.Type("0000")
			r.press("Ctrl+Enter")
			r.shows("PIN が違います")
		}, session.Referral{}},
		"PIN": {func(r *rig) {
			r.transferTo("kakuu")
			r.stage.Type("１１９０")
			r.hides("1190")
			r.press("Ctrl+Enter")
		},
			session.Referral{To: "kakuu", ApprovedBy: "主任"}},
		"override": {func(r *rig) { r.transferTo("kakuu"); r.press("Alt+E"); r.shows("承認なし") }, session.Referral{To: "kakuu", Overridden: true}},
		"signed in": {func(r *rig) {
			r.press("Alt+L")
			r.stage.Type("1190")
			r.press("Enter", "Ctrl+1")
			r.transferTo("kakuu")
		},
			session.Referral{To: "kakuu", ApprovedBy: "主任"}},
		"switched off": {func(r *rig) { r.terminal.Config.Transfer.Approval = false; r.transferTo("kakuu") }, session.Referral{To: "kakuu"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := smallRig(t)
			if err := r.terminal.Roster.Add(operators.Operator{Name: "主任", Role: operators.Supervisor}, "1190"); err != nil {
				t.Fatal(err)
			}
			r.talk("a", fixture.ChestPain())
			c.act(r)
			got := r.call("a").LastTransfer().Referral
			got.Memo = ""
			if got != c.want {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestACallBackAndTheCallThatReturns(t *testing.T) {
	r := smallRig(t)
	script := fixture.ChestPain()
	r.talk("a", script)
	r.hear("a", "まえのはなし")
	r.receive("a", wire.Bye, wire.Frame{})
	r.shows("あと 60 分")
	r.press("F5")
	r.respond("a", "1 CALLBACK", "200 OK")
	r.shows("メールを送りました")
	script.Service = wire.Returning
	r.talk("b", script)
	r.shows("呼び返しへの応答", "以前の通報", "まえのはなし")
	r.talk("c", fixture.KitchenFire())
	r.hides("まえのはなし")
}

func TestSettingsApplyAtOnceAreSavedAndHideNoCall(t *testing.T) {
	r := smallRig(t)
	r.press("Ctrl+0", "Alt+T")
	r.await("接続できました")
	r.shows("wss://localhost/***")
	r.hides("s3cret")
	r.press("Alt+2")
	r.stage.Type("Nishi")
	r.press("Ctrl+Enter", "Alt+6")
	r.stage.Type("主任")
	r.press("Tab")
	r.stage.Type("1190")
	r.press("Alt+R", "Ctrl+Enter", "Alt+3", "Alt+A")
	if !r.terminal.Config.Transfer.Approval {
		t.Error("approval was switched off with no supervisor signed in")
	}
	r.press("Alt+5", "Alt+G")
	r.ring("a", fixture.ChestPain())
	r.shows("Text size", "Ringing")
	r.press("F1")
	r.shows("Findings")
	saved, _ := os.ReadFile(r.terminal.Config.Path)
	if text := string(saved); !strings.Contains(text, "id = 'Nishi'") || !strings.Contains(text, "language = 'en'") || strings.Contains(text, "s3cret") {
		t.Errorf("saved:\n%s", text)
	}
}

func TestCorrectingAFindingTakesBackWhatItImplied(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.sendCard("a", "arrest_other")
	r.tap("a", []string{"lifeless"})
	r.shows("息を していない", "心臓マッサージ")
	for _, value := range r.terminal.Triage.Deck().Values("arrest") {
		if value.Value == "about_me" {
			if err := r.terminal.Desk.Correct("a", value); err != nil {
				t.Fatal(err)
			}
		}
	}
	r.settle()
	r.hides("息を していない")
	r.hides("心臓マッサージ")
}

func TestTheSummaryHasTheCallersOwnWordsAndTheirEarlierCall(t *testing.T) {
	r, script := smallRig(t), fixture.ChestPain()
	r.talk("a", script)
	r.hear("a", "胸 痛い 30分前から")
	r.press("F12", "F12")
	script.Service = wire.Returning
	r.talk("b", script)
	r.press("F4")
	got := fyne.CurrentApp().Clipboard().Content()
	if !strings.Contains(got, "呼び返しへの応答") || !strings.Contains(got, "「胸 痛い 30分前から」") {
		t.Errorf("got\n%s", got)
	}
}

func TestADoubleClickDoesNotEndACall(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	at := r.find("F12")[0]
	r.clickAt(at)
	r.clickAt(at)
	r.shows("もう一度で終話")
	if r.call("a").State() != session.Talking {
		t.Error("the call has ended")
	}
}

// showsUprightPicture reports whether a picture that is higher than wide stands left of the map.
func (r *rig) showsUprightPicture() bool {
	return slices.ContainsFunc(r.stage.Pictures(), func(area image.Rectangle) bool { return area.Max.X < 900 && area.Dy() > area.Dx() })
}
