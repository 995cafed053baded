package session

import (
	"fmt"
	"strings"
	"testing"

	"hinomi/session/wire"
)

func (b *bench) lastCode() string {
	last := b.log[len(b.log)-1]
	return last[len(last)-3:]
}

func TestACallPastItsLimitIsRefusedMoreAndTheOthersGoOn(t *testing.T) {
	for size, fits := range map[int]int{10: maxRequests, 500_000: maxCallBytes / 500_000} {
		b := newBench(t, Config{})
		b.talk("flood")
		b.talk("other")
		say := func(id string, number int) string {
			b.receive(b.text(id, uint32(number+2), fmt.Sprint("caller-x-", number), strings.Repeat("x", size)))
			return b.lastCode()
		}
		for number := range fits {
			if size == 10 && number > 0 { // fixes count as well, and are quicker to test with
				b.receive(b.notice("flood", uint32(number+2), wire.Content{Type: wire.LiveLocation, Fix: wire.Location{Point: wire.Point{Latitude: 35, Longitude: 135 + float64(number)/1e4}}}))
			} else {
				is(t, "the answer inside the limit", say("flood", number), "200")
			}
		}
		b.restart(b.now)
		b.linkUp()
		is(t, "the answer past the limit", say("flood", fits)+say("flood", fits+1), "486486")
		is(t, "the answer to a repeat", say("flood", 0), "200")
		is(t, "the answer in another call", say("other", 0), "200")
		chat := b.call("flood").Chat
		is(t, "the last line", chat[len(chat)-1].Text, overLimit)
		b.say("flood", "まだ話せます")
	}
}

func TestAFloodOfCallsLeavesABoundedDeskAndEveryLiveCall(t *testing.T) {
	b := newBench(t, Config{MaxCalls: 2})
	b.talk("open")
	for number := range maxEnded + 50 {
		b.request(fmt.Sprint(number), 1, wire.Invite)
	}
	calls := b.terminal.Calls()
	is(t, "calls on the desk", len(calls), maxEnded+2)
	is(t, "the oldest", calls[0].ID+" "+calls[1].ID+" "+calls[2].ID, "open 0 50")
	is(t, "the record of one that has left", b.call("1").Outcome, Busy)
	for _, call := range calls[2:] {
		b.must(b.terminal.Acknowledge(b.now, call.ID))
	}
	b.take(b.terminal.Tick(b.now))
	is(t, "calls on the desk, once seen", len(b.terminal.Calls()), maxSettled+2)
}

func TestLargeCallsCannotFillTheMemory(t *testing.T) {
	b := newBench(t, Config{})
	for number := 0; len(b.log) == 0 || b.lastCode() == "180"; number++ {
		invite := b.frame(fmt.Sprint(number), 1, wire.Invite)
		invite.Invitation.UserAgent = strings.Repeat("x", 1_000_000)
		b.receive(invite)
		if number > maxDeskBytes/1_000_000+1 {
			t.Fatal("there is no end to it")
		}
		b.journal, b.sent = nil, nil
	}
	b.request("ordinary", 1, wire.Invite)
	is(t, "the answer to an ordinary call", b.lastCode(), "180")
}
