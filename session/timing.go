package session

import "time"

const (
	ringInterval = 3 * time.Second // 11.1.2

	// A 200 is repeated as in RFC 3261. Our requests start more slowly, as each costs a round trip
	// through two servers.
	firstAnswerRepeat  = 500 * time.Millisecond
	firstRequestRepeat = time.Second
	longestRepeat      = 4 * time.Second

	ackPatience = 5 * time.Second
	// RFC 3261's timer F, for BYE, REFER and CALLBACK. A MESSAGE is repeated for as long as its call lasts.
	answerPatience = 32 * time.Second
	// The Callee's 15 s for an INVITE (4.4.3), and a margin.
	progressPatience = 20 * time.Second

	calleePatience = 15 * time.Second // 4.4.2
	silenceWarning = 25 * time.Minute
	silenceLimit   = 30 * time.Minute // 4.4.2

	// The Callee cancels at 150 s (4.4.3). Later than this, its CANCEL has been lost.
	ringLimit = 180 * time.Second

	// A refusal sent this recently may have died with the link.
	refusalMemory = 30 * time.Second
)

// Linger is how long an ended call stays on the desk: the hour in which it can be called back (7.6).
const Linger = time.Hour

// repeater times the repeats of one frame. The zero value is due at once.
type repeater struct {
	due      time.Time
	interval time.Duration
}

// backOff reports whether a repeat is due, and if so doubles the wait for the next.
func (r *repeater) backOff(now time.Time, first time.Duration) bool {
	if now.Before(r.due) {
		return false
	}
	r.interval = min(max(first, 2*r.interval), longestRepeat)
	r.due = now.Add(r.interval)
	return true
}

// steady is like backOff at a fixed interval, and does not drift when ticks come late.
func (r *repeater) steady(now time.Time, interval time.Duration) bool {
	if now.Before(r.due) {
		return false
	}
	r.due = r.due.Add(interval)
	if r.due.Before(now.Add(interval / 2)) {
		r.due = now.Add(interval)
	}
	return true
}
