package session

import (
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

func (b *bench) inviteFrom(id string, number uint32, uid string) wire.Frame {
	invite := b.frame(id, number, wire.Invite)
	invite.From, invite.Invitation.Caller = "net119:"+uid+"@minami.caller", wire.Caller{UID: uid, Region: "minami"}
	return invite
}

func (b *bench) onDesk(id string) *Call {
	b.Helper()
	for _, call := range b.terminal.Calls() {
		if call.ID == id {
			return call
		}
	}
	b.Fatalf("%s is not on the desk", id)
	return nil
}

func TestA481BeforeTheAckEndsNoCall(t *testing.T) {
	early := func(t *testing.T) *bench {
		b := newBench(t, Config{})
		b.request("a", 1, wire.Invite)
		b.answer("a")
		b.say("a", "消防です")
		b.log = nil
		return b
	}
	t.Run("the greeting goes again with the ACK", func(t *testing.T) {
		b := early(t)
		b.respond("a", 1, wire.Message, 481)
		b.request("a", 1, wire.Ack)
		b.respond("a", 1, wire.Message, 200)
		b.expect("0 a 1 MESSAGE")
		is(t, "delivery", b.messages("a")[0].Delivery, Sent)
		is(t, "warning", b.call("a").Warning(b.now), NoWarning)
	})
	t.Run("a 481 that the ACK has overtaken", func(t *testing.T) {
		b := early(t)
		b.request("a", 1, wire.Ack)
		b.respond("a", 1, wire.Message, 481)
		b.respond("a", 1, wire.Message, 481)
		b.expect("0 a 2 MESSAGE")
		is(t, "warning", b.call("a").Warning(b.now), PossiblyLost)
		b.respond("a", 2, wire.Message, 200)
		is(t, "warning", b.call("a").Warning(b.now), NoWarning)
		b.expectChat("a", "消防です")
	})
	t.Run("a second 481 is believed", func(t *testing.T) {
		b := early(t)
		b.request("a", 1, wire.Ack)
		b.respond("a", 1, wire.Message, 481)
		b.respond("a", 2, wire.Message, 481)
		is(t, "outcome", b.call("a").Outcome, Lost)
	})
	t.Run("no ACK ever comes", func(t *testing.T) {
		b := early(t)
		b.wait(7 * time.Second)
		b.respond("a", 1, wire.Message, 481)
		is(t, "warning", b.call("a").Warning(b.now), PossiblyLost)
	})
	t.Run("an early BYE is repeated behind the 200", func(t *testing.T) {
		b := early(t)
		b.hangUp("a")
		b.respond("a", 1, wire.Message, 200)
		b.respond("a", 2, wire.Bye, 481)
		b.log = nil
		b.wait(time.Second)
		b.expect("0.5 a 1 INVITE 200", "1 a 2 BYE")
	})
}

func TestANewAttemptUnderTheSameCallIDRings(t *testing.T) {
	for name, end := range map[string]func(b *bench){
		"cancelled": func(b *bench) { b.request("a", 1, wire.Cancel) },
		"declined":  func(b *bench) { b.must(b.terminal.Decline(b.now, "a")) },
		"hung up":   func(b *bench) { b.answer("a"); b.request("a", 1, wire.Ack); b.hangUp("a") },
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.request("a", 1, wire.Invite)
			end(b)
			b.wait(time.Second / 2)
			b.log = nil
			b.request("a", 2, wire.Invite)
			b.request("a", 1, wire.Invite)
			b.request("a", 1, wire.Cancel)
			b.wait(2 * time.Second)
			b.expect("0.5 a 2 INVITE 180", "0.5 a 1 INVITE 487", "0.5 a 1 CANCEL 200")
			b.restart(b.now)
			is(t, "the new attempt", b.onDesk("a").State(), Ringing)
			is(t, "the first", b.onDesk(RefiledID("a", epoch)).State(), Ended)
		})
	}
}

func TestARowOfRefusalsLeavesOneRecord(t *testing.T) {
	b := newBench(t, Config{MaxCalls: 1})
	b.talk("a")
	for number := range uint32(3) {
		b.request("b", number+1, wire.Invite)
	}
	is(t, "calls", len(b.terminal.Calls()), 2)
	b.request("a", 2, wire.Bye)
	b.request("b", 4, wire.Invite)
	b.expect("0 b 1 INVITE 486", "0 b 2 INVITE 486", "0 b 3 INVITE 486", "0 a 2 BYE 200", "0 b 4 INVITE 180")
}

func TestACallIsAnsweredAlongItsLatestRoute(t *testing.T) {
	b := newBench(t, Config{})
	for _, host := range []string{"old.example", "new.example"} {
		invite := b.frame("a", 1, wire.Invite)
		invite.Via = []wire.Hop{{Host: host}}
		b.receive(invite)
	}
	b.restart(b.now)
	b.linkUp()
	b.answer("a")
	is(t, "the 200 has the new Via", strings.Contains(string(b.sent[len(b.sent)-1]), "new.example"), true)
}

func TestCallsThatMayHaveDiedDoNotFillTheLimit(t *testing.T) {
	b := newBench(t, Config{MaxCalls: 1})
	b.talk("a")
	b.linkDown()
	b.wait(17 * time.Second)
	b.linkUp()
	b.request("b", 1, wire.Invite)
	b.request("c", 1, wire.Invite)
	b.expect("17 b 1 INVITE 180", "17 c 1 INVITE 486")
}

func TestACallerWhomWeCalledBackIsNotRefusedForTheirLanguage(t *testing.T) {
	b := newBench(t, Config{RefusedLanguages: []string{"vi"}})
	ring := func(id, uid string, service wire.Service) {
		invite := b.inviteFrom(id, 1, uid)
		invite.Invitation.Language, invite.Invitation.Service = "vi", service
		b.receive(invite)
	}
	ring("a", "u1", wire.Fire)
	b.must(b.terminal.CallBack(b.now, "a"))
	ring("b", "u1", wire.Fire)
	ring("c", "u2", wire.Returning)
	ring("d", "u3", wire.Fire)
	b.expect("0 a 1 INVITE 488", "0 a 1 CALLBACK", "0 b 1 INVITE 180", "0 c 1 INVITE 180", "0 d 1 INVITE 488")
}

func TestAReusedCallIDInheritsNothing(t *testing.T) {
	b := newBench(t, Config{})
	b.receive(b.inviteFrom("a", 1, "first"))
	b.answer("a")
	b.say("a", "どうしました")
	b.receive(b.text("a", 2, "m", "前の人の話"))
	b.fix(34, 10, 0)
	b.request("a", 9, wire.Bye)
	b.wait(time.Minute)
	b.receive(b.inviteFrom("a", 1, "second"))
	is(t, "lines and fixes", len(b.call("a").Chat)+len(b.call("a").Track), 0)

	first := RefiledID("a", epoch)
	is(t, "the cut-off call still needs attention", b.onDesk(first).Unnoticed, true)
	b.log = nil
	b.must(b.terminal.CallBack(b.now, first))
	is(t, "the call-back is for the first caller", strings.Contains(string(b.sent[len(b.sent)-1]), "net119:first@"), true)
	b.respond("a", 1, wire.Callback, 200)
	is(t, "call-back", b.onDesk(first).CallBack.Stage, Done)
	b.answer("a")
	b.say("a", "消防です")
	b.expect("60 a 1 CALLBACK", "60 a 1 INVITE 200", "60 a 2 MESSAGE")
}

func TestAnotherCallerUnderALiveCallIDNeverJoinsItsChat(t *testing.T) {
	b := newBench(t, Config{})
	b.receive(b.inviteFrom("a", 1, "first"))
	b.answer("a")
	b.request("a", 1, wire.Ack)
	b.wait(time.Second)
	b.log = nil
	b.receive(b.inviteFrom("a", 1, "second"))
	b.wait(time.Second)
	b.receive(b.inviteFrom("a", 1, "second"))
	b.expect("1 a 1 INVITE 486", "2 a 1 INVITE 486")
	calls := b.terminal.Calls()
	is(t, "calls", len(calls), 2)
	is(t, "the first", calls[0].State(), Talking)
	is(t, "the second needs attention", calls[1].Unnoticed, true)

	b.linkDown()
	b.wait(20 * time.Second)
	b.linkUp()
	b.receive(b.inviteFrom("a", 1, "third"))
	b.expect("22 a 1 INVITE 180")
	is(t, "the first, after a cut", b.onDesk(RefiledID("a", epoch)).Outcome, Lost)
}

func TestABrokenInviteRings(t *testing.T) {
	b := newBench(t, Config{})
	invite := b.frame("a", 1, wire.Invite)
	invite.Invitation.Locations = []wire.Location{{Point: wire.Point{Latitude: 34, Longitude: 135}, Memo: "3階\n302号室"}}
	invite.Via = []wire.Hop{{Host: "gw.example"}}
	b.raw([]byte(strings.ReplaceAll(string(invite.Encode()), `\n`, "\n")))
	b.expect("0 a 1 INVITE 180")
	is(t, "the 180 has the Via", strings.Contains(string(b.sent[0]), "gw.example"), true)
	is(t, "memo", b.call("a").Invitation.Locations[0].Memo, "3階\n302号室")
	is(t, "guess", b.call("a").Guesses[0].Field, wire.MendedField)
}

func TestAnInviteWithoutACallIDLeavesAMissedCall(t *testing.T) {
	b := newBench(t, Config{})
	b.receive(b.inviteFrom("", 1, "u1"))
	b.expect("0  1 INVITE 400")
	call := b.terminal.Calls()[0]
	is(t, "outcome", call.Outcome, Missed)
	is(t, "caller", call.CallerKey(), "u1@minami")
}

func TestHistoryFindsItsCallWhenTheSessionIDIsNotTheFirstCallID(t *testing.T) {
	b := newBench(t, Config{})
	for _, uid := range []string{"u1", "u2"} {
		invite := b.inviteFrom("to-"+uid, 1, uid)
		invite.SessionID, invite.Invitation.ReferredBy = "session-"+uid, "nishi"
		b.receive(invite)
		b.answer("to-" + uid)
	}
	b.log = nil
	for _, uid := range []string{"u1", "stranger"} {
		history := b.text("first-"+uid, 1, "caller-minami-1", uid+"の話")
		history.From, history.Date = "net119:"+uid+"@minami.caller", epoch.Add(-time.Minute)
		b.receive(history)
	}
	b.expect("0 first-u1 1 MESSAGE 200", "0 first-stranger 1 MESSAGE 481")
	b.expectChat("to-u1", "u1の話")
	b.expectChat("to-u2")
}
