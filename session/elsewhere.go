package session

import (
	"strings"
	"time"
)

// Elsewhere is what another desk of the center has done about a call that this one did not answer.
type Elsewhere struct {
	Desk string `json:"desk"` // its name
	Did  Deed   `json:"did"`
}

// Deed is what another desk has done.
type Deed string

// The deeds.
const (
	AnsweredThere     Deed = "answered"
	AcknowledgedThere Deed = "acknowledged"
	CalledBackThere   Deed = "called-back"
	FellSilentThere   Deed = "fell-silent" // it had answered, and can no longer be heard from
)

// SettleElsewhere records what another desk has done. The call then needs no attention here, unless that desk has fallen silent.
func (t *Terminal) SettleElsewhere(now time.Time, callID string, elsewhere Elsewhere) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.State() != Ended || !d.call.AnsweredAt.IsZero() {
			return ErrWrongState
		}
		if d.call.Elsewhere != elsewhere {
			t.record(d, settledElsewhere{elsewhere})
		}
		return nil
	})
}

type settledElsewhere struct{ Elsewhere }

func (settledElsewhere) kind() string { return "elsewhere" }
func (f settledElsewhere) apply(d *dialog, at time.Time) {
	d.call.Elsewhere = f.Elsewhere
	d.call.Unnoticed = f.Did == FellSilentThere
	d.addLine(Line{Kind: ElsewhereLine, At: at, Text: f.Desk + ": " + string(f.Did), Elsewhere: f.Elsewhere})
}

// Advise adds a supervisor's note for the dispatcher. It is never sent to the caller.
func (t *Terminal) Advise(now time.Time, callID, supervisor, text string) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		text = strings.TrimSpace(text)
		if text == "" {
			return ErrEmpty
		}
		t.record(d, advised{supervisor, text})
		return nil
	})
}

type advised struct {
	Supervisor string `json:"supervisor,omitempty"`
	Text       string `json:"text"`
}

func (advised) kind() string { return "advised" }
func (f advised) apply(d *dialog, at time.Time) {
	d.addLine(Line{Kind: AdviceLine, At: at, Operator: f.Supervisor, Text: f.Text})
	if d.call.State() == Talking {
		d.call.Unread++
	}
}
