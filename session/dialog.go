package session

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

// dialog is a call with what the protocol needs to carry it on.
type dialog struct {
	// The fold of the call's events.
	call            Call
	invite          wire.Echo
	invitedDate     time.Time // by the gateway's clock
	peer            string    // To of our requests
	seen            map[string]struct{}
	presenceOrder   order
	lastCSeq        uint32
	referrals       []referral    // beside call.Transfers
	unclaimed       []wire.Status // neighbours' final answers, of which it is not known whose they are
	lastSerial      int
	bytes, requests int // toward its limits
	overflowed      bool
	datesAreOff     bool              // the caller's messages are not dated by the clock that dated the INVITE
	actor           string            // of the event being applied
	pending         []pending         // our requests that are still repeated, oldest first
	unsettled       map[uint32]string // Message-IDs by CSeq, until a final response, however late

	// Timers. They are not stored: after a restart every repeat is due at once.
	response repeater
	deadline time.Time // of ringing, or of our BYE

	shown *Call // the last snapshot, while it is current
}

// request is a frame of ours, kept so that it can be repeated unchanged.
type request struct {
	CSeq      uint32      `json:"cseq"`
	Method    wire.Method `json:"method"`
	MessageID string      `json:"message_id,omitempty"`
	Frame     string      `json:"frame"`
	Early     bool        `json:"early,omitempty"` // written before the ACK
}

type pending struct {
	request
	repeater
	giveUp  time.Time // of a REFER or CALLBACK, counted from when it first goes out on this link
	bounced bool      // it got 481 before the ACK
}

func (d *dialog) apply(f fact, event Event) {
	d.actor = event.Operator
	f.apply(d, event.At)
	d.weigh(event)
	d.shown = nil
}

func (d *dialog) snapshot() *Call {
	if d.shown == nil {
		call := d.call
		call.Chat, call.Track, call.Guesses = slices.Clone(call.Chat), slices.Clone(call.Track), slices.Clone(call.Guesses)
		call.Transfers, call.Dispatches = slices.Clone(call.Transfers), slices.Clone(call.Dispatches)
		call.gathered = gathered{call.Chat, call.gatherFindings()}
		d.shown = &call
	}
	return d.shown
}

func (d *dialog) knows(key string) bool {
	_, known := d.seen[key]
	return known
}

func (d *dialog) enqueue(r request) {
	d.lastCSeq = max(d.lastCSeq, r.CSeq)
	d.pending = append(d.pending, pending{request: r})
	if r.MessageID != "" {
		if d.unsettled == nil {
			d.unsettled = map[uint32]string{}
		}
		d.unsettled[r.CSeq] = r.MessageID
	}
}

// abandonRequests stops all repeats inside the dialog. A message that was never confirmed needs someone's attention.
func (d *dialog) abandonRequests() {
	for _, p := range d.pending {
		if p.MessageID != "" {
			d.setDelivery(p.MessageID, Failed, wire.Status{})
			d.call.Unnoticed = true
		}
	}
	d.drop(wire.Message, wire.Refer, wire.Bye)
}

func (d *dialog) drop(methods ...wire.Method) {
	d.pending = slices.DeleteFunc(d.pending, func(p pending) bool { return slices.Contains(methods, p.Method) })
}

// hangingUp reports whether our BYE is still unanswered.
func (d *dialog) hangingUp() bool {
	return slices.ContainsFunc(d.pending, func(p pending) bool { return p.Method == wire.Bye })
}

// inviteStatus is the response that the INVITE has by now.
func (d *dialog) inviteStatus() wire.Status {
	switch {
	case d.call.State() == Ringing:
		return wire.StatusOf(wire.Ringing)
	case d.call.State() == Talking, d.hangingUp():
		return wire.StatusOf(wire.OK)
	case strings.HasPrefix(d.call.ID, unnamedPrefix):
		return badRequest("the Call-ID is missing or too long")
	case d.call.Outcome == Busy:
		return wire.StatusOf(wire.BusyHere)
	case d.call.Outcome == Refused:
		return wire.StatusOf(wire.NotAcceptable)
	}
	return wire.StatusOf(wire.Terminated)
}

// transferred reports whether another center had the call first, so that history may come (5.13).
func (d *dialog) transferred() bool {
	return d.call.Invitation.ReferredBy != "" || d.call.SessionID != d.wireID()
}

// wireID is the Call-ID that the gateway knows. A call that has been refiled has another ID.
func (d *dialog) wireID() string { return cmp.Or(d.invite.Call(), d.call.ID) }

// awaitsAck reports whether our 200 must still be repeated (5.5). A BYE must not meet an early dialog (7.2).
func (d *dialog) awaitsAck() bool {
	return !d.call.Confirmed && (d.call.State() == Talking || d.hangingUp())
}
