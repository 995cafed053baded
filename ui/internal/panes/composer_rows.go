package panes

import (
	"hinomi/internal/compose"
	"hinomi/ui/internal/draw"
)

func (s *Screen) closeButton(row *draw.Rect) {
	s.ButtonRight(row, draw.Button{Label: s.T("閉じる", "Close"), Key: "Esc", Size: 13, Do: s.view.composer.closeRow})
}

// optionsRow takes the answers that the caller can tap.
func (s *Screen) optionsRow(rest *draw.Rect) {
	c := &s.view.composer
	row := rest.CutTop(rowHeight)
	rest.CutTop(6)
	s.closeButton(&row)
	yesNo := "はい／いいえ／わからない"
	if s.call.Invitation.Language != "ja" {
		yesNo = "Yes／No／I don't know"
	}
	s.ButtonRight(&row, draw.Button{Label: s.T("はい／いいえ", "Yes / No"), Key: "Alt+Y", Size: 13, Do: func() {
		c.options.Reset(yesNo)
		c.closeRow()
		s.saveDraft()
	}})
	c.options.Draw(s.Pen, row, s.field(&c.options, 15, s.T("選択肢を ／ で区切って入力", "Options, separated by /")))
	s.cycle(&c.options, &c.text)
	if c.focused() == &c.options {
		s.Bind("Enter", c.closeRow)
	}
}

// toggleRuby starts from the word that is selected in the message.
func (s *Screen) toggleRuby() {
	c := &s.view.composer
	c.word.Reset(c.text.Selected())
	c.reading.Reset("")
	if c.word.Text() == "" {
		c.toggle(rubyRow, &c.word)
	} else {
		c.row, c.focus = rubyRow, &c.reading
	}
}

// rubyRow takes a word and its reading. An empty reading takes the ruby off again.
func (s *Screen) rubyRow(rest *draw.Rect) {
	c := &s.view.composer
	row := rest.CutTop(rowHeight)
	rest.CutTop(6)
	s.closeButton(&row)
	add := draw.Button{Label: s.T("付ける", "Add"), Size: 13, Look: draw.Primary, Do: s.addReading}
	if c.focused() != &c.text {
		add.Key = "Enter"
	}
	s.ButtonRight(&row, add)
	c.word.Draw(s.Pen, row.CutLeft(row.W*0.42), s.field(&c.word, 15, s.T("漢字の語", "Word")))
	row.CutLeft(6)
	c.reading.Draw(s.Pen, row, s.field(&c.reading, 15, s.T("よみ", "Reading")))
	s.cycle(&c.word, &c.reading, &c.text)
	if c.focused() == &c.word {
		s.Bind("Enter", func() { c.focus = &c.reading })
	}
}

func (s *Screen) addReading() {
	c := &s.view.composer
	c.readings = compose.SetReading(c.readings, c.word.Text(), c.reading.Text())
	c.text.Press("Ctrl+End") // or the next key would replace the selected word
	c.closeRow()
	s.saveDraft()
}
