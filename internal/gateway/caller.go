package gateway

import (
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

const (
	// A Callee that has not even sent 100 by now is taken to be out of reach (4.3.4).
	calleePatience = 8 * time.Second
	repeatInterval = 3 * time.Second
)

// caller holds one center's users and their calls (4.3).
type caller struct {
	station
	dialogs map[string]*dialog
}

// dialog joins a call to one center. A transfer adds another.
type dialog struct {
	call       *call
	id, center string
	phase      Phase
	referrer   *dialog // that asked for it
	reached    bool    // its Callee has responded
	cseq       uint32
	repeats    map[uint32]*loop.Timer // of our requests that have no final response yet
	referred   uint32                 // the CSeq of the last REFER
	calledBack time.Time              // the Date of the last CALLBACK
	timer      *loop.Timer
}

// receive takes a frame from the queue.
func (c *caller) receive(raw []byte) {
	m, err := parse(raw)
	c.log("<-", m.via.last().Destination, raw)
	switch d := c.dialogs[m.CallID]; {
	case err != nil:
		if refusal := m.fault(err, c.Now()); refusal != nil {
			c.sendBack(m.via, refusal)
		}
	case m.Tag == wire.Request:
		c.onRequest(d, m)
	case d == nil || m.Tag != wire.Response:
	case m.CSeq.Method == wire.Invite:
		d.onInviteResponse(m.Status)
	case m.Status.Code >= wire.OK && m.CSeq.Method != wire.Cancel:
		d.repeats[m.CSeq.Number].Stop()
		delete(d.repeats, m.CSeq.Number)
		if m.Status.Code == wire.NoSuchCall && d.phase == Talking {
			d.end(Ended)
		}
	}
}

func (c *caller) onRequest(d *dialog, m message) {
	switch method := m.CSeq.Method; {
	case method == wire.Callback:
		c.respond(m, d.callBack(m.Date))
	case d != nil && d.phase == Ringing, method == wire.Ack: // it has overtaken its 200, and will be repeated
	case d == nil || d.phase != Talking:
		c.respond(m, wire.NoSuchCall)
	case method == wire.Bye:
		c.respond(m, wire.OK)
		d.call.hungUp = len(m.via.withoutRelays()) > 1
		d.end(Ended)
	case method == wire.Message && m.Content.Type == wire.Text:
		c.respond(m, wire.OK)
		d.call.hear(d, m.Frame)
	case method == wire.Message: // 7.5
		c.respond(m, wire.NotAcceptable)
	case method == wire.Refer:
		c.respond(m, d.refer(m.CSeq.Number, *m.Referral))
	default:
		c.respond(m, wire.NotImplemented)
	}
}

// invite rings a center.
func (c *call) invite(center string, referrer *dialog, memo string) {
	g := c.phone.caller
	id := g.Now().In(wire.JST()).Format("20060102-150405-") + strings.ToLower(rand.Text()[:8]) + ".drill.invalid"
	d := &dialog{call: c, id: id, center: center, phase: Ringing, referrer: referrer, cseq: 1, repeats: map[uint32]*loop.Timer{}}
	g.dialogs[id] = d
	c.dialogs = append(c.dialogs, d)
	invite := d.frame(1, wire.Invite)
	invitation := c.invitation
	if referrer != nil {
		invitation.ReferredBy, invitation.ReferMemo = referrer.center, memo
	}
	invite.SessionID, invite.Invitation = c.dialogs[0].id, &invitation
	d.send(invite)
	d.timer = g.After(calleePatience, d.giveUp)
}

func (d *dialog) frame(number uint32, method wire.Method) wire.Frame {
	p := d.call.phone
	return wire.Frame{
		CSeq: wire.CSeq{Number: number, Method: method}, CallID: d.id, Date: p.caller.Now(), Via: []wire.Hop{p.caller.hop()},
		To: "net119:fire@" + d.center + ".callee", From: "net119:" + p.user.Profile.UID + "@" + p.caller.center.ID + ".caller",
	}
}

func (d *dialog) send(frame wire.Frame) {
	d.call.phone.caller.send("", calleeQueue(d.center), frame.Encode())
}

// request sends a MESSAGE or NOTIFY until it is answered.
func (d *dialog) request(method wire.Method, written time.Time, content wire.Content) {
	if d.phase != Talking {
		return
	}
	d.cseq++
	frame := d.frame(d.cseq, method)
	frame.Date, frame.Content = written, &content
	var send func()
	send = func() {
		d.send(frame)
		d.repeats[frame.CSeq.Number] = d.call.phone.caller.After(repeatInterval, send)
	}
	send()
}

func (d *dialog) notify(content wire.Content) {
	d.request(wire.Notify, d.call.phone.caller.Now(), content)
}

func (d *dialog) bye() {
	d.cseq++
	d.send(d.frame(d.cseq, wire.Bye))
}

// giveUp is for a Callee that has stopped responding.
func (d *dialog) giveUp() {
	d.send(d.frame(1, wire.Cancel))
	d.onInviteResponse(wire.StatusOf(wire.Unavailable))
}

// fallBack rings the fallback center if a first call has been refused on its way to the Callee (4.3.4).
func (d *dialog) fallBack(code int) {
	c := d.call
	fallback := c.phone.caller.fallback()
	unreachable := code == wire.NotFound || code == loopDetected || code == tooManyHops || code >= 500
	if unreachable && !d.reached && len(c.dialogs) == 1 && d.center != fallback && c.invitation.Service != wire.Returning {
		c.invite(fallback, nil, "")
	}
}

func (d *dialog) onInviteResponse(status wire.Status) {
	c, g := d.call, d.call.phone.caller
	answered := status.Code >= wire.OK && status.Code < 300
	if answered { // 5.7.3
		d.send(d.frame(1, wire.Ack))
	}
	if d.phase != Ringing {
		if answered && d.phase == Failed { // after our CANCEL (7.3)
			d.bye()
		}
		return
	}
	if d.referrer != nil { // 7.8.3
		d.referrer.notify(wire.Content{Type: wire.ReferStatus, Status: status})
	}
	switch {
	case answered:
		d.timer.Stop()
		d.phase = Talking
		c.join(d)
	case status.Code >= wire.OK:
		c.refusal = status
		d.fallBack(status.Code)
		d.end(Failed)
	case !d.reached:
		d.reached = true
		d.timer.Stop()
		d.timer = g.After(deskPatience+ringLimit+calleePatience, d.giveUp)
	}
}

// refer brings another center into the call (4.3.6).
func (d *dialog) refer(cseq uint32, referral wire.Referral) (code int) {
	c := d.call
	present := func(other *dialog) bool { return other.center == referral.To && other.phase.Live() }
	switch {
	case !c.invitation.Secure:
		return wire.NotAllowed
	case cseq <= d.referred: // a repeat
	case c.phone.caller.Center(referral.To).ID == "":
		return wire.NotFound
	case slices.ContainsFunc(c.dialogs, present):
		return wire.BusyHere
	default:
		d.referred = cseq
		c.invite(referral.To, d, referral.Memo)
	}
	return wire.Accepted
}

// callBack mails the caller a link with which to reach this center again (7.6). d may be nil.
func (d *dialog) callBack(asked time.Time) (code int) {
	if d == nil || d.phase.Live() {
		return wire.NotFound
	}
	if asked.IsZero() || !asked.Equal(d.calledBack) { // else it is a repeat: the CSeq is always 1
		d.calledBack = asked
		d.call.phone.mailCallBack(d.center)
	}
	return wire.OK
}

// end keeps the dialog for as long as it can be called back.
func (d *dialog) end(how Phase) {
	g := d.call.phone.caller
	d.phase = how
	d.timer.Stop()
	for _, repeat := range d.repeats {
		repeat.Stop()
	}
	g.After(callBackTime, func() { delete(g.dialogs, d.id) })
	d.call.left()
}
