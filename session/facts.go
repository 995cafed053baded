package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// fact is the typed payload of an Event. Kinds and JSON names are a stored format: add, never rename.
type fact interface {
	kind() string
	apply(d *dialog, at time.Time)
}

func blankFact(kind string) fact {
	for _, f := range []fact{
		new(invited), new(answered), new(confirmed), new(cancelledLate), new(ended), new(resumed),
		new(doubted), new(acknowledged), new(guessed), new(byeSettled),
		new(heard), new(unreadable), new(read), new(written), new(retried), new(settled),
		new(presenceChanged), new(moved), new(photoSettled), new(corrected), new(noted), new(languageSwitched),
		new(referred), new(transferMoved), new(calledBack), new(callBackSettled), new(sceneSet), new(located), new(annotated),
		new(rerouted), new(transferUnclear), new(announced), new(signsFound), new(signDismissed), new(autoAskSwitched), new(dispatched), new(dispatchTold),
		new(held), new(muted), new(superseded), new(dialled), new(recorded), new(captioned), new(prompted), new(dialogKept), new(inherited),
		new(settledElsewhere), new(advised), new(voiceReferred), new(voiceTransferMoved), new(unbridged),
	} {
		if f.kind() == kind {
			return f
		}
	}
	return nil
}

type invited struct {
	Invitation wire.Invitation `json:"invitation"`
	SessionID  string          `json:"session_id"`
	Peer       string          `json:"peer"`
	Date       time.Time       `json:"date,omitzero"`
	Echo       wire.Echo       `json:"echo"`
	Drill      bool            `json:"drill,omitempty"`
	Voice      *Voice          `json:"voice,omitempty"`
	Fresh      bool            `json:"fresh,omitempty"`
	AfterCSeq  uint32          `json:"after_cseq,omitempty"` // the last that we used under this Call-ID
}

func (invited) kind() string { return "invited" }

// apply starts the call. A journal of schema 2 may hold two calls under one Call-ID as one record,
// and without Fresh the first one's chat stays in it.
func (f invited) apply(d *dialog, at time.Time) {
	if f.Fresh {
		*d = dialog{call: Call{ID: d.call.ID}, deadline: d.deadline, lastCSeq: f.AfterCSeq}
	}
	d.call = Call{
		ID: d.call.ID, SessionID: f.SessionID, Invitation: f.Invitation, Drill: f.Drill, Voice: f.Voice,
		Language: f.Invitation.Language, Outcome: Open, RangAt: at, Chat: d.call.Chat, Track: d.call.Track,
		fixes: firstFix(f.Invitation.Locations, at),
	}
	d.invite = f.Echo
	d.peer = f.Peer
	d.invitedDate = f.Date
	d.seen = map[string]struct{}{}
	d.presenceOrder, d.referrals = order{}, nil
}

// rerouted is the INVITE coming again with another Via or CSeq.
type rerouted struct {
	Echo wire.Echo `json:"echo"`
}

func (rerouted) kind() string                   { return "rerouted" }
func (f rerouted) apply(d *dialog, _ time.Time) { d.invite = f.Echo }

type answered struct {
	Desk string `json:"desk,omitempty"`
}

func (answered) kind() string { return "answered" }
func (f answered) apply(d *dialog, at time.Time) {
	d.call.Desk = f.Desk
	d.call.AnsweredAt, d.call.LastMessageAt = at, at
	d.editVoice().Recording = !d.call.Drill
	d.addLine(Line{Kind: AnsweredLine, At: at})
}

type confirmed struct{}

func (confirmed) kind() string                 { return "confirmed" }
func (confirmed) apply(d *dialog, _ time.Time) { d.call.Confirmed = true }

type cancelledLate struct{}

func (cancelledLate) kind() string { return "cancelled-late" }
func (cancelledLate) apply(d *dialog, at time.Time) {
	d.addNotice(Line{Kind: LateCancelLine, At: at})
}

type ended struct {
	Outcome Outcome  `json:"outcome"`
	Bye     *request `json:"bye,omitempty"`     // set if we hung up a text call
	HungUp  bool     `json:"hung_up,omitempty"` // or a voice call
	// Unfinished says that we hung up although nobody was known to have the case.
	Unfinished bool `json:"unfinished,omitempty"`
}

func (ended) kind() string { return "ended" }
func (f ended) apply(d *dialog, at time.Time) {
	d.call.Outcome = f.Outcome
	d.call.EndedAt = at
	d.call.Doubted = false
	d.call.Unnoticed = f.Unfinished || f.Bye == nil && !f.HungUp && f.Outcome != Declined
	if f.Bye != nil {
		d.enqueue(*f.Bye)
	}
	if f.Bye != nil || f.HungUp {
		d.addLine(Line{Kind: HungUpLine, At: at})
		return
	}
	d.addLine(Line{Kind: EndedLine, At: at, Text: string(f.Outcome)})
	d.abandonRequests()
}

type byeSettled struct{}

func (byeSettled) kind() string                 { return "bye-settled" }
func (byeSettled) apply(d *dialog, _ time.Time) { d.abandonRequests() }

type resumed struct{}

func (resumed) kind() string { return "resumed" }
func (resumed) apply(d *dialog, at time.Time) {
	d.call.Outcome = Open
	d.call.EndedAt = time.Time{}
	d.call.Unnoticed = false
	d.addLine(Line{Kind: ResumedLine, At: at})
}

type doubted struct {
	Doubted bool `json:"doubted"`
}

func (doubted) kind() string                   { return "doubted" }
func (f doubted) apply(d *dialog, _ time.Time) { d.call.Doubted = f.Doubted }

type acknowledged struct{}

func (acknowledged) kind() string { return "acknowledged" }
func (acknowledged) apply(d *dialog, _ time.Time) {
	d.call.Unnoticed, d.call.Unread = false, 0
}

type guessed struct {
	Guess wire.Guess `json:"guess"`
}

func (guessed) kind() string { return "guessed" }
func (f guessed) apply(d *dialog, _ time.Time) {
	d.call.Guesses = append(d.call.Guesses, f.Guess)
}

type presenceChanged struct {
	Key      string `json:"key"`
	Order    order  `json:"order"`
	Presence string `json:"presence"`
}

func (presenceChanged) kind() string { return "presence" }
func (f presenceChanged) apply(d *dialog, at time.Time) {
	d.seen[f.Key], d.presenceOrder = struct{}{}, f.Order
	if f.Presence == d.call.Presence {
		return
	}
	if d.call.Presence != "" || f.Presence == wire.Offline {
		d.addNotice(Line{Kind: PresenceLine, At: at, Text: f.Presence})
	}
	d.call.Presence, d.call.PresenceSince = f.Presence, at
}

type moved struct {
	Key string        `json:"key"`
	Fix wire.Location `json:"fix"`
}

func (moved) kind() string { return "moved" }

// apply orders fixes by their own date (10.7). Dates in the form of 8.3, in one zone, sort as text.
func (f moved) apply(d *dialog, at time.Time) {
	d.seen[f.Key] = struct{}{}
	place := len(d.call.Track)
	for place > 0 && d.call.Track[place-1].Date > f.Fix.Date {
		place--
	}
	if d.call.fixes.add(d.timed(f.Fix, at), d.call.Drill) {
		d.addNotice(Line{Kind: MovedLine, At: at, Fix: f.Fix})
	}
	d.call.Track = slices.Insert(d.call.Track, place, f.Fix)
}
