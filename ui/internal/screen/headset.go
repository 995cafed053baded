package screen

import (
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/callview"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// unseenVoiceCall returns the call on the headset, or else the first on hold, unless shown has those buttons itself.
func unseenVoiceCall(calls []*session.Call, shown *session.Call) *session.Call {
	index := slices.IndexFunc(calls, (*session.Call).OnHeadset)
	if index < 0 && !isOpenVoice(shown) {
		index = slices.IndexFunc(calls, func(call *session.Call) bool { return isOpenVoice(call) && !call.PassedOn() })
	}
	if index < 0 || calls[index] == shown {
		return nil
	}
	return calls[index]
}

func isOpenVoice(call *session.Call) bool {
	return call != nil && call.Voice != nil && call.State() == session.Talking
}

// paintHeadset keeps mute and hold at hand, under the queue, while another call or tab is shown.
func (d *deskView) paintHeadset(column *draw.Rect, shown *session.Call) {
	f := d.frame
	call := unseenVoiceCall(f.State.Calls, shown)
	if call == nil {
		return
	}
	mute, hold, warning, _ := callview.VoiceButtons(f, d.commands(), call)
	if isOpenVoice(shown) { // the key takes that one off hold, which holds this one
		hold.Key = ""
	}
	fill, style, state := f.Panel, draw.Bold(13, f.Ink), f.T("☎ 通話中", "☎ Talking")
	if warning != "" {
		fill, style, state = f.CautionFill, draw.Bold(13, f.Caution), "▲ "+warning
	}
	r := column.CutBottom(102)
	column.CutBottom(view.Gap)
	f.Fill(r, view.Radius, fill)
	r = r.Inset(8, 5)
	f.Text(r.CutTop(24), style, words.Join(state, f.Name(call)))
	f.Button(r.CutTop(34).Inset(0, 2), mute)
	f.Button(r.Inset(0, 2), hold)
	f.Reserve(keys.Mute)
	f.Reserve(keys.Hold)
}
