package gateway

import (
	"slices"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

const (
	// A little longer than the Callee's, which should end a silent call first (4.3.5).
	sessionLimit = silenceLimit + 5*time.Minute
	// For this long a caller may be away from a message before a mail fetches them back (4.3.5).
	absenceLimit = 30 * time.Second
)

// Phase is how a call, or one center's part in it, stands.
type Phase string

// The phases.
const (
	Idle    Phase = "idle"
	Ringing Phase = "ringing"
	Talking Phase = "talking"
	Ended   Phase = "ended"
	Failed  Phase = "failed" // never answered
)

// Live reports whether it is ringing or talking.
func (p Phase) Live() bool { return p == Ringing || p == Talking }

// Said is a message of the chat.
type Said struct {
	wire.Content
	At     time.Time
	Center string // that wrote it; empty for the caller
}

// call is a call session (4.3.5). It belongs to the user, and not to a connection.
type call struct {
	phone      *Phone
	invitation wire.Invitation
	dialogs    []*dialog
	chat       []Said
	refusal    wire.Status // of the last INVITE that failed
	hungUp     bool
	endedAt    time.Time
	photos     []string

	fix, sentFix  wire.Location
	fixSentAt     time.Time
	fixTimer      *loop.Timer
	idle, absence *loop.Timer
}

func (c *call) phase() Phase {
	for _, phase := range []Phase{Talking, Ringing, Ended} {
		if slices.ContainsFunc(c.dialogs, func(d *dialog) bool { return d.phase == phase }) {
			return phase
		}
	}
	return Failed
}

// join brings a center that has answered up to date. History keeps its Date and Message-ID (5.13).
func (c *call) join(d *dialog) {
	for _, said := range c.chat {
		d.request(wire.Message, said.At, said.Content)
	}
	d.notify(c.phone.presence())
	if c.sentFix != (wire.Location{}) {
		d.notify(wire.Content{Type: wire.LiveLocation, Fix: c.sentFix})
	}
	c.stayAlive()
	c.phone.changed()
}

// hear takes a center's message, once.
func (c *call) hear(from *dialog, frame wire.Frame) {
	id := frame.Content.MessageID
	if id != "" && slices.ContainsFunc(c.chat, func(said Said) bool { return said.MessageID == id }) {
		return
	}
	c.add(Said{*frame.Content, frame.Date, from.center}, from)
	c.awaitReader()
}

// add broadcasts a message to the other centers (4.3.6).
func (c *call) add(said Said, from *dialog) {
	c.chat = append(c.chat, said)
	for _, d := range c.dialogs {
		if d != from {
			d.request(wire.Message, said.At, said.Content)
		}
	}
	c.stayAlive()
	c.phone.changed()
}

func (c *call) notifyAll(content wire.Content) {
	for _, d := range c.dialogs {
		d.notify(content)
	}
}

func (c *call) stayAlive() {
	c.idle.Stop()
	c.idle = c.phone.caller.After(sessionLimit, c.hangUp)
}

// hangUp cancels what rings and ends what has been answered.
func (c *call) hangUp() {
	for _, d := range c.dialogs {
		switch d.phase {
		case Ringing:
			d.send(d.frame(1, wire.Cancel))
			d.end(Failed)
		case Talking:
			d.bye()
			d.end(Ended)
		default:
		}
	}
}

func (c *call) awaitReader() {
	if p := c.phone; !p.online && c.absence == nil {
		c.absence = p.caller.After(absenceLimit, p.mailReturn)
	}
}

// left notes that a center has. The call is over when all have (4.3.5).
func (c *call) left() {
	if phase := c.phase(); !phase.Live() {
		g := c.phone.caller
		c.endedAt = g.Now()
		c.idle.Stop()
		c.fixTimer.Stop()
		g.After(callBackTime, func() { // 5.11
			for _, url := range c.photos {
				delete(g.photos, url)
			}
		})
		if phase == Ended {
			c.awaitReader()
		}
	}
	c.phone.changed()
}
