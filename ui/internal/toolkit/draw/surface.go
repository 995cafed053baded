package draw

// Surface is an area, such as a map, that takes the mouse by position.
type Surface struct {
	Tap   func(at Point) // a click that was not a drag
	Drag  func(from, to Point)
	Wheel func(at Point, notches float32) // positive away from the user
}

// Fyne scrolls by this much for one notch of a wheel.
const notch = 25

// OnSurface gives the mouse over r to a surface.
func (p *Pen) OnSurface(r Rect, surface Surface) {
	p.listen(region{area: r, tap: surface.Tap, drag: surface.Drag})
	p.listen(region{area: r, scroll: func(at Point, by float32) { surface.Wheel(at, by/notch) }})
}

// Scale returns the pixels to the unit.
func (p *Pen) Scale() float32 { return p.scale }
