package panes

import (
	"fmt"
	"slices"
	"strconv"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

type section struct {
	title string
	calls []*session.Call
}

func (s *Screen) sections() []section {
	all := []section{
		{title: s.T("呼び出し中", "Ringing")}, {title: s.T("対応中", "Open")},
		{title: s.T("要確認", "Needs attention")}, {title: s.T("終話（呼び返しできます）", "Ended (can be called back)")},
	}
	for _, call := range s.state.Calls {
		index := int(call.State())
		if call.State() == session.Ended && !call.Unnoticed {
			index++
		}
		all[index].calls = append(all[index].calls, call)
	}
	if slices.ContainsFunc(all[3].calls, func(call *session.Call) bool { return s.NoCallBack(call.Voice) != "" }) {
		all[3].title = s.T("終話", "Ended")
	}
	slices.SortStableFunc(all[3].calls, func(a, b *session.Call) int { return b.EndedAt.Compare(a.EndedAt) })
	return all
}

// queue gives ringing calls an area of their own, so that they and the open ones are both always in view.
func (s *Screen) queue(r draw.Rect) {
	sections := s.sections()
	var order []*session.Call
	for _, part := range sections {
		order = append(order, part.calls...)
	}
	if len(order) > 1 {
		keys := r.CutBottom(26)
		s.Button(keys.CutLeft(keys.W/2), draw.Button{Label: s.T("前", "Prev"), Key: "Alt+↑", Look: draw.Quiet, Size: 12.5, Repeats: true, Do: func() { s.step(order, -1) }})
		s.Button(keys, draw.Button{Label: s.T("次", "Next"), Key: "Alt+↓", Look: draw.Quiet, Size: 12.5, Repeats: true, Do: func() { s.step(order, 1) }})
	}
	r = r.Inset(-3, 0) // room for the selection's outline
	if ringing := sections[0].calls; len(ringing) > 0 {
		list := func(rest *draw.Rect) { s.section(rest, sections[0], &s.ringing) }
		height := s.HeightOf(r.W, list)
		others := s.HeightOf(r.W, func(rest *draw.Rect) { s.laterSections(rest, sections) })
		s.Flow(r.CutTop(min(height, max(r.H*0.55, r.H-others))), &s.ringing, list)
		s.Bind("F1", func() { s.answer(ringing[0]) })
	}
	s.Flow(r, &s.other, func(rest *draw.Rect) { s.laterSections(rest, sections) })
}

func (s *Screen) laterSections(rest *draw.Rect, sections []section) {
	for i, part := range sections[1:] {
		if len(part.calls) > 0 || i == 0 {
			s.section(rest, part, &s.other)
		}
	}
}

func (s *Screen) step(order []*session.Call, by int) {
	index := slices.Index(order, s.call)
	s.show(order[(max(index, -by)+by+len(order))%len(order)])
	s.reveal = true
}

func (s *Screen) answer(call *session.Call) {
	if s.report(s.Station.Answer(call)) {
		s.show(call)
	}
}

func (s *Screen) section(rest *draw.Rect, part section, scroll *draw.Scroll) {
	s.Text(rest.CutTop(23).Inset(4, 0), draw.Bold(12.5, s.Muted), fmt.Sprintf("%s  %d", part.title, len(part.calls)))
	for i, call := range part.calls {
		first := i == 0 && call.State() == session.Ringing
		r := rest.CutTop(s.cardHeight(call, first)+7).Inset(3, 0)
		r.CutTop(2)
		r.CutBottom(5)
		if call == s.call && s.reveal && s.Reveal(scroll, r.Inset(0, -25)) {
			s.reveal = false
		}
		if s.Visible(r) {
			s.queueCard(r, call, first)
		}
	}
	rest.CutTop(4)
}

// notOurs marks a call that may be another center's, or returns "".
func (s *Screen) notOurs(call *session.Call) string {
	place := call.Place()
	switch place.Jurisdiction {
	case session.Outside:
		return words.Join("▲ "+s.Verdict(place), s.config.CenterName(place.Center))
	case session.NearBorder:
		return "▲ " + s.Verdict(place)
	case session.Inside:
	}
	return ""
}

func (s *Screen) aboutPlace(call *session.Call) string {
	if v := call.Voice; v != nil && v.Agency != "" {
		return "▲ " + s.Agency(v.Agency)
	} else if v != nil && !v.CanCallBack() {
		return s.T("▲ 呼び返しできません", "▲ Cannot be called back")
	}
	return words.Join(s.notOurs(call), words.Memo(call))
}

func (s *Screen) cardHeight(call *session.Call, first bool) float32 {
	height := 60 + bandHeight(s.Band(call))
	if call.Voice != nil {
		height += voiceRow
	}
	if hasUrgencyRow(call) {
		height += urgencyRow
	}
	switch {
	case first && s.aboutPlace(call) != "":
		return height + 70
	case first:
		return height + 51
	case call.State() != session.Talking:
		return height + 10
	}
	return height
}

func (s *Screen) queueCard(r draw.Rect, call *session.Call, first bool) {
	ringing, band := call.State() == session.Ringing, s.Band(call)
	fill, ink, muted, badge, onBadge := s.Panel, s.Ink, s.Muted, s.Tag, s.OnFill
	red := ringing && call.Invitation.Test == 0 && call.Invitation.Mode != wire.Training
	switch {
	case red:
		fill, ink, muted, badge, onBadge = s.Urgent, s.OnFill, s.OnFill, s.OnFill, s.Urgent
	case call.State() == session.Ended:
		badge = s.Faded
	}
	if call == s.call {
		s.Fill(r.Inset(-2.5, -2.5), radius+2, s.AccentInk)
	}
	s.Fill(r, radius, fill)
	s.OnNamedClick(r, call.Key(), func() { s.show(call) })
	s.band(&r, band)
	r = r.Inset(10, 7)

	top := r.CutTop(26)
	clock, style := words.Elapsed(s.now.Sub(call.RangAt)), draw.Plain(15, ink)
	if ringing {
		style = draw.Bold(17, ink)
	} else if call.State() == session.Ended {
		clock, style = words.When(call.EndedAt, s.now), draw.Plain(13, muted)
	}
	top.CutRight(s.TextRight(top, style, clock) + 6)
	s.Badge(&top, draw.Bold(13, onBadge), badge, s.Kind(call))
	if call.Voice == nil {
		s.Text(top, draw.Bold(15, ink), s.Name(call))
	} else { // a number needs a row of its own
		s.Text(top, draw.Bold(14, ink), s.onHeadset(call))
		s.Text(r.CutTop(voiceRow), draw.Bold(16, ink), s.Name(call))
	}

	if hasUrgencyRow(call) {
		s.queueUrgency(r.CutTop(urgencyRow), call)
	}

	answer := draw.Button{Label: s.T("応答", "Answer"), Look: draw.Urgent, Size: 14, Do: func() { s.answer(call) }}
	if red {
		answer.Look = draw.OnUrgent
	}
	switch {
	case first:
		answer.Key, answer.Size = "F1", 16.5
		s.Button(r.CutBottom(38).Inset(0, 1), answer)
		s.Text(r.CutTop(26), draw.Plain(14, ink), s.Where(call))
		s.Text(r.CutTop(17), draw.Plain(13, ink), s.aboutPlace(call))
		return
	case ringing:
		r.CutTop(2)
		s.ButtonRight(&r, answer)
	case call.Unnoticed:
		r.CutTop(2)
		s.ButtonRight(&r, draw.Button{Label: s.T("確認", "Seen"), Subject: call.Key(), Size: 14, Do: func() { s.report(s.desk.Acknowledge(call.ID)) }})
	case call.State() == session.Ended:
		r.CutTop(2)
		button := s.callBackButton(call)
		button.Key, button.Size = "", 13
		s.ButtonRight(&r, button)
	}
	if call.Unread > 0 && call.State() == session.Talking {
		count := strconv.Itoa(call.Unread)
		count = s.T("未読 "+count, count+" new")
		pill := r.CutRight(s.Width(draw.Bold(12, s.OnFill), count) + 14).Centred(19)
		s.Fill(pill, 9.5, s.Accent)
		s.TextCentre(pill, draw.Bold(12, s.OnFill), count)
		r.CutRight(4)
	}
	style, status := s.cardStatus(call, muted)
	s.Text(r, style, status)
}

const urgencyRow = 19

// hasUrgencyRow leaves out a call that has said nothing yet, and one that is over and done with.
func hasUrgencyRow(call *session.Call) bool {
	return call.State() == session.Talking || call.Unnoticed && !call.AnsweredAt.IsZero()
}

func (s *Screen) queueUrgency(r draw.Rect, call *session.Call) {
	urgency, reasons := call.Urgency()
	if len(reasons) == 0 {
		s.Text(r, draw.Plain(12.5, s.Muted), s.T("緊急度 ", "Urgency: ")+s.Urgency(urgency))
		return
	}
	style, level := draw.Bold(12.5, s.UrgentInk), "▲ "+s.Urgency(urgency)+" "
	text := level + s.Reason(reasons[0])
	if reasons[0].Typed && s.Width(style, text) > r.W { // the call's own strip says that it was typed
		text = level + s.Say(reasons[0].Label)
	}
	s.Text(r, style, text)
}

func (s *Screen) cardStatus(call *session.Call, muted draw.Color) (draw.Style, string) {
	caution := draw.Bold(12.5, s.Caution)
	switch {
	case call.State() == session.Ringing && call.Voice != nil && call.Voice.Agency != "":
		return draw.Bold(12.5, muted), s.T("▲ 他機関あて", "▲ Other agency")
	case call.State() == session.Ringing:
	case s.voiceStatus(call) != "":
		return caution, s.voiceStatus(call)
	case call.Unnoticed:
		return draw.Bold(12.5, s.UrgentInk), "▲ " + s.attention(call).short
	case dispatchFault(call) != "":
		return caution, s.T("▲ 指令の通知が未達", "▲ Dispatch not delivered")
	case call.CallBack.Stage == session.Done && call.Voice == nil:
		return draw.Bold(12.5, s.Good), s.T("✓ メール送信済み", "✓ Mail sent")
	case call.State() == session.Ended:
		return draw.Plain(12.5, muted), s.timeToCallBack(call)
	case call.Warning(s.now) != session.NoWarning:
		return caution, "▲ " + s.warning(call).short
	case firstFailed(call) != nil:
		return caution, s.T("▲ 送信に失敗した文あり", "▲ A message failed")
	case call.CurrentTransfer().Stage != "":
		return caution, s.TransferInShort(call.CurrentTransfer())
	case s.notOurs(call) != "":
		return caution, s.notOurs(call)
	case crewCanGo(call):
		return draw.Bold(12.5, s.UrgentInk), s.T("▶ 出動できます", "▶ A crew can go")
	}
	return draw.Plain(12.5, muted), s.Where(call)
}

func firstFailed(call *session.Call) *session.Line {
	if index := slices.IndexFunc(call.Chat, func(line session.Line) bool { return line.Delivery == session.Failed }); index >= 0 {
		return &call.Chat[index]
	}
	return nil
}
