package desk

import (
	"context"
	"time"

	"hinomi/session"
)

// Locator says what the map data knows of a position.
type Locator func(ctx context.Context, at session.Position) (session.Place, error)

// locate looks up a call's position when it has changed, off the loop, so no call waits for a map.
func (d *Desk) locate(call *session.Call) {
	at := call.Position()
	settled := call.State() == session.Ended && call.Place() != session.Place{}
	if d.locator == nil || at == (session.Position{}) || at == d.located[call.ID] || settled {
		return
	}
	accepted := d.lookUp(func(ctx context.Context) {
		place, err := d.locator(ctx, at)
		if err != nil {
			place = session.Place{} // the map reports its own faults; half an answer could mislead
		}
		d.post(func(now time.Time) {
			out, _ := d.calls.SetPlace(now, call.ID, at, place) // the call may have left the desk
			d.take(now, out)
		})
	})
	if accepted {
		d.located[call.ID] = at
	}
}

// Relocate looks up the calls again, after the map data or the centers' areas have changed.
func (d *Desk) Relocate() {
	d.post(func(time.Time) {
		clear(d.located)
		for _, call := range d.calls.Calls() {
			d.locate(call)
		}
	})
}

// SetScene confirms where help is needed. The zero Scene takes that back.
func (d *Desk) SetScene(callID string, scene session.Scene) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.SetScene(now, callID, scene) })
}
