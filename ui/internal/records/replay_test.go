package records

import (
	"testing"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

func TestAReplayShowsTheCallAsItStoodAndRunsAtItsSpeed(t *testing.T) {
	start, terminal := time.UnixMilli(1e12), session.New(session.Config{})
	terminal.LinkUp(start)
	events := terminal.Receive(start, wire.Frame{CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, CallID: "a"}.Encode()).Events
	answered, _ := terminal.Answer(start.Add(10*time.Second), "a")
	ended, _ := terminal.HangUp(start.Add(25*time.Second), "a")
	r, now := newReplay(ended.Changed[0], append(append(events, answered.Events...), ended.Events...), nil), time.Unix(5, 0)
	r.toggle(now)
	r.speed = len(speeds) - 1
	for _, want := range []session.State{session.Ringing, session.Ringing, session.Talking, session.Talking, session.Talking, session.Ended} {
		r.advance(now, func() {})
		if r.call().State() != want {
			t.Errorf("at %v it is %v", r.at.Sub(start), r.call().State())
		}
		now = now.Add(time.Second / 2)
	}
	r.step(false)
	if r.playing() || r.at.Sub(start) != 10*time.Second {
		t.Errorf("stepped back to %v", r.at.Sub(start))
	}
}
