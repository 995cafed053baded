package draw

import (
	"image"
	"slices"
	"time"
)

const (
	// Two areas become one if that adds no more pixels than this, as each area costs a pass over the pieces.
	cheapPixels = 8_000
	// Beyond this share of the window, or so many areas, all of it is repainted.
	mostShare = 0.8
	mostAreas = 64

	// Mesa gives the first frame after a resize the old size.
	framesAfterLoss = 2
	// Should a stale pixel ever slip through, it lasts no longer than this. Fyne also forgets what it has not drawn for a minute.
	wholeInterval = 45 * time.Second
)

// Repaint is what the next frame covers.
type Repaint struct {
	Whole  bool
	Areas  []image.Rectangle // in pixels, if it is not Whole; they do not overlap
	Ground Color             // to which the areas must be cleared first
	Height int               // of the window, in pixels
}

// backBuffer is what the window's back buffer is known to hold.
type backBuffer struct {
	pieces   []piece
	ground   Color
	lost     int // the frames that must still be whole
	wholeAt  time.Time
	narrowed bool // Fyne has been given less than the whole window
	behind   bool // a frame has been painted that is not in it
}

// Lose says that the window's pixels can no longer be relied on, as after a resize.
func (s *Stage) Lose() { s.buffer.lost = framesAfterLoss }

// HasFrame reports whether there is something for Fyne to draw.
func (s *Stage) HasFrame() bool { return s.buffer.behind || s.buffer.lost > 0 }

// NextFrame must be called right before each chance that Fyne has to draw. With kept, the back buffer still holds the last
// frame, and Fyne is given only what has changed. The caller must then clear those areas, and keep Fyne from clearing any other.
func (s *Stage) NextFrame(kept bool) Repaint {
	b, window := &s.buffer, s.scene.window
	repaint := Repaint{Ground: s.ground, Height: window.Dy()}
	repaint.Whole = !kept || b.lost > 0 || b.ground != s.ground || b.behind && s.Now().Sub(b.wholeAt).Abs() > wholeInterval
	if b.behind && !repaint.Whole {
		repaint.Areas = merged(changes(b.pieces, s.scene.pieces))
		repaint.Whole = len(repaint.Areas) > mostAreas || float64(pixelsIn(repaint.Areas...)) > mostShare*float64(pixelsIn(window))
	}
	switch {
	case !repaint.Whole:
		s.scene.drawIn(repaint.Areas)
	case kept || b.narrowed:
		s.scene.drawIn([]image.Rectangle{window})
		b.wholeAt = s.Now()
	}
	if s.HasFrame() {
		s.canvas.Refresh(s.nudge)
	}
	*b = backBuffer{pieces: s.scene.pieces, ground: s.ground, lost: max(0, b.lost-1), wholeAt: b.wholeAt, narrowed: !repaint.Whole}
	return repaint
}

// changes returns areas outside which two frames are the same. The pieces that it leaves out are in both, in the same order.
func changes(before, after []piece) (areas []image.Rectangle) {
	places := make(map[mark][]int, len(before))
	for i, p := range before {
		places[p.mark] = append(places[p.mark], i)
	}
	stays := make([]bool, len(before))
	last := -1
	for _, p := range after {
		candidates := places[p.mark]
		next := slices.IndexFunc(candidates, func(place int) bool { return place > last })
		if next < 0 {
			areas = append(areas, p.reach)
			continue
		}
		last = candidates[next]
		stays[last] = true
	}
	for i, p := range before {
		if !stays[i] {
			areas = append(areas, p.reach)
		}
	}
	return areas
}

// merged returns fewer areas that cover the same pixels, and that do not overlap. Two that overlap are
// cut apart unless joining them is cheap, or a border beside a map would take in the whole window.
func merged(areas []image.Rectangle) (apart []image.Rectangle) {
	for _, area := range joinedWhereCheap(areas) {
		parts := []image.Rectangle{area}
		for _, taken := range apart {
			parts = subtract(parts, taken)
		}
		apart = append(apart, parts...)
	}
	return apart
}

// joinedWhereCheap returns areas that cover the same pixels and few more, the largest first.
func joinedWhereCheap(areas []image.Rectangle) (joined []image.Rectangle) {
	for _, area := range areas {
		joins := func(other image.Rectangle) bool {
			covered := pixelsIn(other, area) - pixelsIn(other.Intersect(area))
			return pixelsIn(other.Union(area)) <= covered+cheapPixels
		}
		if area.Empty() {
			continue
		}
		for i := slices.IndexFunc(joined, joins); i >= 0; i = slices.IndexFunc(joined, joins) {
			area = area.Union(joined[i])
			joined = slices.Delete(joined, i, i+1)
		}
		joined = append(joined, area)
	}
	slices.SortStableFunc(joined, func(a, b image.Rectangle) int { return pixelsIn(b) - pixelsIn(a) })
	return joined
}

func pixelsIn(areas ...image.Rectangle) (count int) {
	for _, area := range areas {
		count += area.Dx() * area.Dy()
	}
	return count
}
