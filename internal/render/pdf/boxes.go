package pdf

import "codeberg.org/go-pdf/fpdf"

// Passage is text in one style, for a box.
type Passage struct {
	Style
	Text string
}

// HeightOf returns how much of the page Column would take.
func (s *Sheet) HeightOf(width float64, passages ...Passage) (height float64) {
	for _, p := range passages {
		for _, line := range s.Set(p.Style, width, p.Text).Lines {
			height += float64(line.Bottom-line.Top) * p.Size
		}
	}
	return height
}

// Column draws passages one under the other, and leaves the sheet's place alone.
func (s *Sheet) Column(x, y, width float64, passages ...Passage) {
	for _, p := range passages {
		block := s.Set(p.Style, width, p.Text)
		for _, line := range block.Lines {
			for _, run := range line.Runs {
				s.Put(p.Style, x+float64(run.X)*p.Size, y+float64(line.Middle()-line.Top)*p.Size, block.Text[run.Start:run.End])
			}
			y += float64(line.Bottom-line.Top) * p.Size
		}
	}
}

// Box draws a frame with round corners.
func (s *Sheet) Box(x, y, width, height float64, tinted bool) {
	s.pdf.SetDrawColor(60, 60, 60)
	s.pdf.SetFillColor(255, 255, 255)
	if tinted {
		s.pdf.SetFillColor(255, 236, 220)
	}
	s.pdf.RoundedRect(x, y, width, height, 1.2, "1234", "FD")
}

// Arrow draws one that points right or down.
func (s *Sheet) Arrow(fromX, fromY, toX, toY float64) {
	const size = 1.6
	s.pdf.SetDrawColor(60, 60, 60)
	s.pdf.SetFillColor(60, 60, 60)
	s.pdf.Line(fromX, fromY, toX, toY)
	head := []fpdf.PointType{{X: toX, Y: toY}, {X: toX - size, Y: toY - size/2}, {X: toX - size, Y: toY + size/2}}
	if toX == fromX {
		head = []fpdf.PointType{{X: toX, Y: toY}, {X: toX - size/2, Y: toY - size}, {X: toX + size/2, Y: toY - size}}
	}
	s.pdf.Polygon(head, "F")
}
