package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// heard is a message from the caller or from another center.
type heard struct {
	Key       string   `json:"key"`
	Order     order    `json:"order"`
	Kind      LineKind `json:"kind"`
	MessageID string   `json:"message_id,omitempty"`
	Center    string   `json:"center,omitempty"`
	Text      string   `json:"text"`
	Options   []string `json:"options,omitempty"`
	Place     placing  `json:"place,omitempty"`
}

func (heard) kind() string { return "heard" }
func (f heard) apply(d *dialog, at time.Time) {
	d.seen[f.Key], d.seen[idKey(f.MessageID)] = struct{}{}, struct{}{}
	d.call.LastMessageAt = at
	d.call.Unread++
	d.call.Unnoticed = d.call.State() == Ended
	line := Line{Kind: f.Kind, At: at, MessageID: f.MessageID, Center: f.Center, Text: f.Text, Options: f.Options, order: f.Order}
	switch f.Place {
	case placedLast:
		d.placeLive(line)
	case placedInHistory:
		d.placeHistory(line)
	default:
		d.placeByDate(line)
	}
}

type unreadable struct {
	Fault string `json:"fault"`
}

func (unreadable) kind() string { return "unreadable" }
func (f unreadable) apply(d *dialog, at time.Time) {
	d.call.Unread, d.overflowed = d.call.Unread+1, d.overflowed || f.Fault == overLimit
	d.addNotice(Line{Kind: UnreadableLine, At: at, Text: f.Fault})
}

type read struct {
	Count int `json:"count"`
}

func (read) kind() string { return "read" }
func (f read) apply(d *dialog, _ time.Time) {
	d.call.Unread = max(0, d.call.Unread-f.Count)
}

// written is a message of ours.
type written struct {
	Request request `json:"request"`
	Center  string  `json:"center"`
	Message
}

func (written) kind() string { return "written" }
func (f written) apply(d *dialog, at time.Time) {
	// The Caller broadcasts to every dialog (4.3.6), so this may come back to us.
	d.seen[messageKey(f.Request.MessageID, f.Text)] = struct{}{}
	d.enqueue(f.Request)
	d.addLine(Line{
		Kind: TextLine, At: at, MessageID: f.Request.MessageID, Center: f.Center,
		Text: f.Text, Options: f.Options, Card: f.Card, Delivery: Sending,
	})
}

type retried struct {
	Request request `json:"request"`
	Last    bool    `json:"last,omitempty"` // the message moves to the end of the chat, where the caller will see it
}

func (retried) kind() string { return "retried" }
func (f retried) apply(d *dialog, at time.Time) {
	d.enqueue(f.Request)
	d.setDelivery(f.Request.MessageID, Sending, wire.Status{})
	if f.Last {
		d.moveLast(f.Request.MessageID, at)
	}
}

// settled is the final response to a message of ours.
type settled struct {
	CSeq   uint32      `json:"cseq"`
	Status wire.Status `json:"status"`
	Last   bool        `json:"last,omitempty"` // only a repeat got through, after later messages had
}

func (settled) kind() string { return "settled" }
func (f settled) apply(d *dialog, at time.Time) {
	id := d.unsettled[f.CSeq]
	delete(d.unsettled, f.CSeq)
	d.pending = slices.DeleteFunc(d.pending, func(p pending) bool { return p.Method == wire.Message && p.CSeq == f.CSeq })
	if succeeded(f.Status) {
		d.call.LastMessageAt = at
		d.setDelivery(id, Sent, wire.Status{})
	} else {
		d.setDelivery(id, Failed, f.Status)
	}
	if f.Last {
		d.moveLast(id, at)
	}
}

func succeeded(status wire.Status) bool { return status.Code/100 == 2 }
