package desk

import (
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// VoiceFaults says what is wrong with the parts that voice calls need.
type VoiceFaults struct{ Line, Headset, Sites string }

// SetVoiceFaults runs change on the loop, and returns without waiting for it.
func (d *Desk) SetVoiceFaults(change func(*VoiceFaults)) {
	d.post(func(time.Time) {
		faults := d.state.VoiceFaults
		change(&faults)
		if faults != d.state.VoiceFaults {
			d.edit().VoiceFaults = faults
		}
	})
}

// SetLineFault says why no voice call can come in, or with nil that they can again.
func (d *Desk) SetLineFault(fault error) {
	d.SetVoiceFaults(func(faults *VoiceFaults) { faults.Line = describe(fault) })
}

// VoiceRang adds a ringing voice call, and returns its ID.
func (d *Desk) VoiceRang(
	callID string,
	service wire.Service,
	voice session.Voice,
	from []wire.Location,
	guesses ...wire.Guess,
) (id string, err error) {
	err = d.do(func(now time.Time) (out session.Output, _ error) {
		id, out = d.calls.VoiceRangFrom(now, callID, service, voice, from, guesses...)
		return out, nil
	})
	return id, err
}

// VoiceMoved takes a later location of a voice call.
func (d *Desk) VoiceMoved(callID string, fix wire.Location) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.VoiceMoved(now, callID, fix) })
}

// VoiceTransferMoved says that the other center rings, has answered, or is off the line.
func (d *Desk) VoiceTransferMoved(callID string, stage session.Stage, status wire.Status) error {
	return d.do(func(now time.Time) (session.Output, error) {
		return d.calls.VoiceTransferMoved(now, callID, stage, status)
	})
}

// DropTransfer takes the other center out of a voice call.
func (d *Desk) DropTransfer(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.DropTransfer(now, callID) })
}

// VoiceEnded says that a voice call has ended without the dispatcher's doing.
func (d *Desk) VoiceEnded(callID string, outcome session.Outcome) error {
	return d.do(func(now time.Time) (session.Output, error) {
		d.noteDraft(now, callID)
		return d.calls.VoiceEnded(now, callID, outcome)
	})
}

// noteDraft puts what was being typed into the record of a voice call that is about to end: it is the caller's words.
func (d *Desk) noteDraft(now time.Time, callID string) {
	if call := d.Snapshot().Call(callID); call != nil && call.Voice != nil && call.State() == session.Talking {
		out, _ := d.calls.Note(now, callID, d.drafts[callID].Text) // there may be none
		d.take(now, out)
	}
}

// VoiceCallBackMoved says that a call-back rings, or has failed.
func (d *Desk) VoiceCallBackMoved(callID string, stage session.Stage, status wire.Status) error {
	return d.do(func(now time.Time) (session.Output, error) {
		return d.calls.VoiceCallBackMoved(now, callID, stage, status)
	})
}

// VoiceCalledBack opens the call in which a caller has picked up, and returns its ID.
func (d *Desk) VoiceCalledBack(callID, newCallID string) (id string, err error) {
	err = d.do(func(now time.Time) (out session.Output, err error) {
		id, out, err = d.calls.VoiceCalledBack(now, callID, newCallID)
		return out, err
	})
	return id, err
}

// LogFrame journals a SIP message of a call, as session.FrameIn or session.FrameOut.
func (d *Desk) LogFrame(callID, kind string, message []byte) {
	d.post(func(now time.Time) {
		d.take(now, session.Output{Events: []session.Event{{At: now, CallID: callID, Kind: kind, Data: message}}})
	})
}

// SetRecording says what became of a voice call's recording.
func (d *Desk) SetRecording(callID string, recording session.Recording) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.SetRecording(now, callID, recording) })
}

// Caption shows what a drill's voice caller says.
func (d *Desk) Caption(callID, text string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Caption(now, callID, text) })
}

// CancelCallBack stops dialling a voice caller.
func (d *Desk) CancelCallBack(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.CancelCallBack(now, callID) })
}

// Hold takes a voice call off the headset, or puts it on.
func (d *Desk) Hold(callID string, hold bool) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Hold(now, callID, hold) })
}

// Mute silences the microphone in a voice call, or opens it.
func (d *Desk) Mute(callID string, mute bool) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Mute(now, callID, mute) })
}

// Prompt records a card that is read out.
func (d *Desk) Prompt(callID string, prompt session.Prompt) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Prompt(now, callID, prompt) })
}

// KeepDialog stores what the line needs to carry a call on after a restart.
func (d *Desk) KeepDialog(callID, state string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.KeepDialog(now, callID, state) })
}
