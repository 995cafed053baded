package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/compose"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

const (
	maxDraft  = 2000 // characters
	rowHeight = 34
)

// composer is the message box of the selected call, with its rows for options and ruby.
type composer struct {
	text, options, word, reading editor.Editor
	readings                     []wire.Span
	focus                        *editor.Editor // nil for text
	row                          composerRow
	preview                      draw.Scroll
}

type composerRow int

const (
	noRow composerRow = iota
	optionsRow
	rubyRow
)

func (c *composer) focused() *editor.Editor {
	if c.focus == nil {
		return &c.text
	}
	return c.focus
}

func (c *composer) draft() storage.Draft {
	return storage.Draft{Text: c.text.Text(), Options: compose.SplitOptions(c.options.Text()), Readings: c.readings}
}

func (c *composer) closeRow() { c.row, c.focus = noRow, nil }

// openComposer loads the selected call's draft.
func (s *Screen) openComposer() {
	c, draft := &s.view.composer, s.Desk.Draft(s.selected)
	for _, field := range []*editor.Editor{&c.text, &c.options, &c.word, &c.reading} {
		field.Limit, field.OnChange = maxDraft, s.saveDraft
		field.OnFull = func() {
			s.warn(fmt.Sprintf(s.T("%d 文字までです。分けて送ってください", "At most %d characters; send it in parts"), maxDraft))
		}
	}
	c.text.Multiline, c.readings = true, draft.Readings
	c.text.Reset(draft.Text)
	c.options.Reset(strings.Join(draft.Options, "／"))
}

func (s *Screen) saveDraft() {
	s.armed = armed{}
	s.Desk.SetDraft(s.selected, s.view.composer.draft())
}

func (s *Screen) send() {
	c := &s.view.composer
	if c.row == rubyRow {
		s.addReading()
	}
	if s.report(s.Desk.Send(s.selected)) {
		c.text.Reset("")
		c.options.Reset("")
		c.closeRow()
		s.view.chat.toEnd()
	}
}

// footer is what stands under the chat: the answer button, the message box, or word of the record.
func (s *Screen) footer(rest *draw.Rect) {
	content := s.messageBox
	switch s.call.State() {
	case session.Ringing:
		content = s.answerButton
	case session.Ended:
		content = s.afterword
	case session.Talking:
	}
	r := s.card(rest.CutBottom(s.HeightOf(rest.W-2*pad, content) + 2*gap))
	rest.CutBottom(gap)
	content(&r)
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
	row := rest.CutTop(28)
	if s.state.JournalFault != "" {
		s.Text(row, draw.Bold(14, s.Caution), s.T("▲ まだ記録に保存できていません", "▲ Not saved to the records yet"))
		return
	}
	row.CutLeft(s.Text(row, draw.Bold(14, s.Good), s.T("✓ 記録に保存しました", "✓ Saved to the records")) + 14)
	s.Text(row, draw.Plain(12.5, s.Muted), s.call.ID)
}

func (s *Screen) messageBox(rest *draw.Rect) {
	c := &s.view.composer
	switch c.row {
	case optionsRow:
		s.optionsRow(rest)
	case rubyRow:
		s.rubyRow(rest)
	case noRow:
	}
	field := s.field(&c.text, 17.5, s.T("メッセージを入力（質問は 1 回に 1 つ）", "Type a message (one question at a time)"))
	c.text.Draw(s.Pen, rest.CutTop(c.text.Height(s.Pen, rest.W, field, 3)), field)
	rest.CutTop(6)

	s.preview(rest)
	row := rest.CutTop(rowHeight)
	send := draw.Button{Label: s.T("送信", "Send"), Key: "Ctrl+Enter", Look: draw.Primary, Do: s.send}
	s.ButtonRight(&row, send)
	s.ButtonLeft(&row, draw.Button{Label: s.T("選択肢", "Options"), Key: "Alt+O", Size: 14, Do: func() { c.toggle(optionsRow, &c.options) }})
	s.ButtonLeft(&row, draw.Button{Label: s.T("ふりがな", "Ruby"), Key: "Alt+R", Size: 14, Do: s.toggleRuby})
}

func (s *Screen) field(e *editor.Editor, size float32, placeholder string) editor.Field {
	c := &s.view.composer
	return editor.Field{Size: size, Placeholder: placeholder, Focused: c.focused() == e, OnFocus: func() { c.focus = e }}
}

func (c *composer) toggle(row composerRow, focus *editor.Editor) {
	if c.row == row {
		c.closeRow()
	} else {
		c.row, c.focus = row, focus
	}
}

// preview shows the message as the caller will get it, if that is more than its text.
func (s *Screen) preview(rest *draw.Rect) {
	text, options := compose.Message(s.view.composer.draft())
	if len(options) == 0 && text == wire.WithoutRuby(text) {
		return
	}
	label, style := s.T("相手の画面", "They see"), draw.Plain(12, s.Muted)
	indent := s.Width(style, label) + gap
	paragraph := s.Set(draw.Plain(15, s.Ink), text, rest.W-indent-gap)
	chips, chipsWidth, chipsHeight := s.layOutChips(options, 0, rest.W-indent-gap)
	chipsAt, height := draw.Point{Y: paragraph.H}, paragraph.H+chipsHeight
	if len(paragraph.Lines) == 1 && paragraph.W+chipsWidth+2*gap < rest.W-indent {
		height = max(paragraph.H+3, chipsHeight)
		chipsAt = draw.Point{X: paragraph.W + gap, Y: height - chipsHeight}
	}
	r := rest.CutTop(min(height, 64))
	rest.CutTop(6)
	s.Text(r.CutLeft(indent), style, label)
	s.Scroll(r, &s.view.composer.preview, height, func(content draw.Rect) {
		top := content.Y
		if chipsAt.X > 0 {
			top += height - paragraph.H - 3
		}
		s.Paragraph(draw.Point{X: content.X, Y: top}, paragraph, draw.Range{})
		s.drawChips(draw.Point{X: content.X + chipsAt.X, Y: content.Y + chipsAt.Y}, chips, 0)
	})
}

// cycle binds Tab to move among fields.
func (s *Screen) cycle(fields ...*editor.Editor) {
	c := &s.view.composer
	step := func(by int) func() {
		return func() { c.focus = fields[(slices.Index(fields, c.focused())+by+len(fields))%len(fields)] }
	}
	s.Bind("Tab", step(1))
	s.Bind("Shift+Tab", step(-1))
}
