package local

import (
	"errors"

	"hinomi/internal/terminal"
	"hinomi/internal/terminal/operators"
	"hinomi/session"
)

// The invented supervisor of the demo and of drills.
const (
	InventedSupervisor = "見本 主任"
	InventedPIN        = "1190"
)

// InventSupervisor adds the invented supervisor afresh, as an earlier demo may have changed them.
func InventSupervisor(s *terminal.Terminal) error {
	if err := s.Roster.Remove(InventedSupervisor); err != nil && !errors.Is(err, operators.ErrUnknown) {
		return err
	}
	return s.Roster.Add(operators.Operator{Name: InventedSupervisor, Role: operators.Supervisor}, InventedPIN)
}

// ClearDesk closes a drill's calls, whose callers have gone. An open one gets a note that says why.
func ClearDesk(s *terminal.Terminal, why string) {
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
