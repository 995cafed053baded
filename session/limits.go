package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// What a desk holds is bounded, so that a flood in one call costs the others nothing.
const (
	maxRequests  = 5000 // MESSAGEs and NOTIFYs in one call
	maxCallBytes = 4 << 20
	// While all the calls together hold more than maxDeskBytes, each may hold only leanCallBytes.
	maxDeskBytes  = 64 << 20
	leanCallBytes = 64 << 10

	// Past these, the oldest ended calls leave the desk early. They stay in the journal.
	maxSettled = 200
	maxEnded   = 1000
)

const overLimit = "past the limit of what a call may hold"

// hasRoom reports whether a call can take a frame of this size. d is nil for a new call.
func (t *Terminal) hasRoom(d *dialog, size int) bool {
	if d != nil {
		size += d.bytes
		if d.requests >= maxRequests {
			return false
		}
	}
	if size <= leanCallBytes || size > maxCallBytes {
		return size <= leanCallBytes
	}
	total := 0
	for _, other := range t.dialogs {
		total += other.bytes
	}
	return total < maxDeskBytes
}

// overflow refuses a request for want of room, and tells the dispatcher once.
func (t *Terminal) overflow(d *dialog) wire.Status {
	if d != nil && !d.overflowed {
		t.record(d, unreadable{overLimit})
	}
	status := wire.StatusOf(wire.BusyHere)
	status.Reason += " (" + overLimit + ")"
	return status
}

// weigh counts an event toward its call's limits. Only what the far end sends counts as a request.
func (d *dialog) weigh(event Event) {
	d.bytes += len(event.Data)
	switch event.Kind {
	case heard{}.kind(),
		moved{}.kind(),
		presenceChanged{}.kind(),
		transferMoved{}.kind(),
		transferUnclear{}.kind(),
		rerouted{}.kind(),
		cancelledLate{}.kind(),
		unreadable{}.kind():
		d.requests++
	}
}

// sweep takes off the desk the calls whose hour has passed, and those that are too many.
func (t *Terminal) sweep(now time.Time) {
	var settled, waiting int // of the ended calls
	for _, d := range t.dialogs {
		if d.mayLeave() {
			settled++
		} else if d.call.State() == Ended {
			waiting++
		}
	}
	spare := max(settled-maxSettled, min(settled, settled+waiting-maxEnded))
	t.dialogs = slices.DeleteFunc(t.dialogs, func(d *dialog) bool {
		switch {
		case d.mayLeave() && (spare > 0 || !now.Before(d.call.leavesAt())):
			spare--
		case waiting > maxEnded && d.call.State() == Ended && !d.mayLeave():
			waiting--
		default:
			return false
		}
		delete(t.byID, d.call.ID)
		return true
	})
}
