package voice

import (
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	allowed   = "INVITE,ACK,BYE,CANCEL,PRACK,UPDATE,OPTIONS"
	supported = "100rel,timer"

	// More refused calls than this in a minute are a flood, and get no record.
	maxRefusals = 100
)

// serve takes the first copy of any request but ACK.
func (l *Line) serve(r request) {
	d := l.dialogOf(r.Request)
	l.note(d, session.FrameIn, r.Request)
	switch {
	case r.Method == sip.OPTIONS && (d != nil || !r.To().Params.Has("tag")):
		l.respond(d, r, reply(r.Request, sip.StatusOK, "Allow", allowed, "Supported", supported, "Accept", "application/sdp"))
	case !slices.Contains(strings.Split(allowed, ","), string(r.Method)):
		l.respond(d, r, reply(r.Request, sip.StatusMethodNotAllowed, "Allow", allowed))
	case r.IsInvite() && !r.To().Params.Has("tag") && d != nil: // the same call, by another path (RFC 3261, 8.2.2.2)
		l.respond(nil, r, reply(r.Request, sip.StatusLoopDetected))
	case r.IsInvite() && !r.To().Params.Has("tag"):
		l.ring(r)
	case d == nil:
		l.respond(nil, r, reply(r.Request, sip.StatusCallTransactionDoesNotExists))
	default:
		l.serveInDialog(d, r)
	}
}

func (l *Line) ring(r request) {
	service, agency, emergency := serviceOf(r.Recipient)
	unknown := slices.DeleteFunc(values(r.Request, "Require"), func(option string) bool {
		return slices.Contains(strings.Split(supported, ","), strings.ToLower(option))
	})
	switch {
	case !emergency: // 3.3.1.1A: the center's own number is not in service
		l.respond(nil, r, reply(r.Request, sip.StatusNotFound, "Reason", "Q.850;cause=1"))
		return
	case len(unknown) > 0: // the carrier can try again without them
		l.respond(nil, r, reply(r.Request, sip.StatusBadExtension, "Unsupported", strings.Join(unknown, ",")))
		l.showRefusal(r, service, agency, session.Missed, wire.Guess{Field: "Require", Value: textfold.OneLine(strings.Join(unknown, ","), 60)})
		return
	case len(l.dialogs) >= l.settings.MaxCalls:
		l.respond(nil, r, reply(r.Request, sip.StatusBusyHere))
		l.showRefusal(r, service, agency, session.Busy)
		return
	}
	voice := l.describe(r, agency)
	d := &dialog{invite: r, phase: ringing, durable: durable{CallID: r.CallID().Value(), Tag: sip.GenerateTagN(16), Flow: r.flow}}
	if err := d.takeSDP(r.Request); err != nil {
		l.respond(nil, r, reply(r.Request, sip.StatusNotAcceptableHere))
		l.showRefusal(r, service, agency, session.Missed, wire.Guess{Field: "SDP", Value: textfold.OneLine(err.Error(), 60)})
		return
	}
	if err := l.openStream(d); err != nil {
		l.log.Error("no port for RTP", "fault", err)
		l.respond(nil, r, reply(r.Request, sip.StatusServiceUnavailable))
		l.showRefusal(r, service, agency, session.Busy)
		return
	}
	d.id, _ = l.desk.VoiceRang(d.CallID, service, voice) // it fails only as we shut down
	d.Local = r.To().Value()
	d.Remote = r.From().Value()
	d.RemoteTag = r.From().Params.GetOr("tag", "")
	d.Target = r.From().Address.String()
	d.Routes = values(r.Request, "Record-Route")
	d.remoteSeq = r.CSeq().SeqNo
	d.meet(r.Request)
	l.dialogs = append(l.dialogs, d)
	l.note(d, session.FrameIn, r.Request)
	l.respond(d, r, reply(r.Request, sip.StatusTrying))
	l.alert(d)
}

func (l *Line) describe(r request, agency string) session.Voice {
	voice := voiceOf(r.Request)
	voice.Agency, voice.Site = agency, l.site(voice.Number)
	voice.Way.Carrier = strings.ToLower(r.flow.transport()) + "://" + r.flow.Home.String()
	return voice
}

// showRefusal puts a call that could not ring on the desk, so that someone calls it back.
func (l *Line) showRefusal(r request, service wire.Service, agency string, outcome session.Outcome, guesses ...wire.Guess) {
	if l.refusals == 0 {
		l.after(time.Minute, func() { l.refusals = 0 })
	}
	l.refusals++
	if l.refusals <= maxRefusals {
		id, _ := l.desk.VoiceRang(r.CallID().Value(), service, l.describe(r, agency), guesses...)
		l.note(&dialog{id: id}, session.FrameIn, r.Request)
		_ = l.desk.VoiceEnded(id, outcome)
	}
}

// alert sends 180, reliably where it can (RFC 3262). The call rings on if no PRACK comes.
func (l *Line) alert(d *dialog) {
	r := d.invite
	response := reply(r.Request, sip.StatusRinging, "Contact", l.contact(d), "Allow", allowed)
	// To an INVITE without an offer, a reliable response must carry ours.
	if offered := d.Peer.Addr.IsValid(); lists(r.Request, "100rel", "Require") || offered && supports(r.Request, "100rel") {
		d.rseq = 1 + rand.Uint32N(1<<30)
		addHeaders(response, "Require", "100rel", "RSeq", decimal(d.rseq))
		if !offered {
			l.addSDP(d, response)
		}
	}
	l.respond(d, r, response)
	if d.rseq != 0 {
		l.repeat(&d.alerting, d.Flow, response, func() {})
	}
}

func (l *Line) answer(d *dialog) {
	d.alerting.Stop()
	d.phase = talking
	l.accept(d, d.invite)
	l.startSound(d)
}

// accept answers an INVITE or UPDATE with 200, which starts the session's timer anew.
func (l *Line) accept(d *dialog, r request) {
	response := reply(r.Request, sip.StatusOK, "Contact", l.contact(d), "Allow", allowed, "Supported", supported)
	if r.IsInvite() || sdpIn(r.Request) != nil {
		l.addSDP(d, response)
	}
	if d.phase == talking {
		l.grantTimer(d, r.Request, response)
		l.keep(d)
	}
	l.respond(d, r, response)
	if r.IsInvite() {
		d.ackSeq = r.CSeq().SeqNo
		l.repeat(&d.accepting, r.flow, response, func() { l.lapse(d) })
	}
}

func (l *Line) takeAck(ack *sip.Request) {
	d := l.dialogOf(ack)
	l.note(d, session.FrameIn, ack)
	if d == nil || d.accepting == nil || ack.CSeq().SeqNo != d.ackSeq {
		return
	}
	d.accepting.Stop()
	d.accepting = nil
	if d.phase == abandoned {
		l.hangUp(d, 0)
	} else if sdpIn(ack) != nil && d.takeSDP(ack) == nil {
		l.keep(d)
	}
}
