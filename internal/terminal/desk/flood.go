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

	parallelLookups = 4
	maxLookups      = 2000
	// With this many waiting, a new one lets the surge's commits and 180s go first.
	surgeLookups = 8
	surgeDelay   = 500 * time.Millisecond
)

// floodMeter counts what the link brings that changes no call.
type floodMeter struct {
	since time.Time
	spent int
}

// receive takes a frame from the link.
func (d *Desk) receive(now time.Time, frame []byte) {
	out := d.calls.Receive(now, frame)
	if now.Sub(d.floodMeter.since).Abs() >= floodWindow {
		d.floodMeter = floodMeter{since: now}
	}
	if len(out.Changed) == 0 {
		for _, event := range out.Events {
			d.floodMeter.spent += len(event.Data) + frameOverhead
		}
	}
	if len(out.Changed) == 0 && d.floodMeter.spent > idleFrameBudget {
		out.Events = nil
		if !d.state.Flooded(now) {
			out.Events = []session.Event{session.Entry{At: now, Kind: "flood"}.Event()}
			d.edit().floodUntil = d.floodMeter.since.Add(floodWindow)
		}
	}
	d.take(now, out)
}

// Flooded reports whether the link has lately brought more useless frames than are journalled.
func (s *Snapshot) Flooded(now time.Time) bool { return now.Before(s.floodUntil) }

// lookUp does a lookup off the loop, a few at a time. In a flood it may refuse.
func (d *Desk) lookUp(work func(context.Context)) (accepted bool) {
	if d.lookups.Load() >= maxLookups {
		return false
	}
	inSurge := d.lookups.Add(1) > surgeLookups
	d.spawn(func(ctx context.Context) {
		defer d.lookups.Add(-1)
		if inSurge {
			select {
			case <-time.After(surgeDelay):
			case <-ctx.Done():
			}
		}
		select {
		case d.lookupSlots <- struct{}{}:
			defer func() { <-d.lookupSlots }()
			work(ctx)
		case <-ctx.Done():
		}
	})
	return true
}
