package gateway

import (
	"fmt"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

// The reasons for which a desk is not let in.
var (
	ErrNoCenter = phrase.New("this gateway does not serve that center")
	ErrCut      = phrase.New("the drill has cut the line")
)

// Link is a terminal's connection.
type Link struct {
	// Name is the same when that terminal dials again. Terminals may share one.
	Name    string
	StandIn bool // it is rung only while the center has no other desk
	Send    func(frame []byte)
	Close   func() // may be nil
}

// Desk is a link that is attached to its Callee.
type Desk struct {
	callee  *callee
	link    Link
	serial  int
	heardAt int // the serial of the newest desk when this one last gave a sign of life
	gone    bool
}

// Attach connects a desk, rings it with the calls that wait, and gives it back those that it had.
func (g *Gateway) Attach(center string, link Link) (*Desk, error) {
	c := g.callees[center]
	if c == nil {
		return nil, ErrNoCenter
	}
	if g.Now().Before(c.cutUntil) {
		return nil, ErrCut
	}
	g.desks++
	desk := &Desk{callee: c, link: link, serial: g.desks, heardAt: g.desks}
	c.desks = append(c.desks, desk)
	for _, call := range c.order {
		if call.ringing() {
			c.ringDesk(call, desk)
		} else if call.owner != nil && call.owner.gone && desk.succeeds(call.owner) {
			c.handOver(call, desk)
		}
	}
	return desk, nil
}

// Desks counts a center's desks, without any stand-in.
func (g *Gateway) Desks(center string) int {
	if c := g.callees[center]; c != nil {
		return c.staffed()
	}
	return 0
}

func (c *callee) staffed() (count int) {
	for _, desk := range c.desks {
		if !desk.link.StandIn {
			count++
		}
	}
	return count
}

// Cut drops a center's desks, and keeps them out for a while.
func (g *Gateway) Cut(center string, length time.Duration) {
	if c := g.callees[center]; c != nil {
		c.cutUntil = g.Now().Add(length)
		for _, desk := range slices.Clone(c.desks) {
			if !desk.link.StandIn {
				desk.Detach()
			}
		}
	}
}

// succeeds reports whether d can be the same terminal as old, dialling again. A WebSocket does not
// say, but a terminal has one link at a time.
func (d *Desk) succeeds(old *Desk) bool {
	return d.link.Name == old.link.Name && d.serial > old.heardAt
}

func (c *callee) handOver(call *incoming, desk *Desk) {
	call.owner = desk
	call.vacancy.Stop()
	for _, request := range call.held {
		c.forward(desk, request)
	}
}

// Heard notes a sign of life on the link.
func (d *Desk) Heard() { d.heardAt = d.callee.Gateway.desks }

// Detach closes the link. Its calls wait 15 s for the terminal to come back (4.4.2).
func (d *Desk) Detach() {
	if d.gone {
		return
	}
	c := d.callee
	d.gone = true
	if d.link.Close != nil {
		d.link.Close()
	}
	c.desks = slices.DeleteFunc(c.desks, func(other *Desk) bool { return other == d })
	successor := slices.IndexFunc(c.desks, func(other *Desk) bool { return other.succeeds(d) })
	for _, call := range c.order {
		if call.owner == d && successor >= 0 {
			c.handOver(call, c.desks[successor])
		} else if call.owner == d {
			call.vacancy = c.After(deskPatience, func() { c.hangUp(call) })
		}
	}
}

func (d *Desk) String() string { return fmt.Sprint("desk ", d.serial) }

func (d *Desk) send(frame []byte) {
	if !d.gone {
		d.callee.log("->", d.String(), frame)
		d.link.Send(frame)
	}
}

// Receive takes a frame from the terminal.
func (d *Desk) Receive(raw []byte) {
	if d.gone {
		return
	}
	c := d.callee
	c.log("<-", d.String(), raw)
	d.Heard()
	m, err := parse(raw)
	call := c.calls[m.CallID]
	if call != nil && call.talking() && call.owner != nil && d.succeeds(call.owner) && m.Status.Code < wire.BadRequest {
		c.handOver(call, d) // before we have found its old link dead
	}
	switch {
	case err != nil:
		if refusal := m.fault(err, c.Now()); refusal != nil {
			d.send(refusal)
		}
	case m.Tag == wire.Request:
		d.onRequest(call, m)
	case m.CSeq.Method == wire.Invite:
		d.onInviteResponse(call, m)
	case m.Tag == wire.Response:
		if call != nil && call.owner == d && m.Status.Code >= wire.OK {
			call.held = slices.DeleteFunc(call.held, func(request message) bool { return request.CSeq == m.CSeq })
		}
		c.passBack(m)
	}
}

// passBack takes our hop off a desk's response (8.12). One to a request of our own stops here.
func (c *callee) passBack(response message) {
	via := response.via.withoutLast()
	c.sendBack(via, response.along(via))
}

func (d *Desk) onRequest(call *incoming, m message) {
	c, method := d.callee, m.CSeq.Method
	relayed := m.along(m.via.with(hop{c.hop(), d.serial}))
	refuse := func(code int) { d.send(m.Echo.Respond(wire.StatusOf(code), c.Now())) }
	switch {
	case method == wire.Callback: // outside any dialog
		if !c.toCaller(m.Frame, relayed) {
			refuse(wire.NotFound)
		}
	case call != nil && call.ringing(): // it has overtaken its 200, and will be repeated
	case call == nil || call.over || call.owner != d:
		refuse(wire.NoSuchCall)
	default:
		call.cseq = max(call.cseq, m.CSeq.Number)
		c.toCaller(call.invite.Frame, relayed)
		c.noteRequest(call, method)
	}
}

// onInviteResponse lets the first answer win. A refusal counts only when every desk has refused.
func (d *Desk) onInviteResponse(call *incoming, m message) {
	c, code := d.callee, m.Status.Code
	answers := code >= wire.OK && code < 300
	switch {
	case call != nil && call.talking() && call.owner == d:
		if answers {
			c.passBack(m) // each 200 gets its ACK (5.7.3)
		}
	case call == nil || !call.ringing():
		if answers { // 7.3
			c.tell(d, m.Frame, wire.Ack)
			c.tell(d, m.Frame, wire.Bye)
		} else if code < wire.OK {
			c.tell(d, m.Frame, wire.Cancel)
		}
	case code < wire.OK:
		if code == wire.Ringing && !call.alerting {
			call.alerting = true
			c.arm(call, ringLimit, func() { c.giveUp(call) })
		}
		c.passBack(m)
	case answers:
		call.final, call.owner = m.Status, d
		c.passBack(m)
		c.cancelOthers(call)
		c.awaitMessage(call)
	default:
		call.rung[d] = false
		if !slices.ContainsFunc(c.desks, func(other *Desk) bool { return call.rung[other] }) {
			call.final = m.Status
			c.passBack(m)
			c.end(call)
		}
	}
}
