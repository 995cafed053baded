package gateway

import (
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

const (
	deskPatience = 15 * time.Second  // for a 180 (4.4.3), and for a desk to come back (4.4.2)
	ringLimit    = 150 * time.Second // 4.4.3
	silenceLimit = 30 * time.Minute  // 4.4.2
	callBackTime = time.Hour         // 7.6
)

// callee relays between Callers and the desks of one center (4.4).
type callee struct {
	station
	desks    []*Desk
	calls    map[string]*incoming
	order    []*incoming // those that are not over, oldest first
	cutUntil time.Time
}

// incoming is a call as its Callee knows it.
type incoming struct {
	invite   message
	final    wire.Status // of the INVITE; zero while it rings
	over     bool
	alerting bool           // a desk has sent 180
	rung     map[*Desk]bool // true until that desk refuses
	owner    *Desk          // that answered
	held     []message      // the Caller's requests, until the owner answers them
	cseq     uint32         // the highest that the center has used
	practice *practice

	timer, vacancy *loop.Timer
}

func (call *incoming) ringing() bool { return call.final.Code == 0 }
func (call *incoming) talking() bool { return !call.ringing() && !call.over }

// receive takes a frame from the queue.
func (c *callee) receive(raw []byte) {
	m, err := parse(raw)
	c.log("<-", m.via.last().Destination, raw)
	switch call := c.calls[m.CallID]; {
	case err != nil:
		if refusal := m.fault(err, c.Now()); refusal != nil {
			c.sendBack(m.via, refusal)
		}
	case m.Tag == wire.Ping:
		c.sendBack(m.via, pong(c.center.ID+".callee", len(c.desks) > 0, m.via, c.Now()))
	case m.Tag == wire.Response:
		if index := slices.IndexFunc(c.desks, func(d *Desk) bool { return d.serial == m.via.last().Desk }); index >= 0 {
			c.desks[index].send(m.along(m.via.withoutLast()))
		}
	case m.CSeq.Method == wire.Invite && call == nil:
		c.ring(m)
	case m.CSeq.Method == wire.Invite && !call.ringing():
		c.respond(m, call.final.Code)
	case m.CSeq.Method == wire.Invite:
		c.respond(m, wire.Trying)
	default:
		c.onRequest(call, m)
	}
}

func (c *callee) ring(invite message) {
	call := &incoming{invite: invite, rung: map[*Desk]bool{}}
	c.calls[invite.CallID], c.order = call, append(c.order, call)
	if invite.Invitation.Mode == wire.Training {
		c.answerPractice(call)
		return
	}
	c.respond(invite, wire.Trying)
	c.arm(call, deskPatience, func() { c.giveUp(call) })
	staffed := c.staffed() > 0
	for _, desk := range c.desks {
		if !desk.link.StandIn || !staffed {
			c.ringDesk(call, desk)
		}
	}
}

func (c *callee) ringDesk(call *incoming, desk *Desk) {
	call.rung[desk] = true
	c.forward(desk, call.invite)
}

func (c *callee) forward(desk *Desk, request message) {
	desk.send(request.along(request.via.with(hop{Hop: c.hop()})))
}

func (c *callee) arm(call *incoming, delay time.Duration, expire func()) {
	call.timer.Stop()
	call.timer = c.After(delay, expire)
}

// giveUp ends a call that nobody has answered (4.4.3, 7.3).
func (c *callee) giveUp(call *incoming) {
	call.final = wire.StatusOf(wire.Terminated)
	c.respond(call.invite, wire.Terminated)
	c.cancelOthers(call)
	c.end(call)
}

func (c *callee) cancelOthers(call *incoming) {
	for _, desk := range c.desks {
		if call.rung[desk] && desk != call.owner {
			c.tell(desk, call.invite.Frame, wire.Cancel)
		}
	}
	call.rung = nil
}

// tell sends a desk a request of our own about an INVITE.
func (c *callee) tell(desk *Desk, invite wire.Frame, method wire.Method) {
	cseq := wire.CSeq{Number: invite.CSeq.Number, Method: method}
	if method == wire.Bye {
		cseq.Number++
	}
	desk.send(wire.Frame{CSeq: cseq, CallID: invite.CallID, To: invite.To, From: invite.From, Date: c.Now(), Via: []wire.Hop{c.hop()}}.Encode())
}

// onRequest takes a Caller's request inside a dialog.
func (c *callee) onRequest(call *incoming, m message) {
	method := m.CSeq.Method
	switch {
	case call != nil && call.ringing() && method == wire.Cancel:
		c.respond(m, wire.OK)
		c.giveUp(call)
	case call == nil || !call.talking():
		if method != wire.Ack {
			c.respond(m, wire.NoSuchCall)
		}
	case call.practice != nil:
		c.continuePractice(call, m)
	default:
		if method != wire.Ack && !slices.ContainsFunc(call.held, func(other message) bool { return other.CSeq == m.CSeq }) {
			call.held = append(call.held, m)
		}
		c.forward(call.owner, m)
		c.noteRequest(call, method)
	}
}

func (c *callee) noteRequest(call *incoming, method wire.Method) {
	switch method {
	case wire.Bye:
		c.end(call)
	case wire.Message:
		c.awaitMessage(call)
	default:
	}
}

func (c *callee) awaitMessage(call *incoming) { c.arm(call, silenceLimit, func() { c.hangUp(call) }) }

// hangUp ends a call by itself. As 4.4.2 says, only the Caller is told.
func (c *callee) hangUp(call *incoming) {
	c.request(call, wire.Bye, nil)
	c.end(call)
}

// request sends the Caller a request of our own.
func (c *callee) request(call *incoming, method wire.Method, content *wire.Content) {
	call.cseq++
	invite := call.invite
	c.toCaller(invite.Frame, wire.Frame{
		CSeq: wire.CSeq{Number: call.cseq, Method: method}, CallID: invite.CallID, To: invite.From, From: invite.To,
		Date: c.Now(), Via: []wire.Hop{c.hop()}, Content: content,
	}.Encode())
}

// toCaller sends a request to the Caller that one of about's URIs names (8.5).
func (c *callee) toCaller(about wire.Frame, request []byte) (sent bool) {
	for _, uri := range []string{about.From, about.To} {
		if _, queue, _ := strings.Cut(uri, "@"); strings.HasSuffix(queue, ".caller") {
			c.send("", queue, request)
			return true
		}
	}
	return false
}

// end keeps the call for a while, so that a late repeat of its INVITE does not ring.
func (c *callee) end(call *incoming) {
	call.over, call.held = true, nil
	call.vacancy.Stop()
	c.order = slices.DeleteFunc(c.order, func(other *incoming) bool { return other == call })
	c.arm(call, callBackTime, func() { delete(c.calls, call.invite.CallID) })
}
