package callview

import (
	"math"
	"sync/atomic"
	"time"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const (
	meterInterval = 200 * time.Millisecond
	deadAir       = 4 * time.Second
)

// headset stands under the head of a voice call: what must not be missed, and the state of the sound.
type headset struct {
	*shown
	metering atomic.Bool // a repaint of the level meter is on its way
}

func (p *headset) paint(rest *draw.Rect) {
	call := p.call
	if call.Voice == nil {
		return
	}
	strip := func(height float32, fill draw.Color) draw.Rect {
		r := rest.CutTop(height)
		rest.CutTop(view.Gap)
		p.Fill(r, view.Radius, fill)
		return r.Inset(view.Pad, 4)
	}
	if title := p.NoCallBack(call.Voice); title != "" {
		advice := p.T("切る前に、場所と、ほかの連絡先を必ず聞いてください。", "Before it ends, get the place and another way to reach them.")
		if p.Armed(keys.End) {
			title = p.T("切ると、二度とつながりません", "Once ended, you cannot reach this caller again")
			advice = p.T("場所は確かですか？ 終話するには、もう一度 F12。", "Are you sure of the place? Press F12 again to end.")
		} else if call.State() == session.Ended {
			advice = p.T("通報者を調べるには、事業者に照会してください。", "To trace the caller, ask the carrier.")
		}
		r := strip(50, p.Urgent)
		p.Text(r.CutTop(23), draw.Bold(17, p.OnFill), "▲ "+title)
		p.Text(r, draw.Plain(13.5, p.OnFill), advice)
	}
	if call.State() == session.Talking && (call.Voice.Held || call.Voice.Muted) {
		p.controls(strip(42, p.CautionFill))
	} else if call.State() == session.Talking {
		p.controls(strip(42, p.Panel))
	}
}

func (p *headset) controls(r draw.Rect) {
	id, v := p.call.ID, p.call.Voice
	hold := draw.Button{Label: p.T("保留", "Hold"), Key: keys.Hold, Size: 13.5, Do: func() { p.Report(p.do.Hold(id, !v.Held)) }}
	mute := draw.Button{Label: p.T("ミュート", "Mute"), Key: keys.Mute, Size: 13.5, Do: func() { p.Report(p.do.Mute(id, !v.Muted)) }}
	var warning, effect string
	switch {
	case v.Held:
		hold.Label = p.T("通話に戻る", "Resume")
		hold.Look = draw.Primary
		mute.Do = nil
		warning = p.T("保留中", "On hold")
		effect = p.T("：互いに聞こえません", ": neither side hears")
	case v.Muted:
		mute.Label = p.T("ミュート解除", "Unmute")
		mute.Look = draw.Primary
		warning = p.T("ミュート中", "Muted")
		effect = p.T("：声は届きません", ": they cannot hear you")
	}
	p.ButtonRight(&r, hold)
	p.ButtonRight(&r, mute)
	if p.sources.Levels == nil && warning == "" {
		p.Text(r, draw.Plain(13, p.Muted), p.T("訓練：声は字幕で出ます", "Drill: the voice shows as captions"))
		return
	}
	if warning != "" {
		style := draw.Bold(14, p.Caution)
		if p.Width(style, "▲ "+warning+effect) <= r.W {
			warning += effect
		}
		p.Text(r, style, "▲ "+warning)
		return
	}
	levels := p.sources.Levels(id)
	if p.metering.CompareAndSwap(false, true) {
		wake := p.Wake
		time.AfterFunc(meterInterval, func() {
			p.metering.Store(false)
			wake()
		})
	}
	if upper := r.CutTop(r.H / 2); levels.Quiet < deadAir {
		p.meter(upper, p.T("相手", "Caller"), levels.Caller)
	} else {
		p.Text(upper, draw.Bold(13, p.Caution), p.T("▲ 回線から音が来ていません", "▲ No sound is coming from the line"))
	}
	p.meter(r, p.T("自分", "You"), levels.Dispatcher)
}

// meter has few steps, so that the window is repainted only when the level really changes.
func (p *headset) meter(r draw.Rect, label string, level float64) {
	const steps = 10
	p.Text(r.CutLeft(44), draw.Plain(12, p.Muted), label)
	bar := r.CutLeft(min(r.W, 200)).Centred(8)
	p.Fill(bar, 0, p.Border)
	bar.W *= float32(math.Ceil(level*steps) / steps)
	p.Fill(bar, 0, p.GoodFill)
}
