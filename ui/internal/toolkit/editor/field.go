package editor

import (
	"hinomi/internal/render/typeset"
	"hinomi/ui/internal/toolkit/draw"
)

const padX = 10

// Field says how an Editor is shown.
type Field struct {
	Size        float32 // of the text
	Placeholder string
	Focused     bool
	OnFocus     func() // a click asks for the cursor
}

func (f Field) padY() float32 { return f.Size * 0.45 }

type layoutKey struct {
	text       string
	style      draw.Style
	width      float32
	generation int
}

func (e *Editor) paragraph(pen *draw.Pen, width float32, f Field) draw.Paragraph {
	if key := (layoutKey{e.shown(), draw.Plain(f.Size, pen.Ink), width, pen.Generation}); key != e.setFor {
		e.set = pen.Set(key.style, key.text, width-2*padX)
		e.setFor = key
	}
	return e.set
}

// Height returns the height that shows the text, or its first lines.
func (e *Editor) Height(pen *draw.Pen, width float32, f Field, mostLines int) float32 {
	return float32(min(len(e.paragraph(pen, width, f).Lines), mostLines))*typeset.LineHeight*f.Size + 2*f.padY()
}

// Draw shows the field in r.
func (e *Editor) Draw(pen *draw.Pen, r draw.Rect, f Field) {
	border := pen.Border
	width := float32(1)
	selected := draw.Range{}
	if f.Focused {
		border = pen.AccentInk
		width = 2
		selected = e.selected
	}
	pen.Box(r, 6, pen.Panel, border, width)
	text := e.paragraph(pen, r.W, f)
	view := r.Inset(2, f.padY()/2)
	pad := max(f.padY()/2, (view.H-text.H)/2)
	caret := text.PointOf(e.selected.To)
	if e.follow && pen.Visible(r) {
		reach := typeset.LineHeight*f.Size/2 + pad
		e.scroll.Offset, e.follow = min(max(e.scroll.Offset, pad+caret.Y+reach-view.H), pad+caret.Y-reach), false
	}
	pen.Scroll(view, &e.scroll, text.H+2*pad, func(content draw.Rect) {
		at := draw.Point{X: r.X + padX, Y: content.Y + pad}
		pen.OnDrag(view, func(from, to draw.Point) {
			if text.Text == e.shown() {
				offset := func(p draw.Point) int { return text.OffsetAt(draw.Point{X: p.X - at.X, Y: p.Y - at.Y}) }
				e.selected = draw.Range{From: offset(from), To: offset(to)}
				e.last = edit{}
			}
			if f.OnFocus != nil {
				f.OnFocus()
			}
		})
		if e.text == "" {
			pen.Text(r.Inset(padX+3, 0), draw.Plain(min(f.Size, 15), pen.Muted), f.Placeholder)
		}
		pen.Paragraph(at, text, selected)
		if f.Focused {
			cursor := draw.Rect{X: at.X + min(caret.X, r.W-2*padX), Y: at.Y + caret.Y, W: 1.6}.Centred(1.2 * f.Size)
			pen.Fill(cursor, 0, pen.AccentInk)
			pen.Focus(e, draw.Point{X: cursor.X, Y: cursor.Bottom()})
		}
	})
}
