package gateway

import (
	"crypto/rand"
	"fmt"
	"strings"
	"sync"
	"time"

	"hinomi/session/wire"
)

// Caller is the side of the gateway that phones talk to (4.3).
type Caller struct {
	center   string
	toCallee func(frame []byte)

	mu      sync.Mutex
	dialogs map[string]*Dialog
}

// NewCaller returns a Caller that sends every call to one center.
func NewCaller(center string, toCallee func(frame []byte)) *Caller {
	return &Caller{center: center, toCallee: toCallee, dialogs: map[string]*Dialog{}}
}

// Dialog is one call, as the phone sees it.
type Dialog struct {
	ID       string
	Answered chan struct{}     // closed when the center answers
	Ended    chan struct{}     // closed when the call is refused or ended
	Messages chan wire.Content // the center's, each once

	caller         *Caller
	user, region   string
	answer, finish func()

	// Guarded by caller.mu.
	cseq uint32
	seen map[string]bool
}

// Dial sends an INVITE.
func (c *Caller) Dial(invitation wire.Invitation) *Dialog {
	d := &Dialog{
		ID:       time.Now().In(wire.JST()).Format("20060102-150405-") + strings.ToLower(rand.Text()[:4]) + "." + host,
		Answered: make(chan struct{}), Ended: make(chan struct{}), Messages: make(chan wire.Content, 1024),
		caller: c, user: invitation.Caller.UID, region: invitation.Caller.Region, cseq: 1, seen: map[string]bool{},
	}
	d.answer = sync.OnceFunc(func() { close(d.Answered) })
	d.finish = sync.OnceFunc(func() { close(d.Ended) })
	c.mu.Lock()
	c.dialogs[d.ID] = d
	c.mu.Unlock()
	invite := d.request(1, wire.Invite)
	invite.SessionID, invite.Invitation = d.ID, &invitation
	c.toCallee(invite.Encode())
	return d
}

// Deliver takes a frame from the Callee.
func (c *Caller) Deliver(raw []byte) {
	frame, err := wire.Parse(raw)
	if err != nil {
		return
	}
	c.mu.Lock()
	d := c.dialogs[frame.CallID]
	c.mu.Unlock()
	switch {
	case frame.Tag == wire.Request:
		c.toCallee(frame.Echo.Respond(wire.StatusOf(d.onRequest(frame)), time.Now()))
	case d == nil || frame.CSeq.Method != wire.Invite || frame.Status.Code < wire.OK:
	case frame.Status.Code == wire.OK: // 5.7.3: each 200 gets its ACK
		c.toCallee(d.request(1, wire.Ack).Encode())
		d.answer()
	default:
		d.end()
	}
}

func (d *Dialog) onRequest(frame wire.Frame) (code int) {
	switch {
	case d == nil:
		return wire.NoSuchCall
	case frame.CSeq.Method == wire.Bye:
		d.end()
	case frame.CSeq.Method == wire.Message:
		d.caller.mu.Lock()
		defer d.caller.mu.Unlock()
		if id := frame.Content.MessageID; !d.seen[id] && len(d.Messages) < cap(d.Messages) {
			d.seen[id] = true
			d.Messages <- *frame.Content
		}
	default:
		return wire.NotImplemented
	}
	return wire.OK
}

func (d *Dialog) end() {
	d.caller.mu.Lock()
	delete(d.caller.dialogs, d.ID)
	d.caller.mu.Unlock()
	d.finish()
}

// Say sends a text from the caller.
func (d *Dialog) Say(text string) { d.send(wire.Message, wire.Content{Type: wire.Text, Body: text}) }

// SetPresence sends wire.Online or wire.Offline.
func (d *Dialog) SetPresence(presence string) {
	d.send(wire.Notify, wire.Content{Type: wire.Presence, Body: presence})
}

// Move sends a live fix, taken now.
func (d *Dialog) Move(fix wire.Location) {
	d.send(wire.Notify, wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(time.Now())})
}

// Cancel gives up a call that is ringing.
func (d *Dialog) Cancel() { d.caller.toCallee(d.request(1, wire.Cancel).Encode()) }

func (d *Dialog) send(method wire.Method, content wire.Content) {
	d.caller.mu.Lock()
	d.cseq++
	frame := d.request(d.cseq, method)
	d.caller.mu.Unlock()
	if method == wire.Message {
		content.MessageID = fmt.Sprintf("caller-%s-%04d", d.region, frame.CSeq.Number)
	}
	frame.Content = &content
	d.caller.toCallee(frame.Encode())
}

func (d *Dialog) request(number uint32, method wire.Method) wire.Frame {
	return wire.Frame{
		CSeq: wire.CSeq{Number: number, Method: method}, CallID: d.ID, Date: time.Now(),
		To: "net119:fire@" + d.caller.center + ".callee", From: "net119:" + d.user + "@" + d.region + ".caller",
		Via: []wire.Hop{{Host: host, Destination: "/queue/" + d.region + ".caller", Organization: "drill"}},
	}
}
