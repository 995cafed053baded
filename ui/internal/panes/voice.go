package panes

import (
	"fmt"
	"math"
	"time"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

const (
	meterInterval = 200 * time.Millisecond
	deadAir       = 4 * time.Second
	voiceRow      = 22
)

// voiceStrips stand under the head of a voice call: what must not be missed, and the headset.
func (s *Screen) voiceStrips(rest *draw.Rect) {
	call := s.call
	if call.Voice == nil {
		return
	}
	strip := func(height float32, fill draw.Color) draw.Rect {
		r := rest.CutTop(height)
		rest.CutTop(gap)
		s.Fill(r, radius, fill)
		return r.Inset(pad, 4)
	}
	if title := s.NoCallBack(call.Voice); title != "" {
		advice := s.T("切る前に、場所と、ほかの連絡先を必ず聞いてください。", "Before it ends, get the place and another way to reach them.")
		if s.isArmed("F12") {
			title, advice = s.T("切ると、二度とつながりません", "Once ended, you cannot reach this caller again"), s.T("場所は確かですか？ 終話するには、もう一度 F12。", "Are you sure of the place? Press F12 again to end.")
		} else if call.State() == session.Ended {
			advice = s.T("通報者を調べるには、事業者に照会してください。", "To trace the caller, ask the carrier.")
		}
		r := strip(50, s.Urgent)
		s.Text(r.CutTop(23), draw.Bold(17, s.OnFill), "▲ "+title)
		s.Text(r, draw.Plain(13.5, s.OnFill), advice)
	}
	if call.State() == session.Talking && (call.Voice.Held || call.Voice.Muted) {
		s.headset(strip(42, s.CautionFill))
	} else if call.State() == session.Talking {
		s.headset(strip(42, s.Panel))
	}
}

func (s *Screen) headset(r draw.Rect) {
	id, v := s.call.ID, s.call.Voice
	hold := draw.Button{Label: s.T("保留", "Hold"), Key: "Alt+E", Size: 13.5, Do: func() { s.report(s.desk.Hold(id, !v.Held)) }}
	mute := draw.Button{Label: s.T("ミュート", "Mute"), Key: "Alt+T", Size: 13.5, Do: func() { s.report(s.desk.Mute(id, !v.Muted)) }}
	var warning, effect string
	switch {
	case v.Held:
		hold.Label, hold.Look, mute.Do = s.T("通話に戻る", "Resume"), draw.Primary, nil
		warning, effect = s.T("保留中", "On hold"), s.T("：互いに聞こえません", ": neither side hears")
	case v.Muted:
		mute.Label, mute.Look = s.T("ミュート解除", "Unmute"), draw.Primary
		warning, effect = s.T("ミュート中", "Muted"), s.T("：声は届きません", ": they cannot hear you")
	}
	s.ButtonRight(&r, hold)
	s.ButtonRight(&r, mute)
	if s.Station.Voice == nil && warning == "" {
		s.Text(r, draw.Plain(13, s.Muted), s.T("訓練：声は字幕で出ます", "Drill: the voice shows as captions"))
		return
	} else if warning != "" {
		style := draw.Bold(14, s.Caution)
		if s.Width(style, "▲ "+warning+effect) <= r.W {
			warning += effect
		}
		s.Text(r, style, "▲ "+warning)
		return
	}
	levels := s.Station.Voice.Levels(id)
	if s.metering.CompareAndSwap(false, true) {
		time.AfterFunc(meterInterval, func() { s.metering.Store(false); s.Wake() })
	}
	if upper := r.CutTop(r.H / 2); levels.Quiet < deadAir {
		s.meter(upper, s.T("相手", "Caller"), levels.Caller)
	} else {
		s.Text(upper, draw.Bold(13, s.Caution), s.T("▲ 回線から音が来ていません", "▲ No sound is coming from the line"))
	}
	s.meter(r, s.T("自分", "You"), levels.Dispatcher)
}

// meter has few steps, so that the window is repainted only when the level really changes.
func (s *Screen) meter(r draw.Rect, label string, level float64) {
	const steps = 10
	s.Text(r.CutLeft(44), draw.Plain(12, s.Muted), label)
	bar := r.CutLeft(min(r.W, 200)).Centred(8)
	s.Fill(bar, 0, s.Border)
	bar.W *= float32(math.Ceil(level*steps) / steps)
	s.Fill(bar, 0, s.GoodFill)
}

// voiceButtons returns what a voice call has in its head in place of a text call's, or nil.
func (s *Screen) voiceButtons() []draw.Button {
	call := s.call
	switch {
	case call.Voice == nil:
	case call.State() == session.Talking:
		return []draw.Button{s.hangUpButton()}
	case call.CallBack.Waiting():
		return []draw.Button{{Label: s.T("呼び返しをやめる", "Stop dialling"), Key: "F12", Look: draw.Warning, Do: func() { s.report(s.desk.CancelCallBack(call.ID)) }}}
	}
	return nil
}

// wrongNumber says why calling a site back may not reach the caller, or returns the zero alert.
func (s *Screen) wrongNumber(call *session.Call) alert {
	switch expiry := call.SiteExpiry(); {
	case expiry.IsZero():
	case !call.Voice.SupersededAt.IsZero():
		return alert{s.T("呼び返すと別の人につながる恐れ", "A call-back may reach someone else"), fmt.Sprintf(s.T("%s に、同じ番号から次の通報がありました。建物の交換機は、最後の通報者につなぎます。",
			"The same number called again at %s. The building's exchange connects its last caller."), words.When(call.Voice.SupersededAt, s.now))}
	case !s.now.Before(expiry):
		return alert{s.T("建物の呼び返し期限切れ", "The site's call-back has expired"), s.T("呼び返すと、通報者ではなく建物の代表などにつながります。", "A call-back reaches the building's own number, not the caller.")}
	}
	return alert{}
}

func (s *Screen) voiceAlerts(call *session.Call) (all []alert) {
	v := call.Voice
	if agency := s.Agency(v.Agency); agency != "" {
		all = append(all, alert{agency, s.T("消防あてではありません。用件を聞き、その機関に連絡してください。", "It is for another agency. Hear the caller out, and pass it on.")})
	}
	if wrong := s.wrongNumber(call); wrong.short != "" {
		all = append(all, wrong)
	}
	if call.CallBack.Stage != "" {
		all = append(all, alert{s.Dialling(call.CallBack), ""})
	}
	if v.UserInfo != "" {
		all = append(all, alert{s.T("転送元の情報", "Passed on with it"), v.UserInfo})
	}
	if earlier := s.state.Earlier(call); len(earlier) > 0 && v.Returns == "" {
		again := alert{s.T("同じ電話から再び", "This phone has called before"), s.T("以前の聴取を上に表示しています。", "The earlier call is shown above.")}
		if v.Site != (session.Site{}) {
			again = alert{s.T("同じ建物から再び", "This building has called before"), s.T("別の人かもしれません。", "It may be someone else. ") + again.advice}
		}
		all = append(all, again)
	}
	return all
}

func (s *Screen) onHeadset(call *session.Call) string {
	if call.OnHeadset() {
		return s.T("☎ 通話中", "☎ Talking")
	}
	return s.T("☎ 音声", "☎ Voice")
}

// voiceStatus is the last line of a voice call's card, or "" where a text call's will do.
func (s *Screen) voiceStatus(call *session.Call) string {
	switch v := call.Voice; {
	case v == nil, call.Unnoticed:
	case call.CallBack.Waiting():
		return s.T("呼び返し中…", "Calling back…")
	case call.State() == session.Talking && v.Held:
		return s.T("▲ 保留中", "▲ On hold")
	case call.State() == session.Talking && v.Muted:
		return s.T("▲ ミュート中", "▲ Muted")
	case call.State() == session.Ended && !v.SupersededAt.IsZero():
		return s.T("▲ 別の人の恐れ", "▲ New caller")
	}
	return ""
}

// followCallBack shows the call in which the caller has picked up, unless the dispatcher has turned to something else.
func (s *Screen) followCallBack() {
	first := s.state.Call(s.dialled)
	if first == nil || first.CallBack.Waiting() {
		return
	}
	s.dialled = ""
	for _, call := range s.state.Calls {
		if call.OnHeadset() && call.Voice.Returns == first.ID && s.call == first && s.view.panel.draw == nil {
			s.selectCall(call)
		}
	}
}

func (s *Screen) voiceBanners(rest *draw.Rect, hush draw.Button) {
	faults := s.state.VoiceFaults
	if faults.Line != "" {
		s.banner(rest, true, s.T("音声の通報を受けられません。自動でやり直しています。文字の通報には影響しません。", "Voice calls cannot be received. Trying again. Text calls are not affected."), faults.Line, hush)
	}
	if faults.Headset != "" {
		s.banner(rest, false, s.T("▲ ヘッドセットが使えず、音声の通報で話せません。接続を確認してください。 ", "▲ The headset does not work, so you cannot talk in a voice call. Check it. ")+aside(faults.Headset), "", draw.Button{})
	}
	if faults.Sites != "" {
		s.banner(rest, false, s.T("▲ 建物の番号の表を読めません。管理者に連絡してください。", "▲ The table of buildings' numbers cannot be read. Tell your administrator."), faults.Sites, draw.Button{})
	}
}
