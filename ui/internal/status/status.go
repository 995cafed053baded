// Package status decides what the screen says: a call's alerts, the queue's rows and the terminal's
// banners. It returns plain values and draws nothing, so a test can read them.
package status

import (
	"time"

	"hinomi/internal/config"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
)

// Reader works out statuses from one state of the desk.
type Reader struct {
	words.Lang
	Config *config.Config
	Room   *member.View   // nil for a desk with no hub
	Asks   []hub.Transfer // that wait for a supervisor at another desk
	State  *desk.Snapshot
	Now    time.Time
}

// Tone is how much a text matters.
type Tone int

// The tones.
const (
	Quiet   Tone = iota
	Good         // something is done
	Caution      // someone should look
	Urgent       // act now
)

// Text is a few words with their tone.
type Text struct {
	Words string
	Tone  Tone
}
