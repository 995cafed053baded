package screen

import (
	"fmt"
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/callview"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// The heights of the rows that only some calls have.
const (
	voiceRow   = 22
	urgencyRow = 19
)

// queue is the list of calls on the left. Ringing calls have an area of their own, so that they
// and the open ones are both always in view.
type queue struct {
	do     callview.Commands
	onShow func(*session.Call)

	view.Frame
	selected       *session.Call
	reveal         bool // scroll to the selected call
	ringing, other draw.Scroll
}

func (q *queue) paint(frame view.Frame, r draw.Rect, selected *session.Call) {
	q.Frame, q.selected = frame, selected
	sections := q.Sections()
	if len(q.State.Calls) > 1 {
		row := r.CutBottom(26)
		step := func(label string, key draw.Key, by int) draw.Button {
			return draw.Button{Label: label, Key: key, Look: draw.Quiet, Size: 12.5, Repeats: true, Do: func() { q.step(sections, by) }}
		}
		q.Button(row.CutLeft(row.W/2), step(q.T("前", "Prev"), keys.PreviousCall, -1))
		q.Button(row, step(q.T("次", "Next"), keys.NextCall, 1))
	}
	r = r.Inset(-3, 0) // room for the selection's outline
	later := func(rest *draw.Rect) {
		for i := status.Open; i < len(sections); i++ {
			if len(sections[i].Calls) > 0 || i == status.Open {
				q.section(rest, sections[i], &q.other)
			}
		}
	}
	if ringing := sections[status.Ringing]; len(ringing.Calls) > 0 {
		list := func(rest *draw.Rect) { q.section(rest, ringing, &q.ringing) }
		height := min(q.HeightOf(r.W, list), max(r.H*0.55, r.H-q.HeightOf(r.W, later)))
		q.Flow(r.CutTop(height), &q.ringing, list)
		q.Bind(keys.Answer, func() { q.Report(q.do.Answer(ringing.Calls[0])) })
	}
	q.Flow(r, &q.other, later)
}

func (q *queue) step(sections []status.Section, by int) {
	var order []*session.Call
	for _, section := range sections {
		order = append(order, section.Calls...)
	}
	index := slices.Index(order, q.selected)
	q.onShow(order[(max(index, -by)+by+len(order))%len(order)])
	q.reveal = true
}

func (q *queue) section(rest *draw.Rect, section status.Section, scroll *draw.Scroll) {
	q.Text(rest.CutTop(23).Inset(4, 0), draw.Bold(12.5, q.Muted), fmt.Sprintf("%s  %d", section.Title, len(section.Calls)))
	for i, call := range section.Calls {
		first := i == 0 && call.State() == session.Ringing
		r := rest.CutTop(q.rowHeight(call, first)+7).Inset(3, 0)
		r.CutTop(2)
		r.CutBottom(5)
		if call == q.selected && q.reveal && q.Reveal(scroll, r.Inset(0, -25)) {
			q.reveal = false
		}
		if q.Visible(r) {
			q.paintRow(r, call, first)
		}
	}
	rest.CutTop(4)
}

func (q *queue) rowHeight(call *session.Call, first bool) float32 {
	height := 60 + view.BandHeight(q.Band(call))
	if call.Voice != nil {
		height += voiceRow
	}
	if status.HasUrgency(call) {
		height += urgencyRow
	}
	switch {
	case first && q.AboutPlace(call) != "":
		return height + 70
	case first:
		return height + 51
	case call.State() != session.Talking:
		return height + 10
	}
	return height
}

// rowColors are those of one row.
type rowColors struct{ fill, ink, muted, badge, onBadge draw.Color }

func (q *queue) colorsOf(call *session.Call, row status.Row) rowColors {
	switch {
	case row.Red:
		return rowColors{q.Urgent, q.OnFill, q.OnFill, q.OnFill, q.Urgent}
	case call.State() == session.Ended:
		return rowColors{q.Panel, q.Ink, q.Muted, q.Faded, q.OnFill}
	}
	return rowColors{q.Panel, q.Ink, q.Muted, q.Tag, q.OnFill}
}

// paintRow draws one call. first marks the one that has waited longest, which has more room.
func (q *queue) paintRow(r draw.Rect, call *session.Call, first bool) {
	row := q.Row(call)
	colors := q.colorsOf(call, row)
	if call == q.selected {
		q.Fill(r.Inset(-2.5, -2.5), view.Radius+2, q.AccentInk)
	}
	q.Fill(r, view.Radius, colors.fill)
	q.OnNamedClick(r, call.Key(), func() { q.onShow(call) })
	q.CutBand(&r, q.Band(call))
	r = r.Inset(10, 7)
	q.paintTitle(&r, call, row, colors)

	button := q.rowButton(call, row)
	if first {
		button.Key, button.Size = keys.Answer, 16.5
		q.Button(r.CutBottom(38).Inset(0, 1), button)
		q.Text(r.CutTop(26), draw.Plain(14, colors.ink), row.Where)
		q.Text(r.CutTop(17), draw.Plain(13, colors.ink), q.AboutPlace(call))
		return
	}
	if button.Label != "" {
		r.CutTop(2)
		q.ButtonRight(&r, button)
	}
	if row.Unread != "" {
		style := draw.Bold(12, q.OnFill)
		pill := r.CutRight(q.Width(style, row.Unread) + 14).Centred(19)
		q.Fill(pill, 9.5, q.Accent)
		q.TextCentre(pill, style, row.Unread)
		r.CutRight(4)
	}
	style := q.Toned(row.Status.Tone, 12.5)
	if call.State() == session.Ringing {
		style.Color = colors.muted
	}
	q.Text(r, style, row.Status.Words)
}

// paintTitle cuts the kind, the name, the clock and the urgency off the top of r.
func (q *queue) paintTitle(r *draw.Rect, call *session.Call, row status.Row, colors rowColors) {
	top := r.CutTop(26)
	clock := []draw.Style{
		session.Ringing: draw.Bold(17, colors.ink),
		session.Talking: draw.Plain(15, colors.ink),
		session.Ended:   draw.Plain(13, colors.muted),
	}[call.State()]
	top.CutRight(q.TextRight(top, clock, row.Clock) + 6)
	q.Badge(&top, draw.Bold(13, colors.onBadge), colors.badge, row.Kind)
	if row.Headset == "" {
		q.Text(top, draw.Bold(15, colors.ink), row.Name)
	} else { // a number needs a row of its own
		q.Text(top, draw.Bold(14, colors.ink), row.Headset)
		q.Text(r.CutTop(voiceRow), draw.Bold(16, colors.ink), row.Name)
	}
	if urgency := row.Urgency.Words; urgency != "" {
		style := q.Toned(row.Urgency.Tone, 12.5)
		if q.Width(style, urgency) > r.W {
			urgency = row.ShortUrgency
		}
		q.Text(r.CutTop(urgencyRow), style, urgency)
	}
}

// rowButton returns the zero Button for an open call.
func (q *queue) rowButton(call *session.Call, row status.Row) (button draw.Button) {
	switch {
	case call.State() == session.Ringing:
		button = draw.Button{Label: q.T("応答", "Answer"), Look: draw.Urgent, Size: 14, Do: func() { q.Report(q.do.Answer(call)) }}
		if row.Red {
			button.Look = draw.OnUrgent
		}
	case call.Unnoticed:
		button = draw.Button{Label: q.T("確認", "Seen"), Subject: call.Key(), Size: 14, Do: func() { q.Report(q.do.Acknowledge(call.ID)) }}
	case call.Elsewhere.Did == session.AnsweredThere: // the row needs its room to say where
	case call.State() == session.Ended:
		button = draw.Button{Label: q.T("呼び返し", "Call back"), Subject: call.Key(), Size: 13}
		if q.MayCallBack(call) {
			button.Do = func() { q.callBack(call) }
		}
	}
	return button
}

// callBack only shows a call whose number may now reach someone else, as the warning is there.
func (q *queue) callBack(call *session.Call) {
	q.onShow(call)
	if q.WrongNumber(call).Short == "" {
		q.Report(q.do.CallBack(call.ID))
	}
}
