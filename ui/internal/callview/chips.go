package callview

import "hinomi/ui/internal/toolkit/draw"

const chipSize = 14.5

// chip is an option, laid out.
type chip struct {
	draw.Rect // from the corner of the first
	text      draw.Paragraph
}

// layOutChips flows options into rows. chosen counts from 1.
func (s *shown) layOutChips(options []string, chosen int, language string, room float32) (chips []chip, width, height float32) {
	var x, top float32
	rowStart := 0
	for i, option := range options {
		style := draw.Plain(chipSize, s.Ink)
		if i+1 == chosen {
			style = draw.Bold(chipSize, s.OnFill)
			option = "✓ " + option
		}
		text := s.Set(style.In(language), option, room-24)
		if x > 0 && x+text.W+24 > room {
			x = 0
			top = height
			rowStart = i
		}
		chips = append(chips, chip{draw.Rect{X: x, Y: top + 3, W: text.W + 24}, text})
		x, width, height = x+text.W+29, max(width, x+text.W+24), max(height, top+text.H+8)
		for j := rowStart; j <= i; j++ {
			chips[j].H = height - top - 5
		}
	}
	return chips, width, height
}

func (s *shown) drawChips(at draw.Point, chips []chip, chosen int) {
	for i, c := range chips {
		r := draw.Rect{X: at.X + c.X, Y: at.Y + c.Y, W: c.W, H: c.H}
		if i+1 == chosen {
			s.Fill(r, 12, s.Accent)
		} else {
			s.Box(r, 12, s.Panel, s.Border, 1)
		}
		s.Paragraph(draw.Point{X: r.X + 12, Y: r.Bottom() - c.text.H - 1.5}, c.text, draw.Range{})
	}
}
