package screen

import (
	"fmt"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"hinomi/client"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

func TestAHalfWrittenNoteAndMemoSurviveAnotherCall(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("Alt+N")
	r.stage.Type("鍵は")
	r.talk("b", fixture.KitchenFire())
	r.press("F3", "Tab", "Ctrl+A")
	r.stage.Type("台所から")
	r.press("Alt+↑")
	r.stage.Type("ポスト")
	r.press("Ctrl+Enter", "Alt+↓")
	r.stage.Type("出火")
	r.press("Esc", "F3")
	r.shows("台所から出火")
	if notes := r.call("a").Notes(); len(notes) != 1 || notes[0] != "鍵はポスト" {
		t.Errorf("the notes are %q", notes)
	}
	r.expectSent("a")
	r.expectSent("b")
}

func TestAClosedNoteShowsThatItIsUnfinishedAndIsKeptWithTheDraft(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("Alt+N")
	r.stage.Type("裏口")
	r.press("Esc")
	r.stage.Type("はい")
	r.press("Ctrl+Enter")
	r.shows("裏口（書きかけ）")
	if kept := r.terminal.Desk.Aside("a"); kept.Note != "裏口" {
		t.Errorf("the desk has %+v", kept)
	}
}

func TestAMessageBetweenTheTwoPressesStopsTheHangUp(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("F12")
	r.hear("a", "まって")
	r.shows("終話していません")
	r.press("F12")
	if r.call("a").State() == session.Ended {
		t.Fatal("the call was ended")
	}
	r.press("F12")
	if r.call("a").State() != session.Ended {
		t.Error("two more presses do not end it")
	}
}

func TestAButtonThatHasJustTakenAnothersPlaceIgnoresAClick(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.pause()
	end := r.find("終話")[0]
	r.receive("a", wire.Bye, wire.Frame{})
	r.clickAt(end)
	if !r.call("a").Unnoticed {
		t.Fatal("the click that was meant for End has acknowledged the call")
	}
	r.pause()
	r.clickAt(end)
	if r.call("a").Unnoticed {
		t.Error("a later click does nothing")
	}
}

func TestABouncingCtrlEnterDoesNotSendTheDraftUnderAPanel(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("外に出て")
	r.press("Ctrl+D")
	for range 2 {
		r.stage.TypedShortcut(&desktop.CustomShortcut{KeyName: fyne.KeyReturn, Modifier: fyne.KeyModifierControl})
		r.stage.KeyUp(&fyne.KeyEvent{Name: fyne.KeyReturn})
	}
	r.expectSent("a")
	if len(r.call("a").Dispatches) != 1 {
		t.Error("no crew was dispatched")
	}
}

func TestADraftStaysWithItsCallerWhenTheCallIDIsUsedAgain(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.stage.Type("一郎さんへ")
	r.receive("a", wire.Bye, wire.Frame{})
	r.ring("a", fixture.KitchenFire())
	r.shows("一郎さんへ", "相手側から切断")
	r.press("F1", "Ctrl+Enter")
	r.hides("一郎さんへ")
	r.expectSent("a")
}

func TestEndingOnATransferThatStillRingsWarnsAndNeedsAttention(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.press("F3", "↓", "Ctrl+Enter", "F12")
	r.shows("転送の結果が、まだわかりません")
	r.press("F12")
	r.shows("要確認", "転送の結果が未確認")
}

func TestNoScreenCutsATextShort(t *testing.T) {
	for _, language := range []string{"ja", "en"} {
		for _, size := range [][2]float32{{1366, 768}, {1920, 1080}} {
			t.Run(fmt.Sprint(language, size), func(t *testing.T) {
				r := newRig(t, language, size[0], size[1])
				visit := func(keys string) {
					t.Helper()
					for _, key := range strings.Fields(keys) {
						r.press(draw.Key(key))
						r.whole()
					}
				}
				r.whole()
				r.ring("a", fixture.ChestPain())
				visit("Alt+X Esc F1")
				r.receive("a", wire.Ack, wire.Frame{})
				r.hear("a", "息してない")
				r.await("▲")
				visit("Alt+1 Alt+O Alt+Y Alt+R Esc F12 Esc F2 Esc F3 ↓ Ctrl+Enter Alt+F Enter Esc Alt+N Esc Alt+G Esc Ctrl+K Esc Ctrl+D Ctrl+Enter Alt+Q Esc Alt+B Alt+B")
				r.ring("b", fixture.KitchenFire())
				r.ring("c", fixture.LineTest())
				r.receive("b", wire.Cancel, wire.Frame{})
				r.link(client.Status{Cause: client.Credential, Detail: "HTTP 403 Forbidden"})
				visit("Alt+↓ Alt+↓ Alt+↓ F12 F12 Alt+↓ F5 Alt+↓")
				visit("Ctrl+0 Alt+1 Alt+2 Alt+3 Alt+4 Alt+5 Alt+6 Alt+7 Alt+8 Ctrl+3 Alt+2 Alt+1 Ctrl+2")
				r.await("見本 一郎")
				visit("Alt+2 Alt+3 Alt+4 Alt+1 ↓ Enter")
			})
		}
	}
}
