// Package draw paints the whole screen from the state, every time, onto pooled Fyne objects.
// A frame that equals the last one costs no repaint, and damage.go finds what else need not be repainted.
// Lengths are in design units: the screen is
// 1366 units wide on a small display and 1456 on a large one.
package draw

// Point is a position.
type Point struct{ X, Y float32 }

func (p Point) near(other Point) bool {
	return max(p.X-other.X, other.X-p.X, p.Y-other.Y, other.Y-p.Y) < 5
}

// Rect is an area. The Cut methods take a strip off one side and return it.
type Rect struct{ X, Y, W, H float32 }

// Right returns the right edge.
func (r Rect) Right() float32 { return r.X + r.W }

// Bottom returns the bottom edge.
func (r Rect) Bottom() float32 { return r.Y + r.H }

// MidY returns the height of the middle.
func (r Rect) MidY() float32 { return r.Y + r.H/2 }

// Inset returns r with margins taken off.
func (r Rect) Inset(x, y float32) Rect {
	return Rect{r.X + x, r.Y + y, max(0, r.W-2*x), max(0, r.H-2*y)}
}

// Centred returns a strip of the given height across the middle of r.
func (r Rect) Centred(height float32) Rect { return Rect{r.X, r.MidY() - height/2, r.W, height} }

// CutTop takes height off the top.
func (r *Rect) CutTop(height float32) Rect {
	r.Y, r.H = r.Y+height, r.H-height
	return Rect{r.X, r.Y - height, r.W, height}
}

// CutBottom takes height off the bottom.
func (r *Rect) CutBottom(height float32) Rect {
	r.H -= height
	return Rect{r.X, r.Bottom(), r.W, height}
}

// CutLeft takes width off the left.
func (r *Rect) CutLeft(width float32) Rect {
	r.X, r.W = r.X+width, r.W-width
	return Rect{r.X - width, r.Y, width, r.H}
}

// CutRight takes width off the right.
func (r *Rect) CutRight(width float32) Rect {
	r.W -= width
	return Rect{r.Right(), r.Y, width, r.H}
}

// Intersect returns what r and other share, which may have no area.
func (r Rect) Intersect(other Rect) Rect {
	x, y := max(r.X, other.X), max(r.Y, other.Y)
	return Rect{x, y, max(0, min(r.Right(), other.Right())-x), max(0, min(r.Bottom(), other.Bottom())-y)}
}

// Empty reports whether r has no area.
func (r Rect) Empty() bool { return r.W <= 0 || r.H <= 0 }

func (r Rect) contains(p Point) bool {
	return p.X >= r.X && p.X < r.Right() && p.Y >= r.Y && p.Y < r.Bottom()
}

// Columns divides a row of a list into cells of these widths, each with a gap after it.
func (r Rect) Columns(widths ...float32) (cells []Rect) {
	for _, width := range widths {
		cell := r.CutLeft(max(0, width))
		cell.CutRight(8)
		cells = append(cells, cell)
	}
	return cells
}
