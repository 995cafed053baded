package view

import (
	"errors"
	"time"

	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
)

// Feedback is what a desk's views remember of the dispatcher's last action: a short reply to it, and
// whether it waits to be asked for again.
type Feedback struct {
	reply      status.Text
	replyUntil time.Time

	armed      draw.Key
	armedUntil time.Time
	heard      int // the messages that the call had at the first press
}

// Reply returns the reply that is still to be shown, or the zero Text.
func (f *Feedback) Reply() status.Text {
	if time.Now().After(f.replyUntil) {
		return status.Text{}
	}
	return f.reply
}

// Disarm takes back the first of two presses.
func (f *Feedback) Disarm() { f.armed, f.armedUntil = "", time.Time{} }

// Tell says for a moment that something has been done.
func (f Frame) Tell(text string) {
	f.Feedback.reply = status.Text{Words: "✓ " + text, Tone: status.Good}
	f.Feedback.replyUntil = time.Now().Add(3 * time.Second)
}

// Warn says for a little longer that something has not been done.
func (f Frame) Warn(text string) {
	f.Feedback.reply = status.Text{Words: "▲ " + text, Tone: status.Caution}
	f.Feedback.replyUntil = time.Now().Add(8 * time.Second)
}

// Report shows why an action was refused, and returns whether it went through.
func (f Frame) Report(err error) bool {
	if err != nil && !errors.Is(err, session.ErrEmpty) {
		f.Warn(terminal.Explain(f.Lang, err))
	}
	return err == nil
}

// Armed reports whether a key has been pressed once, and now waits to be pressed again.
func (f Frame) Armed(key draw.Key) bool {
	return f.Feedback.armed == key && f.Now.Before(f.Feedback.armedUntil)
}

// Twice returns a button that acts only when it is pressed again within a few seconds, with no new message in the call in between.
func (f Frame) Twice(call *session.Call, b draw.Button, again string) draw.Button {
	return f.TwiceWithin(call, 4*time.Second, b, again)
}

// TwiceWithin is Twice with its own time limit.
func (f Frame) TwiceWithin(call *session.Call, patience time.Duration, b draw.Button, again string) draw.Button {
	feedback, act := f.Feedback, b.Do
	if !f.Armed(b.Key) {
		b.Do = func() {
			feedback.armed = b.Key
			feedback.armedUntil = f.Now.Add(patience)
			feedback.heard = heardIn(call)
		}
		return b
	}
	b.Label, b.Look = again, draw.Urgent
	b.Do = func() {
		feedback.Disarm()
		act()
	}
	f.Bind(keys.Close, feedback.Disarm)
	return b
}

// DisarmOnNews takes back a first press if the caller has written since, and returns its key or "".
func (f Frame) DisarmOnNews(call *session.Call) draw.Key {
	key := f.Feedback.armed
	if !f.Armed(key) || heardIn(call) == f.Feedback.heard {
		return ""
	}
	f.Feedback.Disarm()
	return key
}

// heardIn counts what has come from the far end that someone should read.
func heardIn(call *session.Call) (count int) {
	for i := range call.Chat {
		if line := &call.Chat[i]; line.IsMessage() && line.Delivery == "" || line.Kind == session.UnreadableLine {
			count++
		}
	}
	return count
}
