package session

import (
	"errors"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

func (b *bench) talkSecurely(id string) {
	invite := b.frame(id, 1, wire.Invite)
	invite.Invitation.Secure = true
	b.receive(invite)
	b.answer(id)
	b.request(id, 1, wire.Ack)
	b.log, b.sent = nil, nil
}

func (b *bench) relay(number uint32, code int) {
	b.receive(b.notice("a", number, wire.Content{Type: wire.ReferStatus, Status: wire.StatusOf(code)}))
}

func TestProgressOfATransfer(t *testing.T) {
	accept := func(b *bench) { b.respond("a", 1, wire.Refer, 202) }
	for name, c := range map[string]struct {
		play    func(b *bench)
		stage   Stage
		code    int
		overdue bool
	}{
		"accepted":             {accept, Accepted, 202, false},
		"ringing":              {func(b *bench) { accept(b); b.relay(2, 100); b.relay(3, 180) }, Alerting, 180, false},
		"answered":             {func(b *bench) { accept(b); b.relay(2, 180); b.relay(3, 200) }, Done, 200, false},
		"all in reverse":       {func(b *bench) { b.relay(3, 200); b.relay(2, 180); accept(b) }, Done, 200, false},
		"busy":                 {func(b *bench) { accept(b); b.relay(3, 486); b.relay(2, 180) }, Rejected, 486, false},
		"not allowed":          {func(b *bench) { b.respond("a", 1, wire.Refer, 405) }, Rejected, 405, false},
		"silence after 202":    {func(b *bench) { accept(b); b.wait(20 * time.Second) }, Accepted, 202, true},
		"no response at all":   {func(b *bench) { b.wait(time.Minute) }, Rejected, 0, false},
		"answered after that":  {func(b *bench) { b.wait(time.Minute); b.relay(2, 180) }, Alerting, 180, false},
		"waiting for the link": {func(b *bench) { b.linkDown(); b.wait(time.Minute); b.linkUp() }, Requested, 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.talkSecurely("a")
			b.must(b.terminal.Refer(b.now, "a", Referral{To: "nishi", Memo: "胸痛"}))
			is(t, "REFER", strings.Contains(string(b.sent[0]), `"Refer-To":"nishi","Referred-By":"kita","Refer-Memo":"胸痛"`), true)
			c.play(b)
			got := b.call("a").LastTransfer()
			is(t, "stage", got.Stage, c.stage)
			is(t, "code", got.Status.Code, c.code)
			is(t, "overdue", got.Overdue(b.now), c.overdue)
			is(t, "outcome", b.call("a").Outcome, Open)
			b.log = nil
			b.wait(10 * time.Second)
			if c.stage != Requested {
				b.expect()
			}
		})
	}
}

func TestARepeatedRefusalDoesNotFailTheNextTransfer(t *testing.T) {
	b := newBench(t, Config{})
	b.talkSecurely("a")
	b.must(b.terminal.Refer(b.now, "a", Referral{To: "nishi"}))
	b.relay(2, 486)
	b.must(b.terminal.Refer(b.now, "a", Referral{To: "higashi"}))
	b.relay(2, 486)
	b.respond("a", 1, wire.Refer, 405)
	is(t, "stage", b.call("a").LastTransfer().Stage, Requested)
}

func TestTransfersThatMayNotBe(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("insecure")
	b.talkSecurely("a")
	for _, c := range []struct {
		id, memo string
		want     error
	}{
		{"insecure", "", ErrInsecure}, {"a", "一\n二", ErrBadMemo}, {"a", strings.Repeat("長", 129), ErrBadMemo},
		{"a", strings.Repeat("長", 128), nil}, {"a", "", ErrWrongState},
	} {
		if _, err := b.terminal.Refer(b.now, c.id, Referral{To: "nishi", Memo: c.memo}); !errors.Is(err, c.want) {
			t.Errorf("%s %q: got %v", c.id, c.memo, err)
		}
	}
}

func TestCallBack(t *testing.T) {
	for name, c := range map[string]struct {
		play      func(b *bench)
		stage     Stage
		unnoticed bool
	}{
		"mailed":           {func(b *bench) { b.respond("a", 1, wire.Callback, 200) }, Done, false},
		"unknown call":     {func(b *bench) { b.respond("a", 1, wire.Callback, 404) }, Rejected, true},
		"no answer":        {func(b *bench) { b.wait(time.Minute) }, Rejected, true},
		"across a restart": {func(b *bench) { b.restart(b.now); b.log = nil; b.linkUp(); b.expect("60 a 1 CALLBACK") }, Requested, false},
		"past its hour":    {func(b *bench) { b.linkDown(); b.wait(Linger); b.log = nil; b.linkUp(); b.expect() }, Rejected, true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.request("a", 1, wire.Invite)
			b.request("a", 1, wire.Cancel)
			b.wait(time.Minute)
			is(t, "time left", b.call("a").CallBackLeft(b.now), 59*time.Minute)
			b.must(b.terminal.CallBack(b.now, "a"))
			c.play(b)
			is(t, "stage", b.call("a").CallBack.Stage, c.stage)
			is(t, "unnoticed", b.call("a").Unnoticed, c.unnoticed)
		})
	}
}

func TestCallBackFollowsOurByeInEitherForm(t *testing.T) {
	for swap, from := range map[bool]string{false: "net119:fire@kita.callee", true: "net119:u1@minami.caller"} {
		b := newBench(t, Config{SwapCallBack: swap})
		b.talk("a")
		if _, err := b.terminal.CallBack(b.now, "a"); !errors.Is(err, ErrWrongState) {
			t.Errorf("an open call: %v", err)
		}
		b.say("a", "x")
		b.hangUp("a")
		b.must(b.terminal.CallBack(b.now, "a"))
		frame, _ := wire.Parse(b.sent[len(b.sent)-1])
		is(t, "From", frame.From, from)
		b.respond("a", 1, wire.Message, 200)
		b.respond("a", 2, wire.Bye, 200)
		b.log = nil
		b.wait(time.Second)
		b.expect("1 a 1 CALLBACK")
	}
}

func TestAPhotoKeepsItsCallOnTheDeskUntilItIsSettled(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.receive(b.notice("a", 2, wire.Content{Type: wire.Photo, Body: "https://localhost/1"}))
	b.hangUp("a")
	b.wait(2 * Linger)
	is(t, "calls", len(b.terminal.Calls()), 1)
	b.must(b.terminal.SetPhoto(b.now, "a", "https://localhost/1", Photo{SHA256: "ab"}))
	b.wait(0)
	is(t, "calls", len(b.terminal.Calls()), 0)
	is(t, "photo", b.messages("a")[0].Photo.SHA256, "ab")
}

func TestTheRecordNamesWhoDidWhat(t *testing.T) {
	b := newBench(t, Config{})
	b.terminal.SetOperator("指令 一")
	b.talk("a")
	b.receive(b.text("a", 2, "m", "x"))
	b.terminal.SetOperator("")
	b.say("a", "y")
	b.terminal.SetOperator("指令 二")
	b.hangUp("a")
	var names []string
	for _, line := range b.call("a").Chat {
		names = append(names, line.Operator)
	}
	is(t, "operators", strings.Join(names, ","), "指令 一,,,指令 二")
}

func TestOverlappingTransfersAreNeverCreditedWithEachOthersAnswer(t *testing.T) {
	accept := func(b *bench) { b.respond("a", 2, wire.Refer, 202) }
	speak := func(b *bench, center string) { b.receive(b.text("a", 9, "callee-"+center+"-1", "引き継ぎます")) }
	for name, c := range map[string]struct {
		play           func(b *bench)
		nishi, higashi Stage
	}{
		"the second REFER is refused": {func(b *bench) { b.respond("a", 2, wire.Refer, 404); b.relay(3, 200) }, Done, Rejected},
		"the refusal comes last":      {func(b *bench) { b.relay(3, 200); b.respond("a", 2, wire.Refer, 404) }, Done, Rejected},
		"one rings":                   {func(b *bench) { accept(b); b.relay(3, 180) }, Alerting, Accepted},
		"one answers":                 {func(b *bench) { accept(b); b.relay(3, 200) }, Unclear, Unclear},
		"one answers and writes":      {func(b *bench) { accept(b); b.relay(3, 200); speak(b, "nishi") }, Done, Accepted},
		"one gives up":                {func(b *bench) { accept(b); b.relay(3, 487) }, Unclear, Unclear},
		"both give up":                {func(b *bench) { accept(b); b.relay(3, 487); b.relay(4, 486) }, Rejected, Rejected},
		"both answer":                 {func(b *bench) { accept(b); b.relay(3, 200); b.relay(4, 200) }, Done, Done},
		"one of each":                 {func(b *bench) { accept(b); b.relay(3, 487); b.relay(4, 200) }, Unclear, Unclear},
		"one of each, and a message":  {func(b *bench) { accept(b); b.relay(3, 487); b.relay(4, 200); speak(b, "higashi") }, Rejected, Done},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.talkSecurely("a")
			b.must(b.terminal.Refer(b.now, "a", Referral{To: "nishi"}))
			b.respond("a", 1, wire.Refer, 202)
			b.relay(2, 180)
			b.wait(21 * time.Second)
			b.must(b.terminal.Refer(b.now, "a", Referral{To: "higashi"}))
			c.play(b)
			is(t, "nishi", b.call("a").Transfers[0].Stage, c.nishi)
			is(t, "higashi", b.call("a").Transfers[1].Stage, c.higashi)
			b.log = nil
			b.wait(time.Minute)
			b.expect()
		})
	}
}

func TestHangingUpOnATransferWithoutAResultNeedsAttention(t *testing.T) {
	for code, want := range map[int]bool{180: true, 200: false, 486: false} {
		b := newBench(t, Config{})
		b.talkSecurely("a")
		b.must(b.terminal.Refer(b.now, "a", Referral{To: "nishi"}))
		b.relay(2, code)
		b.hangUp("a")
		b.respond("a", 2, wire.Bye, 200)
		is(t, "unnoticed", b.call("a").Unnoticed, want)
	}
}
