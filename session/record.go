package session

import (
	"encoding/json"
	"slices"
	"time"

	"hinomi/session/wire"
)

// Class tells a real emergency from the calls that are counted apart.
type Class string

// The classes.
const (
	Real     Class = "real"
	Test     Class = "test"
	Practice Class = "practice"
	Drill    Class = "drill"
)

// Classes lists them all.
func Classes() []Class { return []Class{Real, Test, Practice, Drill} }

// Outcomes lists them all.
func Outcomes() []Outcome { return []Outcome{Completed, Missed, Declined, Lost, Busy, Refused, Open} }

// Class returns what the call counts as.
func (c *Call) Class() Class {
	switch {
	case c.Drill:
		return Drill
	case c.Invitation.Test == 1:
		return Test
	case c.Invitation.Mode == wire.Training:
		return Practice
	}
	return Real
}

// The kinds of call that have no such name on the wire.
const (
	Rescue    wire.Service = "rescue"
	OtherKind wire.Service = "other"
)

// Kinds lists what Kind returns.
func Kinds() []wire.Service {
	return []wire.Service{wire.Ambulance, wire.Fire, Rescue, OtherKind, wire.Returning}
}

// Kind returns the kind of call as it is now known. A call-back stays one.
func (c *Call) Kind() wire.Service {
	kind := c.Invitation.Service
	for _, finding := range c.Findings() {
		if finding.Key == "kind" && finding.Value != "" && kind != wire.Returning {
			kind = wire.Service(finding.Value)
		}
	}
	if !slices.Contains(Kinds(), kind) {
		return OtherKind
	}
	return kind
}

// PlacedAt returns when the place was first confirmed, or the zero time: by the dispatcher, or by
// the caller agreeing to a named place, answering "at home" or typing an address.
func (c *Call) PlacedAt() time.Time {
	confirms := func(f Finding) bool {
		return f.Confirmed || f.Key == "place" && f.Value == "home" && c.Voice == nil || f.Key == "address" && (f.Quote != "" || f.Words != Wording{})
	}
	for i := range c.Chat {
		if line := &c.Chat[i]; line.Kind == SceneLine || slices.ContainsFunc(line.Findings, confirms) {
			return line.At
		}
	}
	return time.Time{}
}

// Operators lists those who acted in the call while signed in.
func (c *Call) Operators() (names []string) {
	for i := range c.Chat {
		if name := c.Chat[i].Operator; name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// HandedOver reports whether another center has taken a transfer of the call.
func (c *Call) HandedOver() bool {
	return slices.ContainsFunc(c.Transfers, func(t Transfer) bool { return t.Stage == Done })
}

// Annotation is a remark that was added to a record afterwards.
type Annotation struct {
	At       time.Time `json:"at"`
	Operator string    `json:"operator,omitempty"`
	Text     string    `json:"text"`
}

// Event returns the annotation as an entry of a call's journal.
func (a Annotation) Event(callID string) Event {
	data, _ := json.Marshal(annotated{a.Text}) // a string always encodes
	return Event{At: a.At, CallID: callID, Kind: annotated{}.kind(), Operator: a.Operator, Data: data}
}

type annotated struct {
	Text string `json:"text"`
}

func (annotated) kind() string { return "annotated" }
func (f annotated) apply(d *dialog, at time.Time) {
	d.call.Annotations = append(slices.Clip(d.call.Annotations), Annotation{at, d.actor, f.Text})
}

// Entry is something that was done outside any call, such as signing in or viewing a record.
type Entry struct {
	At       time.Time `json:"-"`
	Kind     string    `json:"-"`
	Operator string    `json:"-"`
	Subject  string    `json:"subject,omitempty"`
}

// Event returns the entry as the journal keeps it.
func (e Entry) Event() Event {
	data, _ := json.Marshal(e) // a string always encodes
	return Event{At: e.At, Kind: e.Kind, Operator: e.Operator, Data: data}
}
