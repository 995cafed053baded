package operators

import (
	"errors"
	"slices"
	"time"
)

// Desk is where a Shift has its effect.
type Desk interface {
	// SetOperator names who acts from now on, or nobody.
	SetOperator(name string)
	// Log journals something that was done outside any call.
	Log(kind, subject string)
}

// Shift knows who is signed in at a desk, and what they may do. It is for one goroutine, and most of its methods read the disk.
type Shift struct {
	Roster *Roster

	desk     Desk
	operator Operator
}

// NewShift returns a shift with nobody signed in.
func NewShift(roster *Roster, desk Desk) *Shift { return &Shift{Roster: roster, desk: desk} }

// Operator returns who is signed in, or nobody.
func (s *Shift) Operator() Operator { return s.operator }

// SignIn makes the named operator the one in whose name things are done.
func (s *Shift) SignIn(name, pin string) error {
	operator, err := s.Verify(name, pin)
	if err == nil {
		s.become(operator)
		s.desk.Log("signed-in", "")
	}
	return err
}

// SignOut leaves the desk working, in nobody's name.
func (s *Shift) SignOut() {
	s.desk.Log("signed-out", "")
	s.become(Operator{})
}

func (s *Shift) become(operator Operator) {
	s.operator = operator
	s.desk.SetOperator(operator.Name)
}

// Verify checks a PIN, and journals one that is wrong.
func (s *Shift) Verify(name, pin string) (Operator, error) {
	operator, err := s.Roster.Verify(time.Now(), name, pin)
	if errors.Is(err, ErrWrongPIN) {
		s.desk.Log("wrong-pin", name)
	}
	return operator, err
}

// list reads the roster, and signs out an operator who has been removed from it.
func (s *Shift) list() ([]Operator, error) {
	operators, err := s.Roster.List()
	if err != nil {
		return nil, err
	}
	if index := slices.IndexFunc(operators, func(o Operator) bool { return o.Name == s.operator.Name }); index >= 0 {
		s.operator = operators[index]
	} else if s.operator.Name != "" {
		s.SignOut()
	}
	return operators, nil
}

// Supervisors reads who the supervisors are.
func (s *Shift) Supervisors() (names []string, err error) {
	operators, err := s.list()
	for _, operator := range operators {
		if operator.Role == Supervisor {
			names = append(names, operator.Name)
		}
	}
	return names, err
}

// MayManage reports whether the center's settings and operators may be changed now: by anyone
// until a supervisor exists, and by one from then on. A roster that cannot be read may hold one.
func (s *Shift) MayManage() bool {
	supervisors, err := s.Supervisors()
	return err == nil && len(supervisors) == 0 || s.operator.Role == Supervisor
}

// ManageOperators makes a change to the operators, and journals what it was.
func (s *Shift) ManageOperators(what string, change func(*Roster) error) error {
	if !s.MayManage() {
		return ErrNeedsSupervisor
	}
	err := change(s.Roster)
	if err == nil {
		s.desk.Log("operators-changed", what)
	}
	return err
}

// MayViewRecords reports whether past records may be seen now: by anyone until there are
// operators, and by one who is signed in from then on. A roster that cannot be read may hold some.
func (s *Shift) MayViewRecords() bool {
	operators, err := s.list()
	return s.operator.Name != "" || err == nil && len(operators) == 0
}

// TakeRoster replaces the operators with those that another desk has published. Whoever is no longer listed in their role is signed out.
func (s *Shift) TakeRoster(exported []byte) error {
	if err := s.Roster.replace(exported); err != nil {
		return err
	}
	if all, err := s.Roster.List(); err == nil && s.Operator().Name != "" && !slices.Contains(all, s.Operator()) {
		s.SignOut()
	}
	return nil
}
