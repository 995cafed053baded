package logbook

import (
	"crypto/sha256"
	"fmt"
	"log/slog"
	"time"

	"hinomi/internal/terminal/desk"
	"hinomi/session"
)

// Changes logs what changes at the desk. A call is named by a digest, as a Call-ID may name its caller.
type Changes struct {
	*slog.Logger
	faults map[string]string
	calls  map[string]string // the last word on each
}

// Changes returns what logs a desk's states into the book.
func (b *Book) Changes() *Changes {
	return &Changes{b.Logger, map[string]string{}, map[string]string{}}
}

// Observe takes each state of the desk, from one goroutine, and never waits.
func (s *Changes) Observe(now time.Time, state *desk.Snapshot) {
	var link, jump, flood string
	if state.LinkFailed(now) {
		link = fmt.Sprint("down: ", state.Link.Cause, " (", state.Link.Detail, ")")
	}
	if state.ClockJump != 0 {
		jump = "has jumped"
	}
	if state.Flooded(now) {
		flood = "flooded"
	}
	for _, part := range [][2]string{{"link", link}, {"journal", state.JournalFault}, {"sound", state.SoundFault}, {"voice line", state.VoiceFaults.Line}, {"headset", state.VoiceFaults.Headset}, {"clock", jump}, {"frames", flood}, {"journal set aside", state.SetAside}} {
		switch name, fault := part[0], part[1]; fault {
		case s.faults[name]:
		case "":
			s.Info(name + " is well again")
		default:
			s.Warn(name, "fault", fault)
		}
		s.faults[part[0]] = part[1]
	}
	for _, call := range state.Calls {
		word := [...]string{session.Ringing: "ringing", session.Talking: "answered", session.Ended: string(call.Outcome)}[call.State()]
		if last, known := s.calls[call.ID]; word != last && (known || call.State() != session.Ended) {
			s.Info("call", "digest", fmt.Sprintf("%.4x", sha256.Sum256([]byte(call.ID))), "state", word)
			s.calls[call.ID] = word
			if call.State() == session.Ended {
				delete(s.calls, call.ID)
			}
		}
	}
}
