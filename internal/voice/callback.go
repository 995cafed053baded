package voice

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/telephone"
	"hinomi/internal/config"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const callBackPatience = 90 * time.Second

// attempt is our INVITE, until its final response.
type attempt struct {
	invite    *sip.Request
	heard     bool // a provisional response, before which there may be no CANCEL
	cancelled bool
	rseq      uint64
}

func hostOf(address netip.Addr) string {
	if address.Is6() {
		return "[" + address.WithZone("").String() + "]"
	}
	return address.String()
}

// callBack dials a caller as TR-1065's i.1.2 shows.
func (l *Line) callBack(call *session.Call) {
	way := call.Voice.Way
	home, tcp, err := config.ParseCarrier(cmp.Or(l.settings.Carrier, way.Carrier))
	d := &dialog{id: call.ID, phase: calling, askedAt: call.CallBack.AskedAt, dialled: new(attempt)}
	d.Flow = (flow{tcp, home, home})
	if err != nil || !l.open || !l.settings.Lists(home.Addr()) || l.openStream(d) != nil {
		l.failCallBack(d, sip.NewResponse(sip.StatusServiceUnavailable, reasons[sip.StatusServiceUnavailable]))
		return
	}
	ownHost := hostOf(l.network.own(home.Addr()))
	callee := telephone.Global(call.Voice.Number)
	calleeDomain := cmp.Or(way.CallerDomain, hostOf(home.Addr()))
	own := telephone.Global(cmp.Or(l.settings.Number, way.OwnNumber, "119"))
	ownDomain := cmp.Or(way.OwnDomain, ownHost)
	d.CallID = strings.ToLower(rand.Text()) + "@" + ownHost
	d.Tag = sip.GenerateTagN(16)
	d.Interval = usualInterval
	d.Target = fmt.Sprintf("sip:%s;npdi@%s;user=phone", callee, calleeDomain)
	d.Local = fmt.Sprintf(`"119" <sip:%s@%s;user=phone>`, own, ownDomain)
	d.Remote = fmt.Sprintf("<sip:%s@%s;user=phone>", callee, calleeDomain)
	l.dialogs = append(l.dialogs, d)
	l.invite(d, []string{
		"Contact", l.contact(d), "Privacy", "none", "Priority", "psap-callback", "Allow", allowed, "Supported", supported,
		"P-Asserted-Identity", fmt.Sprintf(`"119" <tel:%s;cpc=priority>`, own),
		"P-Asserted-Identity", fmt.Sprintf("<sip:%s;cpc=priority@%s;user=phone>", own, ownDomain),
	})
	d.alerting = l.after(callBackPatience, func() {
		l.failCallBack(d, sip.NewResponse(sip.StatusTemporarilyUnavailable, "No Answer"))
		l.cancel(d)
	})
}

func (l *Line) invite(d *dialog, headers []string) {
	invite := l.newRequest(
		d,
		sip.INVITE,
		append(slices.Clip(headers), "Session-Expires", expires(d.Interval, "uac"), "Min-SE", decimal(int(d.Interval.Seconds())))...)
	l.addSDP(d, invite)
	*d.dialled = attempt{invite: invite}
	var ack []byte
	l.ask(d, invite, func(response *sip.Response) {
		const intervalTooSmall = 422
		switch least := secondsIn(response, "Min-SE"); {
		case ack != nil: // their 200 again
			l.network.send(d.Flow, ack)
		case d.dialled == nil || d.dialled.invite != invite:
		case response.IsProvisional():
			l.takeProgress(d, response)
		case response.IsSuccess():
			d.join(response)
			request := l.newRequest(d, sip.ACK)
			request.CSeq().SeqNo = invite.CSeq().SeqNo
			ack = []byte(request.String())
			l.network.send(d.Flow, ack)
			l.note(d, session.FrameOut, request)
			l.connect(d, response)
		case response.StatusCode == intervalTooSmall && least > d.Interval && d.phase == calling && d.RemoteTag == "":
			d.Interval = least
			l.invite(d, headers)
		default:
			l.failCallBack(d, response)
			l.forget(d)
		}
	})
}

// join takes the far end of the dialog from a response (RFC 3261, 12.1.2).
func (d *dialog) join(response *sip.Response) {
	d.Remote = response.To().Value()
	d.RemoteTag = response.To().Params.GetOr("tag", "")
	d.Routes = values(response, "Record-Route")
	slices.Reverse(d.Routes)
	d.meet(response)
}

func (l *Line) takeProgress(d *dialog, response *sip.Response) {
	a := d.dialled
	rseq, _ := strconv.ParseUint(firstValue(response, "RSeq"), 10, 32) // 0 if it is not reliable
	if rseq != 0 &&
		(rseq > a.rseq || d.RemoteTag != response.To().Params.GetOr("tag", "")) {
		a.rseq = rseq
		d.join(response)
		_ = d.takeSDP(response) // the 200 must then have a usable one
		l.ask(d, l.newRequest(d, sip.PRACK, "RAck", fmt.Sprintf("%d %d INVITE", rseq, a.invite.CSeq().SeqNo)), func(*sip.Response) {})
	}
	a.heard = true
	if d.phase == abandoned {
		l.cancel(d)
	} else if response.StatusCode != sip.StatusTrying {
		_ = l.desk.VoiceCallBackMoved(d.id, session.Alerting, wire.Status{}) // it may just have been cancelled
	}
}

func (l *Line) connect(d *dialog, response *sip.Response) {
	d.alerting.Stop()
	_ = d.takeSDP(response) // its Peer shows whether we have one
	if !d.Peer.Addr.IsValid() {
		l.failCallBack(d, sip.NewResponse(sip.StatusNotAcceptableHere, reasons[sip.StatusNotAcceptableHere]))
	} else if d.phase == calling {
		if id, err := l.desk.VoiceCalledBack(d.id, d.CallID); err == nil {
			d.id, d.phase = id, talking
		}
	}
	if d.phase != talking {
		l.closeStream(d)
		d.dialled = nil
		l.hangUp(d, 0)
		return
	}
	d.dialled = nil
	l.takeTimer(d, response)
	l.keep(d)
	l.startSound(d)
}

func (l *Line) failCallBack(d *dialog, response *sip.Response) {
	if d.phase == calling {
		_ = l.desk.VoiceCallBackMoved(d.id, session.Rejected, wire.Status{Code: response.StatusCode, Reason: textfold.OneLine(response.Reason, 60)})
	}
}

// cancel stops dialling, as soon as that is allowed (RFC 3261, 9.1). The INVITE's response ends the dialog.
func (l *Line) cancel(d *dialog) {
	a := d.dialled
	d.alerting.Stop()
	d.phase = abandoned
	l.closeStream(d)
	if !a.heard || a.cancelled {
		return
	}
	a.cancelled = true
	request := sip.NewRequest(sip.CANCEL, a.invite.Recipient)
	request.SetTransport(d.Flow.transport())
	for _, name := range []string{"Via", "Max-Forwards", "To", "From", "Call-ID"} {
		sip.CopyHeaders(name, a.invite, request)
	}
	request.AppendHeader(&sip.CSeqHeader{SeqNo: a.invite.CSeq().SeqNo, MethodName: sip.CANCEL})
	request.SetBody(nil)
	l.ask(d, request, func(*sip.Response) {})
}
