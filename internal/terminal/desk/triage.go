package desk

import (
	"context"
	"slices"
	"time"

	"hinomi/session"
)

// Triage knows the cards and the danger signs. It is safe for concurrent use.
type Triage interface {
	// Signs finds the danger signs in a caller's message. It may be slow, and runs off the loop.
	Signs(text string) []session.Finding
	// Next returns the next card of a call, unless only rechecks are left. It never waits.
	Next(call *session.Call, now time.Time) (message session.Message, found bool)
}

// judge looks for danger signs in what the caller has newly typed, off the loop, so no frame waits for it.
func (d *Desk) judge(call *session.Call) {
	if d.triage == nil {
		return
	}
	var typed []session.Line
	newest := d.judged[call.ID]
	for i := range call.Chat {
		if line := &call.Chat[i]; line.Serial > d.judged[call.ID] && line.Kind == session.TextLine && line.Center == "" && !line.Tapped() {
			typed = append(typed, *line)
			newest = max(newest, line.Serial)
		}
	}
	if len(typed) == 0 {
		return
	}
	d.judged[call.ID] = newest
	// It takes no turn among the lookups, where a slow map or disk could hold it up.
	d.spawn(func(ctx context.Context) {
		d.judging.Lock()
		defer d.judging.Unlock()
		for _, line := range typed {
			if ctx.Err() != nil {
				return
			}
			if signs := d.triage.Signs(line.Text); len(signs) > 0 {
				d.post(func(now time.Time) {
					out, _ := d.calls.SetSigns(now, call.ID, line.Serial, signs) // the call may have left the desk
					d.take(now, out)
				})
			}
		}
	})
}

// DismissSign takes back a typed danger sign.
func (d *Desk) DismissSign(callID, key string) error {
	return d.do(func(now time.Time) (session.Output, error) { return d.calls.DismissSign(now, callID, key) })
}

// SetAutoAsking says whether a call's next question goes out by itself after each tap.
func (d *Desk) SetAutoAsking(callID string, on bool) error {
	return d.do(func(now time.Time) (session.Output, error) {
		if on {
			return d.calls.StartAutoAsking(now, callID)
		}
		return d.calls.StopAutoAsking(now, callID, session.StoppedByKey)
	})
}

func (d *Desk) stopAsking(now time.Time, callID string, why session.AskStop) {
	out, _ := d.calls.StopAutoAsking(now, callID, why) // the call may have left the desk
	d.take(now, out)
}

// askNext sends the next question of a call that asks by itself, or stops that.
func (d *Desk) askNext(now time.Time, call *session.Call) {
	if d.triage == nil || !call.AutoAsking || call.State() != session.Talking {
		return
	}
	if why := interruption(call); why != "" {
		d.stopAsking(now, call.ID, why)
		return
	}
	if awaitsReply(call) {
		return
	}
	switch message, found := d.triage.Next(call, now); {
	case !found:
		d.stopAsking(now, call.ID, session.StoppedAtEnd)
	case message.Card.FirstAid:
		d.stopAsking(now, call.ID, session.StoppedByFirstAid)
	default:
		out, _ := d.calls.Say(now, call.ID, message) // a card that has been checked always fits a frame
		d.take(now, out)
	}
}

// interruption returns what has come, since asking was switched on, that a person must look at.
func interruption(call *session.Call) session.AskStop {
	since := 0
	for i := range call.Chat {
		if call.Chat[i].Kind == session.AutoAskLine {
			since = max(since, call.Chat[i].Serial)
		}
	}
	for i := range call.Chat {
		switch line := &call.Chat[i]; {
		case line.Serial < since:
		case slices.ContainsFunc(line.Findings, func(f session.Finding) bool { return f.Danger }):
			return session.StoppedByDanger
		case line.IsMessage() && line.Delivery == "" && !line.Tapped():
			return session.StoppedByWords
		case line.Card != nil && line.Card.FirstAid:
			return session.StoppedByFirstAid
		}
	}
	return ""
}

// awaitsReply reports whether our last message has failed, or is a question or our own words that the caller has not answered.
func awaitsReply(call *session.Call) bool {
	var since []session.Finding
	replied := false
	for _, line := range slices.Backward(call.Chat) {
		switch {
		case line.Delivery == "":
			since = append(since, line.Findings...)
			replied = replied || line.IsMessage()
		case line.Delivery == session.Failed:
			return true
		case line.Card == nil:
			return !replied && line.Serial != firstOwnSerial(call)
		default:
			answers := func(f session.Finding) bool { return f.Key == line.Card.Asks.Key }
			return line.Card.Asks.Key != "" && !slices.ContainsFunc(since, answers)
		}
	}
	return false
}

// firstOwnSerial is that of our first message, which is the greeting even when it is in the center's own words.
func firstOwnSerial(call *session.Call) int {
	return call.Chat[slices.IndexFunc(call.Chat, func(line session.Line) bool { return line.Delivery != "" })].Serial
}
