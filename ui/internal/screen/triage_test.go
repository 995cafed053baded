package screen

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"hinomi/internal/config"
	"hinomi/internal/terminal/notify"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/triage/cards"
	"hinomi/session"
	"hinomi/session/wire"
)

func (r *rig) lastCard(id string) (card *cards.Card, options []string) {
	for _, line := range r.call(id).Chat {
		if line.Card != nil {
			card, options = r.terminal.Triage.Deck().Card(line.Card.ID), line.Options
		}
	}
	return card, options
}

// tap answers our last card with the first of taps that it offers, and reports whether there was one.
func (r *rig) tap(id string, taps []string) bool {
	card, options := r.lastCard(id)
	for _, tap := range taps {
		if index := slices.Index(card.Answers, tap); index >= 0 {
			r.hear(id, wire.WithoutRuby(options[index]))
			return true
		}
	}
	return false
}

func (r *rig) sendCard(id, cardID string) {
	if err := r.terminal.Desk.Say(id, r.terminal.Triage.Deck().Message(r.terminal.Triage.Deck().Card(cardID), r.call(id))); err != nil {
		r.Fatal(err)
	}
}

// interview answers with F1 and presses Alt+1 again and again. It returns each card with the number of answers before it.
func (r *rig) interview(invitation wire.Invitation, typed, taps string, presses int) (sent []*cards.Card, answersBefore []int) {
	r.terminal.Config.Cards.Greeting = true
	r.talk("a", invitation)
	if typed != "" {
		r.hear("a", typed)
		r.await("（入力）")
	}
	for answers := 0; len(sent) <= presses; r.press("Alt+1") {
		card, _ := r.lastCard("a")
		sent, answersBefore = append(sent, card), append(answersBefore, answers)
		if r.tap("a", append(strings.Fields(taps), "dont_know")) {
			answers++
		}
	}
	return sent, answersBefore
}

func callAbout(service wire.Service, rescuee wire.Rescuee) wire.Invitation {
	invitation := fixture.ChestPain()
	invitation.Service, invitation.Rescuee = service, rescuee
	return invitation
}

func TestEachCallerGetsTheRightWordsInTimeWithAlt1Alone(t *testing.T) {
	other, own, unknown := callAbout(wire.Ambulance, wire.ThirdParty), callAbout(wire.Ambulance, wire.Self), callAbout(wire.Other, wire.Self)
	for name, c := range map[string]struct {
		wire.Invitation
		typed, taps  string
		want         string // a flow or a card
		within       int
		never, later string
	}{
		"unresponsive and struggling": {other, "", "home unresponsive laboured adult", "cpr", 3, "", "cpr_2"},
		"gasping":                     {other, "", "building unresponsive gasping elderly", "cpr", 3, "", "room"},
		"unsure":                      {other, "", "outdoors", "cpr", 3, "cpr_2", "cpr_3"},
		"kind not given":              {unknown, "", "ambulance_other home unresponsive not_breathing", "cpr", 3, "", "place"},
		"drowned":                     {unknown, "", "rescue outdoors water out_of_water unresponsive not_breathing", "cpr", 7, "", "cpr_breaths"},
		"awake and choking":           {other, "", "home alert choking laboured adult still_stuck", "choking", 3, "cpr", "choking_3"},
		"infant in arrest":            {other, "", "home unresponsive not_breathing infant", "cpr", 3, "cpr_2", "cpr_infant"},
		"infant choking":              {other, "", "home alert choking infant still_stuck", "choking", 3, "choking_3", "choking_infant_chest"},
		"house fire":                  {callAbout(wire.Fire, wire.Self), "", "getting_out home house", "greeting_fire", 0, "engine_coming", "run_first"},
		"crash with a casualty":       {unknown, "", "rescue outdoors traffic someone_hurt other alert injury", "consciousness_other", 5, "cpr", "cause"},
		"typed no breathing":          {other, "息してない", "home unresponsive", "cpr", 1, "", "place"},
		"typed both":                  {unknown, "父 意識ない 息してない", "", "cpr", 1, "", "place"},
		"typed in a call for oneself": {own, "おっとが いきしてない", "lifeless", "cpr", 1, "", ""},
		"typed drowning":              {unknown, "友達 川で 溺れた 息してない", "unresponsive", "water_keep_out", 0, "", "cpr"},
		"typed collapse in fumes":     {other, "練炭 部屋 倒れてる", "got_out nobody_hurt home", "gas", 0, "consciousness_other", ""},
		"typed, but awake":            {other, "息してない", "home alert choking still_stuck", "choking", 3, "cpr", ""},
		"fainted, and come round":     {other, "母 さっき 気を失った", "home alert laboured chest_pain", "sit_up", 6, "cpr", ""},
	} {
		t.Run(name, func(t *testing.T) {
			sent, answersBefore := smallRig(t).interview(c.Invitation, c.typed, c.taps, 14)
			index := func(name string) int {
				return slices.IndexFunc(sent, func(card *cards.Card) bool { return card.ID == name || card.Flow == name })
			}
			if at := index(c.want); at < 0 || answersBefore[at] > c.within || index(c.never) >= 0 || c.later != "" && index(c.later) < 0 {
				for i, card := range sent {
					t.Error(answersBefore[i], card.ID)
				}
			}
		})
	}
}

func TestAChangedAnswerChangesTheCourseAtOnce(t *testing.T) {
	r := smallRig(t)
	r.interview(callAbout(wire.Ambulance, wire.ThirdParty), "", "home alert chest_pain laboured", 6)
	r.hear("a", "反応が ない") // tapped on the card from before
	r.press("Alt+1", "F4")
	if card, _ := r.lastCard("a"); card.ID != "cpr_1" || !strings.Contains(fyne.CurrentApp().Clipboard().Content(), "緊急度：最優先\n緊急の兆候：意識：反応が ない") {
		t.Errorf("%s went out, and the summary is\n%s", card.ID, fyne.CurrentApp().Clipboard().Content())
	}
}

func TestTheSummaryMarksAnAnswerFromBeforeTheCollapse(t *testing.T) {
	for said, want := range map[string]string{"反応が ない": "呼吸：（変化の前の答え）いつもと 同じ息", "急に 意識なくなった": "意識：（変化の前の答え）はっきり"} {
		r := smallRig(t)
		r.interview(callAbout(wire.Ambulance, wire.ThirdParty), "", "home alert chest_pain usual_breath", 6)
		r.press("Ctrl+D", "Ctrl+Enter")
		r.hear("a", said)
		r.await("悪化を続報")
		r.press("F4")
		if !strings.Contains(fyne.CurrentApp().Clipboard().Content(), want) {
			t.Errorf("no %s in\n%s", want, fyne.CurrentApp().Clipboard().Content())
		}
	}
}

func TestATypedSignIsFlaggedInTheQueueTooAndCanBeDismissed(t *testing.T) {
	r := smallRig(t)
	r.talk("a", callAbout(wire.Ambulance, wire.ThirdParty))
	r.hear("a", "息は苦しくない")
	r.hear("a", "意識ない")
	r.await("反応がない：「意識ない」（入力）")
	r.shows("▲ 最優先 反応がない（入力）", "すぐ出動を", "いつもと 同じ息ですか")
	r.hides("呼吸が苦しい")
	r.press("Ctrl+K", "Delete")
	r.shows("緊急度 未判定", "入力された兆候を取り消しました：反応がない", "場所は どこですか")
}

func TestAnyNumberOfDangerSignsCanBeRead(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	for i := range 30 {
		sign := session.Finding{Key: fmt.Sprint(i), Label: session.Wording{Japanese: "兆候"}, Words: session.Wording{Japanese: fmt.Sprintf("その%02d番目の内容", i)}, Danger: true, Critical: i == 29}
		if err := r.terminal.Desk.Correct("a", sign); err != nil {
			t.Fatal(err)
		}
	}
	r.settle()
	r.shows("▲ 最優先 その29番目", "ほか")
	r.tidy()
	r.press("Ctrl+K")
	for i := range 29 {
		r.press("↓")
		r.shows(fmt.Sprintf("兆候：その%02d番目の内容", i))
	}
	r.tidy()
}

func TestADispatchIsShownRecordedCopiedAndSeenToArrive(t *testing.T) {
	events := make(chan notify.Event, 10)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		var event notify.Event
		if err := json.NewDecoder(request.Body).Decode(&event); err != nil {
			t.Error(err)
		}
		events <- event
	}))
	defer server.Close()
	r := newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Notify.Webhook, c.Notify.Events = server.URL, []string{"dispatch"} })
	r.talk("a", fixture.ChestPain())
	r.hides("出動できます")
	r.press("Alt+1")
	r.tap("a", []string{"outdoors"})
	r.shows("▶ 出動できます　0:0")
	r.stage.Type("かきかけ")
	r.press("Ctrl+D")
	r.shows("種別：救急", "webhook に通知します")
	r.tidy()
	if len(r.call("a").Dispatches) > 0 {
		t.Fatal("Ctrl+D alone has dispatched")
	}
	r.press("Ctrl+Enter")
	r.await("✓ webhook に到達")
	r.shows("かきかけ", "救急車が 向かっています")
	if event := <-events; event.Event != "dispatch" || event.Handover.Summary != fyne.CurrentApp().Clipboard().Content() || event.Call.DispatchedAt.IsZero() {
		t.Errorf("%+v", event)
	}
	r.hides("続報あり")
	r.hear("a", "血を吐いた")
	r.await("吐血")
	r.shows("続報あり")
	r.press("Ctrl+D", "Ctrl+Enter")
	if event := <-events; !event.Handover.Update || !strings.Contains(event.Handover.Summary, "血を吐いた") || len(r.sent("a")) != 1 {
		t.Errorf("%+v, with %q sent", event.Handover, r.sent("a"))
	}
}

func TestTheFirstF12WarnsAndTheSecondEnds(t *testing.T) {
	const undispatched, firstAid = "出動指令も転送もしていません", "応急手当の途中です"
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("F12")
	r.shows(undispatched)
	r.press("Ctrl+D", "Ctrl+Enter", "F12")
	r.hides("それでも終える")
	r.press("Esc")
	r.sendCard("a", "bleeding_1")
	r.settle()
	r.press("F12")
	r.shows(firstAid)
	r.tidy()
	r.press("F12")
	r.shows("応急手当の途中で終わりました")
	r.press("Alt+N")
	r.stage.Type("隊が到着")
	r.press("Enter")
	r.hides("応急手当の途中で終わりました")
	if call := r.call("a"); call.State() != session.Ended || !slices.Equal(call.Notes(), []string{"隊が到着"}) {
		t.Errorf("%+v", call)
	}

	practice := fixture.ChestPain()
	practice.Test = 1
	r.talk("b", practice)
	r.press("F12")
	r.hides(undispatched)
}

func TestAskingByItselfFollowsEachTapUntilSomethingNeedsAPerson(t *testing.T) {
	for reason, interrupt := range map[string]func(*rig){
		"（緊急の兆候）":       func(r *rig) { r.tap("a", []string{"chest_pain"}) },
		"（応急手当。":        func(r *rig) { r.tap("a", []string{"bleeding"}) },
		"（通報者からのメッセージ）": func(r *rig) { r.hear("a", "あのう") },
		"（入力を開始）":       func(r *rig) { r.stage.Type("あ"); r.tap("a", []string{"injury"}) },
		"自動質問を止めました":    func(r *rig) { r.press("Ctrl+J"); r.tap("a", []string{"injury"}) },
	} {
		r := smallRig(t)
		r.talk("a", fixture.ChestPain())
		r.press("Alt+1", "Ctrl+J")
		r.shows("✓ 自動", "Ctrl+J")
		if len(r.sent("a")) != 1 {
			t.Fatalf("it did not wait for the open question: %q", r.sent("a"))
		}
		r.tap("a", []string{"outdoors"})
		interrupt(r)
		r.shows(reason)
		if card, _ := r.lastCard("a"); card.ID != "complaint" || len(r.sent("a")) != 2 || r.call("a").AutoAsking {
			t.Errorf("%s: sent %q", reason, r.sent("a"))
		}
	}
}

func TestAskingByItselfIsOffUnlessTheCenterTurnsItOn(t *testing.T) {
	for want, on := range map[int]bool{1: false, 2: true} {
		r := newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Cards.Greeting, c.Cards.AutoAsk = true, on })
		r.terminal.Config.Screen.Language = "en"
		r.talk("a", fixture.ChestPain())
		r.shows("Ctrl+J")
		if len(r.sent("a")) != want {
			t.Errorf("sent %q", r.sent("a"))
		}
	}
}

func TestACardThatBreaksARuleNeedsASecondPress(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("F2")
	r.stage.Type("ambulance_coming")
	r.press("Ctrl+Enter")
	r.shows("出動の前に、隊が行くと約束しない")
	r.expectSent("a")
	r.press("Ctrl+Enter")
	if len(r.sent("a")) != 1 {
		t.Error("the second press does not send it")
	}
}

func TestAnExportOfTheUnsafeCardsIsSaidToBeAndCanBeDropped(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cards.toml")
	if err := os.WriteFile(path, testkit.Unzipped(t, "../../../internal/triage/cards/testdata/cards-v1.toml.gz"), 0o600); err != nil {
		t.Fatal(err)
	}
	r := newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Cards.File = path })
	r.shows("安全ではありません")
	r.press("Ctrl+U")
	r.hides("安全ではありません")
	if r.terminal.Triage.Deck() != cards.BuiltIn() {
		t.Error("the new cards are not in use")
	}
}
