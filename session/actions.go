package session

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"hinomi/session/wire"
)

// The reasons for which an action is refused. A refused action changes nothing.
var (
	ErrWrongState = errors.New("the call is not in a state that allows this")
	ErrEmpty      = errors.New("the message is empty")
	ErrTooLong    = errors.New("the message is too long for one frame")
)

// Answer accepts a ringing call (5.5).
func (t *Terminal) Answer(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, Ringing, func(d *dialog) error {
		t.record(d, answered{})
		d.response = repeater{}
		return nil
	})
}

// Decline refuses a ringing call with 487 (5.5).
func (t *Terminal) Decline(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, Ringing, func(d *dialog) error {
		t.refuse(d, Declined)
		return nil
	})
}

// Say sends text and options, which may hold ruby (5.8). With the link down they wait.
func (t *Terminal) Say(now time.Time, callID, text string, options []string) (Output, error) {
	return t.act(now, callID, Talking, func(d *dialog) error {
		if strings.TrimSpace(wire.WithoutRuby(text)) == "" {
			return ErrEmpty
		}
		id := fmt.Sprintf("callee-%s-%s%d", t.config.Center, t.config.Instance, t.messages+1)
		r := t.request(d, wire.Message, &wire.Content{Type: wire.Text, MessageID: id, Body: text, Options: options})
		if len(r.Frame) > wire.MaxFrame {
			return ErrTooLong
		}
		t.messages++
		t.record(d, written{r, t.config.Center, text, options})
		return nil
	})
}

// Retry sends a failed message again, as a new request under the same Message-ID.
func (t *Terminal) Retry(now time.Time, callID, messageID string) (Output, error) {
	return t.act(now, callID, Talking, func(d *dialog) error {
		line := d.ownLine(messageID)
		if line == nil || line.Delivery != Failed {
			return ErrWrongState
		}
		content := &wire.Content{Type: wire.Text, MessageID: messageID, Body: line.Text, Options: line.Options}
		t.record(d, retried{t.request(d, wire.Message, content)})
		return nil
	})
}

// HangUp ends an answered call (5.12). Messages that are still waiting go out before the BYE.
func (t *Terminal) HangUp(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, Talking, func(d *dialog) error {
		bye := t.request(d, wire.Bye, nil)
		t.record(d, ended{Completed, &bye})
		d.deadline = now.Add(byePatience)
		for i := range d.pending {
			d.pending[i].due = time.Time{}
		}
		return nil
	})
}

// Acknowledge notes that someone has seen how an Unnoticed call ended.
func (t *Terminal) Acknowledge(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, Ended, func(d *dialog) error {
		if !d.call.Unnoticed {
			return ErrWrongState
		}
		t.record(d, acknowledged{})
		return nil
	})
}

// MarkRead notes that count unread messages have been on the screen.
func (t *Terminal) MarkRead(now time.Time, callID string, count int) Output {
	t.now = now
	if d := t.byID[callID]; d != nil && d.call.Unread > 0 && count > 0 {
		t.record(d, read{count})
	}
	return t.flush()
}

func (t *Terminal) act(now time.Time, callID string, state State, action func(*dialog) error) (Output, error) {
	t.now = now
	d := t.byID[callID]
	if d == nil || d.call.State() != state {
		return Output{}, ErrWrongState
	}
	if err := action(d); err != nil {
		return Output{}, err
	}
	t.repeat(d)
	return t.flush(), nil
}

func (t *Terminal) request(d *dialog, method wire.Method, content *wire.Content) request {
	center := t.config.Center + ".callee"
	frame := wire.Frame{
		CSeq: wire.CSeq{Number: d.lastCSeq + 1, Method: method}, CallID: d.call.ID,
		To: d.peer, From: "net119:fire@" + center, Date: t.now, Content: content,
		Via: []wire.Hop{{Host: t.config.Host, Destination: "/queue/" + center, Organization: "hinomi"}},
	}
	r := request{CSeq: frame.CSeq.Number, Frame: string(frame.Encode())}
	if content != nil {
		r.MessageID = content.MessageID
	}
	return r
}
