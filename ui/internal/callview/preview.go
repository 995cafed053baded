package callview

import (
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// preview shows a message as the caller will get it.
type preview struct{ scroll draw.Scroll }

// paint cuts the preview off the top of rest. onWord, if set, takes a click on a word with ruby.
func (p *preview) paint(s *shown, rest *draw.Rect, label string, message session.Message, onWord func(word string)) {
	const least, most = 31, 62
	style := draw.Plain(12, s.Muted)
	indent := s.Width(style, label) + view.Gap
	language := s.languageOf(s.call, session.Line{Text: message.Text, Card: message.Card})
	paragraph := s.Set(draw.Plain(15, s.Ink).In(language), message.Text, rest.W-indent-view.Gap)
	chips, chipsWidth, chipsHeight := s.layOutChips(message.Options, 0, language, rest.W-indent-view.Gap)
	height := max(least, paragraph.H+chipsHeight)
	textTop, chipsAt := height-paragraph.H-chipsHeight-2, draw.Point{Y: height - chipsHeight}
	if len(paragraph.Lines) == 1 && paragraph.W+chipsWidth+2*view.Gap < rest.W-indent {
		height = max(least, chipsHeight)
		textTop, chipsAt = height-paragraph.H-2, draw.Point{X: paragraph.W + view.Gap, Y: height - chipsHeight}
	}
	r := rest.CutTop(min(height, most))
	rest.CutTop(5)
	left := r.CutLeft(indent)
	s.Text(left.CutBottom(25), style, label)
	s.Scroll(r, &p.scroll, height, func(content draw.Rect) {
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
