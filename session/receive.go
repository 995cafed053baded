package session

import (
	"cmp"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

// Receive takes one frame from the link. No frame, however bad, is an error.
func (t *Terminal) Receive(now time.Time, raw []byte) Output {
	t.now = now
	frame, fault := readFrame(raw)
	d := t.dialogOf(frame)
	if frame.Invitation != nil && d != nil && t.isNewCall(d, frame) && t.hasRoom(nil, len(raw)) {
		t.refile(d)
		t.ring(frame, raw, d.lastCSeq)
		return t.flush()
	}
	if frame.Invitation != nil && d == nil && t.hasRoom(nil, len(raw)) {
		t.ring(frame, raw, 0)
		return t.flush()
	}
	callID := frame.CallID
	if d != nil {
		callID = d.call.ID
	}
	t.log(callID, FrameIn, raw)

	var status wire.Status
	switch {
	case d != nil && d.call.Voice != nil:
		status = t.onFault(nil, frame, phrase.New("the Call-ID is in use"))
	case fault != nil:
		status = t.onFault(d, frame, fault)
	case frame.Tag == wire.Ping:
		t.send("", frame.Echo.Pong(t.config.Center, now))
	case frame.Tag == wire.Response:
		t.onResponse(d, frame)
	case frame.Invitation != nil && d == nil:
		status = t.overflow(nil)
	case frame.Content != nil && d != nil && !d.knows(repeatKey(frame)) && !t.hasRoom(d, len(raw)):
		status = t.overflow(d)
	case frame.CSeq.Method == wire.Invite:
		t.onRepeatedInvite(d, frame)
	default:
		status = t.onRequest(d, frame)
	}
	if status.Code != 0 {
		t.send(callID, frame.Echo.Respond(status, now))
	}
	return t.flush()
}

// readFrame parses a frame, or failing that salvages it. With a fault it returns the header that a 400 needs.
func readFrame(raw []byte) (wire.Frame, error) {
	frame, fault := wire.Parse(raw)
	if fault == nil {
		return frame, nil
	}
	salvaged, found := wire.Salvage(raw)
	switch {
	case found && salvaged.Invitation != nil && salvaged.CallID == "":
		salvaged.CallID = unnamedPrefix + digest(string(raw))
		return salvaged, nil
	case found:
		return salvaged, nil
	case salvaged.Tag == frame.Tag && salvaged.CallID != "":
		return wire.Frame{Tag: salvaged.Tag, CSeq: salvaged.CSeq, CallID: salvaged.CallID, Echo: salvaged.Echo}, fault
	}
	return frame, fault
}

// dialogOf matches on Call-ID. Only an INVITE, the response to a CALLBACK and history (5.13) can belong elsewhere.
func (t *Terminal) dialogOf(frame wire.Frame) *dialog {
	d := t.byID[frame.CallID]
	switch method := frame.CSeq.Method; {
	case frame.Invitation != nil && d != nil && d.call.State() != Ended && d.otherCaller(frame):
		return cmp.Or(t.latest(func(o *dialog) bool { return o.turnedAway(frame) }), d)
	case frame.Tag == wire.Response && method == wire.Callback && (d == nil || !d.call.CallBack.Waiting()):
		return cmp.Or(t.latest(func(o *dialog) bool { return o.wireID() == frame.CallID && o.call.CallBack.Waiting() }), d)
	case frame.Tag != wire.Request || method != wire.Message && method != wire.Notify, d != nil && d.call.State() != Ended:
		return d
	}
	session := func(o *dialog) bool { return o.call.SessionID == cmp.Or(frame.SessionID, frame.CallID) }
	live := func(o *dialog) bool { return session(o) && o.call.State() != Ended }
	return cmp.Or(t.latest(live), t.transferredFrom(frame, d), d, t.latest(session))
}

// transferredFrom finds the call whose history frame is, where the gateway's Session-ID is not its
// first Call-ID (8.10). All history is From the user, so that must fit one transferred call and no other.
func (t *Terminal) transferredFrom(frame wire.Frame, ended *dialog) *dialog {
	var found *dialog
	for _, d := range t.dialogs {
		if d.call.State() == Ended || d.call.Voice != nil || !d.transferred() || !d.isPeer(frame.From) {
			continue
		}
		if found != nil {
			return nil
		}
		found = d
	}
	if found != nil && ended != nil && ended.call.CallerKey() != found.call.CallerKey() {
		return nil
	}
	return found
}

// latest returns the newest dialog that matches, or nil.
func (t *Terminal) latest(matches func(*dialog) bool) *dialog {
	for _, d := range slices.Backward(t.dialogs) {
		if matches(d) {
			return d
		}
	}
	return nil
}

// onFault answers 400 where there is something to answer (11.3.1).
func (t *Terminal) onFault(d *dialog, frame wire.Frame, fault error) wire.Status {
	if frame.Tag != wire.Request || frame.CSeq.Method == wire.Ack || frame.CallID == "" && frame.CSeq.Method == "" {
		return wire.Status{}
	}
	if d != nil && frame.CSeq.Method == wire.Message && t.hasRoom(d, 0) {
		t.record(d, unreadable{fault.Error()})
	}
	return badRequest(fault.Error())
}

func badRequest(fault string) wire.Status {
	status := wire.StatusOf(wire.BadRequest)
	status.Reason += " (" + fault + ")"
	return status
}

// onRequest handles a request inside a dialog and returns its response, or none.
func (t *Terminal) onRequest(d *dialog, frame wire.Frame) wire.Status {
	method := frame.CSeq.Method
	switch {
	case method == wire.Ack:
		if d != nil {
			t.onAck(d)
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
	case method == wire.Cancel && d.outdates(frame):
	case state == Ringing: // 7.3, 11.3.4
		t.refuse(d, Missed)
	case state == Talking && method == wire.Bye: // 5.12
		t.record(d, ended{Outcome: Completed})
	case state == Talking && t.hasRoom(d, 0): // 7.3: too late to change anything
		t.record(d, cancelledLate{})
	}
	return wire.Status{}
}

// onAck confirms our 200. What the Caller refused for coming before it goes out again at once.
func (t *Terminal) onAck(d *dialog) {
	if d.call.AnsweredAt.IsZero() || d.call.Confirmed {
		return
	}
	t.record(d, confirmed{})
	t.reassure(d)
	for i := range d.pending {
		if p := &d.pending[i]; p.bounced {
			p.repeater = repeater{}
		}
	}
	t.repeat(d)
}

func (t *Terminal) onResponse(d *dialog, frame wire.Frame) {
	if d == nil || frame.Status.Code < wire.OK {
		return
	}
	if frame.Status.Code == wire.NoSuchCall && t.onEarlyRefusal(d, frame.CSeq) {
		return
	}
	switch number := frame.CSeq.Number; frame.CSeq.Method {
	case wire.Message:
		if id, awaited := d.unsettled[number]; awaited {
			t.record(d, settled{CSeq: number, Status: frame.Status, Last: succeeded(frame.Status) && d.overtaken(id, t.now)})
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

// onEarlyRefusal takes a 481 to a request that we wrote before the ACK, and reports whether it was one.
// The Caller has no dialog until our 200 reaches it (5.7.3), so such a 481 does not mean that the call is gone.
func (t *Terminal) onEarlyRefusal(d *dialog, cseq wire.CSeq) bool {
	index := slices.IndexFunc(d.pending, func(p pending) bool { return p.Early && p.CSeq == cseq.Number && p.Method == cseq.Method })
	if index < 0 {
		return false
	}
	request := &d.pending[index]
	switch {
	case !d.call.Confirmed:
		request.bounced = true
		if t.now.Sub(d.call.AnsweredAt) >= ackPatience {
			t.doubt(d)
		}
	case d.call.State() != Talking:
		return false
	case cseq.Method == wire.Refer:
		t.record(d, transferMoved{Stage: Rejected, Status: wire.StatusOf(wire.NoSuchCall), Refused: true})
		t.doubt(d)
	default: // the gateway may remember its answer to that CSeq, so the message takes a new one
		line := d.ownLine(request.MessageID)
		again := t.message(d, line.MessageID, line.Text, line.Options)
		t.record(d, settled{CSeq: cseq.Number, Status: wire.StatusOf(wire.NoSuchCall)})
		t.record(d, retried{Request: again, Last: true})
		t.doubt(d)
		t.repeat(d)
	}
	return true
}

// judgeDialog takes what a response says of whether the far end still has the call.
func (t *Terminal) judgeDialog(d *dialog, status wire.Status) {
	if succeeded(status) {
		t.reassure(d)
	} else if status.Code == wire.NoSuchCall && d.call.State() == Talking {
		t.record(d, ended{Outcome: Lost})
	}
}

// doubt notes that the far end may no longer have the call.
func (t *Terminal) doubt(d *dialog) {
	if !d.call.Doubted && d.call.State() != Ended {
		t.record(d, doubted{true})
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
