package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// Tick does all that is due at now. Call it at Next, or more often.
func (t *Terminal) Tick(now time.Time) Output {
	t.now = now
	for _, d := range t.dialogs {
		t.expire(d)
		t.repeat(d)
	}
	t.sweep(now)
	return t.flush()
}

// Next returns when Tick next has something to do, which may be in the past.
func (t *Terminal) Next() (at time.Time, waiting bool) {
	consider := func(applies bool, due time.Time) {
		if applies && (!waiting || due.Before(at)) {
			at, waiting = due, true
		}
	}
	for _, d := range t.dialogs {
		state := d.call.State()
		text := d.call.Voice == nil
		consider(state == Ringing || d.hangingUp(), d.deadline)
		consider(text && !t.linked && state != Ended && !d.call.Doubted, t.heardLast.Add(calleePatience))
		consider(text && t.linked && (state == Ringing || d.awaitsAck()), d.response.due)
		consider(d.mayLeave(), d.call.leavesAt())
		for _, p := range d.pending {
			consider(t.linked, p.due)
			consider(t.linked && !p.giveUp.IsZero(), p.giveUp)
		}
		if text && state == Ended {
			consider(d.call.CallBack.Waiting(), d.call.EndedAt.Add(Linger))
		}
	}
	return at, waiting
}

func (d *dialog) mayLeave() bool {
	return len(d.pending) == 0 && d.call.Settled()
}

// expire applies the clocks that run whether or not the link is up.
func (t *Terminal) expire(d *dialog) {
	overdue := !t.now.Before(d.deadline)
	switch state := d.call.State(); {
	case state == Ringing && overdue:
		t.refuse(d, Missed)
	case d.call.Voice != nil: // the line has the other clocks
		return
	case d.hangingUp() && overdue:
		t.record(d, byeSettled{})
	case state != Ended && !t.linked && !d.call.Doubted && t.now.Sub(t.heardLast) >= calleePatience:
		t.record(d, doubted{true})
	}
	if t.gaveUp(d, wire.Refer) {
		t.record(d, transferMoved{Stage: Rejected})
	}
	if t.gaveUp(d, wire.Callback) || d.call.CallBack.Waiting() && d.call.State() == Ended && d.call.CallBackLeft(t.now) == 0 {
		t.record(d, callBackSettled{})
	}
}

func (t *Terminal) gaveUp(d *dialog, method wire.Method) bool {
	return t.linked && slices.ContainsFunc(d.pending, func(p pending) bool {
		return p.Method == method && !p.giveUp.IsZero() && !t.now.Before(p.giveUp)
	})
}

// repeat sends, for the first time or again, the frames that are due.
func (t *Terminal) repeat(d *dialog) {
	if !t.linked || d.call.Voice != nil {
		return
	}
	ringing := d.call.State() == Ringing && d.response.steady(t.now, ringInterval) // 11.1.2
	if ringing || d.awaitsAck() && d.response.backOff(t.now, firstAnswerRepeat) {
		t.respondToInvite(d)
	}
	for i := range d.pending {
		if p := &d.pending[i]; p.backOff(t.now, firstRequestRepeat) {
			t.send(d.call.ID, []byte(p.Frame))
			if p.giveUp.IsZero() && (p.Method == wire.Refer || p.Method == wire.Callback) {
				p.giveUp = t.now.Add(answerPatience)
			}
		}
	}
}

// refuse ends a ringing call with the final response that belongs to outcome.
func (t *Terminal) refuse(d *dialog, outcome Outcome) {
	t.record(d, ended{Outcome: outcome})
	t.respondToInvite(d)
}
