package screen

import (
	"cmp"
	"maps"
	"slices"

	"hinomi/internal/terminal/desk"
	"hinomi/session"
	"hinomi/ui/internal/callview"
	"hinomi/ui/internal/platform/native"
)

// followSelection finds the selected call in the newest state. If a new call has taken its Call-ID, it has another ID by now.
func (d *deskView) followSelection() {
	if d.call != nil {
		if call := d.frame.State.CallByKey(d.call.ID, d.call.Key()); call != nil {
			d.call = call
			return
		}
		native.DropComposition() // it was meant for a call that is gone
	}
	d.selectCall(likeliest(d.frame.State))
}

// likeliest is the call to show when none is: the open one that spoke last, or the first ringing.
func likeliest(state *desk.Snapshot) (best *session.Call) {
	for _, call := range state.Calls {
		if call.State() == session.Talking && (best == nil || call.LastMessageAt.After(best.LastMessageAt)) {
			best = call
		}
	}
	return cmp.Or(best, state.Oldest(session.Ringing))
}

// followCallBack shows the call in which a voice caller has picked up, unless the dispatcher has turned to something else.
func (d *deskView) followCallBack() {
	first := d.frame.State.Call(d.dialled)
	if first == nil || first.CallBack.Waiting() {
		return
	}
	d.dialled = ""
	for _, call := range d.frame.State.Calls {
		if call.OnHeadset() && call.Voice.Returns == first.ID && d.call == first && !d.views[first.Key()].HasPanel() {
			d.selectCall(call)
		}
	}
}

// show brings a call to the front. Only the dispatcher does that.
func (d *deskView) show(call *session.Call) {
	if d.onShow != nil {
		d.onShow()
	}
	d.selectCall(call)
}

func (d *deskView) selectCall(call *session.Call) {
	left := d.call
	d.call = call
	if left != nil && (call == nil || call.Key() != left.Key()) {
		d.feedback.Disarm()
		d.views[left.Key()].Leave()
		maps.DeleteFunc(d.views, func(key string, _ *callview.View) bool {
			return !slices.ContainsFunc(d.frame.State.Calls, func(call *session.Call) bool { return call.Key() == key })
		})
	}
	if call != nil && d.views[call.Key()] == nil {
		d.views[call.Key()] = callview.New(call, d.commands())
	}
}
