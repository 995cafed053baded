package desk

import (
	"time"

	"hinomi/session"
)

// SettleElsewhere records what another desk has done about a call.
func (d *Desk) SettleElsewhere(callID string, elsewhere session.Elsewhere) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.SettleElsewhere(now, callID, elsewhere) })
}

// Advise adds a supervisor's note to a call.
func (d *Desk) Advise(callID, supervisor, text string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Advise(now, callID, supervisor, text) })
}

// SetRoomAlarm sounds the alarm for another desk that has fallen silent, or stops that.
func (d *Desk) SetRoomAlarm(on bool) { d.post(func(time.Time) { d.edit().roomAlarm = on }) }
