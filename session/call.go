// Package session is the terminal's side of TS-1022 as a state machine. An input and the time
// go in; events for the journal and frames for the link come out. It has no I/O, goroutines or clock.
//
// Start with Terminal. Receive takes a frame, and Answer, Say and HangUp take what the dispatcher does.
// Fold rebuilds a Call from its events. What this package exports, and the events that it writes, stay compatible.
package session

import (
	"slices"
	"time"

	"hinomi/session/wire"
)

// State is where a call stands in the queue.
type State int

// The states, in the order in which a call passes through them.
const (
	Ringing State = iota
	Talking
	Ended
)

// Outcome is how a call ended.
type Outcome string

// The outcomes.
const (
	Open      Outcome = "open"      // ringing or talking
	Completed Outcome = "completed" // answered, then ended by BYE
	Missed    Outcome = "missed"    // stopped ringing unanswered
	Declined  Outcome = "declined"  // refused by the dispatcher (487)
	Busy      Outcome = "busy"      // refused at the call limit (486)
	Refused   Outcome = "refused"   // refused for its language (488)
	Lost      Outcome = "lost"      // the gateway no longer knows it (481)
)

// Call is all that is known of one dialog. It is never changed once it has been handed out.
type Call struct {
	ID         string
	SessionID  string
	Invitation wire.Invitation
	Voice      *Voice // nil for a text call
	Drill      bool   // taken by a terminal with Config.Drill
	Guesses    []wire.Guess
	Language   string // in which cards go out: the INVITE's, until the dispatcher switches it

	Outcome    Outcome
	RangAt     time.Time
	AnsweredAt time.Time
	Desk       string // the name of the one that answered, if it had one
	EndedAt    time.Time
	Confirmed  bool // our 200 has been acknowledged
	Doubted    bool // the link was down long enough for the Callee to have ended the call

	Presence      string // wire.Online, wire.Offline, or empty before the first notice
	PresenceSince time.Time
	Track         []wire.Location // live fixes, oldest first
	Scene         Scene

	Transfers []Transfer // that we asked for
	CallBack  Progress   // the last that we asked for

	Dispatches []Dispatch // the first sends a crew, and the rest are updates
	AutoAsking bool       // the next question goes out by itself after each tap

	Chat          []Line
	Annotations   []Annotation // added to the record afterwards; a call on the desk may lack them
	LastMessageAt time.Time
	Unread        int
	Unnoticed     bool      // it ended in a way that someone must acknowledge
	Elsewhere     Elsewhere // zero unless another desk has dealt with it

	fixes      fixes
	place      Place
	placeOf    Position
	openPrompt *Card

	gathered gathered
}

// State derives the call's state from its outcome.
func (c *Call) State() State {
	switch {
	case c.Outcome != Open:
		return Ended
	case c.AnsweredAt.IsZero():
		return Ringing
	}
	return Talking
}

// CallerKey is the same for all calls by one registered user (10.2) or telephone, and empty if the INVITE does not say who it is.
func (c *Call) CallerKey() string {
	switch v := c.Voice; {
	case v == nil:
	case v.Site != Site{}:
		return SiteKeyPrefix + v.Number
	case v.Number != "":
		return "tel:" + v.Number
	case v.IMSI != "":
		return "imsi:" + v.IMSI
	}
	return callerKey(c.Invitation.Caller)
}

// Key names the call for as long as it is kept. Its ID does not, as a gateway may use that again.
func (c *Call) Key() string { return RefiledID(c.ID, c.RangAt) }

// Unfinished reports whether hanging up now would leave the case with nobody: a transfer has no
// result yet, or a dispatch has not arrived and has been given up.
func (c *Call) Unfinished() bool {
	return c.Transferring() || slices.ContainsFunc(c.Dispatches, func(dispatch Dispatch) bool {
		return slices.ContainsFunc(dispatch.Receipts, func(r Receipt) bool { return r.Delivery == Failed })
	})
}

// Warning is a doubt about a call that is not over.
type Warning int

// The warnings. None of them ends a call: that is for the dispatcher to do.
const (
	NoWarning    Warning = iota
	AckLate              // our 200 is still unacknowledged (5.5)
	GoingSilent          // the Callee will soon end the call for want of messages (4.4.2)
	PossiblyLost         // the Callee may have ended it without telling us (4.4.2)
)

// Warning returns the gravest warning that holds at now.
func (c *Call) Warning(now time.Time) Warning {
	talking := c.State() == Talking
	silence := now.Sub(c.LastMessageAt)
	switch {
	case c.State() == Ended, c.Voice != nil:
		return NoWarning
	case c.Doubted, talking && silence >= silenceLimit:
		return PossiblyLost
	case talking && !c.Confirmed && now.Sub(c.AnsweredAt) >= ackPatience:
		return AckLate
	case talking && silence >= silenceWarning:
		return GoingSilent
	}
	return NoWarning
}

// LineKind says what a line of the chat is.
type LineKind string

// A line is a message (text or photo) or a notice of something that happened.
const (
	TextLine  LineKind = "text"
	PhotoLine LineKind = "photo"

	AnsweredLine     LineKind = "answered"
	MovedLine        LineKind = "moved"
	PresenceLine     LineKind = "presence"
	LateCancelLine   LineKind = "late-cancel" // CANCEL after our 200
	UnreadableLine   LineKind = "unreadable"  // a MESSAGE that we had to refuse
	ResumedLine      LineKind = "resumed"     // a lost call spoke again
	TransferLine     LineKind = "transfer"
	CallBackLine     LineKind = "call-back"
	CorrectedLine    LineKind = "corrected"
	NoteLine         LineKind = "note"
	LanguageLine     LineKind = "language"
	SceneLine        LineKind = "scene"
	JurisdictionLine LineKind = "jurisdiction"
	AnnouncementLine LineKind = "announcement"
	DispatchLine     LineKind = "dispatch"
	DismissedLine    LineKind = "dismissed" // a typed danger sign
	AutoAskLine      LineKind = "auto-ask"
	ElsewhereLine    LineKind = "elsewhere"
	AdviceLine       LineKind = "advice"  // from a supervisor
	HungUpLine       LineKind = "hung-up" // ended by us
	EndedLine        LineKind = "ended"   // ended in any other way

	// In voice calls only.
	PromptLine    LineKind = "prompt"
	HoldLine      LineKind = "hold"
	UnbridgedLine LineKind = "unbridged" // the other center has left; On says that we dropped it
	MuteLine      LineKind = "mute"
	DialLine      LineKind = "dial"      // a call-back
	InheritedLine LineKind = "inherited" // findings, from the call that this one returns
	CaptionLine   LineKind = "caption"
	RecordingLine LineKind = "recording"
)

// Delivery is the fate of a message that we wrote.
type Delivery string

// The deliveries. Lines that we did not write have none.
const (
	Sending Delivery = "sending"
	Sent    Delivery = "sent"
	Failed  Delivery = "failed"
)

// Line is one entry of the chat.
type Line struct {
	Serial   int // unique in the call, and unchanged when a late message is put before it
	Kind     LineKind
	At       time.Time
	Operator string // who did it, if it was done at this desk by someone signed in

	MessageID string
	Center    string // the center that wrote it; empty for the caller
	Text      string // as on the wire: text with ruby, a photo's URL, or a notice's subject
	Options   []string
	Chosen    int // 1 + the index of the option that the caller chose, or 0

	Delivery Delivery
	Refusal  wire.Status // why it Failed; zero if the call ended with no answer to it

	Card     *Card     // if we sent it from one
	Gloss    Wording   // what the caller's tap means, or what is announced
	Findings []Finding // what a reply or a correction adds
	Signs    []Finding // the danger signs in what the caller typed, but for those dismissed

	Photo     Photo         // PhotoLine only
	Fix       wire.Location // MovedLine and SceneLine only
	Place     *Place        // JurisdictionLine only
	Transfer  *Transfer     // TransferLine only
	CallBack  *Progress     // CallBackLine and DialLine only
	Recording *Recording    // RecordingLine only
	Elsewhere Elsewhere     // ElsewhereLine only
	On        bool          // HoldLine, MuteLine and AutoAskLine; in a DispatchLine it marks an update

	order              order
	history            bool      // it was written before the call was transferred to us
	writtenBy          time.Time // of a caller's message that was delayed: the latest at which it was written
	replyTo, repliedBy int       // serials
	volunteered        bool      // the caller's own words, as against a tap
	signed             bool      // signs have been found in it, so it is not judged again
}

// IsMessage tells a message from a notice.
func (l Line) IsMessage() bool { return l.Kind == TextLine || l.Kind == PhotoLine }
