package panes

import (
	"fmt"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// head says who is calling and about what, and holds the buttons that end the call.
func (s *Screen) head(rest *draw.Rect) {
	call := s.call
	band, buttons := s.Band(call), s.headButtons()
	needed := s.Width(draw.Bold(20, s.Ink), s.Name(call)) + s.Width(draw.Plain(14.5, s.Ink), s.about()) + 150
	for _, button := range buttons {
		needed += max(s.ButtonWidth(button), 150)
	}
	narrow, height := rest.W < needed, 62+bandHeight(band)
	if narrow {
		height += 26
	}
	r := rest.CutTop(height)
	rest.CutTop(gap)
	s.Fill(r, radius, s.Panel)
	s.band(&r, band)
	r = r.Inset(pad, 7)

	var details draw.Rect
	if narrow {
		details = r.CutBottom(26)
	}
	row := r.Centred(34)
	for _, button := range buttons {
		s.ButtonRight(&row, button)
	}
	s.Badge(&row, draw.Bold(16.5, s.OnFill), s.Tag, s.Service(call.Invitation.Service))
	r.X, r.W = row.X+2, row.W-2
	upper := r.CutTop(20)
	upper.CutLeft(s.Text(upper, draw.Plain(12, s.Muted), call.Invitation.Caller.Person.Kana) + 16)
	r.CutLeft(s.Text(r, draw.Bold(20, s.Ink), s.Name(call)) + 12)
	if narrow {
		details.CutLeft(s.Text(details, draw.Plain(14.5, s.Ink), s.about()) + 14)
		upper = details
	} else {
		s.Text(r, draw.Plain(14.5, s.Ink), s.about())
	}
	s.presence(upper)
}

func (s *Screen) about() string {
	call := s.call
	about := words.Join(s.AgeAndSex(call), s.Rescuee(call.Invitation.Rescuee))
	if call.Invitation.Rescuee == wire.ThirdParty {
		about = s.Rescuee(wire.ThirdParty) // the age and sex would pass for the patient's
	}
	if call.Invitation.Language != "ja" {
		about = words.Join(about, s.Language(call.Invitation.Language))
	}
	return about
}

func (s *Screen) presence(r draw.Rect) {
	call := s.call
	if call.State() != session.Talking {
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
	id := s.call.ID
	switch {
	case s.call.State() == session.Ringing:
		decline := draw.Button{Label: s.T("拒否", "Decline"), Key: "Alt+X", Do: func() { s.report(s.Desk.Decline(id)) }}
		return []draw.Button{s.twice(decline, s.T("もう一度で拒否", "Again to decline"))}
	case s.call.State() == session.Talking:
		hangUp := draw.Button{Label: s.T("終話", "End"), Key: "F12", Look: draw.Warning, Do: func() { s.report(s.Desk.HangUp(id)) }}
		return []draw.Button{s.twice(hangUp, s.T("もう一度で終話", "Again to end"))}
	case s.call.Unnoticed:
		return []draw.Button{{Label: s.T("確認しました", "Seen"), Key: "Alt+A", Look: draw.Urgent, Do: func() { s.report(s.Desk.Acknowledge(id)) }}}
	}
	return nil
}
