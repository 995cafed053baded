package desk

import (
	"errors"
	"time"

	"hinomi/internal/compose"
	"hinomi/session"
	"hinomi/storage"
)

// HushLength is how long Hush silences the alarm.
const HushLength = 5 * time.Minute

var errStopped = errors.New("the terminal is shutting down")

// do runs an action on the loop and waits for it, which never means waiting for the disk or the link.
func (d *Desk) do(action func(now time.Time) (session.Output, error)) error {
	result := make(chan error, 1)
	posted := d.post(func(now time.Time) {
		out, err := action(now)
		d.recorder.add(now, out)
		d.publish(now)
		result <- err
	})
	if !posted {
		return errStopped
	}
	return <-result
}

// Answer accepts a ringing call.
func (d *Desk) Answer(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.Answer(now, callID) })
}

// Decline refuses a ringing call.
func (d *Desk) Decline(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.Decline(now, callID) })
}

// HangUp ends an answered call. Its draft stays.
func (d *Desk) HangUp(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.HangUp(now, callID) })
}

// Acknowledge notes that someone has seen how a call ended.
func (d *Desk) Acknowledge(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.Acknowledge(now, callID) })
}

// Retry sends a failed message again.
func (d *Desk) Retry(callID, messageID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.Retry(now, callID, messageID) })
}

// MarkRead notes that count unread messages have been on the screen.
func (d *Desk) MarkRead(callID string, count int) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.terminal.MarkRead(now, callID, count), nil })
}

// Send sends the call's draft and empties it, in one transaction. Its readings stay for the next message.
func (d *Desk) Send(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) {
		draft := d.drafts[callID]
		text, options := compose.Message(draft)
		out, err := d.terminal.Say(now, callID, text, options)
		if err == nil {
			d.keepDraft(now, callID, storage.Draft{Readings: draft.Readings})
		}
		return out, err
	})
}

// SetDraft keeps what the dispatcher has written for a call. The desk takes over draft's slices.
func (d *Desk) SetDraft(callID string, draft storage.Draft) {
	d.post(func(now time.Time) { d.keepDraft(now, callID, draft) })
}

// Draft returns a call's draft, whose slices must not be changed.
func (d *Desk) Draft(callID string) storage.Draft {
	result := make(chan storage.Draft, 1)
	if !d.post(func(time.Time) { result <- d.drafts[callID] }) {
		return storage.Draft{}
	}
	return <-result
}

func (d *Desk) keepDraft(now time.Time, callID string, draft storage.Draft) {
	d.drafts[callID] = draft
	d.recorder.addDraft(now, callID, draft)
}

// Hush silences the alarm for HushLength. It never silences a ringing call.
func (d *Desk) Hush() error {
	return d.do(func(now time.Time) (session.Output, error) {
		d.state.HushedUntil = now.Add(HushLength)
		return session.Output{Events: []session.Event{{At: now, Kind: "hushed", Data: []byte("{}")}}}, nil
	})
}
