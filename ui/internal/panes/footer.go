package panes

import (
	"slices"
	"strings"

	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// panel stands in for the message box while the dispatcher does something else. It covers neither
// the queue nor the end of the chat, and it has the keys to itself, so nothing typed for it can
// reach the caller.
type panel struct {
	draw        func(rest *draw.Rect)
	talkingOnly bool
	searching   bool // for the scene
	writing     bool // it is still open when the dispatcher comes back from another call
}

func (s *Screen) closePanel() {
	if s.view.panel.searching {
		s.dropCandidate()
	}
	s.view.panel, s.view.transfer = panel{}, nil
}

// panelTitle draws a panel's first row, and returns what is left of it.
func (s *Screen) panelTitle(rest *draw.Rect, title string) draw.Rect {
	row := rest.CutTop(30)
	rest.CutTop(6)
	s.closeButton(&row, s.closePanel)
	row.CutLeft(s.Text(row, draw.Bold(15, s.Ink), title) + 12)
	return row
}

const listRow = 30

// listHeight is how much a panel's list may take of the screen, in whole rows.
func (s *Screen) listHeight(count int, others float32) float32 {
	return listRow * float32(max(1, min(count, 7, int((s.view.room-others)/listRow))))
}

func (s *Screen) cramped() bool { return s.view.room < 260 }

// footer is what stands under the chat: the answer button, the message box, a panel, or word of the record.
func (s *Screen) footer(rest *draw.Rect) {
	const leastChat = 130
	s.view.room = rest.H - leastChat
	state, content := s.call.State(), s.messageBox
	if s.view.panel.talkingOnly && state != session.Talking {
		s.closePanel()
	}
	switch {
	case s.view.panel.draw != nil:
		content = s.view.panel.draw
	case state == session.Ringing:
		content = s.answerButton
	case s.call.Voice != nil && (state == session.Talking || s.view.composer.text.Text() != ""): // an answer can be finished
		content = s.prompter
	case state == session.Ended:
		content = s.afterword
	}
	if state == session.Talking {
		s.Bind("F2", s.openCardFinder)
	}
	r := rest.CutBottom(min(s.HeightOf(rest.W-2*pad, content)+2*gap, rest.H-gap))
	rest.CutBottom(gap)
	s.scrollingCard(r, &s.view.footer, content)
}

func (s *Screen) answerButton(rest *draw.Rect) {
	call := s.call
	button := draw.Button{Label: s.T("この通報に応答する", "Answer this call"), Look: draw.Urgent, Size: 20, Do: func() { s.answer(call) }}
	if call == s.state.Oldest(session.Ringing) {
		button.Key = "F1"
	}
	s.Button(rest.CutTop(56).Inset(0, 2), button)
}

func (s *Screen) afterword(rest *draw.Rect) {
	if c := &s.view.composer; strings.TrimSpace(c.text.Text()) != "" {
		row := rest.CutTop(rowHeight)
		s.ButtonRight(&row, draw.Button{Label: s.T("コピー", "Copy"), Key: "Alt+D", Size: 13, Do: func() { s.copy(c.text.Text()) }})
		row.CutLeft(s.Text(row, draw.Bold(12.5, s.Caution), s.T("送っていない下書き", "Draft, not sent")) + gap)
		s.Text(row, draw.Plain(16, s.Ink), c.text.Text())
	}
	if s.EndingWarning(s.call) != "" && !s.call.AnsweredAt.IsZero() && !notedSinceEnd(s.call) {
		row := rest.CutTop(rowHeight)
		rest.CutTop(4)
		s.ButtonRight(&row, draw.Button{Label: s.T("理由をメモ", "Note the reason"), Key: "Alt+N", Size: 13, Do: s.openNote})
		s.Text(row, draw.Bold(13.5, s.Caution), "▲ "+s.EndedWithout(s.call))
	}
	row := rest.CutTop(28)
	if s.state.JournalFault != "" {
		s.Text(row, draw.Bold(14, s.Caution), s.T("▲ まだ記録に保存できていません", "▲ Not saved to the records yet"))
		return
	}
	row.CutLeft(s.Text(row, draw.Bold(14, s.Good), s.T("✓ 記録に保存しました", "✓ Saved to the records")) + 14)
	s.Text(row, draw.Plain(12.5, s.Muted), s.call.ID)
}

func notedSinceEnd(call *session.Call) bool {
	return slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Kind == session.NoteLine && !line.At.Before(call.EndedAt) })
}
