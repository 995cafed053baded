package report

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

func testCall() *session.Call {
	at := time.Date(2026, 1, 1, 15, 0, 0, 0, time.UTC)
	return &session.Call{
		ID: "a", Outcome: session.Open, RangAt: at, Invitation: wire.Invitation{Test: 1},
		Chat: []session.Line{
			{Kind: session.AnsweredLine, At: at},
			{Kind: session.TextLine, At: at, Center: "kita", Text: "\ufff9息\ufffaいき\ufffbは", Options: []string{"可", "不可"}, Chosen: 2, Delivery: session.Sent},
			{Kind: session.TextLine, At: at, Text: "\x1b[2J\n00:00:01  kita: 偽\u202e"},
			{Kind: session.PhotoLine, At: at, Text: "https://localhost/1.jpg"},
		},
	}
}

func TestTextMarksATestCallAndKeepsCallersTextInert(t *testing.T) {
	text := Printer{CenterName: strings.ToUpper}.Text(testCall())
	for _, want := range []string{
		"【試験通報】", "2026-01-02 00:00:00 JST", "位置情報なし",
		"00:00:00  KITA: 息は [可] [✓不可]  ✓ 送信済み\n", `通報者: \x1b[2J\n00:00:01  kita: 偽\u202e` + "\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestJSONHasTextAsItWasOnTheWire(t *testing.T) {
	var out strings.Builder
	if err := (Printer{}).JSON(&out, testCall()); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Test     bool
		RangAt   string  `json:"rang_at"`
		EndedAt  *string `json:"ended_at"`
		Messages []struct{ Speaker, Center, Text string }
		Photos   []struct{ URL string }
		Track    []wire.Location
	}
	if err := json.Unmarshal([]byte(out.String()), &got); err != nil {
		t.Fatal(err)
	}
	if !got.Test || got.RangAt != "2026-01-02T00:00:00+09:00" || got.EndedAt != nil || got.Track == nil || len(got.Photos) != 1 || len(got.Messages) != 2 ||
		got.Messages[0].Speaker != "center" || got.Messages[0].Text != testCall().Chat[1].Text || got.Messages[1].Speaker != "caller" {
		t.Errorf("got %s", out.String())
	}
}
