package session

import (
	"errors"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

func TestLifeOfADialog(t *testing.T) {
	ring := func(b *bench) { b.request("a", 1, wire.Invite); b.log = nil }
	for name, c := range map[string]struct {
		play      func(b *bench)
		sent      []string
		outcome   Outcome
		unnoticed bool
	}{
		"180 at once and every 3 s": {
			func(b *bench) { b.request("a", 1, wire.Invite); b.wait(7 * time.Second) },
			[]string{"0 a 1 INVITE 180", "3 a 1 INVITE 180", "6 a 1 INVITE 180"}, Open, false},
		"a repeated INVITE gets the current response": {
			func(b *bench) { b.talk("a"); b.request("a", 1, wire.Invite) },
			[]string{"0 a 1 INVITE 200"}, Open, false},
		"200 until ACK": {
			func(b *bench) {
				ring(b)
				b.answer("a")
				b.wait(12 * time.Second)
				b.request("a", 1, wire.Ack)
				b.wait(time.Minute)
			},
			[]string{"0 a 1 INVITE 200", "0.5 a 1 INVITE 200", "1.5 a 1 INVITE 200", "3.5 a 1 INVITE 200",
				"7.5 a 1 INVITE 200", "11.5 a 1 INVITE 200"}, Open, false},
		"an ACK before the answer confirms nothing": {
			func(b *bench) { ring(b); b.request("a", 1, wire.Ack); b.answer("a"); b.wait(time.Second) },
			[]string{"0 a 1 INVITE 200", "0.5 a 1 INVITE 200"}, Open, false},
		"CANCEL while ringing": {
			func(b *bench) {
				ring(b)
				b.request("a", 1, wire.Cancel)
				b.wait(time.Minute)
				b.request("a", 1, wire.Invite)
			},
			[]string{"0 a 1 CANCEL 200", "0 a 1 INVITE 487", "60 a 1 INVITE 487"}, Missed, true},
		"BYE while ringing": {
			func(b *bench) { ring(b); b.request("a", 2, wire.Bye) },
			[]string{"0 a 2 BYE 200", "0 a 1 INVITE 487"}, Missed, true},
		"CANCEL after the 200": {
			func(b *bench) { ring(b); b.answer("a"); b.request("a", 1, wire.Cancel); b.wait(time.Second) },
			[]string{"0 a 1 INVITE 200", "0 a 1 CANCEL 200", "0.5 a 1 INVITE 200"}, Open, false},
		"declined": {
			func(b *bench) { ring(b); b.must(b.terminal.Decline(b.now, "a")); b.wait(time.Minute) },
			[]string{"0 a 1 INVITE 487"}, Declined, false},
		"declined with the link down": {
			func(b *bench) {
				ring(b)
				b.linkDown()
				b.must(b.terminal.Decline(b.now, "a"))
				b.wait(time.Second)
				b.linkUp()
			},
			[]string{"1 a 1 INVITE 487"}, Declined, false},
		"ringing outlasts a lost CANCEL": {
			func(b *bench) { ring(b); b.wait(179 * time.Second); b.log = nil; b.wait(time.Minute) },
			[]string{"180 a 1 INVITE 487"}, Missed, true},
		"BYE from the far end, twice": {
			func(b *bench) { b.talk("a"); b.request("a", 2, wire.Bye); b.request("a", 2, wire.Bye) },
			[]string{"0 a 2 BYE 200", "0 a 2 BYE 200"}, Completed, true},
		"our BYE gets 481": {
			func(b *bench) { b.talk("a"); b.hangUp("a"); b.respond("a", 1, wire.Bye, 481); b.wait(time.Minute) },
			[]string{"0 a 1 BYE"}, Completed, false},
		"our BYE gets no answer": {
			func(b *bench) { b.talk("a"); b.hangUp("a"); b.wait(28 * time.Second); b.log = nil; b.wait(time.Minute) },
			[]string{"31 a 1 BYE"}, Completed, false},
		"a whole call with the link down goes out in order": {
			func(b *bench) {
				ring(b)
				b.linkDown()
				b.answer("a")
				b.say("a", "x")
				b.hangUp("a")
				b.linkUp()
			},
			[]string{"0 a 1 INVITE 200", "0 a 1 MESSAGE", "0 a 2 BYE"}, Completed, false},
		"481 to a message": {
			func(b *bench) {
				b.talk("a")
				b.say("a", "x")
				b.respond("a", 1, wire.Message, 481)
				b.wait(time.Minute)
			},
			[]string{"0 a 1 MESSAGE"}, Lost, true},
		"a lost call that speaks is open again": {
			func(b *bench) {
				b.talk("a")
				b.say("a", "x")
				b.respond("a", 1, wire.Message, 481)
				b.receive(b.text("a", 2, "caller-minami-1", "助けて"))
			},
			[]string{"0 a 1 MESSAGE", "0 a 2 MESSAGE 200"}, Open, false},
		"errors": {
			func(b *bench) {
				b.talk("a")
				b.request("a", 2, "SUBSCRIBE")
				b.request("a", 3, wire.Message)
				b.request("z", 1, wire.Ack)
				b.request("z", 1, wire.Cancel)
				b.request("z", 2, wire.Bye)
				b.receive(b.text("z", 3, "m", "x"))
				b.respond("z", 1, wire.Message, 200)
				for _, raw := range []string{"", "[]", `["request",null]`, `["request",{}]`, `["later",{}]`} {
					b.raw([]byte(raw))
				}
			},
			[]string{"0 a 2 SUBSCRIBE 501", "0 a 3 MESSAGE 400", "0 z 1 CANCEL 481", "0 z 2 BYE 481", "0 z 3 MESSAGE 481"},
			Open, false},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			c.play(b)
			b.expect(c.sent...)
			is(t, "outcome", b.call("a").Outcome, c.outcome)
			is(t, "unnoticed", b.call("a").Unnoticed, c.unnoticed)
		})
	}
}

func TestRingingAndOpenCallsCountTowardTheLimit(t *testing.T) {
	b := newBench(t, Config{MaxCalls: 2})
	b.talk("a")
	b.request("b", 1, wire.Invite)
	b.request("c", 1, wire.Invite)
	b.hangUp("a")
	b.request("c", 1, wire.Invite)
	b.request("d", 1, wire.Invite)
	b.expect("0 b 1 INVITE 180", "0 c 1 INVITE 486", "0 a 1 BYE", "0 c 1 INVITE 486", "0 d 1 INVITE 180")
	is(t, "outcome", b.call("c").Outcome, Busy)
}

func TestOnlyARuledOutLanguageOfAnotherCentersUserIsRefused(t *testing.T) {
	b := newBench(t, Config{RefusedLanguages: []string{"fr", "ja"}})
	for _, c := range [][3]string{{"a", "fr", "minami"}, {"b", "ja", "minami"}, {"c", "en", "minami"}, {"d", "fr", "kita"}} {
		invite := b.frame(c[0], 1, wire.Invite)
		invite.Invitation.Language, invite.Invitation.Caller.Region = c[1], c[2]
		b.receive(invite)
	}
	b.expect("0 a 1 INVITE 488", "0 b 1 INVITE 180", "0 c 1 INVITE 180", "0 d 1 INVITE 180")
	is(t, "outcome", b.call("a").Outcome, Refused)
}

func TestAMissedCallStaysUntilAcknowledged(t *testing.T) {
	b := newBench(t, Config{})
	b.request("a", 1, wire.Invite)
	b.request("a", 1, wire.Cancel)
	b.wait(9 * 24 * time.Hour)
	is(t, "calls on the desk", len(b.terminal.Calls()), 1)
	b.must(b.terminal.Acknowledge(b.now, "a"))
	b.wait(0)
	is(t, "calls on the desk", len(b.terminal.Calls()), 0)
}

func TestWarnings(t *testing.T) {
	b := newBench(t, Config{})
	after := func(duration time.Duration, want Warning) {
		t.Helper()
		b.wait(duration)
		is(t, "warning", b.call("a").Warning(b.now), want)
	}
	b.request("a", 1, wire.Invite)
	b.answer("a")
	after(4*time.Second, NoWarning)
	after(time.Second, AckLate)
	b.request("a", 1, wire.Ack)
	b.linkDown()
	after(14*time.Second, NoWarning)
	after(time.Second, PossiblyLost)
	b.linkUp()
	after(time.Second, PossiblyLost)
	b.receive(b.text("a", 2, "m", "います"))
	after(25*time.Minute-time.Second, NoWarning)
	after(time.Second, GoingSilent)
	after(5*time.Minute, PossiblyLost)
	is(t, "outcome", b.call("a").Outcome, Open)
}

func TestRestartCarriesOn(t *testing.T) {
	for gap, want := range map[time.Duration]Warning{3 * time.Second: NoWarning, 20 * time.Second: PossiblyLost} {
		b := newBench(t, Config{})
		b.talk("a")
		b.say("a", "一")
		first := b.sent[len(b.sent)-1]
		b.request("b", 1, wire.Invite)
		b.now = b.now.Add(gap)
		b.restart(epoch)
		b.sent = nil
		b.linkUp()
		is(t, "warning", b.call("a").Warning(b.now), want)
		is(t, "resent frame", string(b.sent[0]), string(first))
		is(t, "still ringing", strings.Contains(string(b.sent[1]), "180 Ringing"), true)

		b.say("a", "二")
		second, _ := wire.Parse(b.sent[2])
		is(t, "CSeq", second.CSeq.Number, 2)
		is(t, "Message-ID", second.Content.MessageID, "callee-kita-r2x1")
	}
}

func TestADamagedEventCostsOnlyItself(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.journal = append(b.journal, Event{At: b.now, CallID: "a", Kind: "heard", Data: []byte("{")})
	b.receive(b.text("a", 2, "m", "後"))
	restored := New(b.config)
	if err := restored.Restore(b.now, b.journal, b.now); err == nil {
		t.Error("the damage is not reported")
	}
	chat := restored.Calls()[0].Chat
	is(t, "last line", chat[len(chat)-1].Text, "後")
}

func TestActionsOutOfPlaceAreRefused(t *testing.T) {
	b := newBench(t, Config{})
	b.request("ringing", 1, wire.Invite)
	b.talk("open")
	refused := func(want error) func(Output, error) {
		return func(out Output, err error) {
			t.Helper()
			if !errors.Is(err, want) || len(out.Events) > 0 {
				t.Errorf("got %v and %d events, want %v", err, len(out.Events), want)
			}
		}
	}
	refused(ErrWrongState)(b.terminal.HangUp(b.now, "ringing"))
	refused(ErrWrongState)(b.terminal.Say(b.now, "ringing", Message{Text: "x"}))
	refused(ErrWrongState)(b.terminal.Answer(b.now, "open"))
	refused(ErrWrongState)(b.terminal.Decline(b.now, "unknown"))
	refused(ErrWrongState)(b.terminal.Retry(b.now, "open", "none"))
	refused(ErrEmpty)(b.terminal.Say(b.now, "open", Message{Text: " 　\n"}))
	refused(ErrTooLong)(b.terminal.Say(b.now, "open", Message{Text: strings.Repeat("a", wire.MaxFrame)}))
}

func TestEveryFrameIsJournalled(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.raw([]byte("not json"))
	b.raw([]byte(`["ping",{"Via":[]}]`))
	counts := map[string]int{}
	for _, event := range b.journal {
		counts[event.Kind]++
	}
	is(t, "frames in", counts[FrameIn], 4)
	is(t, "frames out", counts[FrameOut], len(b.sent))
	is(t, "pong", strings.HasPrefix(string(b.sent[2]), `["pong",{"Responded-By":"kita.callee","Status":"available"`), true)
}
