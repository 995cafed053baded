package callview

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

const maxDraft = 2000 // characters

// composer is the message box, with its rows for cards, options and ruby. In a voice call it is the prompter.
type composer struct {
	*shown
	onCards, onLanguages func()

	editor.Form
	text, options, word, reading editor.Editor
	readings                     []wire.Span
	row                          composerRow
	preview                      preview
}

// load fills the fields with what the desk has kept.
func (p *composer) load(draft storage.Draft) {
	for _, field := range []*editor.Editor{&p.text, &p.options, &p.word, &p.reading} {
		field.Limit, field.OnChange = maxDraft, p.saveDraft
		field.OnFull = func() {
			p.Warn(fmt.Sprintf(p.T("%d 文字までです。分けて送ってください", "At most %d characters; send it in parts"), maxDraft))
		}
	}
	p.text.Multiline = p.call.Voice == nil
	p.readings = draft.Readings
	p.text.Reset(draft.Text)
	p.options.Reset(strings.Join(draft.Options, "／"))
}

type composerRow int

const (
	cardsRow composerRow = iota
	optionsRow
	rubyRow
)

func (p *composer) draft() storage.Draft {
	return storage.Draft{Text: p.text.Text(), Options: splitOptions(p.options.Text()), Readings: p.readings}
}

// splitOptions reads options typed on one line. A Japanese input method gives ・ for the slash key,
// so that divides them too, but only in a line without a slash.
func splitOptions(line string) (options []string) {
	dividers := "/／"
	if !strings.ContainsAny(line, dividers) {
		dividers = "・"
	}
	for option := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(dividers, r) }) {
		option = strings.TrimSpace(option)
		if option != "" && !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return options
}

func (p *composer) closeRow() { p.row, p.Focus = cardsRow, &p.text }

func (p *composer) toggle(row composerRow, focus *editor.Editor) {
	if p.row == row {
		p.closeRow()
	} else {
		p.row, p.Focus = row, focus
	}
}

func (p *composer) saveDraft() {
	p.Feedback.Disarm()
	p.do.SetDraft(p.call.ID, p.draft())
}

func (p *composer) send() {
	if p.row == rubyRow {
		p.addReading()
	}
	if p.Report(p.do.SendDraft(p.call.ID, p.sources.Triage.Compose(p.call, p.draft()))) {
		p.text.Reset("")
		p.options.Reset("")
		p.closeRow()
		p.showLatest()
	}
}

func (p *composer) messageBox(rest *draw.Rect) {
	suggested := p.suggested()
	legible := true
	switch p.row {
	case cardsRow:
		legible = p.cardsRow(rest, suggested)
	case optionsRow:
		p.optionsRow(rest.CutTop(view.RowHeight))
	case rubyRow:
		p.rubyRow(rest.CutTop(view.RowHeight))
	}
	rest.CutTop(6)
	hint := p.T("メッセージを入力（質問は 1 回に 1 つ）", "Type a message (one question at a time)")
	if p.call.AutoAsking {
		hint = p.T("自動で質問しています。入力すると止まります", "Asking by itself. Typing stops it")
	}
	field := p.Field(&p.text, 17.5, hint)
	p.text.Draw(p.Pen, rest.CutTop(p.text.Height(p.Pen, rest.W, field, 3)), field)
	rest.CutTop(4)

	if draft := p.draft(); draft.Text != "" || len(draft.Options) > 0 {
		p.preview.paint(p.shown, rest, p.T("相手の画面", "They see"), p.sources.Triage.Compose(p.call, draft), p.correctReading)
	} else if len(suggested) > 0 && !legible {
		meant := suggested[0].Words(p.call)
		p.preview.paint(p.shown, rest, p.T("Alt+1 の文", "Alt+1 sends"), session.Message{Text: p.Say(meant)}, nil)
	}
	rest.CutTop(2)
	row := rest.CutTop(view.RowHeight)
	p.ButtonRight(&row, draw.Button{Label: p.T("送信", "Send"), Key: keys.Send, Look: draw.Primary, Do: p.send})
	p.Buttons(row,
		draw.Button{Label: p.T("選択肢", "Options"), Key: keys.Options, Size: 13.5, Do: func() { p.toggle(optionsRow, &p.options) }},
		draw.Button{Label: p.T("ふりがな", "Ruby"), Key: keys.Ruby, Size: 13.5, Do: func() { p.correctReading(p.text.Selected()) }},
		draw.Button{Label: p.T(p.Language(p.call.Language), strings.ToUpper(p.call.Language)), Key: keys.Language, Size: 13.5, Do: p.onLanguages},
		p.autoAskButton())
}

func (p *composer) autoAskButton() draw.Button {
	id, on := p.call.ID, p.call.AutoAsking
	button := draw.Button{Label: p.T("自動", "Auto"), Key: keys.AutoAsk, Size: 13.5, Do: func() { p.Report(p.do.SetAutoAsking(id, !on)) }}
	if on {
		button.Label, button.Look = "✓ "+button.Label, draw.Primary
	}
	return button
}
