package screen

import (
	"fmt"
	"strings"
	"testing"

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
