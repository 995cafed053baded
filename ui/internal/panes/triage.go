package panes

import (
	"fmt"
	"slices"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// triageStrip stands under the head. It says how urgent the call is, and whether a crew has been sent.
func (s *Screen) triageStrip(rest *draw.Rect) {
	if s.call.State() == session.Ringing {
		return
	}
	if !s.call.AnsweredAt.IsZero() {
		s.urgencyRow(rest)
	}
	if warning := s.EndingWarning(s.call); warning != "" && s.isArmed("F12") && s.call.State() == session.Talking {
		s.endingWarning(rest, warning)
	} else {
		s.dispatchRow(rest)
	}
	rest.CutTop(gap)
}

// urgencyRow shows as many danger signs as fit a few lines, the gravest first, and counts the rest.
func (s *Screen) urgencyRow(rest *draw.Rect) {
	urgency, reasons := s.call.Urgency()
	if len(reasons) == 0 {
		if !s.short() {
			row := rest.CutTop(24)
			s.Text(row.Inset(pad, 0), draw.Plain(13, s.Muted),
				s.T("緊急度：未判定。緊急の兆候はまだ出ていません（安全とは限りません）", "Urgency: not rated. No danger sign so far, which does not mean safe"))
		}
		return
	}
	maxLines := 3
	if s.short() {
		maxLines = 1
	}
	level, style := "▲ "+s.Urgency(urgency), draw.Bold(14, s.OnFill)
	list := draw.Button{Label: s.T("一覧", "List"), Key: "Ctrl+K", Look: draw.OnUrgent, Size: 12.5, Do: s.openSigns}
	levelWidth := s.Width(draw.Bold(16, s.OnFill), level) + 12
	width := rest.W - 2*pad - levelWidth - s.ButtonWidth(list) - gap
	text := s.Set(style, s.Dangers(reasons), width)
	for shown := min(len(reasons)-1, 12); len(text.Lines) > maxLines && shown >= 0; shown-- {
		more := fmt.Sprintf(s.T("　ほか %d 件", "  and %d more"), len(reasons)-shown)
		if shown == 0 {
			more = fmt.Sprintf(s.T("緊急の兆候 %d 件", "Danger signs: %d"), len(reasons))
		}
		text = s.Set(style, s.Dangers(reasons[:shown])+more, width)
	}
	r := rest.CutTop(max(32, text.H+8))
	rest.CutTop(4)
	s.Fill(r, radius, s.Urgent)
	r = r.Inset(pad, 0)
	s.Text(r.CutLeft(levelWidth), draw.Bold(16, s.OnFill), level)
	s.Button(r.CutRight(s.ButtonWidth(list)).Centred(26), list)
	s.Paragraph(draw.Point{X: r.X, Y: r.Centred(text.H).Y}, text, draw.Range{})
}

// endingWarning takes the dispatch row's place between the two presses of F12.
func (s *Screen) endingWarning(rest *draw.Rect, warning string) {
	button := s.dispatchButton()
	advice := s.T("それでも終えるなら、もう一度 F12。", "To end it all the same, press F12 again.")
	text := s.Set(draw.Bold(14.5, s.Caution), "▲ "+words.Join(warning, advice), rest.W-2*pad-s.ButtonWidth(button)-gap)
	r := rest.CutTop(max(dispatchRowHeight, text.H+8))
	s.Fill(r, radius, s.CautionFill)
	r = r.Inset(pad, 0)
	s.Button(r.CutRight(s.ButtonWidth(button)).Centred(30), button)
	s.Paragraph(draw.Point{X: r.X, Y: r.Centred(text.H).Y}, text, draw.Range{})
}

func (s *Screen) openSigns() {
	list := new(draw.List)
	_, reasons := s.call.Urgency()
	list.Choose(max(0, slices.IndexFunc(reasons, func(f session.Finding) bool { return f.Typed })))
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.signsPanel(rest, list) }}
}

// signsPanel lists every danger sign. A typed one can be dismissed, and an answer corrected.
func (s *Screen) signsPanel(rest *draw.Rect, list *draw.List) {
	_, reasons := s.call.Urgency()
	title := s.panelTitle(rest, fmt.Sprintf(s.T("緊急の兆候 %d 件", "Danger signs: %d"), len(reasons)))
	if len(reasons) == 0 {
		return
	}
	chosen := reasons[min(max(list.Index, 0), len(reasons)-1)]
	act := draw.Button{Label: s.T("この答えを修正", "Correct this answer"), Key: "Enter", Size: 13, Do: func() { s.openCorrection(chosen.Key) }}
	if chosen.Typed {
		act.Label, act.Key = s.T("この兆候を取り消す", "Dismiss this sign"), "Delete" // not Enter, which a slip would press
		act.Do = func() {
			if s.report(s.desk.DismissSign(s.selected, chosen.Key)) {
				s.closePanel()
			}
		}
	}
	s.ButtonRight(&title, act)
	s.Text(title, draw.Plain(12.5, s.Muted), s.T("↑↓ で選択", "Choose with ↑ ↓"))
	height := listRow * float32(max(1, min(len(reasons), int((s.view.room-60)/listRow))))
	s.List(rest.CutTop(height), list, len(reasons), listRow, func(r draw.Rect, i int) {
		if reasons[i].Critical {
			r.CutRight(s.TextRight(r, draw.Bold(12.5, s.UrgentInk), "▲ "+s.Urgency(session.Critical)) + gap)
		}
		s.Text(r, draw.Plain(14.5, s.Ink), s.Finding(reasons[i]))
	})
}
