package station

import (
	"errors"
	"slices"
	"time"

	"hinomi/internal/staff"
	"hinomi/session"
)

// Operator returns who is signed in, or nobody.
func (s *Station) Operator() staff.Operator { return s.operator }

// SignIn makes the named operator the one in whose name things are done.
func (s *Station) SignIn(name, pin string) error {
	operator, err := s.verify(name, pin)
	if err == nil {
		s.become(operator)
		s.Desk.Log("signed-in", "")
	}
	return err
}

// SignOut leaves the desk working, in nobody's name.
func (s *Station) SignOut() {
	s.Desk.Log("signed-out", "")
	s.become(staff.Operator{})
}

func (s *Station) become(operator staff.Operator) {
	s.operator = operator
	s.Desk.SetOperator(operator.Name)
}

func (s *Station) verify(name, pin string) (staff.Operator, error) {
	operator, err := s.Staff.Verify(time.Now(), name, pin)
	if errors.Is(err, staff.ErrWrongPIN) {
		s.Desk.Log("wrong-pin", name)
	}
	return operator, err
}

// operators reads the roster, and signs out an operator who has been removed from it.
func (s *Station) operators() ([]staff.Operator, error) {
	operators, err := s.Staff.List()
	if err != nil {
		return nil, err
	}
	if index := slices.IndexFunc(operators, func(o staff.Operator) bool { return o.Name == s.operator.Name }); index >= 0 {
		s.operator = operators[index]
	} else if s.operator.Name != "" {
		s.SignOut()
	}
	return operators, nil
}

// Supervisors reads who the supervisors are.
func (s *Station) Supervisors() (names []string, err error) {
	operators, err := s.operators()
	for _, operator := range operators {
		if operator.Role == staff.Supervisor {
			names = append(names, operator.Name)
		}
	}
	return names, err
}

// MayManage reports whether the center's settings and operators may be changed now: by anyone
// until a supervisor exists, and by one from then on. A roster that cannot be read may hold one.
func (s *Station) MayManage() bool {
	supervisors, err := s.Supervisors()
	return err == nil && len(supervisors) == 0 || s.operator.Role == staff.Supervisor
}

// ManageStaff makes a change to the operators, and journals what it was.
func (s *Station) ManageStaff(what string, change func(*staff.Roster) error) error {
	if !s.MayManage() {
		return staff.ErrNeedsSupervisor
	}
	err := change(s.Staff)
	if err == nil {
		s.Desk.Log("operators-changed", what)
	}
	return err
}

// NeedsApproval reports whether a transfer now needs a supervisor's PIN, or an override.
func (s *Station) NeedsApproval() bool { return s.Config.Transfer.Approval && !s.MayManage() }

// Approval is a supervisor's word, or the decision to go on without it.
type Approval struct {
	Supervisor, PIN string
	Override        bool
}

// Transfer asks for a transfer. The record says who approved it, or that nobody did.
func (s *Station) Transfer(callID, to, memo string, approval Approval) error {
	referral := session.Referral{To: to, Memo: memo}
	switch {
	case !s.NeedsApproval():
		if s.operator.Role == staff.Supervisor {
			referral.ApprovedBy = s.operator.Name
		}
	case approval.Override:
		referral.Overridden = true
	case approval.Supervisor == "" || approval.PIN == "":
		return staff.ErrNeedsApproval
	default:
		approver, err := s.verify(approval.Supervisor, approval.PIN)
		if err != nil {
			return err
		}
		if approver.Role != staff.Supervisor {
			return staff.ErrNotSupervisor
		}
		referral.ApprovedBy = approver.Name
	}
	return s.Desk.Refer(callID, referral)
}
