package voice

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/session"
)

// Session timers (RFC 4028) find a call whose far end has gone without a BYE.
const (
	usualInterval = 300 * time.Second // as in TR-1065's appendix
	leastInterval = 2 * time.Second   // the RFC's is 90 s, but no emergency call is refused for it
)

func secondsIn(m sip.Message, names ...string) time.Duration {
	seconds, _ := strconv.ParseUint(bare(firstValue(m, names...)), 10, 32)
	return time.Duration(seconds) * time.Second
}

func refresherIn(m sip.Message) string {
	return strings.ToLower(parameter(firstValue(m, "Session-Expires", "x"), "refresher"))
}

func expires(interval time.Duration, refresher string) string {
	return decimal(int(interval.Seconds())) + ";refresher=" + refresher
}

// grantTimer settles the timer in our 200 to their request (RFC 4028, 9).
func (l *Line) grantTimer(d *dialog, r *sip.Request, response *sip.Response) {
	d.Interval = max(cmp.Or(secondsIn(r, "Session-Expires", "x"), usualInterval), secondsIn(r, "Min-SE"), leastInterval)
	theyCan := secondsIn(r, "Session-Expires", "x") != 0 && supports(r, "timer")
	d.WeRefresh = refresherIn(r) == "uas" || refresherIn(r) == "" && !theyCan
	switch {
	case !d.WeRefresh:
		addHeaders(response, "Require", "timer", "Session-Expires", expires(d.Interval, "uac"))
	case d.NoUpdate:
		d.Interval = 0
	default:
		addHeaders(response, "Session-Expires", expires(d.Interval, "uas"))
	}
	l.startTimer(d)
}

// takeTimer reads the timer in their 200 to our request. Without one, we refresh for our own sake.
func (l *Line) takeTimer(d *dialog, response *sip.Response) {
	d.Interval = max(cmp.Or(secondsIn(response, "Session-Expires", "x"), d.Interval), leastInterval)
	d.WeRefresh = refresherIn(response) != "uas"
	if d.WeRefresh && d.NoUpdate {
		d.Interval = 0
	}
	l.startTimer(d)
}

func (l *Line) startTimer(d *dialog) {
	d.session.Stop()
	switch {
	case d.Interval == 0:
	case d.WeRefresh:
		d.session = l.after(d.Interval/2, func() { l.refresh(d) })
	default:
		d.session = l.after(d.Interval-min(patience, d.Interval/3), func() { l.lapse(d) })
	}
}

func (l *Line) refresh(d *dialog) {
	refresher := "uas"
	d.Interval = cmp.Or(d.Interval, usualInterval)
	if d.WeRefresh {
		refresher = "uac"
	}
	update := l.newRequest(
		d,
		sip.UPDATE,
		"Contact",
		l.contact(d),
		"Supported",
		"timer",
		"Session-Expires",
		expires(d.Interval, refresher),
		"Min-SE",
		decimal(int(d.Interval.Seconds())),
	)
	l.ask(d, update, func(response *sip.Response) {
		switch code := response.StatusCode; {
		case d.phase != talking, response.IsProvisional():
		case response.IsSuccess():
			l.takeTimer(d, response)
		case code == sip.StatusCallTransactionDoesNotExists:
			l.end(d, session.Lost, 0)
		case code == sip.StatusRequestTimeout:
			l.lapse(d)
		default: // the far end is there, so try again
			d.Interval = max(d.Interval, secondsIn(response, "Min-SE"))
			d.session.Stop()
			d.session = l.after(d.Interval/8, func() { l.refresh(d) })
		}
	})
}

// lapse ends a call whose signalling has gone silent, but never while the caller can still be heard.
func (l *Line) lapse(d *dialog) {
	if d.phase == talking && d.stream.Flowing() {
		d.session.Stop()
		d.session = l.after(10*time.Second, func() {
			if d.WeRefresh && !d.NoUpdate {
				l.refresh(d)
			} else {
				l.lapse(d)
			}
		})
	} else {
		d.accepting.Stop()
		d.accepting = nil
		l.end(d, session.Lost, 0)
	}
}
