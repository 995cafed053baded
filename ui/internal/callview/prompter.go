package callview

import (
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// prompter is a voice call's message box: the card to read out, and the ways to record its answer.
func (p *composer) prompter(rest *draw.Rect) {
	card := p.deck.Prompt(p.call, p.Now)
	typed := strings.Join(strings.Fields(p.text.Text()), " ")
	record := func(prompt session.Prompt) func() {
		return func() {
			if p.Report(p.do.Prompt(p.call.ID, prompt)) && prompt.Heard != "" {
				p.text.Reset("")
				p.saveDraft()
			}
			p.showLatest()
		}
	}
	row := rest.CutTop(28)
	if p.call.State() == session.Talking {
		p.ButtonRight(&row, draw.Button{Label: p.T("定型文", "Cards"), Key: keys.Cards, Size: 13, Do: p.onCards})
	}
	next := draw.Button{Key: keys.Enter, Size: 14}
	hint := p.T("聞いたことを入力（メモになります）", "Type what you hear, as a note")
	title := p.T("読み上げてください", "Read this out")
	if p.call.State() == session.Ended {
		title = p.T("通話は終わりました。入力を仕上げてください", "The call has ended. Finish what you were typing")
	}
	if card == nil {
		p.Text(row, draw.Bold(12.5, p.Muted), p.T("聞くことは以上です", "There is nothing more to ask"))
	} else {
		p.Text(row, draw.Bold(12.5, p.Muted), title)
		p.Wrap(rest, draw.Bold(20, p.Ink), p.Say(card.Words))
		p.answerButtons(rest, card, func(chosen int) func() { return record(session.Prompt{Card: *card, Chosen: chosen}) })
		next.Label = p.T("伝えた", "Said")
		next.Do = record(session.Prompt{Card: *card, Heard: typed})
		if card.Asks.Key == "" {
			next.Look = draw.Primary
		} else {
			next.Label = p.T("とばす", "Skip")
			hint = p.T("答えを入力", "Type their answer")
		}
	}
	if typed != "" || card == nil {
		next.Label = p.T("記録", "Record")
		next.Look = draw.Primary
	}
	if typed != "" && (card == nil || card.Asks.Key == "") {
		next.Do = func() {
			if p.Report(p.do.Note(p.call.ID, typed)) {
				p.text.Reset("")
				p.saveDraft()
			}
		}
	}
	rest.CutTop(6)
	field := p.Field(&p.text, 16, hint)
	row = rest.CutTop(p.text.Height(p.Pen, rest.W-138, field, 2))
	button := row.CutRight(130).Centred(view.RowHeight)
	row.CutRight(view.Gap)
	p.text.Draw(p.Pen, row, field)
	p.Button(button, next)
	p.Bind(keys.Send, next.Do)
}

// answerButtons flows into rows. choose takes a number from 1.
func (p *composer) answerButtons(rest *draw.Rect, card *session.Card, choose func(int) func()) {
	var row draw.Rect
	for i, answer := range card.Answers {
		button := draw.Button{Label: p.Say(answer.Words), Size: 13.5, Do: choose(i + 1)}
		if i < 10 {
			button.Key = keys.Numbered(i + 1)
		}
		if slices.ContainsFunc(answer.Findings, func(f session.Finding) bool { return f.Danger }) {
			button.Look = draw.Warning
		}
		width := min(p.ButtonWidth(button), rest.W)
		if width > row.W {
			rest.CutTop(5)
			row = rest.CutTop(30)
		}
		p.Button(row.CutLeft(width), button)
		row.CutLeft(6)
	}
}
