// Package view has what the shell gives each view of a desk: the frame in hand, the usual lengths,
// and the ways to answer the dispatcher. Use it on Fyne's goroutine only.
package view

import (
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
)

// The usual lengths.
const (
	Gap       = 8  // between panes
	Radius    = 7  // of their corners
	Pad       = 11 // inside them
	RowHeight = 34 // of a row of buttons or a field
)

// Frame is the pen and the state from which one frame is drawn.
type Frame struct {
	*draw.Pen
	status.Reader
	Feedback *Feedback
	Wake     func()             // asks for another frame, from any goroutine
	OnPanic  func(trace []byte) // is told why a pane could not be drawn
}

// Short reports whether, as with large text on a small display, the chat needs all the height it can get.
func (f Frame) Short() bool { return f.Bounds.H < 620 }

// Card draws a pane's ground, and returns the area inside its margins.
func (f Frame) Card(r draw.Rect) draw.Rect {
	f.Fill(r, Radius, f.Panel)
	return r.Inset(Pad, Gap)
}

// ScrollingCard is a Card whose content, which cuts what it uses off the top, may be higher than r.
func (f Frame) ScrollingCard(r draw.Rect, scroll *draw.Scroll, content func(rest *draw.Rect)) {
	f.Fill(r, Radius, f.Panel)
	f.Flow(r.Inset(2, Gap-1), scroll, func(rest *draw.Rect) {
		inner := draw.Rect{X: rest.X + Pad - 2, Y: rest.Y, W: rest.W - 2*Pad + 4}
		content(&inner)
		rest.CutTop(inner.Y - rest.Y)
	})
}

// CutBand marks a call that is not a real emergency, across the top of r, and cuts that off.
func (f Frame) CutBand(r *draw.Rect, text string) {
	if text != "" {
		strip := r.CutTop(BandHeight(text))
		f.Stripes(strip, Radius)
		f.TextCentre(strip, draw.Bold(14.5, f.OnStripe), text)
	}
}

// BandHeight returns how much CutBand takes.
func BandHeight(text string) float32 {
	if text == "" {
		return 0
	}
	return 24
}

// Toned returns the style for a text of this tone.
func (f Frame) Toned(tone status.Tone, size float32) draw.Style {
	switch tone {
	case status.Good:
		return draw.Bold(size, f.Good)
	case status.Caution:
		return draw.Bold(size, f.Caution)
	case status.Urgent:
		return draw.Bold(size, f.UrgentInk)
	case status.Quiet:
	}
	return draw.Plain(size, f.Muted)
}

// Protect keeps a pane that panics from taking the others with it. A restart would only draw it again.
func (f Frame) Protect(r draw.Rect, pane func()) {
	trace := f.Guard(pane)
	if trace == nil {
		return
	}
	f.OnPanic(trace)
	r = f.Card(r)
	f.Wrap(
		&r,
		draw.Bold(14, f.Caution),
		f.T("▲ この欄を表示できません。通報は続いています。管理者に連絡してください。", "▲ This part cannot be shown. The call goes on. Tell your administrator."),
	)
}
