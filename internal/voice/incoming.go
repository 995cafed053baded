package voice

import (
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/text/textfold"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	allowed   = "INVITE,ACK,BYE,CANCEL,PRACK,UPDATE,OPTIONS,INFO"
	supported = "100rel,timer"
	// A call may require these too, as they ask nothing of us but to read a header or to pass over one.
	understood = supported + ",geolocation,histinfo,uui,resource-priority"

	// A proxy may cut a call that has had no response for a while, so one is due every minute (RFC 3261, 13.3.1.1).
	reminderInterval = 50 * time.Second

	// More refused calls than this in a minute are a flood, and get no record.
	maxRefusals = 100
)

// serve takes the first copy of any request but ACK.
func (l *Line) serve(r request) {
	d := l.dialogOf(r.Request)
	isFirst := tagOf(r, "To") == ""
	l.note(d, session.FrameIn, r.Request)
	switch {
	case r.Method == sip.OPTIONS && (d != nil || isFirst):
		l.respond(d, r, reply(r.Request, sip.StatusOK, "Allow", allowed, "Supported", supported, "Accept", "application/sdp"))
	case !slices.Contains(strings.Split(allowed, ","), string(r.Method)):
		l.respond(d, r, reply(r.Request, sip.StatusMethodNotAllowed, "Allow", allowed))
	case r.IsInvite() && isFirst && d != nil: // the same call, by another path (RFC 3261, 8.2.2.2)
		l.respond(nil, r, reply(r.Request, sip.StatusLoopDetected))
	case r.IsInvite() && isFirst:
		l.ring(r)
	case d == nil:
		l.respond(nil, r, reply(r.Request, sip.StatusCallTransactionDoesNotExists))
	default:
		l.serveInDialog(d, r)
	}
}

func (l *Line) ring(r request) {
	d := &dialog{invite: r, phase: ringing, durable: durable{CallID: r.CallID().Value(), Tag: sip.GenerateTagN(16), Flow: r.flow}}
	defer func() {
		if d.stream != nil && !slices.Contains(l.dialogs, d) { // after a panic
			d.stream.Close()
		}
	}()
	if refusal, outcome, why := l.admit(d, r); refusal != nil {
		l.respond(nil, r, refusal)
		l.showRefusal(d, outcome, why...)
		return
	}
	d.Local = whole(r, "To")
	d.Remote = whole(r, "From")
	d.RemoteTag = tagOf(r, "From")
	d.Target = targetIn(d.Remote)
	d.Routes = values(r, "Record-Route")
	d.remoteSeq = r.CSeq().SeqNo
	d.meet(r.Request)
	l.show(d)
	l.dialogs = append(l.dialogs, d)
	l.respond(d, r, reply(r.Request, sip.StatusTrying))
	l.alert(d)
}

// admit takes the offer and opens a port, or returns the refusal and how the desk is to show it.
func (l *Line) admit(d *dialog, r request) (refusal *sip.Response, outcome session.Outcome, why []wire.Guess) {
	because := func(field, value string) []wire.Guess {
		return []wire.Guess{{Field: field, Value: textfold.OneLine(value, 60)}}
	}
	unknown := strings.Join(slices.DeleteFunc(values(r, "Require"), func(option string) bool {
		return slices.Contains(strings.Split(understood, ","), strings.ToLower(option))
	}), ",")
	calls := slices.DeleteFunc(slices.Clone(l.dialogs), func(other *dialog) bool { return other.host != nil })
	switch {
	case !purposeOf(r.Request).emergency: // 3.3.1.1A: the center's own number is not in service
		return reply(r.Request, sip.StatusNotFound, "Reason", "Q.850;cause=1"), session.Missed, because("Request-URI", r.Recipient.String())
	case unknown != "": // the carrier can try again without them
		return reply(r.Request, sip.StatusBadExtension, "Unsupported", unknown), session.Missed, because("Require", unknown)
	case len(calls) >= l.settings.MaxCalls:
		return reply(r.Request, sip.StatusBusyHere), session.Busy, nil
	}
	if err := d.takeSDP(r.Request); err != nil {
		return reply(r.Request, sip.StatusNotAcceptableHere), session.Missed, because("SDP", err.Error())
	}
	if err := l.openStream(d); err != nil {
		l.parts.Log.Error("no port for RTP", "fault", err)
		return reply(r.Request, sip.StatusServiceUnavailable), session.Busy, nil
	}
	return nil, "", nil
}

// show puts a dialog's INVITE on the desk, as a ringing call.
func (l *Line) show(d *dialog, guesses ...wire.Guess) {
	r := d.invite
	dialled, voice := purposeOf(r.Request), voiceOf(r.Request)
	voice.Agency, voice.Site = dialled.agency, l.parts.Site(voice.Number)
	voice.Way.Carrier = strings.ToLower(r.flow.transport()) + "://" + r.flow.Home.String()
	places, unread := placesIn(r)
	d.id, _ = l.desk.VoiceRang(d.CallID, dialled.service, voice, l.locate(d, places), append(guesses, unread...)...) // it fails only as we shut down
	l.note(d, session.FrameIn, r.Request)
}

// showRefusal puts a call that could not ring on the desk, so that someone calls it back.
func (l *Line) showRefusal(d *dialog, outcome session.Outcome, why ...wire.Guess) {
	if l.refusals == 0 {
		l.after(time.Minute, func() { l.refusals = 0 })
	}
	l.refusals++
	if l.refusals <= maxRefusals {
		l.show(d, why...)
		_ = l.desk.VoiceEnded(d.id, outcome) // it fails only as we shut down
	}
}

// alert sends 180, reliably where it can (RFC 3262), and again each reminderInterval. The call rings on if no PRACK comes.
func (l *Line) alert(d *dialog) {
	r, isFirst := d.invite, d.reminder == nil
	response := reply(r.Request, sip.StatusRinging, "Contact", l.contact(d), "Allow", allowed)
	offered := sdpIn(r) != nil
	isReliable := lists(r, "100rel", "Require") || isFirst && offered && supports(r, "100rel")
	switch {
	case isReliable && isFirst:
		d.rseq = 1 + rand.Uint32N(1<<30)
	case isReliable && d.pracked:
		d.rseq++
	}
	if isReliable {
		d.pracked = false
		addHeaders(response, "Require", "100rel", "RSeq", decimal(d.rseq))
	}
	if isReliable && !d.Peer.Addr.IsValid() { // to an INVITE without an offer, it must carry ours
		l.addSDP(d, response, media.Offer)
	}
	l.respond(d, r, response)
	if isReliable {
		l.repeat(&d.alerting, r.flow, response, func() {})
	}
	d.reminder = l.after(reminderInterval, func() { l.alert(d) })
}

func (l *Line) answer(d *dialog) {
	d.alerting.Stop()
	d.reminder.Stop()
	d.phase = talking
	l.accept(d, d.invite)
	l.startSound(d)
	l.awaitVoice(d, silencePatience)
}

// accept answers an INVITE or UPDATE with 200, which starts the session's timer anew.
func (l *Line) accept(d *dialog, r request) {
	response := reply(r.Request, sip.StatusOK, "Contact", l.contact(d), "Allow", allowed, "Supported", supported)
	answeredEarly := r == d.invite && d.Peer.Addr.IsValid() // in a PRACK
	if sdpIn(r) != nil || answeredEarly {
		l.addSDP(d, response, media.Answer)
	} else if r.IsInvite() {
		l.addSDP(d, response, media.Offer)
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
