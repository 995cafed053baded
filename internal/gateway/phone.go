package gateway

import (
	"crypto/rand"
	"fmt"
	"time"

	"hinomi/session/wire"
)

// Say sends a text from the caller.
func (d *Dialog) Say(text string) { d.SayFor("", text) }

// SayFor sends a text from another center in the call, or with no center from the caller.
func (d *Dialog) SayFor(center, text string) {
	d.send(wire.Message, center, time.Now(), wire.Content{Type: wire.Text, Body: text})
}

// Earlier is a message from before a transfer.
type Earlier struct{ Center, Text string }

// Replay sends history (5.13), dated within the last minute.
func (d *Dialog) Replay(history []Earlier) {
	for i, message := range history {
		written := time.Now().Add(-time.Minute).Add(time.Duration(i) * 5 * time.Second)
		d.send(wire.Message, message.Center, written, wire.Content{Type: wire.Text, Body: message.Text})
	}
}

// SendPhoto puts a JPEG at a random URL and sends that.
func (d *Dialog) SendPhoto(content []byte) {
	name := rand.Text() + ".jpg"
	d.caller.mu.Lock()
	d.caller.photos[name] = content
	d.caller.mu.Unlock()
	d.send(wire.Message, "", time.Now(), wire.Content{Type: wire.Photo, Body: d.caller.photoBase + name})
}

// SetPresence sends wire.Online or wire.Offline.
func (d *Dialog) SetPresence(presence string) {
	d.notify(wire.Content{Type: wire.Presence, Body: presence})
}

// Move sends a live fix, taken now.
func (d *Dialog) Move(fix wire.Location) {
	d.notify(wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(time.Now())})
}

// Relay passes on the response of the center to which the call is being transferred (7.8.3).
func (d *Dialog) Relay(status wire.Status) {
	d.notify(wire.Content{Type: wire.ReferStatus, Status: status})
}

// Cancel gives up a call that is ringing.
func (d *Dialog) Cancel() { d.caller.toCallee(d.request(1, wire.Cancel).Encode()) }

func (d *Dialog) notify(content wire.Content) { d.send(wire.Notify, "", time.Now(), content) }

func (d *Dialog) send(method wire.Method, center string, date time.Time, content wire.Content) {
	d.caller.mu.Lock()
	d.cseq++
	frame := d.request(d.cseq, method)
	d.caller.mu.Unlock()
	if author := "caller-" + d.region; method == wire.Message {
		if center != "" {
			author = "callee-" + center
		}
		content.MessageID = fmt.Sprintf("%s-%04d", author, frame.CSeq.Number)
	}
	frame.Content, frame.Date = &content, date
	d.caller.toCallee(frame.Encode())
}

func (d *Dialog) request(number uint32, method wire.Method) wire.Frame {
	return wire.Frame{
		CSeq: wire.CSeq{Number: number, Method: method}, CallID: d.ID, Date: time.Now(),
		To: "net119:fire@" + d.caller.center + ".callee", From: "net119:" + d.user + "@" + d.region + ".caller",
		Via: []wire.Hop{{Host: host, Destination: "/queue/" + d.region + ".caller", Organization: "drill"}},
	}
}
