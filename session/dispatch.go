package session

import (
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

// Dispatch is one handing over of a call to those who send crews.
type Dispatch struct {
	At       time.Time
	Operator string
	Summary  string    // as the dispatcher saw it
	Receipts []Receipt // one for each system that is to be told
}

// Receipt says whether one system has a dispatch.
type Receipt struct {
	Receiver string   `json:"receiver"`
	Delivery Delivery `json:"delivery"`        // Failed once it has been given up
	Fault    string   `json:"fault,omitempty"` // of the last try
}

// Waiting reports whether some system is still to be told.
func (d Dispatch) Waiting() bool {
	return slices.ContainsFunc(d.Receipts, func(r Receipt) bool { return r.Delivery == Sending })
}

// Dispatch records that a crew is sent or, after the first time, an update. A call that has ended can be dispatched too.
func (t *Terminal) Dispatch(now time.Time, callID, summary string, receivers []string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.State() == Ringing {
			return ErrWrongState
		}
		if strings.TrimSpace(summary) == "" {
			return ErrEmpty
		}
		t.record(d, dispatched{summary, receivers})
		return nil
	})
}

// SetReceipt records how the dispatch with this index stands with one system.
func (t *Terminal) SetReceipt(now time.Time, callID string, index int, receipt Receipt) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if index < 0 || index >= len(d.call.Dispatches) {
			return ErrWrongState
		}
		if !slices.Contains(d.call.Dispatches[index].Receipts, receipt) {
			t.record(d, dispatchTold{index, receipt})
		}
		return nil
	})
}

// DispatchedAt returns when a crew was sent, or the zero time.
func (c *Call) DispatchedAt() time.Time {
	if len(c.Dispatches) == 0 {
		return time.Time{}
	}
	return c.Dispatches[0].At
}

// ReadyAt returns since when both the place and the kind have been known, so that a crew can go, or the zero time.
func (c *Call) ReadyAt() time.Time {
	var placed, kindKnown time.Time
	if service := c.Invitation.Service; service == wire.Ambulance || service == wire.Fire {
		kindKnown = c.AnsweredAt
	}
	// With a good fix, "in a building" and "outdoors" say that help is needed where the phone is.
	at := c.Position()
	goodFix := at != Position{} && at.Accuracy <= CoarseFix
	for line, findings := range c.History() {
		for _, f := range findings {
			if kindKnown.IsZero() && (f.Key == "kind" && f.Words != Wording{} || f.Typed) {
				kindKnown = line.At
			}
			if placed.IsZero() && goodFix && f.Key == "place" && slices.Contains([]string{"home", "building", "outdoors"}, f.Value) {
				placed = line.At
			}
		}
	}
	if confirmed := c.PlacedAt(); !confirmed.IsZero() && (placed.IsZero() || confirmed.Before(placed)) {
		placed = confirmed
	}
	if placed.IsZero() || kindKnown.IsZero() {
		return time.Time{}
	}
	return slices.MaxFunc([]time.Time{placed, kindKnown, c.AnsweredAt}, time.Time.Compare)
}

// NewsSinceDispatch reports whether a crew has been sent and something has been learnt since the
// last handing over, and whether any of that is a critical sign.
func (c *Call) NewsSinceDispatch() (news, critical bool) {
	if len(c.Dispatches) == 0 {
		return false, false
	}
	known := map[string]Finding{}
	for line, findings := range c.History() {
		for _, f := range findings {
			changed := f != known[f.Key] && f.Key != "crew"
			news, critical = news || changed, critical || changed && f.Critical
			known[f.Key] = f
		}
		news = news || line.volunteered || line.Kind == SceneLine || line.Kind == NoteLine || line.Kind == DismissedLine
		if line.Kind == DispatchLine {
			news, critical = false, false
		}
	}
	return news, critical
}

type dispatched struct {
	Summary   string   `json:"summary"`
	Receivers []string `json:"receivers,omitempty"`
}

func (dispatched) kind() string { return "dispatched" }
func (f dispatched) apply(d *dialog, at time.Time) {
	dispatch := Dispatch{At: at, Operator: d.actor, Summary: f.Summary}
	for _, receiver := range f.Receivers {
		dispatch.Receipts = append(dispatch.Receipts, Receipt{Receiver: receiver, Delivery: Sending})
	}
	d.addLine(Line{Kind: DispatchLine, At: at, On: len(d.call.Dispatches) > 0})
	d.call.Dispatches = append(d.call.Dispatches, dispatch)
}

type dispatchTold struct {
	Index int `json:"index"`
	Receipt
}

func (dispatchTold) kind() string { return "dispatch-told" }
func (f dispatchTold) apply(d *dialog, _ time.Time) {
	if f.Index < 0 || f.Index >= len(d.call.Dispatches) {
		return
	}
	dispatch := &d.call.Dispatches[f.Index]
	dispatch.Receipts = slices.Clone(dispatch.Receipts) // snapshots share the old ones
	for i := range dispatch.Receipts {
		if dispatch.Receipts[i].Receiver == f.Receiver {
			dispatch.Receipts[i] = f.Receipt
		}
	}
	if f.Delivery == Failed && d.call.State() == Ended {
		d.call.Unnoticed = true
	}
}
