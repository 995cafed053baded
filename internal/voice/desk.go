package voice

import (
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// Desk is where the line's calls are shown and recorded. Its methods return once Calls shows their
// effect, and fail only for a call that is in another state, or as the desk shuts down.
type Desk interface {
	Now() time.Time
	// Call returns the call with this ID, or nil.
	Call(id string) *session.Call
	Calls() []*session.Call
	// Ping returns when all that the desk has been told shows in Calls.
	Ping() (unsaved bool)

	VoiceRang(callID string, service wire.Service, voice session.Voice, from []wire.Location, guesses ...wire.Guess) (id string, err error)
	VoiceMoved(callID string, fix wire.Location) error
	VoiceTransferMoved(callID string, stage session.Stage, status wire.Status) error
	VoiceEnded(callID string, outcome session.Outcome) error
	VoiceCallBackMoved(callID string, stage session.Stage, status wire.Status) error
	VoiceCalledBack(callID, sipCallID string) (id string, err error)
	KeepDialog(callID, state string) error
	SetRecording(callID string, recording session.Recording) error
	LogFrame(callID, kind string, frame []byte)
	// SetLineFault says why no call can come in, or with nil that they can again.
	SetLineFault(fault error)
}
