package screen

import (
	"fmt"
	"strings"
	"testing"

	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

func (r *rig) ringVoice(id string, voice session.Voice) {
	_, err := r.terminal.Desk.VoiceRang(id, wire.Ambulance, voice, nil)
	r.must(err)
	r.settle()
}

var (
	roamer = session.Voice{IMSI: "440100000000001", IMEI: "00440000-000001-0", Cell: session.Cell{Network: "44093"}}
	tower  = session.Voice{Number: "0300000500", Site: session.Site{Building: "見本タワー", Floor: "12階", Address: "見本市見本町0-0", Expiry: 180}}
)

func TestPromptsBecomeFindingsAndNothingIsSent(t *testing.T) {
	r := smallRig(t)
	r.ringVoice("v", session.Voice{Number: "09000000001"})
	r.press("F1", "Alt+2")
	r.shows("090-0000-0001", "目印を教えてください")
	r.stage.Type("見本町 1-2")
	r.press("Enter", "Alt+3", "Alt+2")
	r.shows("▲ 最優先", "出動できます", "心臓マッサージ")
	r.press("F2")
	r.stage.Type("津波 高い所")
	r.press("Ctrl+Enter")
	r.shows("津波が 来ます")
	r.press("Enter")
	r.shows("心臓マッサージ")
	if summary := words.Japanese.Summary(r.call("v")); !strings.Contains(summary, "場所：見本町 1-2") || !strings.Contains(summary, "音声") || strings.Contains(summary, "文字で対応") {
		t.Error(summary)
	}
	r.expectSent("v")
}

func TestARoamingCallerIsMarkedAndAgainBeforeTheEnd(t *testing.T) {
	r := smallRig(t)
	r.ringVoice("v", roamer)
	r.shows("呼び返しできません（緊急ローミング）", "NTT docomo", "JPN-ROAM S", roamer.IMSI, roamer.IMEI)
	r.press("F1", "F12")
	r.shows("切ると、二度とつながりません")
	r.press("F12", "F5")
	if call := r.call("v"); call.Outcome != session.Completed || call.CallBack.Stage != "" {
		t.Errorf("%+v", call)
	}
}

func TestCallingBackASiteThatHasCalledAgainNeedsASecondPress(t *testing.T) {
	r := smallRig(t)
	r.ringVoice("first", tower)
	r.press("F1", "F12", "F12")
	r.hides("別の人")
	r.ringVoice("second", tower)
	r.shows("呼び返すと別の人につながる恐れ", "見本タワー 12階")
	for _, waiting := range []bool{false, true} {
		r.press("F5")
		if r.call("first").CallBack.Waiting() != waiting {
			t.Errorf("dialling should be %v", waiting)
		}
	}
}

func TestAVoiceCallFitsEveryScreen(t *testing.T) {
	for _, size := range [][2]float32{{1366, 768}, {1920, 1080}, {1366 / 1.5, 768 / 1.5}} {
		for _, language := range []string{"ja", "en"} {
			t.Run(fmt.Sprint(size, language), func(t *testing.T) {
				r := newRig(t, language, size[0], size[1])
				r.ringVoice("roamer", roamer)
				r.ringVoice("tower", tower)
				r.ring("text", fixture.ChestPain())
				r.press("F1")
				r.tidy()
				r.press("F1", "Alt+T")
				r.tidy()
				r.press("F1")
				if !r.call("tower").OnHeadset() || !r.call("roamer").Voice.Held {
					t.Error("a text call has moved the headset, or a voice call has not")
				}
			})
		}
	}
}

func TestAnAnswerThatIsBeingTypedOutlastsTheCall(t *testing.T) {
	r := smallRig(t)
	r.ringVoice("v", roamer)
	r.press("F1", "Alt+1")
	r.stage.Type("見本町 5-6")
	r.must(r.terminal.Desk.VoiceEnded("v", session.Completed))
	if summary := words.Japanese.Summary(r.call("v")); !strings.Contains(summary, "メモ：見本町 5-6") {
		t.Error(summary)
	}
	r.stage.Type(" 203号室")
	r.press("Enter")
	if words.Japanese.Stated(r.call("v")) != "見本町 5-6 203号室" {
		t.Error(words.Japanese.Stated(r.call("v")))
	}
	r.shows("記録に保存しました")
}

func TestMuteAndHoldWorkWhicheverCallOrTabIsShown(t *testing.T) {
	r := smallRig(t)
	r.ringVoice("v", tower)
	r.press("F1")
	r.talk("text", fixture.ChestPain())
	r.press("Alt+T")
	r.shows("▲ ミュート中  03-0000-0500")
	r.tidy()
	r.press("Ctrl+2", "Alt+T", "Alt+E")
	if v := r.call("v").Voice; v.Muted || !v.Held {
		t.Fatalf("%+v", v)
	}
	r.press("Alt+E", "Ctrl+1")
	r.ringVoice("w", roamer)
	r.press("F1", "Alt+↓", "Alt+T")
	if !r.call("w").Voice.Muted || !r.call("v").Voice.Held {
		t.Fatal("with a held call shown, mute is for the one on the headset")
	}
	r.press("Alt+E")
	if !r.call("v").OnHeadset() {
		t.Error("hold is for the one that is shown")
	}
}

func TestAVoiceTransferNeedsTheSameApprovalAndHoldKeepsItsKey(t *testing.T) {
	r := newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Transfer.Approval = true })
	r.must(r.terminal.Roster.Add(operators.Operator{Name: "主任", Role: operators.Supervisor}, "2468"))
	r.ringVoice("v", tower)
	r.press("F1", "F3")
	r.stage.Type("kakuu")
	r.press("Ctrl+Enter", "Alt+E", "Alt+E")
	r.shows("管理者の PIN", "Ctrl+O")
	if len(r.call("v").Transfers) > 0 {
		t.Fatal("it has gone without approval")
	}
	r.press("Ctrl+O")
	if asked := r.call("v").LastTransfer(); !asked.Overridden || asked.Tel == "" {
		t.Fatalf("%+v", asked)
	}
	r.must(r.terminal.Desk.VoiceTransferMoved("v", session.Done, wire.StatusOf(wire.OK)))
	r.press("F12", "F12")
	r.shows("転送先が対応中", "この卓を通っています")
	r.tidy()
	r.press("F12")
	r.shows("通報者と転送先の通話も切れます")
	r.must(r.terminal.Desk.VoiceTransferMoved("v", session.Rejected, wire.Status{}))
	r.press("Alt+E")
	r.shows("通報者はまだこちらにつながっています")

	r.press("F3")
	r.stage.Type("unlisted")
	r.press("Ctrl+O")
	r.shows("電話番号が、設定に登録されていません")
}
