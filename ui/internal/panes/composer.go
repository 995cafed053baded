package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

const (
	maxDraft  = 2000 // characters
	maxNote   = 500
	rowHeight = 34
)

// composer is the message box of the selected call, with its rows for options and ruby.
type composer struct {
	editor.Form
	text, options, word, reading editor.Editor
	readings                     []wire.Span
	row                          composerRow
	preview                      draw.Scroll
}

type composerRow int

const (
	cardsRow composerRow = iota
	optionsRow
	rubyRow
)

func (c *composer) draft() storage.Draft {
	return storage.Draft{Text: c.text.Text(), Options: splitOptions(c.options.Text()), Readings: c.readings}
}

// splitOptions reads options typed on one line. A Japanese input method gives ・ for the slash key,
// so that divides them too, but only in a line without a slash.
func splitOptions(line string) (options []string) {
	dividers := "/／"
	if !strings.ContainsAny(line, dividers) {
		dividers = "・"
	}
	for option := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(dividers, r) }) {
		if option = strings.TrimSpace(option); option != "" && !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return options
}

func (c *composer) closeRow() { c.row, c.Focus = cardsRow, &c.text }

func (c *composer) toggle(row composerRow, focus *editor.Editor) {
	if c.row == row {
		c.closeRow()
	} else {
		c.row, c.Focus = row, focus
	}
}

// loadDraft fills the selected call's fields with what the desk has kept.
func (s *Screen) loadDraft() {
	c, draft := &s.view.composer, s.desk.Draft(s.selected)
	for _, field := range []*editor.Editor{&c.text, &c.options, &c.word, &c.reading} {
		field.Limit, field.OnChange = maxDraft, s.saveDraft
		field.OnFull = func() {
			s.warn(fmt.Sprintf(s.T("%d 文字までです。分けて送ってください", "At most %d characters; send it in parts"), maxDraft))
		}
	}
	c.text.Multiline, c.readings, c.Focus = s.call.Voice == nil, draft.Readings, &c.text
	c.text.Reset(draft.Text)
	c.options.Reset(strings.Join(draft.Options, "／"))
	aside := s.desk.Aside(s.selected)
	s.view.memo, s.view.note.Limit, s.view.note.OnChange = aside.Memo, maxNote, s.saveAside
	s.view.note.Reset(aside.Note)
}

func (s *Screen) saveDraft() {
	s.armed = armed{}
	s.desk.SetDraft(s.selected, s.view.composer.draft())
}

func (s *Screen) saveAside() {
	s.armed = armed{}
	s.desk.KeepAside(s.selected, storage.Aside{Note: s.view.note.Text(), Memo: s.view.memo})
}

func (s *Screen) send() {
	c := &s.view.composer
	if c.row == rubyRow {
		s.addReading()
	}
	if s.report(s.desk.SendDraft(s.selected, s.Station.Compose(s.call, c.draft()))) {
		c.text.Reset("")
		c.options.Reset("")
		c.closeRow()
		s.view.chat.toEnd()
	}
}

func (s *Screen) messageBox(rest *draw.Rect) {
	c := &s.view.composer
	suggested := s.Station.Deck.Suggest(s.call, s.now)
	legible := true
	switch c.row {
	case cardsRow:
		legible = s.cardsRow(rest, suggested)
	case optionsRow:
		s.optionsRow(rest.CutTop(rowHeight))
	case rubyRow:
		s.rubyRow(rest.CutTop(rowHeight))
	}
	rest.CutTop(6)
	hint := s.T("メッセージを入力（質問は 1 回に 1 つ）", "Type a message (one question at a time)")
	if s.call.AutoAsking {
		hint = s.T("自動で質問しています。入力すると止まります", "Asking by itself. Typing stops it")
	}
	field := c.Field(&c.text, 17.5, hint)
	c.text.Draw(s.Pen, rest.CutTop(c.text.Height(s.Pen, rest.W, field, 3)), field)
	rest.CutTop(4)

	if draft := c.draft(); draft.Text != "" || len(draft.Options) > 0 {
		s.preview(rest, s.T("相手の画面", "They see"), s.Station.Compose(s.call, draft), s.correctReading)
	} else if len(suggested) > 0 && !legible {
		meant := s.Station.Deck.Message(suggested[0], s.call).Card
		s.preview(rest, s.T("Alt+1 の文", "Alt+1 sends"), session.Message{Text: s.Say(meant.Words)}, nil)
	}
	rest.CutTop(2)
	row := rest.CutTop(rowHeight)
	s.ButtonRight(&row, draw.Button{Label: s.T("送信", "Send"), Key: "Ctrl+Enter", Look: draw.Primary, Do: s.send})
	s.Buttons(row,
		draw.Button{Label: s.T("選択肢", "Options"), Key: "Alt+O", Size: 13.5, Do: func() { c.toggle(optionsRow, &c.options) }},
		draw.Button{Label: s.T("ふりがな", "Ruby"), Key: "Alt+R", Size: 13.5, Do: func() { s.correctReading(c.text.Selected()) }},
		draw.Button{Label: s.T(s.Language(s.call.Language), strings.ToUpper(s.call.Language)), Key: "Alt+G", Size: 13.5, Do: s.openLanguages},
		s.autoAskButton())
}

func (s *Screen) autoAskButton() draw.Button {
	id, on := s.call.ID, s.call.AutoAsking
	button := draw.Button{Label: s.T("自動", "Auto"), Key: "Ctrl+J", Size: 13.5, Do: func() { s.report(s.desk.SetAutoAsking(id, !on)) }}
	if on {
		button.Label, button.Look = "✓ "+button.Label, draw.Primary
	}
	return button
}

// preview shows a message as the caller will get it. onWord, if set, takes a click on a word with ruby.
func (s *Screen) preview(rest *draw.Rect, label string, message session.Message, onWord func(word string)) {
	const least, most = 31, 62
	style := draw.Plain(12, s.Muted)
	indent := s.Width(style, label) + gap
	language := s.languageOf(s.call, session.Line{Text: message.Text, Card: message.Card})
	paragraph := s.Set(draw.Plain(15, s.Ink).In(language), message.Text, rest.W-indent-gap)
	chips, chipsWidth, chipsHeight := s.layOutChips(message.Options, 0, language, rest.W-indent-gap)
	height := max(least, paragraph.H+chipsHeight)
	textTop, chipsAt := height-paragraph.H-chipsHeight-2, draw.Point{Y: height - chipsHeight}
	if len(paragraph.Lines) == 1 && paragraph.W+chipsWidth+2*gap < rest.W-indent {
		height = max(least, chipsHeight)
		textTop, chipsAt = height-paragraph.H-2, draw.Point{X: paragraph.W + gap, Y: height - chipsHeight}
	}
	r := rest.CutTop(min(height, most))
	rest.CutTop(5)
	left := r.CutLeft(indent)
	s.Text(left.CutBottom(25), style, label)
	s.Scroll(r, &s.view.composer.preview, height, func(content draw.Rect) {
		at := draw.Point{X: content.X, Y: content.Y + max(0, textTop)}
		s.Paragraph(at, paragraph, draw.Range{})
		s.drawChips(draw.Point{X: content.X + chipsAt.X, Y: content.Y + chipsAt.Y}, chips, 0)
		for word, area := range paragraph.Annotated(at) {
			if onWord != nil {
				s.OnClick(area, func() { onWord(word) })
			}
		}
	})
}
