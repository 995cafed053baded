package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// placing is the rule by which a received message gets its place in the chat. It is stored with
// the message, so that a record keeps the order in which the dispatcher saw it.
type placing string

const (
	placedLast      placing = "last"    // a live message
	placedInHistory placing = "history" // written before the call was transferred to us (5.13)
)

const (
	dateResolution = 2 * time.Second  // Date has whole seconds, and so has the estimate of the skew
	historyBurst   = 30 * time.Second // after our 200, within which the Caller has sent the history
)

// placeOf tells history from a live message. The caller's Date is by the gateway's clock, as the
// INVITE's is. A center's is by its own, which may be fast or slow.
func (d *dialog) placeOf(frame wire.Frame, now time.Time) placing {
	if !d.transferred() {
		return placedLast
	}
	foreign := frame.CallID != d.wireID()
	earlier := !frame.Date.IsZero() && frame.Date.Before(d.invitedBy())
	live := func(line Line) bool { return line.isReceived() && !line.history }
	inBurst := d.call.AnsweredAt.IsZero() || now.Sub(d.call.AnsweredAt) < historyBurst
	var history bool
	switch {
	case frame.Content.Center() == "":
		history = earlier || foreign && inBurst && (frame.Date.IsZero() || frame.Date.Equal(d.invitedBy()))
	case foreign:
		history = earlier || inBurst
	default:
		history = earlier && inBurst && !slices.ContainsFunc(d.call.Chat, live)
	}
	if history {
		return placedInHistory
	}
	return placedLast
}

func (l Line) isReceived() bool { return l.IsMessage() && l.Delivery == "" }

// invitedBy returns when the INVITE was sent, by the gateway's clock.
func (d *dialog) invitedBy() time.Time {
	if d.invitedDate.IsZero() {
		return d.call.RangAt.Truncate(time.Second)
	}
	return d.invitedDate
}

// byOurClock converts a time on the gateway's clock, by the skew that the INVITE showed.
func (d *dialog) byOurClock(date time.Time) time.Time {
	return date.Add(d.call.RangAt.Sub(d.invitedBy()).Truncate(time.Second))
}

// placeLive puts a message last, unless a later request of the same sequence has overtaken it.
// One that was delayed keeps when it was written, so that it cannot pass for the answer to a later question.
func (d *dialog) placeLive(line Line) {
	if date := line.order.Date; line.Center == "" && !date.IsZero() {
		d.datesAreOff = d.datesAreOff || d.invitedBy().Sub(date) > dateResolution
		if written := d.byOurClock(date); !d.datesAreOff && line.At.Sub(written) > dateResolution {
			line.At = written
			line.writtenBy = written.Add(dateResolution)
		}
	}
	chat, place := d.call.Chat, len(d.call.Chat)
	for i := len(chat) - 1; i >= max(0, len(chat)-replyReach); i-- {
		if !chat[i].isReceived() {
			continue
		}
		if !d.overtakes(chat[i], line) {
			break
		}
		place = i
	}
	d.insertLine(place, line)
	rereadReplies(d.call.Chat, place)
}

// overtakes reports whether first, which has arrived, was sent after second. Another center's CSeq
// may be of its own sequence, so it counts only where it fills the gap just before first's.
func (d *dialog) overtakes(first, second Line) bool {
	if first.history || first.order.CSeq <= second.order.CSeq || second.order.CSeq <= d.invite.Number() {
		return false
	}
	if first.Center == second.Center {
		return !second.order.Date.After(first.order.Date)
	}
	taken := func(line Line) bool {
		return line.isReceived() && !line.history && line.order.CSeq == second.order.CSeq
	}
	return first.order.CSeq == second.order.CSeq+1 && !slices.ContainsFunc(d.call.Chat, taken)
}

// placeHistory puts a message among the history, which stands before all else, by its original Date.
// A Date after the transfer is from a fast clock, and leaves only the order in which the Caller sent it.
func (d *dialog) placeHistory(line Line) {
	line.history = true
	if date := line.order.Date; date.IsZero() || date.After(d.invitedBy()) {
		line.At, line.order.Date = d.call.RangAt, time.Time{}
	} else {
		line.At = d.byOurClock(date)
	}
	chat, place := d.call.Chat, 0
	for place < len(chat) && chat[place].history && !line.order.before(chat[place].order) {
		place++
	}
	d.insertLine(place, line)
	rereadReplies(d.call.Chat, place)
}

// placeByDate is the rule of a message that was stored without one: where its Date says, unless that cannot be true.
func (d *dialog) placeByDate(line Line) {
	chat, place := d.call.Chat, len(d.call.Chat)
	written := d.byOurClock(line.order.Date)
	tooEarly := line.order.Date.Before(d.invitedBy()) && !d.transferred()
	dated := !line.order.Date.IsZero() && !tooEarly && written.Sub(line.At) < time.Minute
	if !dated {
		line.order.Date = time.Time{}
	} else if line.At.Sub(written) > dateResolution {
		line.At = written
	}
	for i := len(chat) - 1; dated && i >= 0; i-- {
		other := chat[i]
		if other.isReceived() && (other.order.Date.IsZero() || !line.order.before(other.order)) {
			break
		}
		if other.isReceived() || other.At.Sub(written) > dateResolution {
			place = i
		}
	}
	d.insertLine(place, line)
	rereadReplies(d.call.Chat, place)
}
