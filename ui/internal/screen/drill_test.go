package screen

import (
	"os"
	"path/filepath"
	"testing"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
)

func (r *rig) startDrill() {
	r.Cleanup(r.screen.Close)
	r.press("Ctrl+3")
	r.await("訓練を始める")
	r.stage.Type("見本 新人")
	r.tidy()
	r.press("Enter")
	r.await("見本 一郎")
}

func (r *rig) drillCall() *session.Call { return r.screen.drill.terminal.Desk.Snapshot().Calls[0] }

func TestARealCallRingsAboveADrillPausesItAndTakesF1(t *testing.T) {
	r := smallRig(t)
	r.startDrill()
	r.shows("訓練中：胸の痛み")
	r.ring("real", fixture.KitchenFire())
	r.shows("見本 花子", "実際の通報です", "訓練は一時停止中")
	r.press("Ctrl+P", "Alt+X", "Alt+X", "F1")
	if r.call("real").State() != session.Talking || r.drillCall().State() != session.Ringing {
		t.Fatalf("the real call is %v, the drill's %v", r.call("real").State(), r.drillCall().State())
	}
	r.hides("見本 一郎")
	r.press("Ctrl+3", "Ctrl+P")
	r.shows("実際の通報を先に")
	r.press("Ctrl+1", "F12", "F12", "Ctrl+3", "Ctrl+P", "F1")
	r.stage.Type("くんれん")
	r.press("Ctrl+Enter")
	r.expectSent("real")
	if r.drillCall().State() != session.Talking {
		t.Error("F1 has not answered the drill's call")
	}
	r.press("Ctrl+2", "Ctrl+3")
	r.shows("訓練の時計は止まっています")
}

func TestADrillTakesAnInjectionAndEndsInADebriefWithReplayAndHistory(t *testing.T) {
	r := smallRig(t)
	r.startDrill()
	r.press("F1")
	r.await("画面を表示中")
	r.press("Ctrl+T")
	r.stage.Type("血を吐いた")
	r.press("Ctrl+Enter", "Enter")
	r.await("原文")
	r.await("血を吐いた")
	for _, line := range r.drillCall().Chat {
		if line.Text == "血を吐いた" && line.Center != "" {
			t.Error("the trainer's words went out as the dispatcher's")
		}
	}
	r.press("Ctrl+E", "Ctrl+E")
	r.await("講評：胸の痛み")
	r.shows("見本 新人", "✓ できた", "－ 未了", "質問：呼吸", "状況付与 1 回")
	r.tidy()
	r.press("Alt+1")
	r.await("血を吐いた")
	r.press("Esc", "Esc", "Alt+2")
	r.await("（中断）")
	r.press("Alt+P")
	r.await("保存しました")
	if _, err := os.Stat(filepath.Join(r.terminal.Config.DataDir, "drills", "history.pdf")); err != nil {
		t.Error(err)
	}
	r.stage.Type("別人")
	r.hides("胸の痛み")
}
