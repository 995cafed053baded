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
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/session/wire"
)

const dialPatience = 90 * time.Second

// attempt is our INVITE, until its final response.
type attempt struct {
	invite    outgoing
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

// prepareToDial sets a dialog up to go out through the carrier. It returns the carrier's domain, and the headers that say who we are.
// If that cannot be done, it tells the desk.
func (l *Line) prepareToDial(d *dialog, way session.Way) (domain string, identity []string, isOpen bool) {
	home, tcp, err := config.ParseCarrier(cmp.Or(l.settings.Carrier, way.Carrier))
	d.phase, d.dialled = calling, new(attempt)
	d.Flow = flow{tcp, home, home}
	if err != nil || !l.open || !l.settings.Lists(home.Addr()) || l.openStream(d) != nil {
		l.failDialling(d, failure(sip.StatusServiceUnavailable))
		d.phase = over
		return "", nil, false
	}
	ownHost := hostOf(l.network.own(home.Addr()))
	own := telephone.Global(cmp.Or(l.settings.Number, way.OwnNumber, "119"))
	ownDomain := cmp.Or(way.OwnDomain, ownHost)
	d.CallID = strings.ToLower(rand.Text()) + "@" + ownHost
	d.Tag = sip.GenerateTagN(16)
	d.Interval = usualInterval
	d.Local = fmt.Sprintf(`"119" <sip:%s@%s;user=phone>`, own, ownDomain)
	return cmp.Or(way.CallerDomain, hostOf(home.Addr())), []string{
		"Contact", l.contact(d), "Privacy", "none", "Allow", allowed, "Supported", supported,
		"P-Asserted-Identity", fmt.Sprintf(`"119" <tel:%s;cpc=priority>`, own),
		"P-Asserted-Identity", fmt.Sprintf("<sip:%s;cpc=priority@%s;user=phone>", own, ownDomain),
	}, true
}

// dial sends the INVITE, and gives up after dialPatience.
func (l *Line) dial(d *dialog, headers []string) {
	l.dialogs = append(l.dialogs, d)
	l.invite(d, headers)
	d.alerting = l.after(dialPatience, func() {
		l.failDialling(d, sip.NewResponse(sip.StatusTemporarilyUnavailable, "No Answer"))
		l.cancel(d)
	})
}

func (l *Line) invite(d *dialog, headers []string) {
	invite := l.newRequest(d, sip.INVITE, slices.Concat(headers, timerHeaders(d.Interval, "uac"))...)
	l.addSDP(d, invite.Request, media.Offer)
	*d.dialled = attempt{invite: invite}
	var ackAgain func()
	l.ask(d, invite, func(response *sip.Response) {
		const intervalTooSmall = 422
		switch least := secondsIn(response, "Min-SE"); {
		case ackAgain != nil && tagOf(response, "To") != d.RemoteTag:
			l.dismiss(d, invite, response)
		case ackAgain != nil: // their 200 again
			ackAgain()
		case d.dialled == nil || d.dialled.invite != invite:
		case response.IsProvisional():
			l.takeProgress(d, response)
		case response.IsSuccess():
			d.join(response)
			ackAgain = l.acknowledge(d, invite)
			l.connect(d, response)
		case response.StatusCode == intervalTooSmall && least > d.Interval && d.phase == calling && d.RemoteTag == "":
			d.Interval = least
			l.invite(d, headers)
		default:
			l.failDialling(d, response)
			l.forget(d)
		}
	})
}

// dismiss hangs up on a second telephone that has picked up a forked INVITE (RFC 3261, 13.2.2.4).
func (l *Line) dismiss(d *dialog, invite outgoing, response *sip.Response) {
	if response.IsSuccess() {
		second := &dialog{durable: d.durable, id: d.id, localSeq: d.localSeq}
		second.join(response)
		l.acknowledge(second, invite)
		l.ask(second, l.newRequest(second, sip.BYE), func(*sip.Response) {})
	}
}

// join takes the far end of the dialog from a response (RFC 3261, 12.1.2).
func (d *dialog) join(response *sip.Response) {
	d.Remote = whole(response, "To")
	d.RemoteTag = tagOf(response, "To")
	d.Routes = values(response, "Record-Route")
	slices.Reverse(d.Routes)
	d.meet(response)
}

func (l *Line) takeProgress(d *dialog, response *sip.Response) {
	a := d.dialled
	_ = d.takeSDP(response)                                            // the 200 must then have a usable one
	rseq, _ := strconv.ParseUint(firstValue(response, "RSeq"), 10, 32) // 0 if it is not reliable
	if rseq != 0 && (rseq > a.rseq || d.RemoteTag != tagOf(response, "To")) {
		a.rseq = rseq
		d.join(response)
		l.ask(d, l.newRequest(d, sip.PRACK, "RAck", fmt.Sprintf("%d %d INVITE", rseq, a.invite.CSeq().SeqNo)), func(*sip.Response) {})
	}
	a.heard = true
	if d.phase == abandoned {
		l.cancel(d)
	} else if response.StatusCode != sip.StatusTrying {
		l.reportDialling(d, session.Alerting, wire.Status{})
	}
}

func (l *Line) connect(d *dialog, response *sip.Response) {
	d.alerting.Stop()
	_ = d.takeSDP(response) // its Peer shows whether we have one
	switch {
	case !d.Peer.Addr.IsValid():
		l.failDialling(d, failure(sip.StatusNotAcceptableHere))
	case d.phase == calling && d.host != nil:
		l.connectGuest(d)
	case d.phase == calling:
		l.connectCallBack(d, response)
	}
	d.dialled = nil
	if d.phase != talking {
		l.hangUp(d, 0)
		return
	}
	l.takeTimer(d, response)
	l.keep(d)
}

// reportDialling tells the desk, which may just have given up.
func (l *Line) reportDialling(d *dialog, stage session.Stage, status wire.Status) {
	switch {
	case d.phase != calling:
	case d.host == nil:
		_ = l.desk.VoiceCallBackMoved(d.id, stage, status)
	case d.host.guest == d:
		_ = l.desk.VoiceTransferMoved(d.id, stage, status)
	}
}

func (l *Line) failDialling(d *dialog, response *sip.Response) {
	l.reportDialling(d, session.Rejected, wire.Status{Code: response.StatusCode, Reason: textfold.OneLine(response.Reason, 60)})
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
	request.SetTransport(a.invite.flow.transport())
	for _, name := range []string{"Via", "Route", "Max-Forwards", "To", "From", "Call-ID"} {
		sip.CopyHeaders(name, a.invite.Request, request)
	}
	request.AppendHeader(&sip.CSeqHeader{SeqNo: a.invite.CSeq().SeqNo, MethodName: sip.CANCEL})
	request.SetBody(nil)
	l.ask(d, outgoing{request, a.invite.flow}, func(*sip.Response) {})
}
