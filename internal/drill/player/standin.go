package player

import (
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/internal/config"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	standInRings = 4 * time.Second
	standInStays = 40 * time.Second
)

// handover is a transfer that a stand-in is to make.
type handover struct{ to, memo string }

// standIn plays a center's desk while nobody staffs it, with the terminal's own state machine.
type standIn struct {
	*Player
	name     string
	terminal *session.Terminal
	desk     *gateway.Desk
	tick     *loop.Timer
	steps    map[string]int // of each call that is live
}

// StandIn answers for a center while it has no desk or, if it is busy, refuses every call.
func (s *Player) StandIn(center string, busy bool) (err error) {
	g := s.Gateway
	in := &standIn{
		Player: s, name: g.Center(center).Name, steps: map[string]int{},
		terminal: session.New(session.Config{Center: center, Host: "drill.invalid", Instance: strings.ToLower(rand.Text()[:10])}),
	}
	receive := func(frame []byte) { in.take(in.terminal.Receive(g.Now(), frame), nil) }
	if busy {
		receive = in.refuse
	}
	in.terminal.LinkUp(g.Now())
	in.desk, err = g.Attach(center, gateway.Link{Name: "stand-in", StandIn: true, Send: func(frame []byte) { g.Post(func() { receive(frame) }) }})
	return err
}

// StandInFor is StandIn for each of a center's neighbours.
func (s *Player) StandInFor(neighbours []config.Neighbour) (err error) {
	for _, neighbour := range neighbours {
		err = errors.Join(err, s.StandIn(neighbour.ID, neighbour.ID == BusyCenter))
	}
	return err
}

func (in *standIn) refuse(raw []byte) {
	if frame, _ := wire.Parse(raw); frame.Invitation != nil {
		in.after(time.Second, func() { in.desk.Receive(frame.Echo.Respond(wire.StatusOf(wire.BusyHere), in.Gateway.Now())) })
	}
}

// take has no use for an error: it means that the call has ended meanwhile.
func (in *standIn) take(out session.Output, _ error) {
	g := in.Gateway
	for _, frame := range out.Frames {
		in.desk.Receive(frame)
	}
	for _, call := range out.Changed {
		in.react(call)
	}
	in.tick.Stop()
	if due, waits := in.terminal.Next(); waits {
		in.tick = g.After(due.Sub(g.Now()), func() { in.take(in.terminal.Tick(g.Now()), nil) })
	}
}

func (in *standIn) say(call *session.Call, japanese, english string) {
	text := scenario.Text{Ja: in.name + japanese, En: in.name + english}.In(in.English || call.Language != "ja")
	in.take(in.terminal.Say(in.Gateway.Now(), call.ID, session.Message{Text: text}))
}

func (in *standIn) react(call *session.Call) {
	now := in.Gateway.Now
	hangUp := func() { in.take(in.terminal.HangUp(now(), call.ID)) }
	transfer, handsOver := in.handovers[call.Invitation.Caller.UID]
	handsOver = handsOver && call.Invitation.ReferredBy == "" && call.Invitation.Service != wire.Returning
	spoke := slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.IsMessage() && line.Center == "" })
	switch step := in.steps[call.ID]; {
	case call.State() == session.Ended:
		delete(in.steps, call.ID)
		if call.Unnoticed {
			in.Gateway.Post(func() { in.take(in.terminal.Acknowledge(now(), call.ID)) })
		}
		return
	case step == 0 && handsOver:
		in.after(time.Second, func() {
			in.take(in.terminal.Answer(now(), call.ID))
			in.say(call, "です。", " here.")
		})
	case step == 0:
		in.after(standInRings, func() {
			in.take(in.terminal.Answer(now(), call.ID))
			if call.Invitation.ReferredBy != "" {
				in.say(call, "です。ここから引きつぎます。", " here. We will take it from here.")
			} else {
				in.say(call, "の自動応答です（訓練）。いま、卓には だれも いません。", ": an automatic answer in a drill. No desk is connected.")
			}
			in.Gateway.After(standInStays, hangUp)
		})
	case step == 1 && handsOver && spoke:
		in.after(time.Second, func() {
			in.say(call, "から、近くの消防に つなぎます。", " is passing you to the nearest center.")
			in.take(in.terminal.Refer(now(), call.ID, session.Referral{To: transfer.to, Memo: transfer.memo}))
		})
	case step == 2 && call.LastTransfer().Stage != "" && !call.LastTransfer().Waiting():
		in.after(standInRings, hangUp)
	default:
		return
	}
	in.steps[call.ID]++
}
