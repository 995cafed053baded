package session

import (
	"slices"
	"time"
	"unicode/utf8"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// The reasons for which a transfer is refused.
var (
	ErrInsecure = phrase.New("a call that is not encrypted may not be transferred")
	ErrBadMemo  = phrase.New("the memo must be one line of at most 128 characters")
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
	// Unclear is that of each of several transfers, when one center has given Status and the gateway does not say which.
	Unclear Stage = "unclear"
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
	Tel        string `json:"tel,omitempty"` // of that center, for a voice call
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

// CurrentTransfer returns the transfer that matters now: the latest that was taken, or else the
// latest without a result, or else the last.
func (c *Call) CurrentTransfer() Transfer {
	current := c.LastTransfer()
	if current.Stage != Rejected {
		return current
	}
	for i, transfer := range c.Transfers {
		if transfer.Stage == Done || transfer.Waiting() && !c.askedAgain(i) && current.Stage != Done {
			current = transfer
		}
	}
	return current
}

// Transferring reports whether any transfer is without a result.
func (c *Call) Transferring() bool {
	for i, transfer := range c.Transfers {
		if transfer.Waiting() && !c.askedAgain(i) {
			return true
		}
	}
	return false
}

// askedAgain reports whether a later transfer goes to the same center as the one with this index, and so stands for both.
func (c *Call) askedAgain(index int) bool {
	return slices.ContainsFunc(c.Transfers[index+1:], func(later Transfer) bool { return later.To == c.Transfers[index].To })
}

// MayTransfer reports why a transfer cannot be asked for now, or nil.
func (c *Call) MayTransfer(now time.Time) error {
	switch last := c.LastTransfer(); {
	case c.Voice != nil && (last.Waiting() || c.Bridged()):
		return ErrWrongState
	case c.Voice == nil && !c.Invitation.Secure: // 9.4
		return ErrInsecure
	case c.State() != Talking, last.Waiting() && !last.Overdue(now):
		return ErrWrongState
	}
	return nil
}

// Refer asks for a transfer. The chat goes on, and we stay in the call until we hang up.
func (t *Terminal) Refer(now time.Time, callID string, asked Referral) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if err := d.call.MayTransfer(now); err != nil {
			return err
		}
		if utf8.RuneCountInString(asked.Memo) > wire.MaxMemo || textfold.OneLine(asked.Memo, wire.MaxMemo) != asked.Memo {
			return ErrBadMemo
		}
		if d.call.Voice != nil && asked.Tel == "" {
			return ErrNoTel
		} else if d.call.Voice != nil {
			t.record(d, voiceReferred{asked})
			return nil
		}
		frame := t.frame(d, wire.Refer)
		frame.Referral = &wire.Referral{To: asked.To, By: t.config.Center, Memo: asked.Memo}
		t.record(d, referred{d.request(frame), asked})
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
	d.referrals = append(d.referrals, referral{cseq: f.Request.CSeq})
	transfer := Transfer{f.Referral, Progress{Stage: Requested, Since: at, AskedAt: at}}
	d.call.Transfers = append(d.call.Transfers, transfer)
	d.addLine(Line{Kind: TransferLine, At: at, Transfer: &transfer})
}
