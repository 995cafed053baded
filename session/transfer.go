package session

import (
	"errors"
	"time"
	"unicode/utf8"

	"hinomi/internal/textfold"
	"hinomi/session/wire"
)

// The reasons for which a transfer is refused.
var (
	ErrInsecure = errors.New("a call that is not encrypted may not be transferred")
	ErrBadMemo  = errors.New("the memo must be one line of at most 128 characters")
)

// Stage is how far a transfer or a call-back has come.
type Stage string

// The stages. A call-back is never Accepted, and only a voice call's is Alerting.
const (
	Requested Stage = "requested"
	Accepted  Stage = "accepted" // 202, or 100 from the other center
	Alerting  Stage = "alerting" // the other center is ringing
	Done      Stage = "done"
	Rejected  Stage = "rejected" // with a zero Status if no answer came at all
)

// Progress is the state of a request whose result comes later. The zero value is "never asked".
type Progress struct {
	Stage   Stage
	Status  wire.Status
	Since   time.Time // the stage was reached
	AskedAt time.Time
}

// Waiting reports whether the result is still to come.
func (p Progress) Waiting() bool { return p.Stage != "" && p.Stage != Done && p.Stage != Rejected }

// Overdue reports whether it has waited so long that the dispatcher should do something else too.
func (p Progress) Overdue(now time.Time) bool {
	return p.Waiting() && now.Sub(p.Since) >= progressPatience
}

// Referral is a request to bring another center into the call (5.13).
type Referral struct {
	To         string `json:"to"`
	Memo       string `json:"memo,omitempty"`
	ApprovedBy string `json:"approved_by,omitempty"`
	Overridden bool   `json:"overridden,omitempty"` // sent in an emergency, without the approval that was due
}

// Transfer is a Referral with its progress.
type Transfer struct {
	Referral
	Progress
}

// LastTransfer returns the zero Transfer if there has been none.
func (c *Call) LastTransfer() Transfer {
	if len(c.Transfers) == 0 {
		return Transfer{}
	}
	return c.Transfers[len(c.Transfers)-1]
}

// MayTransfer reports why a transfer cannot be asked for now, or nil.
func (c *Call) MayTransfer(now time.Time) error {
	switch last := c.LastTransfer(); {
	case !c.Invitation.Secure: // 9.4
		return ErrInsecure
	case c.State() != Talking, last.Waiting() && !last.Overdue(now):
		return ErrWrongState
	}
	return nil
}

// Refer asks for a transfer. The chat goes on, and we stay in the call until we hang up.
func (t *Terminal) Refer(now time.Time, callID string, referral Referral) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if err := d.call.MayTransfer(now); err != nil {
			return err
		}
		if utf8.RuneCountInString(referral.Memo) > wire.MaxMemo || textfold.OneLine(referral.Memo, wire.MaxMemo) != referral.Memo {
			return ErrBadMemo
		}
		frame := t.frame(d, wire.Refer)
		frame.Referral = &wire.Referral{To: referral.To, By: t.config.Center, Memo: referral.Memo}
		t.record(d, referred{requestOf(frame), referral})
		return nil
	})
}

type referred struct {
	Request  request  `json:"request"`
	Referral Referral `json:"referral"`
}

func (referred) kind() string { return "referred" }
func (f referred) apply(d *dialog, at time.Time) {
	d.drop(wire.Refer)
	d.enqueue(f.Request)
	d.referCSeq = f.Request.CSeq
	transfer := Transfer{f.Referral, Progress{Stage: Requested, Since: at, AskedAt: at}}
	d.call.Transfers = append(d.call.Transfers, transfer)
	d.addLine(Line{Kind: TransferLine, At: at, Transfer: &transfer})
}

// transferMoved is a response to our REFER, a NOTIFY about it (7.8.3), or the lack of both.
type transferMoved struct {
	Key    string      `json:"key,omitempty"`
	Stage  Stage       `json:"stage"`
	Status wire.Status `json:"status"`
}

func (transferMoved) kind() string { return "transfer-moved" }
func (f transferMoved) apply(d *dialog, at time.Time) {
	d.seen[f.Key] = struct{}{}
	d.drop(wire.Refer)
	transfer := d.call.LastTransfer()
	if !transfer.advancesTo(f.Stage) {
		return
	}
	transfer.Stage, transfer.Status, transfer.Since = f.Stage, f.Status, at
	d.call.Transfers[len(d.call.Transfers)-1] = transfer
	if f.Stage == Rejected {
		d.call.Unread++
	}
	d.addLine(Line{Kind: TransferLine, At: at, Transfer: &transfer})
}

// advancesTo lets no delayed frame take a transfer back. An answer that comes after we had given
// up still counts, as does a center that joins after one has refused.
func (p Progress) advancesTo(next Stage) bool {
	switch p.Stage {
	case Requested:
		return true
	case Accepted:
		return next != Accepted
	case Alerting:
		return next == Done || next == Rejected
	case Rejected:
		return next == Done || p.Status.Code == 0
	default:
		return false
	}
}

// onReferNotice takes the other center's response, relayed by the Caller.
func (t *Terminal) onReferNotice(d *dialog, status wire.Status, key string) {
	stage := Rejected
	switch {
	case status.Code < wire.Ringing:
		stage = Accepted
	case status.Code < wire.OK:
		stage = Alerting
	case succeeded(status):
		stage = Done
	}
	if len(d.call.Transfers) > 0 {
		t.record(d, transferMoved{key, stage, status})
	}
}

func (t *Terminal) onReferResponse(d *dialog, frame wire.Frame) {
	stage := Rejected
	if succeeded(frame.Status) {
		stage = Accepted
	}
	if frame.CSeq.Number == d.referCSeq && d.call.LastTransfer().advancesTo(stage) {
		t.record(d, transferMoved{Stage: stage, Status: frame.Status})
		t.judgeDialog(d, frame.Status)
	}
}
