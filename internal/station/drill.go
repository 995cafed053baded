package station

import (
	"errors"

	"hinomi/internal/staff"
	"hinomi/session"
)

// The invented supervisor of the demo and of drills.
const (
	InventedSupervisor = "見本 主任"
	InventedPIN        = "1190"
)

// InventSupervisor adds the invented supervisor afresh, as an earlier demo may have changed them.
func (s *Station) InventSupervisor() error {
	if err := s.Staff.Remove(InventedSupervisor); err != nil && !errors.Is(err, staff.ErrUnknown) {
		return err
	}
	return s.Staff.Add(staff.Operator{Name: InventedSupervisor, Role: staff.Supervisor}, InventedPIN)
}

// ClearDesk closes a drill's calls, whose callers have gone. An open one gets a note that says why.
func (s *Station) ClearDesk(why string) {
	for _, call := range s.Desk.Snapshot().Calls {
		switch call.State() {
		case session.Ringing:
			_ = s.Desk.Decline(call.ID)
		case session.Talking:
			_ = s.Desk.Note(call.ID, why)
			_ = s.Desk.HangUp(call.ID)
		case session.Ended:
		}
		_ = s.Desk.Acknowledge(call.ID)
		_ = s.Desk.MarkRead(call.ID, call.Unread)
	}
}
