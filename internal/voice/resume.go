package voice

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// keep journals a connected dialog, with that of any center which has joined it.
func (l *Line) keep(d *dialog) {
	d = cmp.Or(d.host, d)
	d.Guest = nil
	if guest := d.guest; guest != nil && guest.phase == talking {
		d.Guest = &guest.durable
	}
	if d.phase == talking {
		state, _ := json.Marshal(d.durable) // it holds only text and numbers
		_ = l.desk.KeepDialog(d.id, string(state))
	}
}

// resume carries on the calls that were connected before a restart, and asks whether they still are.
func (l *Line) resume(listening bool) {
	for _, call := range l.desk.Calls() {
		if call.Voice == nil {
			continue
		}
		d := &dialog{id: call.ID}
		isKept := json.Unmarshal([]byte(call.Voice.Dialog), &d.durable) == nil
		if !listening || !isKept || call.State() != session.Talking || !l.justCutOff(call) || !l.reopen(d, call) {
			Close(l.desk, l.parts.Tapes, call)
			continue
		}
		l.startSound(d)
		l.resumeGuest(d, call)
	}
}

func (l *Line) reopen(d *dialog, call *session.Call) bool {
	if l.openStream(d) != nil {
		return false
	}
	d.phase = talking
	d.localSeq = 1000 + uint32(max(0, l.desk.Now().Sub(call.RangAt)/time.Second)) // above any that we have used
	l.dialogs = append(l.dialogs, d)
	l.refresh(d)
	return true
}

func (l *Line) resumeGuest(host *dialog, call *session.Call) {
	if !call.Bridged() {
		return
	}
	host.guest = &dialog{id: host.id, host: host, askedAt: call.LastTransfer().AskedAt, phase: over}
	if host.Guest != nil {
		host.guest.durable = *host.Guest
	}
	if host.Guest != nil && l.reopen(host.guest, call) {
		l.bridge(host.guest)
	} else {
		l.reportEnd(host.guest, session.Lost)
	}
}

// justCutOff goes by the tape. Later, the microphone's sound would go to a port that another call may have by then.
func (l *Line) justCutOff(call *session.Call) bool {
	tape, err := os.Stat(l.parts.Tapes.TapePath(call.ID))
	return err == nil && time.Since(tape.ModTime()) < time.Minute
}

// Close settles a voice call from before a restart, which no line will carry on.
func Close(d Desk, tapes Tapes, call *session.Call) {
	if call.State() == session.Talking {
		_ = d.VoiceEnded(call.ID, session.Lost) // the dispatcher may have hung up first
	}
	if _, err := os.Stat(tapes.TapePath(call.ID)); err == nil || call.Voice.Recording { // the crash may have cost the record its answer
		go seal(d, tapes, call.ID, nil)
	}
}

// Recover is for the start, before any line runs. It gives each recording that a crash has left without its record back
// to its call. One whose call was never saved gets a record of its own, which needs attention.
func Recover(ctx context.Context, d Desk, tapes Tapes) error {
	var ids []string
	for _, call := range d.Calls() {
		if call.Voice != nil && call.Recording().SHA256 == "" {
			ids = append(ids, call.ID)
		}
	}
	strays, err := tapes.RecoverTapes(ctx, ids)
	for _, id := range strays { // these fail only as we shut down, and the next start finds the tape again
		_, _ = d.VoiceRang(id, wire.Other, session.Voice{}, nil, wire.Guess{Field: "Recording"})
		_ = d.VoiceEnded(id, session.Lost)
	}
	return err
}
