package session

import (
	"time"

	"hinomi/session/wire"
)

// CallBackLeft returns for how much longer the caller can be called back (7.6), or 0.
// A call that may be lost can be, as the gateway may have ended it without telling us.
func (c *Call) CallBackLeft(now time.Time) time.Duration {
	switch {
	case c.Voice != nil && (c.State() != Ended || !c.Voice.CanCallBack()):
		return 0
	case c.Voice != nil:
		return max(0, c.leavesAt().Sub(now))
	case c.State() == Ended:
		return min(max(0, c.EndedAt.Add(Linger).Sub(now)), Linger)
	case c.State() == Talking && c.Warning(now) == PossiblyLost:
		return Linger
	}
	return 0
}

// CallBack asks the gateway to mail the caller a link with which to call again (5.14).
// A voice caller is dialled.
func (t *Terminal) CallBack(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.CallBackLeft(now) == 0 || d.call.CallBack.Waiting() {
			return ErrWrongState
		}
		if d.call.Voice != nil {
			t.freeHeadset(nil)
			t.record(d, dialled{Stage: Requested})
			return nil
		}
		frame := t.frame(d, wire.Callback)
		frame.CSeq.Number = 1 // it is outside the dialog
		if t.config.SwapCallBack {
			frame.From, frame.To = frame.To, frame.From
		}
		t.record(d, calledBack{d.request(frame)})
		return nil
	})
}

type calledBack struct {
	Request request `json:"request"`
}

func (calledBack) kind() string { return "called-back" }
func (f calledBack) apply(d *dialog, at time.Time) {
	d.enqueue(f.Request)
	d.call.Unnoticed, d.call.CallBack = false, Progress{Stage: Requested, Since: at, AskedAt: at}
	d.addLine(Line{Kind: CallBackLine, At: at, CallBack: new(d.call.CallBack)})
}

// callBackSettled has a zero Status if no answer came.
type callBackSettled struct {
	Status wire.Status `json:"status"`
}

func (callBackSettled) kind() string { return "call-back-settled" }
func (f callBackSettled) apply(d *dialog, at time.Time) {
	d.drop(wire.Callback)
	progress := &d.call.CallBack
	progress.Stage = Done
	progress.Status = f.Status
	progress.Since = at
	if !succeeded(f.Status) {
		progress.Stage = Rejected
		d.call.Unnoticed = d.call.State() == Ended
	}
	d.addLine(Line{Kind: CallBackLine, At: at, CallBack: new(*progress)})
}

func (t *Terminal) onCallBackResponse(d *dialog, status wire.Status) {
	if progress := d.call.CallBack; progress.Waiting() || progress.Stage == Rejected && progress.Status.Code == 0 {
		t.record(d, callBackSettled{status})
	}
}
