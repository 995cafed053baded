package panes

import (
	"fmt"
	"math"
	"slices"
	"time"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// head says who is calling and about what, and holds the buttons that end the call.
func (s *Screen) head(rest *draw.Rect) {
	call := s.call
	band, buttons := s.Band(call), s.headButtons()
	if s.short() && s.Station.Drill && call.Invitation.Test == 0 {
		band = "" // the screen's own band says it
	}
	needed := s.Width(draw.Bold(20, s.Ink), s.Name(call)) + s.Width(draw.Plain(14.5, s.Ink), s.about()) + 150
	for _, button := range buttons {
		needed += max(s.ButtonWidth(button), 110)
	}
	narrow, height := rest.W < needed, 62+bandHeight(band)
	if narrow && s.short() {
		height += 14
	} else if narrow {
		height += 26
	}
	r := rest.CutTop(height)
	rest.CutTop(gap)
	s.Fill(r, radius, s.Panel)
	s.band(&r, band)
	if r = r.Inset(pad, 7); narrow && s.short() {
		r = r.Inset(0, -4)
	}

	var details draw.Rect
	if narrow {
		details = r.CutBottom(24)
	}
	row, width := r.Centred(34), float32(-6)
	for _, button := range buttons {
		width += s.ButtonWidth(button) + 6
	}
	slices.Reverse(buttons)
	s.Buttons(row.CutRight(min(width, row.W-175)), buttons...)
	row.CutRight(gap)
	s.Badge(&row, draw.Bold(16.5, s.OnFill), s.Tag, s.Kind(call))
	r.X, r.W = row.X+2, row.W-2
	upper := r.CutTop(20)
	upper.CutLeft(s.Text(upper, draw.Plain(12, s.Muted), s.overName()) + 16)
	r.CutLeft(s.Text(r, draw.Bold(20, s.Ink), s.Name(call)) + 12)
	if narrow {
		details.CutLeft(s.Text(details, draw.Plain(14.5, s.Ink), s.about()) + 14)
		upper = details
	} else {
		s.Text(r, draw.Plain(14.5, s.Ink), s.about())
	}
	s.presence(upper)
}

func (s *Screen) overName() string {
	if s.call.Voice != nil {
		return s.T("音声の通報", "Voice call")
	}
	return s.call.Invitation.Caller.Person.Kana
}

func (s *Screen) about() string {
	call := s.call
	about := words.Join(s.AgeAndSex(call), s.Rescuee(words.Patient(call)))
	if words.Patient(call) == wire.ThirdParty {
		about = s.Rescuee(wire.ThirdParty) // the age and sex would pass for the patient's
	}
	if call.Voice != nil {
		return about
	} else if call.Invitation.Language != "ja" {
		about = words.Join(about, s.Language(call.Invitation.Language))
	}
	if !call.Invitation.Secure {
		about = words.Join(about, s.T("転送不可", "cannot be transferred"))
	}
	return about
}

func (s *Screen) presence(r draw.Rect) {
	call := s.call
	if call.State() == session.Ended {
		s.Text(r, draw.Plain(12.5, s.Muted), words.Join(s.Outcome(call.Outcome), s.T("呼び返し：", "Call-back: ")+s.timeToCallBack(call)))
	}
	if call.State() != session.Talking || call.Voice != nil {
		return
	}
	text := s.Presence(call.Presence)
	since := fmt.Sprintf(s.T("（%s から）", " (%s)"), words.Clock(call.PresenceSince))
	switch call.Presence {
	case wire.Online:
		s.Text(r, draw.Bold(13, s.Good), "● "+text+since)
	case wire.Offline:
		s.Text(r, draw.Bold(13, s.Caution), "▲ "+text+since)
	default:
		s.Text(r, draw.Plain(12, s.Muted), "○ "+text)
	}
}

// headButtons returns them from right to left.
func (s *Screen) headButtons() []draw.Button {
	if buttons := s.voiceButtons(); buttons != nil {
		return buttons
	}
	id := s.call.ID
	switch {
	case s.call.State() == session.Ringing:
		decline := draw.Button{Label: s.T("拒否", "Decline"), Key: "Alt+X", Do: func() { s.report(s.desk.Decline(id)) }}
		return []draw.Button{s.twice(decline, s.T("もう一度で拒否", "Again to decline"))}
	case s.call.State() == session.Talking:
		buttons := []draw.Button{s.hangUpButton(), {Label: s.T("転送", "Transfer"), Key: "F3", Do: s.openTransfer}}
		if s.call.CallBackLeft(s.now) > 0 {
			buttons = append(buttons, s.callBackButton(s.call))
		}
		return buttons
	case s.call.Unnoticed:
		return []draw.Button{{Label: s.T("確認しました", "Seen"), Key: "Alt+A", Look: draw.Urgent, Do: func() { s.report(s.desk.Acknowledge(id)) }}, s.callBackButton(s.call)}
	}
	return []draw.Button{s.callBackButton(s.call)}
}

func (s *Screen) hangUpButton() draw.Button {
	const timeToRead = 10 * time.Second
	id := s.call.ID
	button := draw.Button{Label: s.T("終話", "End"), Key: "F12", Look: draw.Warning, Do: func() { s.report(s.desk.HangUp(id)) }}
	again := s.T("もう一度で終話", "Again to end")
	if s.EndingWarning(s.call) != "" {
		return s.twiceWithin(timeToRead, button, again)
	}
	return s.twice(button, again)
}

func (s *Screen) callBackButton(call *session.Call) draw.Button {
	button := draw.Button{Label: s.T("呼び返し", "Call back"), Key: "F5", Subject: call.Key()}
	if call.CallBackLeft(s.now) > 0 && !call.CallBack.Waiting() {
		button.Do = func() {
			s.show(call)
			if s.report(s.desk.CallBack(call.ID)) && call.Voice != nil {
				s.dialled = call.ID
			}
		}
	}
	switch {
	case button.Do == nil || s.wrongNumber(call).short == "":
	case call == s.call:
		return s.twice(button, s.T("もう一度で発信", "Again to dial"))
	default:
		button.Do = func() { s.show(call) } // where the warning is
	}
	return button
}

func (s *Screen) timeToCallBack(call *session.Call) string {
	switch left, expiry := call.CallBackLeft(s.now), call.SiteExpiry(); {
	case s.NoCallBack(call.Voice) != "":
		return s.T("できません", "not possible")
	case expiry.After(s.now):
		return fmt.Sprintf(s.T("%s まで", "until %s"), words.When(expiry, s.now))
	case left > 0 && expiry.IsZero():
		return fmt.Sprintf(s.T("あと %.0f 分", "%.0f min left"), math.Ceil(left.Minutes()))
	}
	return s.T("期限切れ", "too late")
}
