package desk

import (
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session"
	"hinomi/storage"
)

// HushLength is how long Hush silences the alarm.
const HushLength = 5 * time.Minute

var errStopped = phrase.New("the terminal is shutting down")

// do runs an action on the loop and waits for it, which never means waiting for the disk or the link.
func (d *Desk) do(action func(now time.Time) (session.Output, error)) error {
	result := make(chan error, 1)
	posted := d.post(func(now time.Time) {
		out, err := action(now)
		d.take(now, out)
		d.publish(now)
		result <- err
	})
	if !posted {
		return errStopped
	}
	return <-result
}

// Answer accepts a ringing call, and sends the greeting if there is one.
func (d *Desk) Answer(callID string, greeting *session.Message) error {
	return d.do(func(now time.Time) (session.Output, error) {
		out, err := d.calls.Answer(now, callID)
		if err == nil && greeting != nil {
			d.take(now, out)
			out, _ = d.calls.Say(now, callID, *greeting) // a bad greeting must not look like a failed answer
		}
		return out, err
	})
}

// Decline refuses a ringing call.
func (d *Desk) Decline(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Decline(now, callID) })
}

// HangUp ends an answered call. Its draft stays.
func (d *Desk) HangUp(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) {
		d.noteDraft(now, callID)
		return d.calls.HangUp(now, callID)
	})
}

// Acknowledge notes that someone has seen how a call ended.
func (d *Desk) Acknowledge(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Acknowledge(now, callID) })
}

// Retry sends a failed message again.
func (d *Desk) Retry(callID, messageID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Retry(now, callID, messageID) })
}

// MarkRead notes that count unread messages have been on the screen.
func (d *Desk) MarkRead(callID string, count int) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.MarkRead(now, callID, count) })
}

// Say sends a message and leaves the draft alone.
func (d *Desk) Say(callID string, message session.Message) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Say(now, callID, message) })
}

// SendDraft sends the message made of the call's draft and empties that, in one transaction.
// Its readings stay for the next message.
func (d *Desk) SendDraft(callID string, message session.Message) error {
	return d.do(func(now time.Time) (session.Output, error) {
		out, err := d.calls.Say(now, callID, message)
		if err == nil {
			d.keepDraft(now, callID, storage.Draft{Readings: d.drafts[callID].Readings})
		}
		return out, err
	})
}

// Refer asks for a transfer.
func (d *Desk) Refer(callID string, referral session.Referral) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Refer(now, callID, referral) })
}

// Dispatch records that a crew is sent, or an update, and which systems are to be told.
func (d *Desk) Dispatch(callID, summary string, receivers []string) error {
	return d.do(func(now time.Time) (session.Output, error) {
		return d.calls.Dispatch(now, callID, summary, receivers)
	})
}

// SetReceipt records how a call's dispatch with this index stands with one system.
func (d *Desk) SetReceipt(callID string, index int, receipt session.Receipt) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.SetReceipt(now, callID, index, receipt) })
}

// CallBack asks the caller to call again.
func (d *Desk) CallBack(callID string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.CallBack(now, callID) })
}

// Correct sets a finding.
func (d *Desk) Correct(callID string, finding session.Finding) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Correct(now, callID, finding) })
}

// Note adds a remark to the record.
func (d *Desk) Note(callID, text string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.Note(now, callID, text) })
}

// SwitchLanguage sets the language of a call's cards.
func (d *Desk) SwitchLanguage(callID, language string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.SwitchLanguage(now, callID, language) })
}

// RetryPhoto tries again for a photo that has been given up.
func (d *Desk) RetryPhoto(callID, url string) error {
	return d.do(func(now time.Time) (session.Output, error) {
		return d.calls.SetPhoto(now, callID, url, session.Photo{})
	})
}

// SetDraft keeps what the dispatcher has written for a call. The desk takes over draft's slices.
func (d *Desk) SetDraft(callID string, draft storage.Draft) {
	d.post(func(now time.Time) {
		if draft.Text != "" {
			d.stopAsking(now, callID, session.StoppedByTyping)
		}
		d.keepDraft(now, callID, draft)
	})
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
	d.recorder.addDraft(now, callID, draft, d.asides[callID])
}

// KeepAside keeps the note and the memo that the dispatcher is writing for a call.
func (d *Desk) KeepAside(callID string, aside storage.Aside) {
	d.post(func(now time.Time) {
		d.asides[callID] = aside
		d.keepDraft(now, callID, d.drafts[callID])
	})
}

// Aside returns what KeepAside has kept.
func (d *Desk) Aside(callID string) storage.Aside {
	result := make(chan storage.Aside, 1)
	if !d.post(func(time.Time) { result <- d.asides[callID] }) {
		return storage.Aside{}
	}
	return <-result
}

// Hush silences the alarm for HushLength. It never silences a ringing call.
func (d *Desk) Hush() error {
	return d.do(func(now time.Time) (session.Output, error) {
		d.edit().HushedUntil = now.Add(HushLength)
		return d.entry(now, "hushed", ""), nil
	})
}

// AcknowledgeSetAside ends the alarm for a damaged journal.
func (d *Desk) AcknowledgeSetAside() error {
	return d.do(func(now time.Time) (session.Output, error) {
		d.edit().SetAside, d.seenAside = "", true
		return d.entry(now, "set-aside-seen", ""), nil
	})
}

// TestSound plays the ringtone for a moment.
func (d *Desk) TestSound() {
	d.post(func(now time.Time) { d.edit().testUntil = now.Add(3 * time.Second) })
}

// SetOperator names who acts from now on, or nobody.
func (d *Desk) SetOperator(name string) {
	d.post(func(time.Time) {
		d.operator = name
		d.calls.SetOperator(name)
	})
}

// Reconfigure is session.Terminal's.
func (d *Desk) Reconfigure(config session.Config) {
	d.post(func(time.Time) { d.calls.Reconfigure(config) })
}

// Linked says that the link now has a Callee to dial, so that a failure to reach it raises the alarm.
func (d *Desk) Linked() {
	d.post(func(now time.Time) {
		if d.state.Unlinked {
			d.edit().Unlinked = false
			d.state.LinkSince = now
		}
	})
}

// Log journals something that the operator did outside any call.
func (d *Desk) Log(kind, subject string) {
	d.post(func(now time.Time) { d.take(now, d.entry(now, kind, subject)) })
}

func (d *Desk) entry(now time.Time, kind, subject string) session.Output {
	return session.Output{Events: []session.Event{session.Entry{At: now, Kind: kind, Operator: d.operator, Subject: subject}.Event()}}
}
