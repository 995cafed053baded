package terminal

import (
	"hinomi/internal/base/telephone"
	"hinomi/internal/hub"
	"hinomi/internal/terminal/operators"
	"hinomi/session"
)

// NeedsApproval reports whether a transfer now needs a supervisor's PIN, or an override.
func (t *Terminal) NeedsApproval() bool { return t.Config.Transfer.Approval && !t.MayManage() }

// Approval is a supervisor's word, or the decision to go on without it.
type Approval struct {
	Supervisor, PIN string
	Override        bool
	Ask             bool // a supervisor at another desk, whose approval then makes the transfer
}

// Transfer asks for a transfer. The record says who approved it, or that nobody did.
func (t *Terminal) Transfer(callID, to, memo string, approval Approval) error {
	referral := session.Referral{To: to, Memo: memo}
	if call := t.Desk.Call(callID); call != nil && call.Voice != nil {
		referral.Tel, _ = telephone.Parse(t.Config.Neighbour(to).Tel)
		if referral.Tel == "" { // before any approval is asked for
			return session.ErrNoTel
		}
	}
	switch {
	case !t.NeedsApproval():
		if t.Operator().Role == operators.Supervisor {
			referral.ApprovedBy = t.Operator().Name
		}
	case approval.Ask:
		return t.Room.Ask(hub.Transfer{CallID: callID, To: to, Tel: referral.Tel, Memo: memo})
	case approval.Override:
		referral.Overridden = true
	case approval.Supervisor == "" || approval.PIN == "":
		return operators.ErrNeedsApproval
	default:
		approver, err := t.Verify(approval.Supervisor, approval.PIN)
		if err != nil {
			return err
		}
		if approver.Role != operators.Supervisor {
			return operators.ErrNotSupervisor
		}
		referral.ApprovedBy = approver.Name
	}
	t.Room.Withdraw(callID)
	return t.Desk.Refer(callID, referral)
}
