package voice

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/loop"
	"hinomi/internal/voice/media"
	"hinomi/internal/voice/pidf"
	"hinomi/session"
	"hinomi/session/wire"
)

type phase int

const (
	ringing phase = iota
	calling       // back, or another center; the dialog's id is that of the first call
	talking
	abandoned // by the desk, and waiting for the message that lets us end it
	over
)

// durable is what carries a dialog over a restart. It is journalled: add fields, never rename one.
type durable struct {
	CallID    string   `json:"call_id"`
	Tag       string   `json:"tag"`
	RemoteTag string   `json:"remote_tag"`
	Local     string   `json:"local"`  // From of our requests, without the tag
	Remote    string   `json:"remote"` // their To
	Target    string   `json:"target"`
	Routes    []string `json:"routes,omitempty"`
	Flow      flow     `json:"flow"`
	NoUpdate  bool     `json:"no_update,omitempty"` // the peer does not allow UPDATE

	Interval  time.Duration `json:"interval"` // of the session's timer, or 0
	WeRefresh bool          `json:"we_refresh,omitempty"`

	Port       uint16     `json:"port"` // ours, for RTP
	Peer       media.Peer `json:"peer"`
	SDPID      uint32     `json:"sdp_id"`
	SDPVersion uint32     `json:"sdp_version"`

	Guest *durable `json:"guest,omitempty"` // the dialog with the center that has been joined to the call
}

type dialog struct {
	durable
	id      string // the desk's
	phase   phase
	invite  request   // theirs
	dialled *attempt  // or ours
	askedAt time.Time // when the desk asked for that

	host, guest *dialog // a transfer is a guest dialog of the caller's

	localSeq, remoteSeq, ackSeq, rseq uint32
	pracked                           bool // rseq has been
	offering                          bool // a re-INVITE of ours is under way
	failures                          int  // of refreshes, in a row
	logged                            int
	lastSDP                           []byte
	places                            []pidf.Place // the last that came

	alerting, reminder, accepting, session, watching *loop.Timer

	stream    *media.Stream
	stopSound func() // nil until there is sound to play
}

// dialogOf matches the Call-ID and the tags. A CANCEL or a second INVITE has none of ours.
func (l *Line) dialogOf(r *sip.Request) *dialog {
	index := slices.IndexFunc(l.dialogs, func(d *dialog) bool {
		return d.CallID == r.CallID().Value() && d.RemoteTag == tagOf(r, "From") && d.Tag == cmp.Or(tagOf(r, "To"), d.Tag)
	})
	if index < 0 {
		return nil
	}
	return l.dialogs[index]
}

// meet notes where the peer is, and what it can do.
func (d *dialog) meet(m sip.Message) {
	if contact := targetIn(firstValue(m, "Contact")); strings.Contains(contact, ":") {
		d.Target = contact
	}
	if len(values(m, "Allow")) > 0 {
		d.NoUpdate = d.NoUpdate || !lists(m, "UPDATE", "Allow")
	}
}

func (l *Line) ownAddress(d *dialog, port uint16) netip.AddrPort {
	return netip.AddrPortFrom(l.network.own(d.Flow.Home.Addr()), port)
}

func (l *Line) contact(d *dialog) string {
	return fmt.Sprintf("<sip:%s;transport=%s>", l.ownAddress(d, l.settings.Listen.Port()), strings.ToLower(d.Flow.transport()))
}

func (l *Line) serveInDialog(d *dialog, r request) {
	respond := func(code int) { l.respond(d, r, reply(r.Request, code)) }
	if seq := r.CSeq().SeqNo; !r.IsCancel() && r.Method != sip.BYE && seq < d.remoteSeq { // RFC 3261, 12.2.2
		respond(sip.StatusInternalServerError)
		return
	} else if !r.IsCancel() {
		d.remoteSeq, d.Flow = seq, r.flow
	}
	l.takePlaces(d, r)
	switch {
	case r.Method == sip.PRACK && (d.rseq == 0 || !strings.HasPrefix(firstValue(r.Request, "RAck"), decimal(d.rseq)+" ")):
		respond(sip.StatusCallTransactionDoesNotExists)
	case r.Method == sip.PRACK:
		d.alerting.Stop()
		d.pracked = true
		response := reply(r.Request, sip.StatusOK)
		offers := d.Peer.Addr.IsValid() && sdpIn(r.Request) != nil
		if d.takeSDP(r.Request) == nil && offers {
			l.addSDP(d, response, media.Answer)
		}
		l.respond(d, r, response)
	case d.phase == ringing && (r.IsCancel() || r.Method == sip.BYE):
		respond(sip.StatusOK)
		l.end(d, session.Missed, sip.StatusRequestTerminated)
	case r.IsCancel(), r.Method == sip.INFO: // the one is too late to change anything, and the other may only have a location
		respond(sip.StatusOK)
	case r.Method == sip.BYE:
		respond(sip.StatusOK)
		l.reportEnd(d, session.Completed)
		l.forget(d)
	case r.IsInvite() && d.phase != talking:
		respond(sip.StatusInternalServerError)
	case d.offering && (r.IsInvite() || sdpIn(r) != nil): // RFC 3261, 14.2
		respond(sip.StatusRequestPending)
	case d.takeSDP(r.Request) != nil: // the call goes on as it was
		respond(sip.StatusNotAcceptableHere)
	default:
		d.meet(r.Request)
		l.accept(d, r)
	}
}

// end ends a call at the desk and on the line.
func (l *Line) end(d *dialog, outcome session.Outcome, refusal int) {
	if call := l.desk.Call(d.id); outcome == session.Missed && call != nil && call.State() == session.Talking {
		outcome = session.Lost // the answer and the CANCEL have crossed
	}
	l.reportEnd(d, outcome)
	l.hangUp(d, refusal)
}

// reportEnd tells the desk, at which the dispatcher may have hung up too. The end of a guest is not that of the call.
func (l *Line) reportEnd(d *dialog, outcome session.Outcome) {
	if d.host == nil {
		_ = l.desk.VoiceEnded(d.id, outcome)
	} else if d.host.guest == d {
		_ = l.desk.VoiceTransferMoved(d.id, session.Rejected, wire.Status{})
	}
}

// hangUp ends a dialog in the way that its phase allows. One that rings gets the refusal.
func (l *Line) hangUp(d *dialog, refusal int) {
	switch {
	case d.phase == over:
	case d.phase == ringing:
		l.respond(d, d.invite, reply(d.invite.Request, refusal))
		l.forget(d)
	case d.dialled != nil:
		l.cancel(d)
	case d.accepting != nil && l.open: // a BYE must wait for the ACK (RFC 3261, 15)
		d.phase = abandoned
		l.closeStream(d)
	default:
		l.ask(d, l.newRequest(d, sip.BYE), func(*sip.Response) {})
		l.forget(d)
	}
}

func (l *Line) forget(d *dialog) {
	d.phase = over
	for _, timer := range []*loop.Timer{d.alerting, d.reminder, d.accepting, d.session, d.watching} {
		timer.Stop()
	}
	l.closeStream(d)
	l.dialogs = slices.DeleteFunc(l.dialogs, func(other *dialog) bool { return other == d })
}
