package callview

import (
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// footer is what stands under the chat: the answer button, the message box, a panel, or word of the record.
type footer struct {
	*shown
	composer        *composer
	onCards, onNote func()

	panel  panel
	scroll draw.Scroll
}

func (p *footer) closePanel() {
	if p.panel.onClose != nil {
		p.panel.onClose()
	}
	p.panel = panel{}
}

func (p *footer) paint(rest *draw.Rect) {
	const leastChat = 130
	p.room = rest.H - leastChat
	state := p.call.State()
	content := p.composer.messageBox
	if p.panel.talkingOnly && state != session.Talking {
		p.closePanel()
	}
	switch {
	case p.panel.paint != nil:
		content = p.panel.paint
	case state == session.Ringing:
		content = p.answerButton
	case p.call.Voice != nil && (state == session.Talking || p.composer.text.Text() != ""): // an answer can be finished
		content = p.composer.prompter
	case state == session.Ended:
		content = p.afterword
	}
	if state == session.Talking {
		p.Bind(keys.Cards, p.onCards)
	}
	r := rest.CutBottom(min(p.HeightOf(rest.W-2*view.Pad, content)+2*view.Gap, rest.H-view.Gap))
	rest.CutBottom(view.Gap)
	p.ScrollingCard(r, &p.scroll, content)
}

func (p *footer) answerButton(rest *draw.Rect) {
	call := p.call
	button := draw.Button{Label: p.T("この通報に応答する", "Answer this call"), Look: draw.Urgent, Size: 20, Do: func() { p.Report(p.do.Answer(call)) }}
	if call == p.State.Oldest(session.Ringing) {
		button.Key = keys.Answer
	}
	p.Button(rest.CutTop(56).Inset(0, 2), button)
}

func (p *footer) afterword(rest *draw.Rect) {
	if c := p.composer; strings.TrimSpace(c.text.Text()) != "" {
		row := rest.CutTop(view.RowHeight)
		p.ButtonRight(&row, draw.Button{Label: p.T("コピー", "Copy"), Key: keys.CopyDraft, Size: 13, Do: func() { p.copy(c.text.Text()) }})
		row.CutLeft(p.Text(row, draw.Bold(12.5, p.Caution), p.T("送っていない下書き", "Draft, not sent")) + view.Gap)
		p.Text(row, draw.Plain(16, p.Ink), c.text.Text())
	}
	if p.EndingWarning(p.call) != "" && !p.call.AnsweredAt.IsZero() && !notedSinceEnd(p.call) {
		row := rest.CutTop(view.RowHeight)
		rest.CutTop(4)
		p.ButtonRight(&row, draw.Button{Label: p.T("理由をメモ", "Note the reason"), Key: keys.Note, Size: 13, Do: p.onNote})
		p.Text(row, draw.Bold(13.5, p.Caution), "▲ "+p.EndedWithout(p.call))
	}
	row := rest.CutTop(28)
	if p.State.JournalFault != "" {
		p.Text(row, draw.Bold(14, p.Caution), p.T("▲ まだ記録に保存できていません", "▲ Not saved to the records yet"))
		return
	}
	row.CutLeft(p.Text(row, draw.Bold(14, p.Good), p.T("✓ 記録に保存しました", "✓ Saved to the records")) + 14)
	p.Text(row, draw.Plain(12.5, p.Muted), p.call.ID)
}

func notedSinceEnd(call *session.Call) bool {
	return slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Kind == session.NoteLine && !line.At.Before(call.EndedAt) })
}
