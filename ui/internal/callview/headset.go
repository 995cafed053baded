package callview

import (
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const (
	meterInterval = 200 * time.Millisecond
	deadAir       = 4 * time.Second
	longSilence   = 20 * time.Second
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

// VoiceButtons returns those of an open voice call, and says why its caller and the dispatcher cannot hear each other, if so.
func VoiceButtons(f view.Frame, do Commands, call *session.Call) (mute, hold draw.Button, warning, effect string) {
	id, v := call.ID, call.Voice
	hold = draw.Button{Label: f.T("保留", "Hold"), Key: keys.Hold, Size: 13.5, Subject: id, Do: func() { f.Report(do.Hold(id, !v.Held)) }}
	mute = draw.Button{Label: f.T("ミュート", "Mute"), Key: keys.Mute, Size: 13.5, Subject: id, Do: func() { f.Report(do.Mute(id, !v.Muted)) }}
	switch {
	case v.Held:
		hold.Label = f.T("通話に戻る", "Resume")
		hold.Look = draw.Primary
		mute.Do = nil
		warning = f.T("保留中", "On hold")
		effect = f.T("：互いに聞こえません", ": neither side hears")
	case v.Muted:
		mute.Label = f.T("ミュート解除", "Unmute")
		mute.Look = draw.Primary
		warning = f.T("ミュート中", "Muted")
		effect = f.T("：声は届きません", ": they cannot hear you")
	}
	if call.PassedOn() {
		hold.Look = draw.Normal
		warning = f.T("転送先が対応中", "With the other center")
		effect = ""
	}
	return mute, hold, warning, effect
}

func (p *headset) controls(r draw.Rect) {
	id := p.call.ID
	mute, hold, warning, effect := VoiceButtons(p.Frame, p.do, p.call)
	p.ButtonRight(&r, hold)
	p.ButtonRight(&r, mute)
	p.Reserve(keys.Hold)
	p.Reserve(keys.Mute)
	var levels media.Levels
	if p.sources.Levels != nil && p.call.OnHeadset() {
		levels = p.sources.Levels(id)
		p.ButtonRight(&r, p.replayButton(levels.Replay))
	}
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
	if p.metering.CompareAndSwap(false, true) {
		wake := p.Wake
		time.AfterFunc(meterInterval, func() {
			p.metering.Store(false)
			wake()
		})
	}
	switch upper := r.CutTop(r.H / 2); {
	case levels.Quiet >= deadAir:
		p.Text(upper, draw.Bold(13, p.Caution), p.T("▲ 回線から音が来ていません", "▲ No sound from the line"))
	case levels.Silent >= longSilence:
		p.Text(upper, draw.Bold(13, p.Caution), p.T("▲ 無言 ", "▲ Silent for ")+words.Elapsed(levels.Silent))
	default:
		p.meter(upper, p.T("相手", "Caller"), levels.Caller)
	}
	p.meter(r, p.T("自分", "You"), levels.Dispatcher)
}

func (p *headset) replayButton(left time.Duration) draw.Button {
	id := p.call.ID
	button := draw.Button{Label: p.T("聞き直す", "Replay"), Key: keys.Replay, Size: 13.5, Do: func() { p.sources.Replay(id) }}
	if left > 0 {
		button.Label = fmt.Sprintf(p.T("止める %02.0f", "Stop %02.0f"), math.Ceil(left.Seconds()))
		button.Look = draw.Primary
	}
	return button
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
