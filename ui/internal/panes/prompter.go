package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// prompter is a voice call's message box: the card to read out, and the ways to record its answer.
func (s *Screen) prompter(rest *draw.Rect) {
	c, card := &s.view.composer, s.Station.Deck.Prompt(s.call, s.now)
	typed := strings.Join(strings.Fields(c.text.Text()), " ")
	record := func(prompt session.Prompt) func() {
		return func() {
			if s.report(s.desk.Prompt(s.selected, prompt)) && prompt.Heard != "" {
				c.text.Reset("")
				s.saveDraft()
			}
			s.view.chat.toEnd()
		}
	}
	row := rest.CutTop(28)
	if s.call.State() == session.Talking {
		s.ButtonRight(&row, draw.Button{Label: s.T("定型文", "Cards"), Key: "F2", Size: 13, Do: s.openCardFinder})
	}
	next, hint := draw.Button{Key: "Enter", Size: 14}, s.T("聞いたことを入力（メモになります）", "Type what you hear, as a note")
	title := s.T("読み上げてください", "Read this out")
	if s.call.State() == session.Ended {
		title = s.T("通話は終わりました。入力を仕上げてください", "The call has ended. Finish what you were typing")
	}
	if card == nil {
		s.Text(row, draw.Bold(12.5, s.Muted), s.T("聞くことは以上です", "There is nothing more to ask"))
	} else {
		s.Text(row, draw.Bold(12.5, s.Muted), title)
		s.Wrap(rest, draw.Bold(20, s.Ink), s.Say(card.Words))
		s.answerButtons(rest, card, func(chosen int) func() { return record(session.Prompt{Card: *card, Chosen: chosen}) })
		if next.Label, next.Do = s.T("伝えた", "Said"), record(session.Prompt{Card: *card, Heard: typed}); card.Asks.Key == "" {
			next.Look = draw.Primary
		} else {
			next.Label, hint = s.T("とばす", "Skip"), s.T("答えを入力", "Type their answer")
		}
	}
	if typed != "" || card == nil {
		next.Label, next.Look = s.T("記録", "Record"), draw.Primary
	}
	if typed != "" && (card == nil || card.Asks.Key == "") {
		next.Do = func() {
			if s.report(s.desk.Note(s.selected, typed)) {
				c.text.Reset("")
				s.saveDraft()
			}
		}
	}
	rest.CutTop(6)
	field := c.Field(&c.text, 16, hint)
	row = rest.CutTop(c.text.Height(s.Pen, rest.W-138, field, 2))
	button := row.CutRight(130).Centred(rowHeight)
	row.CutRight(gap)
	c.text.Draw(s.Pen, row, field)
	s.Button(button, next)
	s.Bind("Ctrl+Enter", next.Do)
}

// answerButtons flows into rows. choose takes a number from 1.
func (s *Screen) answerButtons(rest *draw.Rect, card *session.Card, choose func(int) func()) {
	var row draw.Rect
	for i, answer := range card.Answers {
		button := draw.Button{Label: s.Say(answer.Words), Size: 13.5, Do: choose(i + 1)}
		if i < 10 {
			button.Key = draw.Key(fmt.Sprint("Alt+", (i+1)%10))
		}
		if slices.ContainsFunc(answer.Findings, func(f session.Finding) bool { return f.Danger }) {
			button.Look = draw.Warning
		}
		width := min(s.ButtonWidth(button), rest.W)
		if width > row.W {
			rest.CutTop(5)
			row = rest.CutTop(30)
		}
		s.Button(row.CutLeft(width), button)
		row.CutLeft(6)
	}
}
