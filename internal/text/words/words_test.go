package words

import (
	"strings"
	"testing"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// It is already 9 March in Japan.
var now = time.Date(2026, 3, 8, 15, 30, 0, 0, time.UTC)

func born(birthday string) *session.Call {
	call := &session.Call{RangAt: now}
	call.Invitation.Caller.Person = wire.Person{Birthday: birthday, Sex: "female", Home: wire.Point{Latitude: 35, Longitude: 135}}
	return call
}

func TestWording(t *testing.T) {
	practice := &session.Call{Invitation: wire.Invitation{Mode: wire.Training, Test: 1}}
	atHome := &session.Call{Invitation: wire.Invitation{Locations: []wire.Location{{Name: wire.HomeName}}}}
	for _, c := range [][2]string{
		{Japanese.AgeAndSex(born("1958-03-09")), "68歳 女性"},
		{Japanese.AgeAndSex(born("1958/3/10")), "67歳 女性"},
		{Japanese.AgeAndSex(born("0000-00-00")), "女性"},
		{Japanese.AgeAndSex(born("2030-01-01")), "女性"},
		{Clock(now), "00:30:00"},
		{When(now.Add(-time.Hour), now), "3/8 23:30"},
		{Elapsed(3725 * time.Second), "1:02:05"},
		{Phone("09000000000"), "090-0000-0000"},
		{Phone("0300000119"), "03-0000-0119"},
		{Phone("0720000000"), "0720000000"},
		{Japanese.Method(wire.Location{Provider: wire.GPS, Accuracy: 25}), "GPS ±25 m"},
		{Japanese.Method(wire.Location{Provider: wire.GPS}), "GPS 精度不明"},
		{Japanese.Method(wire.Location{Provider: wire.Map}), "地図で通報者が指定"},
		{Japanese.Where(atHome), "自宅"},
		{Japanese.Where(practice), "位置情報なし"},
		{Japanese.FromHome(born(""), wire.Point{Latitude: 34.99, Longitude: 134.988}), "登録された自宅から南西へ 1.6 km"},
		{English.FromHome(born(""), wire.Point{Latitude: 36, Longitude: 135}), "111 km north of the registered home"},
		{Japanese.Band(practice), "試験通報・練習通報"},
		{Japanese.Band(atHome), ""},
		{Japanese.Language("vi"), "ベトナム語"},
		{Japanese.Device("DoCoMo/2.0 X000(c500)"), "携帯電話（ガラケー）"},
		{English.Guess(wire.Guess{Field: "Call-Test", Value: "x"}), "Call-Test is unreadable (x); treated as a real call"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestSummaryAndMemo(t *testing.T) {
	finding := func(key, label, value, words string, danger bool) session.Finding {
		return session.Finding{Key: key, Label: session.Wording{Japanese: label}, Value: value, Words: session.Wording{Japanese: words}, Danger: danger}
	}
	call := born("1958-03-09")
	call.Language, call.Invitation.Service, call.Invitation.Rescuee = "ja", wire.Ambulance, wire.ThirdParty
	call.Invitation.Caller.Person.Address = "架空県見本市 1-2-3"
	call.Chat = []session.Line{
		{Findings: []session.Finding{finding("place", "場所", "home", "自宅", false), finding("door", "鍵", "x", "開いている", false), finding("breathing", "呼吸", "x", "苦しそう", true)}},
		{Kind: session.NoteLine, Text: "裏口\n=1+1\t" + strings.Repeat("長", 130)},
	}
	want := "NET119 通報：2026-03-09 00:30:00\n場所：自宅  架空県見本市 1-2-3\n位置：位置情報なし\n種別：救急\n傷病者：通報者以外\n" +
		"緊急度：緊急\n緊急の兆候：呼吸：苦しそう\n聴取内容：鍵：開いている／呼吸：苦しそう\nメモ：裏口 =1+1 長"
	if got := Japanese.Summary(call); !strings.HasPrefix(got, want) || strings.Contains(got, "68歳") {
		t.Errorf("got\n%s", got)
	}
	if got := ReferMemo(call); !strings.HasPrefix(got, "救急。呼吸：苦しそう。自宅 架空県見本市 1-2-3。通報者以外。裏口 ") || len([]rune(got)) != wire.MaxMemo {
		t.Errorf("got %q", got)
	}
	call.Track = []wire.Location{{Point: wire.Point{Latitude: 36, Longitude: 135}}}
	if got := Japanese.Summary(call); !strings.Contains(got, "自宅から 111 km 離れています") {
		t.Errorf("got\n%s", got)
	}
}

func TestDoubtsAboutAPosition(t *testing.T) {
	at := func(provider wire.Provider, north, accuracy float64) wire.Location {
		return wire.Location{Provider: provider, Point: wire.Point{Latitude: 35 + north/111_200, Longitude: 135}, Accuracy: accuracy}
	}
	for _, c := range []struct {
		reported, track []wire.Location
		after           time.Duration
		want            string
	}{
		{reported: []wire.Location{at(wire.GPS, 0, 20), at(wire.Network, 300, 290)}, after: oldFix},
		{reported: []wire.Location{at(wire.GPS, 0, 20), at(wire.Network, 300, 270)}, want: "apart"},
		{reported: []wire.Location{at(wire.GPS, 0, 20)}, track: []wire.Location{at(wire.GPS, 900, 20)}},
		{reported: []wire.Location{at(wire.Preset, 0, 0)}, track: []wire.Location{at(wire.GPS, 900, 20)}, want: "apart"},
		{reported: []wire.Location{at(wire.Network, 0, 151)}, want: "coarse"},
		{reported: []wire.Location{at(wire.GPS, 0, 20)}, after: oldFix + time.Second, want: "The fix is from"},
		{reported: []wire.Location{at(wire.Preset, 0, 0)}, after: time.Hour},
	} {
		call := &session.Call{Outcome: session.Open, RangAt: now, Invitation: wire.Invitation{Locations: c.reported}, Track: c.track}
		if got := strings.Join(English.Doubts(call, now.Add(c.after)), ""); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%v: got %q, want %q", c, got, c.want)
		}
	}
}
