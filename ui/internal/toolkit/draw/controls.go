package draw

// Look is the weight of a button.
type Look int

// The looks.
const (
	Normal   Look = iota
	Primary       // the likely next step
	Urgent        // act now
	Warning       // outlined in red: ends a call
	OnUrgent      // stands on a red ground
	Quiet         // no border
)

// Button shows an action with its key. Without Do it is disabled.
type Button struct {
	Label string
	Key   Key
	Look  Look
	Size  float32 // of the label; 15 if zero
	Do    func()

	Repeats bool   // a double click presses it twice
	Subject string // tells it from a button with the same label that acts on something else
}

const keySize = 11.5

func (b Button) size() float32 {
	if b.Size == 0 {
		return 15
	}
	return b.Size
}

// keyWidth includes the gap before the key.
func (p *Pen) keyWidth(key Key) float32 {
	if key == "" {
		return 0
	}
	return p.Width(Plain(keySize, p.Ink), string(key)) + 17
}

// ButtonWidth returns the width at which b is not cramped.
func (p *Pen) ButtonWidth(b Button) float32 {
	return p.Width(Bold(b.size(), p.Ink), b.Label) + p.keyWidth(b.Key) + 1.6*b.size()
}

// Button draws b over r and binds its key, even if r is out of sight.
func (p *Pen) Button(r Rect, b Button) {
	if p.Reserved(b.Key) {
		b.Key = ""
	}
	fill := p.Panel
	border := p.Border
	ink := p.Ink
	switch b.Look {
	case Normal:
	case Primary:
		fill = p.Accent
		border = p.Accent
		ink = p.OnFill
	case Urgent:
		fill = p.Urgent
		border = p.Urgent
		ink = p.OnFill
	case Warning:
		border, ink = p.UrgentInk, p.UrgentInk
	case OnUrgent:
		fill = p.OnFill
		border = p.OnFill
		ink = p.Urgent
	case Quiet:
		fill = Color{}
		border = Color{}
		ink = p.AccentInk
	}
	if b.Do == nil {
		fill = p.Theirs
		border = p.Theirs
		ink = p.Muted
	} else {
		p.listen(region{area: r, name: b.Label + b.Subject, click: b.Do, repeats: b.Repeats})
		p.Bind(b.Key, b.Do)
	}
	p.Box(r, 6, fill, border, 1)
	style := Bold(b.size(), ink)
	keyWidth := p.keyWidth(b.Key)
	label, width := p.fit(style, b.Label, r.W-keyWidth-10)
	r.CutLeft((r.W - width - keyWidth) / 2)
	p.put(r.CutLeft(width).X, r.MidY(), width, style, label, label != b.Label)
	if b.Key != "" {
		p.KeyCap(Rect{r.X + 7, r.Y, keyWidth - 7, r.H}, b.Key, ink)
	}
}

// KeyCap draws a key's name in a frame across r.
func (p *Pen) KeyCap(r Rect, key Key, ink Color) {
	p.Box(r.Centred(17), 4, Color{}, ink, 1)
	p.TextCentre(r, Plain(keySize, ink), string(key))
}

// ButtonRight draws b at the right of r and cuts it off, with a gap.
func (p *Pen) ButtonRight(r *Rect, b Button) {
	p.Button(r.CutRight(min(p.ButtonWidth(b), r.W)), b)
	r.CutRight(8)
}

// Buttons draws a row from the left of r. If it is too narrow, each gives up its share of the
// room, and with very little they hide their keys.
func (p *Pen) Buttons(r Rect, buttons ...Button) {
	const gap = 6
	total, keys := float32(0), float32(0)
	for _, b := range buttons {
		total += p.ButtonWidth(b)
		keys += p.keyWidth(b.Key)
	}
	room := r.W - gap*float32(len(buttons)-1)
	hideKeys := room < total*0.93
	if hideKeys {
		total -= keys
	}
	for _, b := range buttons {
		if hideKeys && b.Do != nil {
			p.Bind(b.Key, b.Do)
		}
		if hideKeys {
			b.Key = ""
		}
		p.Button(r.CutLeft(p.ButtonWidth(b)*min(1, room/total)), b)
		r.CutLeft(gap)
	}
}

// Badge draws a word on a ground at the left of r and cuts it off, with a gap.
func (p *Pen) Badge(r *Rect, style Style, fill Color, text string) {
	badge := r.CutLeft(min(p.Width(style, text)+style.Size*0.9, r.W)).Centred(style.Size * 1.55)
	p.Fill(badge, 4, fill)
	p.TextCentre(badge, style, text)
	r.CutLeft(8)
}

// Scroll is the position of an area that scrolls up and down.
type Scroll struct {
	Offset float32
	limit  float32
}

// AtEnd reports whether the end of the content was in view when it was last drawn.
func (s *Scroll) AtEnd() bool { return s.Offset >= s.limit-1 }

// Scroll clips draw to r and gives it the area of the whole content.
func (p *Pen) Scroll(r Rect, s *Scroll, height float32, draw func(content Rect)) {
	s.limit = max(0, height-r.H)
	s.Offset = min(max(s.Offset, 0), s.limit)
	if s.limit > 0 {
		p.OnScroll(r, func(by float32) { s.Offset -= by })
	}
	p.Clip(r, func() { draw(Rect{r.X, r.Y - s.Offset, r.W, height}) })
	if s.limit < 1 {
		return
	}
	length := max(30, r.H*r.H/height)
	p.Fill(Rect{r.Right() - 6, r.Y + (r.H-length)*s.Offset/s.limit, 5, length}.Inset(0, 3), 2.5, p.Border)
	p.OnDrag(Rect{r.Right() - 12, r.Y, 12, r.H}, func(_, to Point) {
		s.Offset = (to.Y - r.Y - length/2) / max(1, r.H-length) * s.limit
	})
}

// Flow scrolls content whose height is known only by drawing it. draw cuts what it uses off the top.
func (p *Pen) Flow(r Rect, s *Scroll, draw func(rest *Rect)) {
	p.Scroll(r, s, p.HeightOf(r.W, draw), func(content Rect) { draw(&content) })
}

// HeightOf returns how much draw cuts off the top of an area of this width.
func (p *Pen) HeightOf(width float32, draw func(rest *Rect)) float32 {
	rest := Rect{W: width}
	p.Measure(func() { draw(&rest) })
	return rest.Y
}

// Reveal scrolls, from the next frame on, so that r is in view. It is for use inside Scroll or Flow,
// and reports false while they only measure.
func (p *Pen) Reveal(s *Scroll, r Rect) bool {
	if p.clip.Empty() {
		return false
	}
	s.Offset += min(r.Y-p.clip.Y, max(0, r.Bottom()-p.clip.Bottom()))
	p.frame.again = true
	return true
}
