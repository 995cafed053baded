package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/cards"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// cardsRow offers the likeliest cards, and reports whether the first is shown whole. The others
// have no preview, so each is offered whole or not at all, on a second row if need be.
func (s *Screen) cardsRow(rest *draw.Rect, suggested []*cards.Card) (whole bool) {
	row := rest.CutTop(rowHeight)
	s.ButtonRight(&row, draw.Button{Label: s.T("定型文", "Cards"), Key: "F2", Size: 14, Do: s.openCardFinder})
	if row.W > 480 {
		row.CutLeft(s.Text(row, draw.Bold(12, s.Muted), s.T("次の質問", "Next")) + gap)
	}
	for i, card := range suggested[:min(len(suggested), 3)] {
		message := s.Station.Deck.Message(card, s.call)
		button := draw.Button{Label: s.Say(message.Card.Words), Key: draw.Key(fmt.Sprint("Alt+", i+1)), Size: 13, Do: func() { s.sendCard(card) }}
		if i == 0 {
			button.Look, button.Size = draw.Primary, 14
			whole = s.ButtonWidth(button) <= row.W
		}
		width := s.ButtonWidth(button)
		if i == 1 && width > row.W && width <= rest.W && whole && !s.cramped() {
			rest.CutTop(4)
			row = rest.CutTop(28)
		}
		if i > 0 && width > row.W {
			break
		}
		s.Button(row.CutLeft(min(width, row.W)), button)
		row.CutLeft(gap)
	}
	return whole
}

func (s *Screen) sendCard(card *cards.Card) {
	if message := s.Station.Deck.Message(card, s.call); s.call.Voice != nil {
		s.report(s.desk.Prompt(s.selected, session.Prompt{Card: *message.Card, Open: true}))
	} else if s.report(s.desk.Say(s.selected, message)) {
		s.view.chat.toEnd()
	}
}

func (s *Screen) closeButton(row *draw.Rect, do func()) {
	s.ButtonRight(row, draw.Button{Label: s.T("閉じる", "Close"), Key: "Esc", Size: 13, Do: do})
}

// optionsRow takes the answers that the caller can tap.
func (s *Screen) optionsRow(row draw.Rect) {
	c := &s.view.composer
	s.closeButton(&row, c.closeRow)
	yesNo := "はい／いいえ／わからない"
	if s.call.Language != "ja" {
		yesNo = "Yes／No／I don't know"
	}
	s.ButtonRight(&row, draw.Button{Label: s.T("はい／いいえ", "Yes / No"), Key: "Alt+Y", Size: 13, Do: func() {
		c.options.Reset(yesNo)
		c.closeRow()
		s.saveDraft()
	}})
	c.options.Draw(s.Pen, row, c.Field(&c.options, 15, s.T("選択肢を ／ で区切って入力", "Options, separated by /")))
	c.Cycle(s.Pen, &c.options, &c.text)
	if c.Focus == &c.options {
		s.Bind("Enter", c.closeRow)
	}
}

// correctReading opens the ruby row on a word, or with no word opens or closes it.
func (s *Screen) correctReading(word string) {
	c := &s.view.composer
	c.word.Reset(word)
	c.reading.Reset("")
	if word == "" {
		c.toggle(rubyRow, &c.word)
	} else {
		c.row, c.Focus = rubyRow, &c.reading
	}
}

// rubyRow takes a word and its reading. An empty reading leaves the word without ruby.
func (s *Screen) rubyRow(row draw.Rect) {
	c := &s.view.composer
	s.closeButton(&row, c.closeRow)
	add := draw.Button{Label: s.T("決定", "Set"), Size: 13, Look: draw.Primary, Do: s.addReading}
	if c.Focus != &c.text {
		add.Key = "Enter"
	}
	s.ButtonRight(&row, add)
	c.word.Draw(s.Pen, row.CutLeft(row.W*0.38), c.Field(&c.word, 15, s.T("漢字の語", "Word")))
	row.CutLeft(6)
	c.reading.Draw(s.Pen, row, c.Field(&c.reading, 15, s.T("よみ（空なら付けない）", "Reading (or none)")))
	c.Cycle(s.Pen, &c.word, &c.reading, &c.text)
	if c.Focus == &c.word {
		s.Bind("Enter", func() { c.Focus = &c.reading })
	}
}

func (s *Screen) addReading() {
	c := &s.view.composer
	if word := strings.TrimSpace(c.word.Text()); word != "" {
		c.readings = slices.DeleteFunc(slices.Clone(c.readings), func(known wire.Span) bool { return known.Base == word })
		c.readings = append(c.readings, wire.Span{Base: word, Reading: strings.TrimSpace(c.reading.Text())})
	}
	c.text.Press("Ctrl+End") // or the next key would replace the selected word
	c.closeRow()
	s.saveDraft()
}
