package voice

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/voice/media"
	"hinomi/session"
)

// Session timers (RFC 4028) find a call whose far end has gone without a BYE.
const (
	usualInterval = 300 * time.Second // as in TR-1065's appendix
	leastInterval = 2 * time.Second   // the RFC's is 90 s, but no emergency call is refused for it

	soundPatience = time.Minute     // after which a far end whose sound has stopped is asked whether it is there
	flowPatience  = 5 * time.Second // within which the far end has sent sound, if it can still be heard
	retryInterval = 10 * time.Second
)

func secondsIn(m sip.Message, name string) time.Duration {
	seconds, _ := strconv.ParseUint(bare(firstValue(m, name)), 10, 32)
	return time.Duration(seconds) * time.Second
}

func refresherIn(m sip.Message) string {
	return strings.ToLower(parameter(firstValue(m, "Session-Expires"), "refresher"))
}

func expires(interval time.Duration, refresher string) string {
	return decimal(int(interval.Seconds())) + ";refresher=" + refresher
}

func timerHeaders(interval time.Duration, refresher string) []string {
	return []string{"Session-Expires", expires(interval, refresher), "Min-SE", decimal(int(interval.Seconds()))}
}

// grantTimer settles the timer in our 200 to their request (RFC 4028, 9).
func (l *Line) grantTimer(d *dialog, r *sip.Request, response *sip.Response) {
	d.Interval = max(cmp.Or(secondsIn(r, "Session-Expires"), usualInterval), secondsIn(r, "Min-SE"), leastInterval)
	theyCan := secondsIn(r, "Session-Expires") != 0 && supports(r, "timer")
	d.WeRefresh = refresherIn(r) == "uas" || refresherIn(r) == "" && !theyCan
	if d.WeRefresh {
		addHeaders(response, "Session-Expires", expires(d.Interval, "uas"))
	} else {
		addHeaders(response, "Require", "timer", "Session-Expires", expires(d.Interval, "uac"))
	}
	l.startTimer(d)
}

// takeTimer reads the timer in their 200 to our request. Without one, we refresh for our own sake.
func (l *Line) takeTimer(d *dialog, response *sip.Response) {
	d.Interval = max(cmp.Or(secondsIn(response, "Session-Expires"), d.Interval), leastInterval)
	d.WeRefresh = refresherIn(response) != "uas"
	l.startTimer(d)
}

func (l *Line) startTimer(d *dialog) {
	d.failures = 0
	if d.WeRefresh {
		l.refreshAfter(d, d.Interval/2)
		return
	}
	d.session.Stop()
	d.session = l.after(d.Interval-min(patience, d.Interval/3), func() { l.lapse(d) })
}

func (l *Line) refreshAfter(d *dialog, delay time.Duration) {
	d.session.Stop()
	d.session = l.after(delay, func() { l.refresh(d) })
}

// refresh asks the far end whether it is there: by UPDATE, or by re-INVITE where that is not allowed (RFC 4028, 7.4).
func (l *Line) refresh(d *dialog) {
	method, refresher := sip.UPDATE, "uas"
	d.Interval = cmp.Or(d.Interval, usualInterval)
	if d.WeRefresh {
		refresher = "uac"
	}
	if d.NoUpdate {
		method = sip.INVITE
	}
	if d.NoUpdate && (d.offering || d.accepting != nil) { // one INVITE at a time
		l.refreshAfter(d, t2)
		return
	}
	r := l.newRequest(d, method, append(timerHeaders(d.Interval, refresher), "Contact", l.contact(d), "Supported", "timer")...)
	if r.IsInvite() {
		d.offering = true
		l.addSDP(d, r.Request, media.Refresh)
	}
	var ackAgain func()
	l.ask(d, r, func(response *sip.Response) {
		if ackAgain != nil {
			ackAgain()
			return
		}
		if response.IsProvisional() {
			return
		}
		if response.IsSuccess() {
			d.meet(response)
		}
		if r.IsInvite() && response.IsSuccess() {
			ackAgain = l.acknowledge(d, r)
			_ = d.takeSDP(response) // the call then goes on as it was
		}
		d.offering = d.offering && !r.IsInvite()
		if d.phase == talking {
			l.judgeRefresh(d, response)
		}
	})
}

// judgeRefresh tells a far end that has gone from one that only refuses (RFC 5057, 5.1).
func (l *Line) judgeRefresh(d *dialog, response *sip.Response) {
	const mostFailures, unsendable, tooSmall = 3, 477, 422
	code := response.StatusCode
	switch {
	case response.IsSuccess():
		l.takeTimer(d, response)
		l.keep(d)
	case code == sip.StatusCallTransactionDoesNotExists:
		l.end(d, session.Lost, 0)
	case code == sip.StatusRequestTimeout:
		l.lapse(d)
	case !d.NoUpdate && slices.Contains([]int{sip.StatusForbidden, sip.StatusMethodNotAllowed, sip.StatusNotImplemented}, code):
		d.NoUpdate = true
		l.refresh(d)
	case code == sip.StatusRequestPending, code == tooSmall && secondsIn(response, "Min-SE") > d.Interval:
		d.Interval = max(d.Interval, secondsIn(response, "Min-SE"))
		l.refreshAfter(d, min(t2/2, d.Interval/8))
	case slices.Contains([]int{404, 410, unsendable, 480, 483, 502, 503, 504, 604}, code): // a proxy says that, and may be wrong once
		d.failures++
		if d.failures >= mostFailures {
			l.lapse(d)
		} else {
			l.refreshAfter(d, retryInterval)
		}
	default: // the far end is there, so try again
		l.refreshAfter(d, d.Interval/8)
	}
}

// watchSound asks at once after a far end whose sound has stopped, as the session's interval may be hours.
func (l *Line) watchSound(d *dialog) {
	d.watching = l.after(soundPatience, func() {
		if d.phase != talking {
			return
		}
		if heardAt := d.stream.HeardAt(); d.Peer.Speaks() && !heardAt.IsZero() && time.Since(heardAt) > soundPatience/2 {
			l.refresh(d)
		}
		l.watchSound(d)
	})
}

// lapse ends a call whose signalling has gone silent, but never while the far end can still be heard.
func (l *Line) lapse(d *dialog) {
	if d.phase != talking || time.Since(d.stream.HeardAt()) >= flowPatience {
		d.accepting.Stop()
		d.accepting = nil
		l.end(d, session.Lost, 0)
		return
	}
	if d.WeRefresh {
		l.refreshAfter(d, retryInterval)
		return
	}
	d.session.Stop()
	d.session = l.after(retryInterval, func() { l.lapse(d) })
}
