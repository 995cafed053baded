package callview

import (
	"fmt"
	"slices"
	"time"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// head says who is calling and about what, and holds the buttons that end the call.
type head struct {
	*shown
	onTransfer func()
}

func (p *head) paint(rest *draw.Rect) {
	call := p.call
	band := p.Band(call)
	buttons := p.headButtons()
	if p.Short() && p.sources.Drill && call.Invitation.Test == 0 {
		band = "" // the screen's own band says it
	}
	needed := p.Width(draw.Bold(20, p.Ink), p.Name(call)) + p.Width(draw.Plain(14.5, p.Ink), p.about()) + 150
	for _, button := range buttons {
		needed += max(p.ButtonWidth(button), 110)
	}
	narrow := rest.W < needed
	height := 62 + view.BandHeight(band)
	if narrow && p.Short() {
		height += 14
	} else if narrow {
		height += 26
	}
	r := rest.CutTop(height)
	rest.CutTop(view.Gap)
	p.Fill(r, view.Radius, p.Panel)
	p.CutBand(&r, band)
	r = r.Inset(view.Pad, 7)
	if narrow && p.Short() {
		r = r.Inset(0, -4)
	}

	var details draw.Rect
	if narrow {
		details = r.CutBottom(24)
	}
	row, width := r.Centred(34), float32(-6)
	for _, button := range buttons {
		width += p.ButtonWidth(button) + 6
	}
	slices.Reverse(buttons)
	p.Buttons(row.CutRight(min(width, row.W-175)), buttons...)
	row.CutRight(view.Gap)
	p.Badge(&row, draw.Bold(16.5, p.OnFill), p.Tag, p.Kind(call))
	r.X, r.W = row.X+2, row.W-2
	upper := r.CutTop(20)
	upper.CutLeft(p.Text(upper, draw.Plain(12, p.Muted), p.overName()) + 16)
	r.CutLeft(p.Text(r, draw.Bold(20, p.Ink), p.Name(call)) + 12)
	if narrow {
		details.CutLeft(p.Text(details, draw.Plain(14.5, p.Ink), p.about()) + 14)
		upper = details
	} else {
		p.Text(r, draw.Plain(14.5, p.Ink), p.about())
	}
	p.presence(upper)
}

func (p *head) overName() string {
	if p.call.Voice != nil {
		return p.T("音声の通報", "Voice call")
	}
	return p.call.Invitation.Caller.Person.Kana
}

func (p *head) about() string {
	call := p.call
	about := words.Join(p.AgeAndSex(call), p.Rescuee(words.Patient(call)))
	if words.Patient(call) == wire.ThirdParty {
		about = p.Rescuee(wire.ThirdParty) // the age and sex would pass for the patient's
	}
	if call.Voice != nil {
		return about
	}
	if call.Invitation.Language != "ja" {
		about = words.Join(about, p.Language(call.Invitation.Language))
	}
	if !call.Invitation.Secure {
		about = words.Join(about, p.T("転送不可", "cannot be transferred"))
	}
	return about
}

func (p *head) presence(r draw.Rect) {
	call := p.call
	if call.State() == session.Ended {
		p.Text(r, draw.Plain(12.5, p.Muted), words.Join(p.Outcome(call.Outcome), p.T("呼び返し：", "Call-back: ")+p.TimeToCallBack(call)))
	}
	if call.State() != session.Talking || call.Voice != nil {
		return
	}
	text := p.Presence(call.Presence)
	since := fmt.Sprintf(p.T("（%s から）", " (%s)"), words.Clock(call.PresenceSince))
	switch call.Presence {
	case wire.Online:
		p.Text(r, draw.Bold(13, p.Good), "● "+text+since)
	case wire.Offline:
		p.Text(r, draw.Bold(13, p.Caution), "▲ "+text+since)
	default:
		p.Text(r, draw.Plain(12, p.Muted), "○ "+text)
	}
}

// headButtons returns them from right to left.
func (p *head) headButtons() []draw.Button {
	if buttons := p.voiceButtons(); buttons != nil {
		return buttons
	}
	id := p.call.ID
	switch {
	case p.call.State() == session.Ringing:
		decline := draw.Button{Label: p.T("拒否", "Decline"), Key: keys.Decline, Do: func() { p.Report(p.do.Decline(id)) }}
		return []draw.Button{p.Twice(p.call, decline, p.T("もう一度で拒否", "Again to decline"))}
	case p.call.State() == session.Talking:
		buttons := []draw.Button{p.hangUpButton(), {Label: p.T("転送", "Transfer"), Key: keys.Transfer, Do: p.onTransfer}}
		if p.call.CallBackLeft(p.Now) > 0 {
			buttons = append(buttons, p.callBackButton())
		}
		return buttons
	case p.call.Unnoticed:
		return []draw.Button{
			{Label: p.T("確認しました", "Seen"), Key: keys.Acknowledge, Look: draw.Urgent, Do: func() { p.Report(p.do.Acknowledge(id)) }},
			p.callBackButton(),
		}
	}
	return []draw.Button{p.callBackButton()}
}

func (p *head) hangUpButton() draw.Button {
	const timeToRead = 10 * time.Second
	id := p.call.ID
	button := draw.Button{Label: p.T("終話", "End"), Key: keys.End, Look: draw.Warning, Do: func() { p.Report(p.do.HangUp(id)) }}
	again := p.T("もう一度で終話", "Again to end")
	if p.call.Bridged() && !p.call.PassedOn() {
		button.Label, button.Look = p.T("抜ける", "Leave"), draw.Normal
		again = p.T("もう一度で抜ける", "Again to leave")
	}
	if p.EndingWarning(p.call) != "" {
		return p.TwiceWithin(p.call, timeToRead, button, again)
	}
	return p.Twice(p.call, button, again)
}

// voiceButtons returns what a voice call has in its head in place of a text call's, or nil.
func (p *head) voiceButtons() []draw.Button {
	call := p.call
	switch {
	case call.Voice == nil:
	case call.State() == session.Talking && (call.Bridged() || call.Transferring()):
		drop := draw.Button{Label: p.T("転送をやめる", "Stop transfer"), Key: keys.Transfer, Do: func() { p.Report(p.do.DropTransfer(call.ID)) }}
		return []draw.Button{p.hangUpButton(), p.Twice(call, drop, p.T("もう一度でやめる", "Again to stop"))}
	case call.State() == session.Talking:
		return []draw.Button{p.hangUpButton(), {Label: p.T("転送", "Transfer"), Key: keys.Transfer, Do: p.onTransfer}}
	case call.CallBack.Waiting():
		return []draw.Button{
			{Label: p.T("呼び返しをやめる", "Stop dialling"), Key: keys.End, Look: draw.Warning, Do: func() { p.Report(p.do.CancelCallBack(call.ID)) }},
		}
	}
	return nil
}

func (p *head) callBackButton() draw.Button {
	button := draw.Button{Label: p.T("呼び返し", "Call back"), Key: keys.CallBack}
	if !p.MayCallBack(p.call) {
		return button
	}
	button.Do = func() { p.Report(p.do.CallBack(p.call.ID)) }
	if p.WrongNumber(p.call).Short != "" {
		return p.Twice(p.call, button, p.T("もう一度で発信", "Again to dial"))
	}
	return button
}
