package desk

import (
	"time"

	"hinomi/session"
)

// Tone is what the speaker plays, again and again, for as long as it is set.
type Tone int

// The tones. Each differs from the others in pitch and rhythm.
const (
	Silence      Tone = iota
	ReminderTone      // something is unread or unacknowledged
	AlarmTone         // the link or the journal has failed
	RingTone          // a call is waiting
	QuakeTone         // an earthquake or tsunami warning
)

// tone derives the sound from the state, so that no missed event can leave it on or off.
func (s *Snapshot) tone(now time.Time) Tone {
	switch {
	case now.Before(s.quakeUntil):
		return QuakeTone
	case s.Oldest(session.Ringing) != nil, now.Before(s.testUntil):
		return RingTone
	case (s.LinkFailed(now) || s.JournalFault != "" || s.SetAside != "" || s.VoiceFaults.Line != "" || s.roomAlarm) && !now.Before(s.HushedUntil):
		return AlarmTone
	case s.first(func(call *session.Call) bool {
		return call.Unnoticed || call.Unread > 0 || call.State() == session.Talking && call.Voice != nil && call.Voice.Held && !call.Bridged()
	}) != nil:
		return ReminderTone
	}
	return Silence
}
