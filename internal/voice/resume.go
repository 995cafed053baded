package voice

import (
	"encoding/json"
	"os"
	"time"

	"hinomi/session"
)

// keep journals a connected dialog.
func (l *Line) keep(d *dialog) {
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
		d := &dialog{id: call.ID, phase: talking}
		if !listening || call.State() != session.Talking || !l.justCutOff(call) || json.Unmarshal([]byte(call.Voice.Dialog), &d.durable) != nil ||
			l.openStream(d) != nil {
			Close(l.desk, l.tapes, call)
			continue
		}
		d.localSeq = 1000 + uint32(max(0, l.desk.Now().Sub(call.RangAt)/time.Second)) // above any that we have used
		l.dialogs = append(l.dialogs, d)
		l.startSound(d)
		if d.NoUpdate {
			d.session = l.after(patience, func() { l.lapse(d) })
		} else {
			l.refresh(d)
		}
	}
}

// justCutOff goes by the tape. Later, the microphone's sound would go to a port that another call may have by then.
func (l *Line) justCutOff(call *session.Call) bool {
	tape, err := os.Stat(l.tapes.TapePath(call.ID))
	return err == nil && time.Since(tape.ModTime()) < time.Minute
}

// Close settles a voice call from before a restart, which no line will carry on.
func Close(d Desk, tapes Tapes, call *session.Call) {
	if call.State() == session.Talking {
		_ = d.VoiceEnded(call.ID, session.Lost) // the dispatcher may have hung up first
	}
	if call.Voice.Recording {
		go seal(d, tapes, call.ID, nil)
	}
}
