package callview

import (
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/internal/triage/cards"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// cardsRow offers the likeliest cards, and reports whether the first is shown whole. The others
// have no preview, so each is offered whole or not at all, on a second row if need be.
func (p *composer) cardsRow(rest *draw.Rect, suggested []*cards.Card) (whole bool) {
	row := rest.CutTop(view.RowHeight)
	p.ButtonRight(&row, draw.Button{Label: p.T("定型文", "Cards"), Key: keys.Cards, Size: 14, Do: p.onCards})
	if row.W > 480 {
		row.CutLeft(p.Text(row, draw.Bold(12, p.Muted), p.T("次の質問", "Next")) + view.Gap)
	}
	for i, card := range suggested[:min(len(suggested), 3)] {
		button := draw.Button{Label: p.Say(card.Words(p.call)), Key: keys.Numbered(i + 1), Size: 13, Do: func() { p.sendCard(card) }}
		if i == 0 {
			button.Look, button.Size = draw.Primary, 14
			whole = p.ButtonWidth(button) <= row.W
		}
		width := p.ButtonWidth(button)
		if i == 1 && width > row.W && width <= rest.W && whole && !p.cramped() {
			rest.CutTop(4)
			row = rest.CutTop(28)
		}
		if i > 0 && width > row.W {
			break
		}
		p.Button(row.CutLeft(min(width, row.W)), button)
		row.CutLeft(view.Gap)
	}
	return whole
}

// optionsRow takes the answers that the caller can tap.
func (p *composer) optionsRow(row draw.Rect) {
	p.closeButton(&row, p.closeRow)
	yesNo := "はい／いいえ／わからない"
	if p.call.Language != "ja" {
		yesNo = "Yes／No／I don't know"
	}
	p.ButtonRight(&row, draw.Button{Label: p.T("はい／いいえ", "Yes / No"), Key: keys.YesNo, Size: 13, Do: func() {
		p.options.Reset(yesNo)
		p.closeRow()
		p.saveDraft()
	}})
	p.options.Draw(p.Pen, row, p.Field(&p.options, 15, p.T("選択肢を ／ で区切って入力", "Options, separated by /")))
	p.Cycle(p.Pen, &p.options, &p.text)
	if p.Focus == &p.options {
		p.Bind(keys.Enter, p.closeRow)
	}
}

// correctReading opens the ruby row on a word, or with no word opens or closes it.
func (p *composer) correctReading(word string) {
	p.word.Reset(word)
	p.reading.Reset("")
	if word == "" {
		p.toggle(rubyRow, &p.word)
	} else {
		p.row, p.Focus = rubyRow, &p.reading
	}
}

// rubyRow takes a word and its reading. An empty reading leaves the word without ruby.
func (p *composer) rubyRow(row draw.Rect) {
	p.closeButton(&row, p.closeRow)
	add := draw.Button{Label: p.T("決定", "Set"), Size: 13, Look: draw.Primary, Do: p.addReading}
	if p.Focus != &p.text {
		add.Key = keys.Enter
	}
	p.ButtonRight(&row, add)
	p.word.Draw(p.Pen, row.CutLeft(row.W*0.38), p.Field(&p.word, 15, p.T("漢字の語", "Word")))
	row.CutLeft(6)
	p.reading.Draw(p.Pen, row, p.Field(&p.reading, 15, p.T("よみ（空なら付けない）", "Reading (or none)")))
	p.Cycle(p.Pen, &p.word, &p.reading, &p.text)
	if p.Focus == &p.word {
		p.Bind(keys.Enter, func() { p.Focus = &p.reading })
	}
}

func (p *composer) addReading() {
	if word := strings.TrimSpace(p.word.Text()); word != "" {
		p.readings = slices.DeleteFunc(slices.Clone(p.readings), func(known wire.Span) bool { return known.Base == word })
		p.readings = append(p.readings, wire.Span{Base: word, Reading: strings.TrimSpace(p.reading.Text())})
	}
	p.text.Press("Ctrl+End") // or the next key would replace the selected word
	p.closeRow()
	p.saveDraft()
}
