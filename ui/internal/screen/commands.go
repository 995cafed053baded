package screen

import (
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/session"
)

// commands does what a call's view or the queue asks for. Most of it is the desk's own.
type commands struct {
	*desk.Desk
	view *deskView
}

func (d *deskView) commands() commands { return commands{d.terminal.Desk, d} }

// Answer also brings the call to the front.
func (c commands) Answer(call *session.Call) error {
	err := c.view.terminal.Answer(call)
	if err == nil {
		c.view.show(call)
	}
	return err
}

// CallBack remembers a voice call, so that the screen can follow when the caller picks up.
func (c commands) CallBack(callID string) error {
	err := c.Desk.CallBack(callID)
	if call := c.Call(callID); err == nil && call != nil && call.Voice != nil {
		c.view.dialled = callID
	}
	return err
}

func (c commands) Dispatch(callID, summary string) error {
	return c.view.terminal.Dispatch(callID, summary)
}
func (c commands) NeedsApproval() bool            { return c.view.terminal.NeedsApproval() }
func (c commands) Supervisors() ([]string, error) { return c.view.terminal.Supervisors() }

func (c commands) Transfer(callID, to, memo string, approval terminal.Approval) error {
	return c.view.terminal.Transfer(callID, to, memo, approval)
}
