package simulation

import (
	"fmt"
	"slices"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/internal/gateway"
	"hinomi/session"
)

// someSkew is how far a clock is wrong: not at all, by seconds, or by hours.
func (w *world) someSkew() time.Duration {
	limit := []time.Duration{1, time.Minute, 9 * time.Hour}[w.IntN(3)]
	return w.within(2*limit) - limit
}

// neighbour is another center's terminal, on a good line and its own clock.
type neighbour struct {
	*world
	center   string
	terminal *session.Terminal
	desk     *gateway.Desk
	skew     time.Duration
	tick     *loop.Timer
	rung     map[string]bool // by its own Call-ID
	took     map[string]bool // by ours
}

func (w *world) newNeighbour(center string) *neighbour {
	n := &neighbour{world: w, center: center, skew: w.someSkew(), rung: map[string]bool{}, took: map[string]bool{}}
	n.terminal = session.New(session.Config{Center: center, Host: center, Instance: "n"})
	n.desk, _ = w.Attach(center, gateway.Link{Send: func(raw []byte) {
		w.Post(func() { n.take(n.terminal.Receive(n.now(), raw), nil) })
	}})
	n.take(n.terminal.LinkUp(n.now()), nil)
	return n
}

func (n *neighbour) now() time.Time { return n.Now().Add(n.skew) }

func (n *neighbour) take(out session.Output, _ error) {
	for _, raw := range out.Frames {
		n.desk.Receive(raw)
	}
	for _, call := range out.Changed {
		n.took[call.SessionID] = n.took[call.SessionID] || !call.AnsweredAt.IsZero()
		if !n.rung[call.ID] {
			n.rung[call.ID] = true
			n.dispatch(call)
		}
	}
	n.tick.Stop()
	if due, waits := n.terminal.Next(); waits {
		n.tick = n.After(due.Sub(n.now()), func() { n.take(n.terminal.Tick(n.now()), nil) })
	}
}

// dispatch is often slow enough for a second transfer to have been asked for.
func (n *neighbour) dispatch(call *session.Call) {
	wait := n.within(50 * time.Second)
	if n.IntN(3) == 0 {
		n.After(wait, func() { n.take(n.terminal.Decline(n.now(), call.ID)) })
		return
	}
	n.After(wait, func() { n.take(n.terminal.Answer(n.now(), call.ID)) })
	n.After(wait+n.within(20*time.Second), func() {
		n.take(n.terminal.Say(n.now(), call.ID, session.Message{Text: fmt.Sprint(call.SessionID, " by ", n.center)}))
	})
	n.After(wait+time.Minute, func() { n.take(n.terminal.HangUp(n.now(), call.ID)) })
}

// transferTwice asks one neighbour, and the other as soon as the first is overdue.
func (w *world) transferTwice(id string, answer time.Duration) {
	for i, center := range []string{"nishi", "higashi"} {
		w.After(answer+time.Duration(4+27*i)*time.Second, func() {
			w.take(w.terminal.Refer(w.now(), id, session.Referral{To: center}))
		})
	}
}

// checkTransfers fails if a neighbour is credited with what it did not do.
func (w *world) checkTransfers(call *session.Call) {
	for _, transfer := range call.Transfers {
		took := w.neighbours[transfer.To].took[call.ID]
		refused := transfer.Stage == session.Rejected && transfer.Status.Code == 487
		if transfer.Stage == session.Done && !took || refused && took {
			w.Errorf("%s: the transfer to %s is %s (%v), but whether it took the call is %v", call.ID, transfer.To, transfer.Stage, transfer.Status, took)
		}
		if transfer.Stage == session.Done {
			w.credited++
		}
	}
	if slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Transfer != nil && line.Transfer.Stage == session.Unclear }) {
		w.unclear++
	}
}
