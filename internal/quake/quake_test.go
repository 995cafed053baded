package quake

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
)

var epoch = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func samples(t *testing.T, pattern string) []string {
	paths, _ := filepath.Glob("../../../shared/data/jma/" + pattern)
	if len(paths) == 0 {
		t.Skip("the Agency's sample telegrams are not beside this checkout")
	}
	return paths
}

func TestEverySampleIsReadButTheDeliveryTest(t *testing.T) {
	for _, path := range samples(t, "*.xml") {
		telegram, err := ReadFile(path)
		if other := strings.HasSuffix(path, "VXSE42.xml"); other != errors.Is(err, ErrOtherKind) || !other && (err != nil || !telegram.Cancels && telegram.Epicentre == "") {
			t.Errorf("%s: %v, %+v", path, err, telegram)
		}
	}
}

func TestTheAgencysSamples(t *testing.T) {
	for _, c := range []struct{ files, region, want, last string }{
		{"37*", "622", "alarm alarm cancel", ""},
		{"37*", "610", "ignored alarm cancel", ""},
		{"37*", "520", "ignored ignored ignored", ""},
		{"37_01_0[12]*", "高知県", "alarm alarm", "予想震度 5強  震源 豊後水道"},
		{"77_01_0[1-6]*", "愛媛県南予", "ignored ignored update alarm update update", "（警報）"},
		{"32-35_06*", "岩手県内陸南部", "update update update cancel", ""},
		{"32-39_11*VTSE*", "岩手県", "alarm update update update update", "津波予報"},
		{"32-39_13*", "東京湾内湾", "update cancel", "【訓練】取消・解除：津波注意報"},
		{"38-39_02*", "７７１", "update cancel", ""},
	} {
		var tracker Tracker
		var got []string
		var last Judgement
		for _, path := range samples(t, c.files) {
			telegram, _ := ReadFile(path)
			last = tracker.Judge(telegram.IssuedAt, telegram, Regions{[]string{c.region}, []string{c.region}})
			got = append(got, string(last.Verdict))
		}
		if line := last.Alert.Line(words.Japanese); strings.Join(got, " ") != c.want || !strings.Contains(line, c.last) {
			t.Errorf("%s in %s: %q, ending with %s", c.files, c.region, got, line)
		}
	}
}

// A step is "serial intensity", with "x" for a cancellation, and then any of "old", "drill" and "other".
func TestTheRules(t *testing.T) {
	for steps, want := range map[string]string{
		"1 5-, 1 5-, 2 5-, 3 4, 4 5-, 5 5+": "alarm duplicate update update update alarm",
		"2 5-, 1 7":                         "alarm ignored",
		"1 5- old, 2 5-":                    "update alarm",
		"1 5-, 1 x, 1 5-":                   "alarm cancel duplicate",
		"1 5-, 1 x drill, 1 x other, 1 x":   "alarm ignored ignored cancel",
		"2 x, 1 5- old":                     "ignored ignored",
		"1 5- drill, 1 5-, 1 5- other":      "alarm alarm alarm",
	} {
		var tracker Tracker
		var got []string
		for i, step := range strings.Split(steps, ", ") {
			now, serial, intensity, status := epoch.Add(time.Duration(i)*time.Second), 0, "", "通常"
			_, _ = fmt.Sscan(step, &serial, &intensity)
			issued := now
			if strings.Contains(step, "old") {
				issued = now.Add(-earlyFresh - time.Second)
			} else if strings.Contains(step, "drill") {
				status = "訓練"
			}
			telegram, _ := Parse(fixture.EarlyWarning(issued, status, serial, strings.TrimPrefix(intensity, "x")))
			if strings.Contains(step, "other") {
				telegram.Events = []string{"2"}
			}
			got = append(got, string(tracker.Judge(now, telegram, Regions{Land: []string{"999"}}).Verdict))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: %q", steps, got)
		}
	}
}

func TestALandCodeIsNoCoastAndAnOldTelegramIsNotShown(t *testing.T) {
	var tracker Tracker
	regions := Regions{Land: []string{"999"}}
	wave := Telegram{Kind: Tsunami, Status: Real, Events: []string{"1"}, IssuedAt: epoch, Areas: []Area{{Code: "999", Level: Warning}}}
	early, _ := Parse(fixture.EarlyWarning(epoch.Add(-earlyShown), "通常", 1, "7"))
	if a, b := tracker.Judge(epoch, wave, regions), tracker.Judge(epoch, early, regions); a.Verdict != Ignored || b.Reason != "it is stale" || len(tracker.Alerts(epoch)) > 0 {
		t.Errorf("%+v, %+v", a, b)
	}
}

func TestAFileIsReadOnceItIsWholeWhereverItWasCut(t *testing.T) {
	folder, whole := Folder{Path: t.TempDir()}, fixture.EarlyWarning(epoch, "通常", 1, "over")
	scan := func(content []byte, after time.Duration) ([]Telegram, []error) {
		if err := os.WriteFile(filepath.Join(folder.Path, "a.XML"), content, 0o600); err != nil {
			t.Fatal(err)
		}
		_, _, _ = folder.Scan(time.Now())
		telegrams, unreadable, _ := folder.Scan(time.Now().Add(after))
		return telegrams, unreadable
	}
	for cut := range whole {
		if telegrams, unreadable := scan(whole[:cut], 0); len(telegrams)+len(unreadable) > 0 {
			t.Fatalf("cut at %d: %v, %v", cut, telegrams, unreadable)
		}
	}
	if _, unreadable := scan(whole[:200], writingTime); len(unreadable) != 1 || !errors.Is(unreadable[0], ErrIncomplete) {
		t.Errorf("a file that stays cut: %v", unreadable)
	}
	_ = os.WriteFile(filepath.Join(folder.Path, "a.XML"), whole, 0o600)
	telegrams, _, _ := folder.Scan(time.Now())
	again, _, _ := folder.Scan(time.Now())
	if len(telegrams) != 1 || len(again) > 0 || telegrams[0].Areas[0] != (Area{Code: "999", Name: "架空県南部", Level: Warning, Intensity: "4", OrMore: true}) {
		t.Errorf("%+v, then %+v", telegrams, again)
	}
}

func FuzzTelegram(f *testing.F) {
	f.Add(fixture.EarlyWarning(epoch, "通常", 1, "5-"))
	f.Add(fixture.EarlyWarning(epoch, "試験", 2, ""))
	f.Add([]byte(`<Report><Control><Title>津波警報・注意報・予報a</Title><DateTime>2026-03-01T09:00:00+09:00</DateTime></Control><Head><EventID>1 2</EventID></Head>
<Body><Tsunami><Forecast><Item><Area><Code>999</Code></Area><Category><Kind><Code>53</Code></Kind></Category></Item></Forecast></Tsunami></Body></Report>`))
	f.Fuzz(func(t *testing.T, raw []byte) {
		telegram, err := Parse(raw)
		if err != nil {
			return
		}
		var tracker Tracker
		regions := Regions{[]string{"999"}, []string{"999"}}
		line := tracker.Judge(telegram.IssuedAt, telegram, regions).Alert.Line(words.English)
		if again := tracker.Judge(telegram.IssuedAt, telegram, regions); again.Verdict != Duplicate {
			t.Errorf("the repeat of %q is %+v", line, again)
		}
	})
}

func TestRealTelegrams(t *testing.T) {
	for _, c := range []struct{ file, region, verdict, line string }{
		{"../field/jma/20231009*", "東京都", "update", "津波注意報  伊豆諸島"},
		{"32-39_12_02*", "神奈川県", "alarm", ""},
		{"../field/jma/20210220*", "北海道", "update", "根室地方南部  震度 3"},
		{"../field/jma/20210217*", "222", "update", "宮城県中部  震度 3"},
		{"../field/jma/32-39*VXSE51.xml", "220", "update", "震度 6強"},
		{"../field/jma/*VYSE50.xml", "100", "alarm", "南海トラフ地震臨時情報  巨大地震警戒"},
	} {
		telegram, err := ReadFile(samples(t, c.file)[0])
		judged := new(Tracker).Judge(telegram.IssuedAt, telegram, Regions{[]string{c.region}, []string{c.region}})
		if line := judged.Alert.Line(words.Japanese); err != nil || string(judged.Verdict) != c.verdict || !strings.Contains(line, c.line) {
			t.Errorf("%s in %s: %v, %s, %s", c.file, c.region, err, judged.Verdict, line)
		}
	}
}

func TestADummyMagnitudeIsHidden(t *testing.T) {
	raw := strings.Replace(string(fixture.EarlyWarning(epoch, "通常", 2, "6-")), "<Earthquake>", "<Earthquake><Condition>仮定震源要素</Condition>", 1)
	var tracker Tracker
	for i, raw := range [][]byte{fixture.EarlyWarning(epoch, "通常", 1, "5-"), []byte(raw)} {
		telegram, _ := Parse(raw)
		if alert := tracker.Judge(epoch, telegram, Regions{Land: []string{"999"}}).Alert; (alert.Magnitude == "") != (i == 1) {
			t.Errorf("report %d shows %s", i+1, alert.Line(words.Japanese))
		}
	}
}

func TestNankaiTroughInformationStaysForAWeekOrUntilItEnds(t *testing.T) {
	var tracker Tracker
	issue := func(day int, keyword string) Verdict {
		at := epoch.AddDate(0, 0, day)
		telegram, err := Parse(fmt.Appendf(nil, `<Report><Control><Title>南海トラフ地震臨時情報</Title><DateTime>%s</DateTime></Control>
			<Head><Title>南海トラフ地震臨時情報（%s）</Title><EventID>%d</EventID></Head></Report>`, at.Format(time.RFC3339), keyword, day))
		if err != nil {
			t.Fatal(err)
		}
		return tracker.Judge(at, telegram, Regions{}).Verdict
	}
	if got := fmt.Sprint(issue(0, "調査中"), " ", issue(1, "調査終了"), " ", issue(2, "巨大地震注意")); got != "update cancel update" {
		t.Error(got)
	}
	if len(tracker.Alerts(epoch.AddDate(0, 0, 8))) != 1 || len(tracker.Alerts(epoch.AddDate(0, 0, 10))) != 0 {
		t.Error("it is not shown for a week")
	}
}
