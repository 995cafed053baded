package session

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"hinomi/session/wire"
)

// unnamedPrefix begins the ID of a call whose INVITE had no Call-ID that could be read.
const unnamedPrefix = "unreadable-"

// RefiledID returns the ID under which a call is kept once a later call has taken its Call-ID.
func RefiledID(callID string, rangAt time.Time) string {
	suffix := "#" + strconv.FormatInt(rangAt.UnixMilli(), 10)
	return strings.TrimSuffix(callID, suffix) + suffix
}

var refiledSuffix = regexp.MustCompile(`#\d{13}$`)

// WireID undoes RefiledID.
func WireID(callID string) string { return refiledSuffix.ReplaceAllString(callID, "") }

// SameRing is the most by which the times differ at which one call rings at two desks, whose clocks may differ too.
const SameRing = 5 * time.Minute

// ring starts the call that an INVITE offers. afterCSeq is the last that we have used under its Call-ID.
func (t *Terminal) ring(frame wire.Frame, raw []byte, afterCSeq uint32) {
	t.log(frame.CallID, FrameIn, raw)
	refusal := t.refusal(frame)
	d := t.open(frame.CallID, frame, afterCSeq)
	if refusal != "" {
		t.refuse(d, refusal)
	}
	t.repeat(d)
	t.sweep(t.now)
}

func (t *Terminal) open(id string, frame wire.Frame, afterCSeq uint32) *dialog {
	d := &dialog{call: Call{ID: id}, deadline: t.now.Add(ringLimit)}
	t.add(d)
	t.record(d, invited{
		Invitation: *frame.Invitation, SessionID: cmp.Or(frame.SessionID, frame.CallID), Peer: peerOf(frame),
		Date: frame.Date, Echo: frame.Echo, Drill: t.config.Drill, Fresh: true, AfterCSeq: afterCSeq,
	})
	t.noteGuesses(d, frame.Guesses...)
	return d
}

// refusal returns the outcome of an INVITE that cannot ring, or "".
func (t *Terminal) refusal(frame wire.Frame) Outcome {
	switch {
	case strings.HasPrefix(frame.CallID, unnamedPrefix): // nothing that we sent could reach its caller
		return Missed
	case t.refusesLanguage(frame):
		return Refused
	case t.config.MaxCalls > 0 && t.liveCalls(frame) >= t.config.MaxCalls:
		return Busy
	}
	return ""
}

// refusesLanguage spares Japanese, our own registered users (9.6), and anyone whom a center has called back.
func (t *Terminal) refusesLanguage(frame wire.Frame) bool {
	invitation := frame.Invitation
	spared := invitation.Language == "ja" || invitation.Caller.Region == t.config.Center || invitation.Service == wire.Returning
	if spared || !slices.Contains(t.config.RefusedLanguages, invitation.Language) {
		return false
	}
	return t.latest(func(d *dialog) bool { return d.call.CallBack.Stage != "" && d.sameCaller(frame) }) == nil
}

// liveCalls counts the text calls that fill the limit for an INVITE. One that may be lost does not,
// and nor does one in which the same caller has fallen silent.
func (t *Terminal) liveCalls(frame wire.Frame) (count int) {
	for _, d := range t.dialogs {
		silent := d.sameCaller(frame) && (d.call.Warning(t.now) != NoWarning || d.call.Presence == wire.Offline)
		if d.call.State() != Ended && d.call.Voice == nil && d.call.Warning(t.now) != PossiblyLost && !silent {
			count++
		}
	}
	return count
}

// isNewCall reports whether an INVITE under d's Call-ID is another call, or a new attempt (8.2), and not a repeat.
func (t *Terminal) isNewCall(d *dialog, frame wire.Frame) bool {
	switch {
	case d.call.Voice != nil || d.call.ID != frame.CallID:
		return false
	case d.call.State() != Ended:
		return d.otherCaller(frame) && d.call.Warning(t.now) == PossiblyLost
	case d.otherCaller(frame):
		return true
	case d.call.Outcome == t.refusal(frame) && d.call.Unnoticed: // one record serves for a row of refusals
		return false
	}
	muchLater := !d.invitedDate.IsZero() && frame.Date.Sub(d.invitedDate) > ringLimit
	return frame.CSeq.Number > max(1, d.invite.Number()) || muchLater
}

// refile makes way for a new call under d's Call-ID. d stays on the desk under another ID, and
// sends nothing more that the gateway could take for the new call's.
func (t *Terminal) refile(d *dialog) {
	switch {
	case d.call.State() == Ringing:
		t.record(d, ended{Outcome: Missed})
	case d.call.State() == Talking:
		t.record(d, ended{Outcome: Lost})
	case d.hangingUp():
		t.record(d, byeSettled{})
	}
	t.rename(d)
	t.changed[d] = struct{}{}
}

func (t *Terminal) rename(d *dialog) {
	id := d.call.Key()
	t.dialogs = slices.DeleteFunc(t.dialogs, func(other *dialog) bool { return other != d && other.call.ID == id })
	delete(t.byID, d.call.ID)
	d.call.ID, d.shown = id, nil
	t.byID[id] = d
}

// onRepeatedInvite gives an INVITE that is no new call its current response, and answers along its route from now on.
func (t *Terminal) onRepeatedInvite(d *dialog, frame wire.Frame) {
	switch {
	case d.otherCaller(frame):
		t.turnAway(d, frame)
		return
	case d.outdates(frame):
		t.send(d.call.ID, frame.Echo.Respond(wire.StatusOf(wire.Terminated), t.now))
		return
	}
	routed := string(frame.Echo.Via) != "[]"
	changed := routed && !bytes.Equal(frame.Echo.Via, d.invite.Via) || !bytes.Equal(frame.Echo.CSeq, d.invite.CSeq)
	if changed && t.hasRoom(d, len(frame.Echo.Via)) {
		t.record(d, rerouted{frame.Echo})
	}
	t.reassure(d)
	t.send(d.call.ID, frame.Echo.Respond(d.inviteStatus(), t.now))
}

// turnAway refuses another person's INVITE under the Call-ID of a live call, as the two chats could not be
// told apart. The Caller then tries elsewhere (4.3.4), and the record lets the dispatcher call back.
func (t *Terminal) turnAway(live *dialog, frame wire.Frame) {
	id := RefiledID(frame.CallID, t.now)
	if t.byID[id] != nil || !t.hasRoom(nil, 0) {
		t.send(live.call.ID, frame.Echo.Respond(wire.StatusOf(wire.BusyHere), t.now))
		return
	}
	d := t.open(id, frame, 0)
	t.noteGuesses(d, wire.Guess{Field: "Call-ID", Value: frame.CallID})
	t.refuse(d, Busy)
	t.sweep(t.now)
}

// turnedAway reports whether d is the record of this INVITE's refusal by turnAway.
func (d *dialog) turnedAway(frame wire.Frame) bool {
	return d.call.Outcome == Busy && d.sameCaller(frame) && d.wireID() == frame.CallID
}

// outdates reports whether a request belongs to an attempt before the one that d is.
func (d *dialog) outdates(frame wire.Frame) bool { return frame.CSeq.Number < d.invite.Number() }

func (d *dialog) sameCaller(invite wire.Frame) bool {
	return d.call.CallerKey() != "" && d.call.CallerKey() == callerKey(invite.Invitation.Caller)
}

// otherCaller reports whether an INVITE is known to be from someone else.
func (d *dialog) otherCaller(invite wire.Frame) bool {
	return d.call.CallerKey() != "" && callerKey(invite.Invitation.Caller) != "" && !d.sameCaller(invite)
}

// isPeer reports whether a From names d's caller. The examples' From and uid differ (5.13), so either will do.
func (d *dialog) isPeer(from string) bool {
	byProfile := "net119:" + d.call.CallerKey() + ".caller"
	return from != "" && (strings.EqualFold(from, d.peer) || strings.EqualFold(from, byProfile))
}

func callerKey(caller wire.Caller) string {
	if caller.UID == "" || caller.Region == "" {
		return ""
	}
	return caller.UID + "@" + caller.Region
}

// peerOf returns the caller's URI (8.5), from the profile if From does not hold it.
func peerOf(invite wire.Frame) string {
	key := callerKey(invite.Invitation.Caller)
	if strings.HasSuffix(invite.From, ".caller") || key == "" {
		return invite.From
	}
	return "net119:" + key + ".caller"
}
