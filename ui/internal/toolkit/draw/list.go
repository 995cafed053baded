package draw

// List is the state of a list from which one row is chosen, by mouse or by ↑ and ↓.
type List struct {
	Index    int // -1 for none
	OnChoose func()
	scroll   Scroll
	follow   bool
}

// Choose selects a row and brings it into view.
func (l *List) Choose(index int) { l.Index, l.follow = index, true }

// List draws the rows that are visible.
func (p *Pen) List(r Rect, l *List, count int, rowHeight float32, row func(r Rect, index int)) {
	l.Index = min(l.Index, count-1)
	choose := func(index int) func() {
		return func() {
			l.Choose(index)
			if l.OnChoose != nil && count > 0 {
				l.OnChoose()
			}
		}
	}
	p.Bind("↑", choose(max(0, l.Index-1)))
	p.Bind("↓", choose(min(count-1, l.Index+1)))
	if top := float32(max(0, l.Index)) * rowHeight; l.follow && p.Visible(r) {
		l.scroll.Offset, l.follow = min(max(l.scroll.Offset, top+rowHeight-r.H), top), false
	}
	p.Scroll(r, &l.scroll, float32(count)*rowHeight, func(content Rect) {
		for index := range count {
			area := content.CutTop(rowHeight)
			area.CutRight(8)
			if !p.Visible(area) {
				continue
			}
			if index == l.Index {
				p.Box(area.Inset(1, 1), 5, p.Ours, p.AccentInk, 2)
			}
			p.OnClick(area, choose(index))
			row(area.Inset(9, 0), index)
		}
	})
}
