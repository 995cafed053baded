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

// placeMessage puts a received message where it was written, which for history (5.13) and for a
// delayed frame is not the end. Otherwise it could pass for the answer to a later question.
func (d *dialog) placeMessage(line Line) {
	const resolution = 2 * time.Second // Date has whole seconds, and so has the estimate of the skew
	chat, place := d.call.Chat, len(d.call.Chat)
	writtenAt, dated := d.writtenAt(line)
	if !dated {
		line.order.Date = time.Time{}
	} else if line.At.Sub(writtenAt) > resolution {
		line.At = writtenAt
	}
	for i := len(chat) - 1; dated && i >= 0; i-- {
		other := chat[i]
		if received := other.IsMessage() && other.Delivery == ""; !received {
			if other.At.Sub(writtenAt) > resolution {
				place = i
			}
		} else if !other.order.Date.IsZero() && line.order.before(other.order) {
			place = i
		} else {
			break
		}
	}
	d.insertLine(place, line)
	rereadReplies(d.call.Chat, place)
}

// writtenAt converts a message's Date to our clock, by the skew that the INVITE showed.
// A Date that cannot be true is not used, lest it bury a new message among old ones.
func (d *dialog) writtenAt(line Line) (at time.Time, dated bool) {
	date := line.order.Date
	if date.IsZero() {
		return at, false
	}
	invited := d.invitedDate
	if invited.IsZero() {
		invited = d.call.RangAt.Truncate(time.Second)
	}
	at = date.Add(d.call.RangAt.Sub(invited).Truncate(time.Second))
	tooEarly := date.Before(invited) && !d.transferred()
	return at, !tooEarly && at.Sub(line.At) < time.Minute
}

func (d *dialog) ownLine(messageID string) *Line {
	for i := len(d.call.Chat) - 1; i >= 0; i-- {
		if line := &d.call.Chat[i]; line.Delivery != "" && line.MessageID == messageID {
			return line
		}
	}
	return nil
}

// setDelivery never takes back Sent: a retry and the late answer to its first try may cross.
func (d *dialog) setDelivery(messageID string, delivery Delivery, refusal wire.Status) {
	if line := d.ownLine(messageID); line != nil && line.Delivery != Sent {
		line.Delivery, line.Refusal = delivery, refusal
	}
}
