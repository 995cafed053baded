package session

import (
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

// A voice call is transferred by dialling the other center and joining it to the call. The call stays open here
// until the caller or that center hangs up, so it is ours again whatever goes wrong.

// ErrNoTel refuses the transfer of a voice call.
var ErrNoTel = phrase.New("that center has no telephone number in the settings")

// Bridged reports whether another center is on the line of an open voice call.
func (c *Call) Bridged() bool { return c.Voice != nil && c.State() == Talking && c.Voice.Bridged }

// PassedOn reports whether the dispatcher has left a voice call to the other center.
func (c *Call) PassedOn() bool { return c.Bridged() && c.Voice.Held }

// VoiceTransferMoved says that the other center rings (Alerting), has answered (Done), or has refused or hung up (Rejected).
func (t *Terminal) VoiceTransferMoved(now time.Time, callID string, stage Stage, status wire.Status) (Output, error) {
	return t.change(now, callID, func(d *dialog) error { return t.moveVoiceTransfer(d, stage, status) })
}

// DropTransfer stops dialling the other center, or takes it off the line. The caller stays.
func (t *Terminal) DropTransfer(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error { return t.moveVoiceTransfer(d, Rejected, wire.StatusOf(wire.Terminated)) })
}

func (t *Terminal) moveVoiceTransfer(d *dialog, stage Stage, status wire.Status) error {
	switch last := d.call.LastTransfer(); {
	case d.call.Voice == nil:
		return ErrWrongState
	case last.Waiting() && stage != last.Stage:
		t.record(d, voiceTransferMoved{stage, status})
	case d.call.Bridged() && stage == Rejected:
		t.record(d, unbridged{ByUs: status.Code == wire.Terminated})
	case !last.Waiting():
		return ErrWrongState
	}
	return nil
}

// endVoice ends a voice call. One that the other center had taken over needs no attention when its caller hangs up.
func (t *Terminal) endVoice(d *dialog, end ended) {
	passedOn := d.call.PassedOn()
	if d.call.LastTransfer().Waiting() {
		t.record(d, voiceTransferMoved{Rejected, wire.StatusOf(wire.Terminated)})
	}
	t.record(d, end)
	if passedOn && end.Outcome == Completed && !end.HungUp && !d.call.Unfinished() {
		t.record(d, acknowledged{})
	}
}

type voiceReferred struct {
	Referral Referral `json:"referral"`
}

func (voiceReferred) kind() string { return "voice-referred" }
func (f voiceReferred) apply(d *dialog, at time.Time) {
	transfer := Transfer{f.Referral, Progress{Stage: Requested, Since: at, AskedAt: at}}
	d.call.Transfers = append(d.call.Transfers, transfer)
	d.addLine(Line{Kind: TransferLine, At: at, Transfer: &transfer})
}

type voiceTransferMoved struct {
	Stage  Stage       `json:"stage"`
	Status wire.Status `json:"status,omitzero"`
}

func (voiceTransferMoved) kind() string { return "voice-transfer-moved" }
func (f voiceTransferMoved) apply(d *dialog, at time.Time) {
	if last := len(d.call.Transfers) - 1; last >= 0 {
		d.editVoice().Bridged = f.Stage == Done
		d.moveTransfer(last, f.Stage, f.Status, at)
	}
}

// unbridged is the other center leaving a call that goes on.
type unbridged struct {
	ByUs bool `json:"by_us,omitempty"`
}

func (unbridged) kind() string { return "unbridged" }
func (f unbridged) apply(d *dialog, at time.Time) {
	d.editVoice().Bridged = false
	d.addLine(Line{Kind: UnbridgedLine, At: at, On: f.ByUs})
}
