package session

import (
	"encoding/json"
	"errors"
	"time"

	"hinomi/internal/base/phrase"
)

// Event is one entry of the journal. A call is the fold of its events.
type Event struct {
	At       time.Time // to the millisecond
	CallID   string    // empty for the link's events and for frames that name no call
	Kind     string
	Operator string // who did it, if someone was signed in
	Data     []byte // JSON, or for FrameIn and FrameOut the frame itself
}

// The kinds of event that log the wire. They are evidence only: a fold passes over them.
const (
	FrameIn  = "frame-in"
	FrameOut = "frame-out"
)

const (
	linkUpKind   = "link-up"
	linkDownKind = "link-down"
)

// Opens reports whether the event is the one with which a call begins.
func (e Event) Opens() bool { return e.Kind == invited{}.kind() }

// startsAfresh reports whether the event begins a call that owes nothing to an earlier one under its Call-ID.
func (e Event) startsAfresh() bool {
	var f invited
	return e.Opens() && json.Unmarshal(e.Data, &f) == nil && f.Fresh
}

// Fold rebuilds one call from its events, oldest first. It returns nil if they hold no call.
// An event that cannot be read is passed over and reported.
func Fold(events []Event) (*Call, error) {
	var d dialog
	var faults []error
	for _, event := range events {
		faults = append(faults, d.replay(event))
	}
	if d.call.ID == "" {
		return nil, errors.Join(faults...)
	}
	return d.snapshot(), errors.Join(faults...)
}

func (d *dialog) replay(event Event) error {
	if event.Kind == FrameIn || event.Kind == FrameOut {
		return nil
	}
	f := blankFact(event.Kind)
	if f == nil {
		return phrase.Errorf("call %q: unknown event %q", event.CallID, event.Kind)
	}
	if err := json.Unmarshal(event.Data, f); err != nil {
		return phrase.Errorf("call %q: damaged %s event: %w", event.CallID, event.Kind, err)
	}
	if _, opens := f.(*invited); opens {
		d.call.ID = event.CallID
	}
	if d.call.ID != "" {
		d.apply(f, event)
	}
	return nil
}

// record makes f part of the call and of the journal. It is the only way in which a call changes.
func (t *Terminal) record(d *dialog, f fact) {
	data, err := json.Marshal(f)
	if err != nil {
		panic("session: " + err.Error()) // facts hold only values that came from JSON
	}
	d.apply(f, t.log(d.call.ID, f.kind(), data))
	t.changed[d] = struct{}{}
}

func (t *Terminal) log(callID, kind string, data []byte) Event {
	event := Event{time.UnixMilli(t.now.UnixMilli()), callID, kind, t.actor, data}
	t.out.Events = append(t.out.Events, event)
	return event
}
