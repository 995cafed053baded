package session

import (
	"fmt"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

// The reasons for which an action is refused. A refused action changes nothing.
var (
	ErrWrongState = phrase.New("the call is not in a state that allows this")
	ErrEmpty      = phrase.New("the message is empty")
	ErrTooLong    = phrase.New("the message is too long for one frame")
)

// SetOperator names who acts from now on, or nobody.
func (t *Terminal) SetOperator(name string) { t.operator = name }

// Answer accepts a ringing call (5.5).
func (t *Terminal) Answer(now time.Time, callID string) (Output, error) {
	return t.actIn(now, callID, Ringing, func(d *dialog) error {
		if d.call.Voice != nil {
			t.freeHeadset(d)
		}
		t.record(d, answered{t.config.Desk})
		d.response = repeater{}
		return nil
	})
}

// Decline refuses a ringing call with 487 (5.5).
func (t *Terminal) Decline(now time.Time, callID string) (Output, error) {
	return t.actIn(now, callID, Ringing, func(d *dialog) error {
		t.refuse(d, Declined)
		return nil
	})
}

// Say sends a message. With the link down it waits.
func (t *Terminal) Say(now time.Time, callID string, message Message) (Output, error) {
	return t.actIn(now, callID, Talking, func(d *dialog) error {
		if d.call.Voice != nil {
			return ErrWrongState
		}
		if strings.TrimSpace(wire.WithoutRuby(message.Text)) == "" {
			return ErrEmpty
		}
		id := fmt.Sprintf("callee-%s-%s%d", t.config.Center, t.config.Instance, t.messages+1)
		r := t.message(d, id, message.Text, message.Options)
		if len(r.Frame) > wire.MaxFrame {
			return ErrTooLong
		}
		t.messages++
		t.record(d, written{r, t.config.Center, message})
		return nil
	})
}

// Retry sends a failed message again, as a new request under the same Message-ID.
func (t *Terminal) Retry(now time.Time, callID, messageID string) (Output, error) {
	return t.actIn(now, callID, Talking, func(d *dialog) error {
		line := d.ownLine(messageID)
		if line == nil || line.Delivery != Failed {
			return ErrWrongState
		}
		t.record(d, retried{Request: t.message(d, messageID, line.Text, line.Options), Last: true})
		return nil
	})
}

// HangUp ends an answered call (5.12). Messages that are still waiting go out before the BYE.
// In a voice call that another center has joined, the first HangUp only takes the dispatcher off the line.
func (t *Terminal) HangUp(now time.Time, callID string) (Output, error) {
	return t.actIn(now, callID, Talking, func(d *dialog) error {
		if d.call.Bridged() && !d.call.PassedOn() {
			t.record(d, held{true})
			return nil
		}
		if d.call.Voice != nil {
			t.endVoice(d, ended{Outcome: Completed, HungUp: true, Unfinished: d.call.Unfinished()})
			return nil
		}
		t.record(d, ended{Outcome: Completed, Bye: new(d.request(t.frame(d, wire.Bye))), Unfinished: d.call.Unfinished()})
		d.deadline = now.Add(answerPatience)
		for i := range d.pending {
			d.pending[i].due = time.Time{}
		}
		return nil
	})
}

// Acknowledge notes that someone has seen how an Unnoticed call ended.
func (t *Terminal) Acknowledge(now time.Time, callID string) (Output, error) {
	return t.actIn(now, callID, Ended, func(d *dialog) error {
		if !d.call.Unnoticed {
			return ErrWrongState
		}
		t.record(d, acknowledged{})
		return nil
	})
}

// MarkRead notes that count unread messages have been on the screen.
func (t *Terminal) MarkRead(now time.Time, callID string, count int) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.Unread > 0 && count > 0 {
			t.record(d, read{count})
		}
		return nil
	})
}

func (t *Terminal) actIn(now time.Time, callID string, state State, action func(*dialog) error) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.State() != state {
			return ErrWrongState
		}
		return action(d)
	})
}

// act is change in the operator's name.
func (t *Terminal) act(now time.Time, callID string, action func(*dialog) error) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		t.actor = t.operator
		defer func() { t.actor = "" }()
		return action(d)
	})
}

func (t *Terminal) change(now time.Time, callID string, action func(*dialog) error) (Output, error) {
	t.now = now
	d := t.byID[callID]
	if d == nil {
		return Output{}, ErrWrongState
	}
	if err := action(d); err != nil {
		return Output{}, err
	}
	t.repeat(d)
	return t.flush(), nil
}

// frame returns the header of our next request in d.
func (t *Terminal) frame(d *dialog, method wire.Method) wire.Frame {
	center := t.config.Center + ".callee"
	return wire.Frame{
		CSeq: wire.CSeq{Number: d.lastCSeq + 1, Method: method}, CallID: d.wireID(),
		To: d.peer, From: "net119:fire@" + center, Date: t.now,
		Via: []wire.Hop{{Host: t.config.Host, Destination: "/queue/" + center, Organization: "hinomi"}},
	}
}

func (t *Terminal) message(d *dialog, messageID, text string, options []string) request {
	frame := t.frame(d, wire.Message)
	frame.Content = &wire.Content{Type: wire.Text, MessageID: messageID, Body: text, Options: options}
	r := d.request(frame)
	r.MessageID = messageID
	return r
}

func (d *dialog) request(frame wire.Frame) request {
	early := !d.call.Confirmed && frame.CSeq.Method != wire.Callback
	return request{CSeq: frame.CSeq.Number, Method: frame.CSeq.Method, Frame: string(frame.Encode()), Early: early}
}
