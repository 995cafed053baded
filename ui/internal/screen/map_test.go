package screen

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"hinomi/internal/config"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/town"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

func townRig(t *testing.T) *rig {
	dir := t.TempDir()
	if err := town.Install(t.Context(), t.TempDir(), dir); err != nil {
		t.Fatal(err)
	}
	return newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Maps.Dir, c.Center.Municipalities = dir, player.Center().Municipalities })
}

func (r *rig) move(id string, fix wire.Location) {
	r.receive(id, wire.Notify, wire.Frame{Content: &wire.Content{Type: wire.LiveLocation, Fix: fix}})
}

func TestWithNoMapThePaneSaysHowToInstallOne(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.await("maps import")
	r.hides("管轄")
}

func TestTheAddressReachesTheRingingCardTheQuestionAndTheSummary(t *testing.T) {
	r := townRig(t)
	r.ring("a", fixture.ChestPain())
	r.await("管轄内")
	if len(r.find("北手本町一丁目15番 付近")) != 2 {
		t.Errorf("not on both the card and the map: %v", r.stage.Labels())
	}
	r.press("F1", "Alt+1", "F4")
	if got := r.sent("a"); !strings.Contains(got[0], "[北手本町一丁目|きたてほんまちいっちょうめ]") {
		t.Errorf("sent %q", got)
	}
	if got := fyne.CurrentApp().Clipboard().Content(); !strings.Contains(got, "見本市 北手本町一丁目15番 付近") || !strings.Contains(got, "見本小学校から") {
		t.Errorf("got\n%s", got)
	}
	r.ring("b", fixture.ChestPain())
	r.shows("同じ事案の可能性")
}

func TestTheJurisdictionFollowsTheCallerAndChoosesTheNeighbour(t *testing.T) {
	r, script := townRig(t), fixture.AcrossTheRiver()
	r.talk("a", script)
	r.await("境界付近")
	r.move("a", fixture.At(wire.GPS, -0.0007, -0.0101, 15, ""))
	r.await("管轄の判定が変わりました")
	r.shows("管轄外", "架空市消防本部の管轄")
	r.press("F3", "Ctrl+Enter")
	if to := r.call("a").LastTransfer().To; to != "kakuu" {
		t.Errorf("transferred to %q", to)
	}
}

func TestAConfirmedSceneOutlastsLiveFixes(t *testing.T) {
	r, script := townRig(t), fixture.ChestPain()
	r.talk("a", script)
	r.await("管轄内")
	onMap := draw.Rect{X: 1000, Y: 250}
	r.clickAt(onMap)
	r.shows("候補（未確定）")
	if r.call("a").Scene != (session.Scene{}) {
		t.Error("a click alone set the scene")
	}
	r.press("Alt+V")
	if scene := r.call("a").Scene; scene.Longitude >= script.Locations[0].Longitude || scene.Longitude == 0 {
		t.Errorf("a click left of the caller gave %v", scene)
	}

	r.press("Alt+Q")
	r.stage.Type("さくらまち１－２－３")
	r.await("さくら町一丁目2-3")
	r.press("Ctrl+Enter")
	r.move("a", fixture.At(wire.GPS, -0.0007, -0.0101, 15, ""))
	r.await("管轄内")
	r.shows("確定した現場から")
	if !strings.HasSuffix(r.call("a").Scene.Name, "さくら町一丁目2-3") {
		t.Errorf("the scene is %v", r.call("a").Scene)
	}
	r.clickAt(onMap)
	r.await("候補（未確定）：見本市さくら町一丁目2-3")
	r.press("Alt+V")
	if r.call("a").Scene.Rough || r.call("a").Scene.Name == "" {
		t.Errorf("a click nearby gave %v", r.call("a").Scene)
	}
	r.expectSent("a")
	r.press("Alt+Z", "Alt+Z")
	r.await("管轄外")
}

func TestAChangeOfAreaReachesAnOpenCall(t *testing.T) {
	r := townRig(t)
	r.talk("a", fixture.ChestPain())
	r.await("管轄内")
	if err := r.terminal.Change(func(c *config.Config) { c.Center.Municipalities = []string{"架空市", "無い市"} }); err != nil {
		t.Fatal(err)
	}
	r.await("管轄外")
	r.await("無い市 の境界が登録されていません")
}

func (r *rig) summary() string {
	r.press("F4")
	return fyne.CurrentApp().Clipboard().Content()
}

func TestATypedAddressBecomesTheSceneWithOneKey(t *testing.T) {
	r := townRig(t)
	r.talk("a", fixture.ChestPain())
	r.await("管轄内")
	r.hides("登録住所を現場に") // they are far from home
	r.hear("a", "いま さくら町１丁目２番４号にいます")
	r.await("申告の場所：見本市さくら町一丁目2-4")
	r.shows("号まで一致", "測位から")
	if r.call("a").Scene != (session.Scene{}) {
		t.Error("the message alone set the scene")
	}
	r.press("Alt+V")
	if scene := r.call("a").Scene; scene.Name != "見本市さくら町一丁目2-4" || scene.Rough {
		t.Errorf("the scene is %+v", scene)
	}
	r.await("確定を解除")
}

func TestTheRegisteredAddressIsOfferedToACallerWithoutAPosition(t *testing.T) {
	r, script := townRig(t), fixture.ChestPain()
	script.Locations, script.Caller.Person.Home = nil, wire.Point{}
	r.talk("a", script)
	r.await("登録住所：見本市さくら町一丁目2-3")
	r.press("Alt+V")
	if scene := r.call("a").Scene; scene.Point != (wire.Point{Latitude: 33.2041, Longitude: 136.6023}) {
		t.Errorf("the scene is %+v", scene)
	}
}

func TestThePlaceCardOffersTheNearestBuildings(t *testing.T) {
	r, script := townRig(t), fixture.ChestPain()
	script.Locations = []wire.Location{fixture.At(wire.GPS, 0.0005, -0.0004, 15, "")}
	r.talk("a", script)
	r.await("管轄内")
	r.press("Alt+1")
	r.hear("a", "はい（さくら苑）")
	r.await("申告の場所：さくら苑")
	if got := r.summary(); !strings.Contains(got, "付近のさくら苑（本人が確認）") {
		t.Errorf("got\n%s", got)
	}
}

func TestTheSummaryHasWaterForAFireAndTheAEDForAnArrest(t *testing.T) {
	r, fire := townRig(t), fixture.ChestPain()
	fire.Service = wire.Fire
	r.talk("a", fixture.ChestPain())
	r.await("管轄内")
	before := r.summary()
	r.hear("a", "息してない")
	r.await("（入力）")
	if got := r.summary(); !strings.Contains(got, "\nAED：") || strings.Contains(before, "AED") || strings.Contains(got, "消火栓") {
		t.Errorf("got\n%s\nand then\n%s", before, got)
	}
	r.talk("b", fire)
	r.await("消火栓：")
	if got := r.summary(); !strings.Contains(got, "\n消火栓：") || !strings.Contains(got, "\n防火水槽等：") || strings.Contains(got, "AED") {
		t.Errorf("got\n%s", got)
	}
}
