package session

import (
	"testing"
	"time"

	"hinomi/session/wire"
)

func TestOurMessageIsRepeatedUnchangedUntilAnswered(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.sent = nil
	b.say("a", "痛いですか", "はい", "いいえ")
	b.respond("a", 1, wire.Message, 100)
	b.wait(8 * time.Second)
	is(t, "delivery", b.messages("a")[0].Delivery, Sending)
	b.respond("a", 1, wire.Message, 200)
	b.wait(time.Minute)
	b.expect("0 a 1 MESSAGE", "1 a 1 MESSAGE", "3 a 1 MESSAGE", "7 a 1 MESSAGE")
	is(t, "delivery", b.messages("a")[0].Delivery, Sent)
	is(t, "last repeat", string(b.sent[3]), `["request",{"CSeq":"1 MESSAGE","To":"net119:u1@minami.caller",`+
		`"From":"net119:fire@kita.callee","Call-ID":"a","Date":"2026-01-02T03:04:05+0900","Message-ID":"callee-kita-r1x1",`+
		`"Content-Type":"text/plain","Body":"痛いですか","Options":["はい","いいえ"],`+
		`"Via":[{"host":"desk1","destination":"/queue/kita.callee","organization":"hinomi"}]}]`)
}

func TestARefusedMessageFailsAndCanBeRetried(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.say("a", "x")
	b.respond("a", 1, wire.Message, 503)
	b.wait(10 * time.Second)
	line := b.messages("a")[0]
	is(t, "delivery", line.Delivery, Failed)
	is(t, "refusal", line.Refusal.Code, 503)

	b.must(b.terminal.Retry(b.now, "a", line.MessageID))
	b.respond("a", 1, wire.Message, 503)
	is(t, "delivery after the old refusal is repeated", b.messages("a")[0].Delivery, Sending)
	b.respond("a", 2, wire.Message, 200)
	is(t, "delivery", b.messages("a")[0].Delivery, Sent)
	b.expect("0 a 1 MESSAGE", "10 a 2 MESSAGE")
	b.expectChat("a", "x")
}

func TestAMessageUnconfirmedAtTheEndNeedsAttention(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.say("a", "x")
	b.hangUp("a")
	b.respond("a", 2, wire.Bye, 200)
	is(t, "delivery", b.messages("a")[0].Delivery, Failed)
	is(t, "unnoticed", b.call("a").Unnoticed, true)
	b.respond("a", 1, wire.Message, 200)
	is(t, "delivery after a late 200", b.messages("a")[0].Delivery, Sent)
}

func TestRepeatsAreAnsweredAgainAndKeptOnce(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.say("a", "問")
	b.log = nil
	b.receive(b.text("a", 2, "caller-minami-1", "はい"))
	b.receive(b.text("a", 3, "caller-minami-1", "はい"))
	b.receive(b.text("a", 4, "caller-minami-2", "はい"))
	b.receive(b.text("a", 5, "", "無"))
	b.receive(b.text("a", 5, "", "無"))
	b.receive(b.text("a", 6, "callee-kita-r1x1", "問"))
	b.receive(b.text("a", 7, "caller-minami-2", "同じIDで別の文"))
	is(t, "responses", len(b.log), 7)
	b.expectChat("a", "問", "はい", "はい", "無", "同じIDで別の文")
	is(t, "unread", b.call("a").Unread, 4)
	b.must(b.terminal.MarkRead(b.now, "a", 3))
	is(t, "unread", b.call("a").Unread, 1)
}

func TestALastWordIsKept(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.hangUp("a")
	b.receive(b.text("a", 2, "caller-minami-1", "待って"))
	b.respond("a", 1, wire.Bye, 200)
	b.receive(b.text("a", 3, "caller-minami-2", "まだ"))
	b.expect("0 a 1 BYE", "0 a 2 MESSAGE 200", "0 a 3 MESSAGE 481")
	b.expectChat("a", "待って", "まだ")
	is(t, "unnoticed", b.call("a").Unnoticed, true)
}

func TestHistoryComesUnderTheSessionIDInAnyOrder(t *testing.T) {
	b := newBench(t, Config{})
	question := b.text("first", 1, "callee-nishi-1", "意識は")
	question.Content.Options = []string{"ある", "ない"}
	b.wait(10 * time.Second)
	reply := b.text("first", 2, "caller-minami-1", "ある")
	b.wait(time.Minute)
	invite := b.frame("a", 1, wire.Invite)
	invite.SessionID = "first"
	b.receive(invite)
	b.answer("a")
	b.say("a", "引き継ぎました")
	b.receive(reply)
	b.receive(b.text("a", 2, "caller-minami-2", "お願いします"))
	b.receive(question)
	b.receive(reply)

	b.expectChat("a", "意識は", "ある", "引き継ぎました", "お願いします")
	first := b.messages("a")[0]
	is(t, "center", first.Center, "nishi")
	is(t, "time", first.At.Unix(), epoch.Unix())
	is(t, "chosen", first.Chosen, 1)
}

func TestALiveMessageGoesLastAndAnswersOnlyWhatItsWriterHadSeen(t *testing.T) {
	for name, c := range map[string]struct {
		skew, written time.Duration // of the gateway's clock; of the message, from our question
		chosen        int
	}{
		"answer":                      {0, 0, 1},
		"answer by a slow clock":      {-time.Hour, 0, 1},
		"answer from the future":      {0, time.Minute, 1},
		"delayed, so not the answer":  {time.Hour, -8 * time.Second, 0},
		"dated before the call began": {0, -time.Hour, 1},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			invite := b.frame("a", 1, wire.Invite)
			invite.Date = invite.Date.Add(c.skew)
			b.receive(invite)
			b.answer("a")
			b.wait(20 * time.Second)
			b.say("a", "問", "答")
			message := b.text("a", 2, "m", "答")
			message.Date = message.Date.Add(c.skew + c.written)
			b.receive(message)
			b.expectChat("a", "問", "答")
			is(t, "chosen", b.messages("a")[0].Chosen, c.chosen)
		})
	}
}

func TestChosenOption(t *testing.T) {
	for between, want := range map[string]int{"救急車が向かっています": 2, "鍵は開いていますか": 0} {
		b := newBench(t, Config{})
		b.talk("a")
		b.say("a", "息は", "できる", wire.FormatRuby([]wire.Span{{Base: "苦", Reading: "くる"}, {Base: "しい"}}))
		b.say("a", between)
		b.receive(b.text("a", 2, "m", "苦しい"))
		is(t, "chosen after "+between, b.messages("a")[0].Chosen, want)
	}
}

func TestPresence(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	tell := func(number uint32, presence, want string) {
		t.Helper()
		b.wait(time.Second)
		b.receive(b.notice("a", number, wire.Content{Type: wire.Presence, Body: presence}))
		is(t, "presence", b.call("a").Presence, want)
	}
	tell(3, wire.Offline, wire.Offline)
	tell(4, wire.Online, wire.Online)
	tell(3, wire.Offline, wire.Online) // a repeat
	tell(5, wire.Online, wire.Online)
	is(t, "since", b.call("a").PresenceSince.Sub(epoch), 2*time.Second)
	tell(5, wire.Offline, wire.Offline) // one CSeq for all
	tell(5, wire.Online, wire.Online)
}

func TestFixesAreOrderedByTheirOwnDate(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.wait(30 * time.Second)
	for _, second := range []int{10, 30, 20, 30} {
		fix := wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: float64(second) / 10000, Longitude: 135}}
		b.receive(b.notice("a", 3, wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(epoch.Add(time.Duration(second) * time.Second))}))
	}
	call := b.call("a")
	is(t, "fixes", len(call.Track), 3)
	for i, fix := range call.Track {
		is(t, "latitude", fix.Latitude, float64(10*(i+1))/10000)
	}
	is(t, "lines: answered, and one for the moves", len(call.Chat), 2)
	is(t, "the fix in the chat", call.Chat[1].Fix.Latitude, 0.003)
}

func TestAPlaceHoldsOnlyForItsOwnPositionAndTheSceneSurvivesARestart(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	move := func(latitude float64) Position {
		fix := wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: latitude / 10000, Longitude: 135}}
		b.receive(b.notice("a", 3, wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(epoch.Add(time.Duration(latitude) * time.Second))}))
		return Position{Point: fix.Point}
	}
	first := move(10)
	b.must(b.terminal.SetPlace(b.now, "a", first, Place{Town: "一"}))
	is(t, "town", b.call("a").Place().Town, "一")
	move(20)
	b.must(b.terminal.SetPlace(b.now, "a", first, Place{Town: "late"}))
	is(t, "town after a move", b.call("a").Place().Town, "")
	b.must(b.terminal.SetScene(b.now, "a", Scene{Point: first.Point}))
	b.restart(b.now)
	move(30)
	is(t, "position", b.terminal.Calls()[0].Position(), first)
}
