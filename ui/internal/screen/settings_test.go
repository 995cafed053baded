package screen

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"hinomi/assets"
	"hinomi/internal/config"
	"hinomi/internal/drill/town"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/voice/sites"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
)

// fill types into the fields of a form, from the one with the cursor on.
func (r *rig) fill(texts ...string) {
	for _, text := range texts {
		if text != "" {
			r.press("Ctrl+A")
			r.stage.Type(text)
		}
		r.press("Tab")
	}
}

func (r *rig) section(title string) {
	r.press("Ctrl+0")
	r.click(title)
}

func (r *rig) saved() config.Config {
	settings, err := config.Load(r.terminal.Config.Path)
	r.must(err)
	return settings
}

func TestEverySectionAndStepFitsTheSmallScreenAndACallRingsAboveIt(t *testing.T) {
	for _, language := range []string{"ja", "en"} {
		r := newRig(t, language, 1366, 768)
		r.ring("a", fixture.ChestPain())
		look := func(next draw.Key, count int) {
			for range count {
				r.shows("見本 一郎")
				r.whole("見本")
				if !r.stage.Binds("F1") {
					t.Errorf("F1 does not answer: %v", r.stage.Labels())
				}
				r.press(next)
			}
		}
		r.press("Ctrl+0")
		look("Alt+→", 17)
		r.press("Ctrl+S", "Alt+1")
		look("Alt+S", 9)
	}
}

func TestTheTypedCredentialIsNotInTheSettingsFile(t *testing.T) {
	testkit.Isolate(t)
	r := smallRig(t)
	r.press("Ctrl+0", "Alt+1")
	r.fill("", "wss://callee.example/t?token={credential}", "a+b/c")
	r.press("Ctrl+Enter")
	r.await("保存しました")
	first, _ := os.ReadDir(filepath.Join(filepath.Dir(r.terminal.Config.Path), "secrets"))
	text, _ := os.ReadFile(r.terminal.Config.Path)
	link, err := r.terminal.Config.Link()
	if err != nil || link.URLs[0] != "wss://callee.example/t?token=a%2Bb%2Fc" || strings.Contains(string(text), "token") {
		t.Errorf("%v, %v\n%s", link, err, text)
	}
	r.press("Alt+1")
	r.press("Tab", "End")
	r.stage.Type("d")
	r.press("Ctrl+Enter")
	r.await("保存しました")
	if link, _ := r.terminal.Config.Link(); !strings.HasSuffix(link.URLs[0], "%2Fcd") || !strings.HasSuffix(r.saved().Callee.URL, "}") {
		t.Errorf("after an edit: %v, saved as %s", link.URLs, r.saved().Callee.URL)
	}
	if second, _ := os.ReadDir(filepath.Join(filepath.Dir(r.terminal.Config.Path), "secrets")); len(first) != 1 || len(second) != 1 || first[0].Name() == second[0].Name() {
		t.Errorf("the secrets were %v, and are %v", first, second)
	}
}

func TestLimitsNoticesAndEarthquakesApplyAtOnceWhileACallGoesOn(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.section("詳細")
	r.fill("たくさん")
	r.press("Ctrl+Enter")
	r.shows("同時に受ける件数：整数で入力してください")
	r.fill("１")
	r.press("Ctrl+Enter")
	r.ring("b", fixture.KitchenFire())
	if r.call("b").Outcome != session.Busy {
		t.Errorf("past the new limit, a call is %q", r.call("b").Outcome)
	}

	told := make(chan struct{}, 10)
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { told <- struct{}{} }))
	defer server.Close()
	r.section("ほかのシステムへの通知")
	r.fill("", server.URL)
	r.press("Ctrl+Enter", "Alt+T")
	<-told

	folder := t.TempDir()
	r.must(os.WriteFile(filepath.Join(folder, "a.xml"), fixture.EarlyWarning(time.Now(), "通常", 1, "6+"), 0o600))
	r.section("地震・津波")
	r.fill(folder, "架空県南部")
	r.press("Ctrl+Enter")
	r.await("緊急地震速報")
	if saved := r.saved(); saved.Calls.Max != 1 || saved.Quake.Folder != folder || r.call("a").State() != session.Talking {
		t.Errorf("%+v", saved)
	}
}

func TestTheVoiceLineOpensAtOnceAndIsNotChangedDuringAVoiceCall(t *testing.T) {
	r := smallRig(t)
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	r.must(err)
	defer taken.Close()
	r.section("音声の通報")
	r.fill(taken.Addr().String(), "127.0.0.1")
	r.press("Ctrl+Enter")
	r.await("そのアドレスは使用中です")
	r.ringVoice("v", session.Voice{Number: "09000000001"})
	r.press("Ctrl+0", "Alt+←", "Alt+→")
	r.fill("127.0.0.1:5060")
	r.press("Ctrl+Enter")
	r.shows("通報への対応が終わってから")
}

func TestANewDataFolderWaitsForTheNextStartAndRetentionIsAskedTwice(t *testing.T) {
	r := smallRig(t)
	was, next := r.terminal.Config.DataDir, t.TempDir()
	r.must(r.terminal.Change(func(c *config.Config) { c.DataDir = next }))
	r.section("記録・バックアップ")
	r.fill("", "", "30")
	r.press("Ctrl+Enter")
	if r.saved().Records.RetentionDays != 0 {
		t.Error("it was saved at the first press")
	}
	r.press("Ctrl+Enter")
	if saved := r.saved(); saved.DataDir != next || r.terminal.Config.DataDir != was || r.terminal.Upkeep.Settings().RetentionDays != 30 {
		t.Errorf("%+v", saved)
	}
}

func TestDroppedMapsAreShownFirstAndThePageSaysWhatIsMissing(t *testing.T) {
	r := newRig(t, "ja", 1366, 768, func(c *config.Config) { c.Center.Municipalities = []string{"見本市", "静岡県焼津市"} })
	source := t.TempDir()
	r.must(town.Install(t.Context(), source, t.TempDir()))
	dir, _ := r.terminal.Config.MapsDir()
	r.press("Ctrl+0", "Alt+7")
	r.screen.Dropped([]string{source})
	r.await("内容を確認してください")
	r.shows("市区町村の境界", "最初の行")
	r.press("Alt+E", "Ctrl+Enter")
	r.await("内容を確認してください")
	if datasets, _ := maps.List(t.Context(), dir); len(datasets) > 0 {
		t.Errorf("before it was confirmed: %v", datasets)
	}
	r.press("Ctrl+Enter")
	r.await("△ 不足：焼津市")
	holdings, err := r.terminal.Maps.Holdings(t.Context())
	if err != nil || len(holdings) != 1 || !holdings[0].Towns || !holdings[0].Houses || !holdings[0].AEDs || holdings[0].Streets == 0 {
		t.Errorf("%+v, %v", holdings, err)
	}
	r.shows("国土数値情報")
}

func TestCardsThatBreakARuleAreRefusedAndOtherFilesOutliveTheirSource(t *testing.T) {
	r := smallRig(t)
	drop := func(name, content, want string) string {
		path := testkit.WriteFile(t, name, []byte(content))
		r.screen.Dropped([]string{path})
		r.await(want)
		return path
	}
	r.press("Ctrl+0", "Alt+3")
	drop("cards.toml", assets.Cards+"\n[[rules]]\nja = '心肺蘇生を送らない'\nen = 'No CPR'\nnever = ['flow:cpr']\nwhen = ['kind=ambulance']\n", "登録できません")
	r.shows("が成り立ちません")
	r.press("Esc")
	drop("readings.csv", "放出,はなてん\n", "はなてん")
	r.press("Esc")
	if saved := r.terminal.Config; saved.Cards.File != "" || saved.Furigana.ReadingsFile != "" {
		t.Errorf("%+v", saved)
	}
	source := drop("readings.csv", "放出,はなてん\n", "はなてん")
	r.press("Ctrl+Enter")
	r.await("登録しました")
	r.must(os.Remove(source))
	if kept, _ := os.ReadFile(r.saved().Furigana.ReadingsFile); string(kept) != "放出,はなてん\n" {
		t.Errorf("kept %q", kept)
	}

	r.section("音声の通報")
	drop("sites.csv", "番号,建物\n03-0000-0500,見本ビル\n", "見本ビル")
	r.press("Ctrl+Enter")
	r.await("登録しました")
	if table, _ := sites.Load(r.terminal.Config.DataDir); len(table) != 1 {
		t.Errorf("%v", table)
	}
}

func TestTheGuideOpensFromTheIdleScreenInItsLanguage(t *testing.T) {
	for language, texts := range map[string][2]string{"ja": {"手引きを読む", "インストール"}, "en": {"Read the guide", "Installing"}} {
		r := newRig(t, language, 1366, 768)
		r.click(texts[0])
		r.click(texts[1])
		r.shows("Windows")
		for range 30 {
			r.press("↓", "PgDn")
			r.hides("](")
			r.hides("**")
		}
	}
}

func TestNothingTypedIsLostToACallOrToLeavingAStep(t *testing.T) {
	r := smallRig(t)
	r.press("Ctrl+0", "Alt+3")
	r.stage.Type("こちらは消防です")
	r.talk("a", fixture.ChestPain())
	r.press("Ctrl+0")
	r.shows("こちらは消防です")

	r.press("Ctrl+S", "Alt+1")
	r.fill("見本市消防局")
	r.press("Alt+7", "Alt+E", "Alt+1", "Ctrl+S")
	r.shows("AGE-SECRET-KEY-1")
	r.press("Alt+Y", "Alt+E")
	if saved := r.saved(); saved.Center.Name != "見本市消防局" || saved.Records.BackupRecipient == "" {
		t.Errorf("%+v", saved)
	}
}
