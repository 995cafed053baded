package desk

import (
	"context"
	"time"

	"hinomi/session"
)

const (
	// Frames that change no call are journalled up to this much a minute, so that a flood cannot fill the disk.
	idleFrameBudget = 8 << 20
	frameOverhead   = 200 // of its row in the journal
	floodWindow     = time.Minute

	parallelErrands = 4
	maxErrands      = 2000
)

// meter counts what the link brings that changes no call.
type meter struct {
	since time.Time
	spent int
}

// receive takes a frame from the link.
func (d *Desk) receive(now time.Time, frame []byte) {
	out := d.terminal.Receive(now, frame)
	if now.Sub(d.meter.since).Abs() >= floodWindow {
		d.meter = meter{since: now}
	}
	if len(out.Changed) == 0 {
		for _, event := range out.Events {
			d.meter.spent += len(event.Data) + frameOverhead
		}
	}
	if len(out.Changed) == 0 && d.meter.spent > idleFrameBudget {
		if out.Events = nil; !d.state.Flooded(now) {
			out.Events = []session.Event{session.Entry{At: now, Kind: "flood"}.Event()}
			d.edit().floodUntil = d.meter.since.Add(floodWindow)
		}
	}
	d.take(now, out)
}

// Flooded reports whether the link has lately brought more useless frames than are journalled.
func (s *Snapshot) Flooded(now time.Time) bool { return now.Before(s.floodUntil) }

// errand does a lookup off the loop, a few at a time. In a flood it may refuse.
func (d *Desk) errand(work func(context.Context)) (accepted bool) {
	if d.errands.Load() >= maxErrands {
		return false
	}
	d.errands.Add(1)
	d.spawn(func(ctx context.Context) {
		defer d.errands.Add(-1)
		select {
		case d.errandSlots <- struct{}{}:
			defer func() { <-d.errandSlots }()
			work(ctx)
		case <-ctx.Done():
		}
	})
	return true
}
