package desk

import (
	"bytes"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

func TestAJumpOfTheClockWaitsForTheEndOfTheCall(t *testing.T) {
	for _, jump := range []time.Duration{time.Hour, -time.Hour} {
		onRig(t, func(r *rig) {
			var offset atomic.Int64
			clock := r.desk.clock.(*steadyClock)
			clock.mu.Lock()
			clock.wall = func() time.Time { return time.Now().Add(time.Duration(offset.Load())) }
			clock.mu.Unlock()
			r.talk("a")
			offset.Store(int64(jump))
			r.pass(10 * time.Second)
			r.must(r.desk.Say("a", session.Message{Text: "どこですか"}))
			r.pass(5 * time.Second)
			r.listener.FrameReceived(wire.Frame{CSeq: wire.CSeq{Number: 2, Method: wire.Message}, CallID: "a", Date: time.Now(), Content: &wire.Content{Type: wire.Text, Body: "駅"}}.Encode())
			r.pass(time.Second)
			state := r.desk.Snapshot()
			call := state.Call("a")
			if last := call.Chat[len(call.Chat)-1]; last.Text != "駅" || state.ClockJump != jump || call.Warning(r.desk.Now()) != session.NoWarning {
				t.Errorf("after a jump of %v the desk shows %v, and the chat ends with %q", jump, state.ClockJump, last.Text)
			}
			r.must(r.desk.HangUp("a"))
			if ahead := time.Until(r.desk.Now()); ahead != jump || r.desk.Snapshot().ClockJump != 0 {
				t.Errorf("afterwards the desk's clock is %v ahead", ahead)
			}
		})
	}
}

func TestAFloodOfJunkIsJournalledOnlyUpToABudgetAndCallsGoOn(t *testing.T) {
	onRig(t, func(r *rig) {
		r.talk("a")
		for range 40 {
			r.listener.FrameReceived(bytes.Repeat([]byte("["), wire.MaxFrame))
		}
		r.receive("unknown", wire.Message, "だれ")
		r.receive("a", wire.Message, "助けて")
		r.expectSent(2)
		var events []session.Event
		r.locked(func() { events = r.saved.Events })
		size := 0
		for _, event := range events {
			size += len(event.Data)
		}
		heard := slices.ContainsFunc(events, func(e session.Event) bool {
			return e.Kind == session.FrameIn && bytes.Contains(e.Data, []byte("助けて"))
		})
		if size > idleFrameBudget || !heard || !r.desk.Snapshot().Flooded(time.Now()) {
			t.Errorf("%d bytes are journalled; the call's frame: %v", size, heard)
		}
		r.pass(floodWindow)
		if r.desk.Snapshot().Flooded(time.Now()) {
			t.Error("the warning stays")
		}
	})
}
