package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// order is a request's place in its sender's own sequence.
type order struct {
	Date time.Time `json:"date,omitzero"`
	CSeq uint32    `json:"cseq"`
}

func (o order) before(other order) bool {
	if o.Date.IsZero() || other.Date.IsZero() || o.Date.Equal(other.Date) {
		return o.CSeq < other.CSeq
	}
	return o.Date.Before(other.Date)
}

func (d *dialog) addLine(line Line) { d.insertLine(len(d.call.Chat), line) }

// addNotice replaces a last line of the same kind, so that a walking caller's fixes do not push
// their words off the screen. The journal keeps them all.
func (d *dialog) addNotice(line Line) {
	if last := len(d.call.Chat) - 1; last >= 0 && d.call.Chat[last].Kind == line.Kind {
		d.call.Chat = d.call.Chat[:last]
	}
	d.addLine(line)
}

func (d *dialog) insertLine(place int, line Line) {
	d.lastSerial++
	line.Serial, line.Operator = d.lastSerial, d.actor
	d.call.Chat = slices.Insert(d.call.Chat, place, line)
}

func (d *dialog) ownLine(messageID string) *Line {
	for i := len(d.call.Chat) - 1; i >= 0; i-- {
		if line := &d.call.Chat[i]; line.Delivery != "" && line.MessageID == messageID {
			return line
		}
	}
	return nil
}

// overtaken reports whether an unanswered message of ours has had to be repeated, while a later one got through.
func (d *dialog) overtaken(messageID string, now time.Time) bool {
	line := d.ownLine(messageID)
	if line == nil || line.repliedBy != 0 || line.Delivery == Sent || now.Sub(line.At) < firstRequestRepeat {
		return false
	}
	return slices.ContainsFunc(d.call.Chat, func(other Line) bool { return other.Delivery == Sent && other.At.After(line.At) })
}

// moveLast puts a message of ours at the end of the chat.
func (d *dialog) moveLast(messageID string, at time.Time) {
	chat := d.call.Chat
	place := slices.IndexFunc(chat, func(line Line) bool { return line.Delivery != "" && line.MessageID == messageID })
	if place < 0 || chat[place].repliedBy != 0 {
		return
	}
	line := chat[place]
	line.At = at
	d.call.Chat = append(slices.Delete(chat, place, place+1), line)
}

// setDelivery never takes back Sent: a retry and the late answer to its first try may cross.
func (d *dialog) setDelivery(messageID string, delivery Delivery, refusal wire.Status) {
	if line := d.ownLine(messageID); line != nil && line.Delivery != Sent {
		line.Delivery, line.Refusal = delivery, refusal
	}
}
