package session

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

// Receive takes one frame from the link. No frame, however bad, is an error.
func (t *Terminal) Receive(now time.Time, raw []byte) Output {
	t.now = now
	frame, fault := wire.Parse(raw)
	d := t.dialogOf(frame)
	callID := frame.CallID
	if d != nil {
		callID = d.call.ID
	}
	t.log(callID, FrameIn, raw)

	var status wire.Status
	switch {
	case d != nil && d.call.Voice != nil:
		status = t.onFault(nil, frame, errors.New("the Call-ID is in use"))
	case fault != nil:
		status = t.onFault(d, frame, fault)
	case frame.Tag == wire.Ping:
		t.send("", frame.Echo.Pong(t.config.Center, now))
	case frame.Tag == wire.Response:
		t.onResponse(d, frame)
	case (frame.Content != nil && d != nil && !d.knows(repeatKey(frame)) || frame.Invitation != nil && d == nil) && !t.hasRoom(d, len(raw)):
		status = t.overflow(d)
	case frame.CSeq.Method == wire.Invite:
		t.onInvite(d, frame)
	default:
		status = t.onRequest(d, frame)
	}
	if status.Code != 0 {
		t.send(callID, frame.Echo.Respond(status, now))
	}
	return t.flush()
}

// dialogOf matches on Call-ID alone. Chat may also come under our Session-ID (5.13).
func (t *Terminal) dialogOf(frame wire.Frame) *dialog {
	d := t.byID[frame.CallID]
	chat := frame.Tag == wire.Request && (frame.CSeq.Method == wire.Message || frame.CSeq.Method == wire.Notify)
	if !chat || d != nil && d.call.State() != Ended {
		return d
	}
	for _, other := range slices.Backward(t.dialogs) {
		if other.call.SessionID != frame.CallID {
			continue
		}
		if other.call.State() != Ended {
			return other
		}
		d = cmp.Or(d, other)
	}
	return d
}

// onFault answers 400 where there is something to answer (11.3.1).
func (t *Terminal) onFault(d *dialog, frame wire.Frame, fault error) wire.Status {
	if frame.Tag != wire.Request || frame.CSeq.Method == wire.Ack || frame.CallID == "" && frame.CSeq.Method == "" {
		return wire.Status{}
	}
	if d != nil && frame.CSeq.Method == wire.Message && t.hasRoom(d, 0) {
		t.record(d, unreadable{fault.Error()})
	}
	status := wire.StatusOf(wire.BadRequest)
	status.Reason += " (" + fault.Error() + ")"
	return status
}

func (t *Terminal) onInvite(d *dialog, frame wire.Frame) {
	if d != nil {
		t.reassure(d)
		t.send(d.call.ID, frame.Echo.Respond(d.inviteStatus(), t.now))
		return
	}
	full := t.config.MaxCalls > 0 && t.liveCalls() >= t.config.MaxCalls
	d = &dialog{call: Call{ID: frame.CallID}, deadline: t.now.Add(ringLimit)}
	t.add(d)
	t.record(d, invited{
		Invitation: *frame.Invitation, SessionID: cmp.Or(frame.SessionID, frame.CallID),
		Peer: peerOf(frame), Date: frame.Date, Echo: frame.Echo, Drill: t.config.Drill,
	})
	t.noteGuesses(d, frame.Guesses...)
	switch {
	case t.refusesLanguage(frame.Invitation):
		t.refuse(d, Refused)
	case full:
		t.refuse(d, Busy)
	default:
		t.repeat(d)
	}
	t.sweep(t.now)
}

// refusesLanguage spares Japanese and our own registered users (9.6).
func (t *Terminal) refusesLanguage(invitation *wire.Invitation) bool {
	return invitation.Language != "ja" && invitation.Caller.Region != t.config.Center &&
		slices.Contains(t.config.RefusedLanguages, invitation.Language)
}

func (t *Terminal) liveCalls() (count int) {
	for _, d := range t.dialogs {
		if d.call.State() != Ended && d.call.Voice == nil {
			count++
		}
	}
	return count
}

// peerOf returns the caller's URI (8.5), from the profile if From does not hold it.
func peerOf(invite wire.Frame) string {
	caller := invite.Invitation.Caller
	if strings.HasSuffix(invite.From, ".caller") || caller.UID == "" || caller.Region == "" {
		return invite.From
	}
	return "net119:" + caller.UID + "@" + caller.Region + ".caller"
}

// onRequest handles a request inside a dialog and returns its response, or none.
func (t *Terminal) onRequest(d *dialog, frame wire.Frame) wire.Status {
	method := frame.CSeq.Method
	switch {
	case method == wire.Ack:
		if d != nil && !d.call.AnsweredAt.IsZero() && !d.call.Confirmed {
			t.record(d, confirmed{})
			t.reassure(d)
		}
		return wire.Status{}
	case method != wire.Cancel && method != wire.Bye && frame.Content == nil:
		return wire.StatusOf(wire.NotImplemented)
	case d == nil:
		return wire.StatusOf(wire.NoSuchCall)
	case frame.Content != nil:
		return t.onContent(d, frame)
	}
	t.send(d.call.ID, frame.Echo.Respond(wire.StatusOf(wire.OK), t.now))
	switch state := d.call.State(); {
	case state == Ringing: // 7.3, 11.3.4
		t.refuse(d, Missed)
	case state == Talking && method == wire.Bye: // 5.12
		t.record(d, ended{Outcome: Completed})
	case state == Talking && t.hasRoom(d, 0): // 7.3: too late to change anything
		t.record(d, cancelledLate{})
	}
	return wire.Status{}
}

func (t *Terminal) onResponse(d *dialog, frame wire.Frame) {
	if d == nil || frame.Status.Code < wire.OK {
		return
	}
	switch number := frame.CSeq.Number; frame.CSeq.Method {
	case wire.Message:
		if _, awaited := d.unsettled[number]; awaited {
			t.record(d, settled{number, frame.Status})
			t.judgeDialog(d, frame.Status)
		}
	case wire.Bye: // 7.2: whatever the code
		if d.hangingUp() && number == d.lastCSeq {
			t.record(d, byeSettled{})
		}
	case wire.Refer:
		t.onReferResponse(d, frame)
	case wire.Callback:
		t.onCallBackResponse(d, frame.Status)
	default:
	}
}

// judgeDialog takes what a response says of whether the far end still has the call.
func (t *Terminal) judgeDialog(d *dialog, status wire.Status) {
	if succeeded(status) {
		t.reassure(d)
	} else if status.Code == wire.NoSuchCall && d.call.State() == Talking {
		t.record(d, ended{Outcome: Lost})
	}
}

// reassure notes a sign of life from the far end.
func (t *Terminal) reassure(d *dialog) {
	if d.call.Doubted {
		t.record(d, doubted{false})
	}
}

func (t *Terminal) noteGuesses(d *dialog, guesses ...wire.Guess) {
	const most = 40
	for _, guess := range guesses {
		if len(d.call.Guesses) < most && !slices.Contains(d.call.Guesses, guess) {
			t.record(d, guessed{guess})
		}
	}
}
