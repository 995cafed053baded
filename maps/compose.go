package maps

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"github.com/paulmach/orb"
	xdraw "golang.org/x/image/draw"

	"hinomi/maps/internal/paint"
)

// sheet is a picture in the making.
type sheet struct {
	*Picture
	canvas paint.Canvas
	taken  []image.Rectangle // by markers and labels
}

// composed draws a request from the tiles that tileOf has.
func composed(request Request, tileOf func(paint.Job) *drawnTile) *Picture {
	view := request.View
	s := sheet{Picture: &Picture{Request: request, Image: image.NewRGBA(image.Rectangle{Max: view.Size}), Complete: true}}
	s.canvas.Image = s.Image
	s.taken = slices.Clone(request.Hidden)
	s.canvas.Fill(paint.Land.In(s.Dark))
	var labels []paint.Label
	var credits []string
	for _, job := range view.jobs(s.Dark) {
		origin := view.originOf(job)
		area := image.Rect(0, 0, job.Size, job.Size).Add(origin)
		tile := tileOf(job)
		if tile == nil {
			s.Complete = false
			s.standIn(job, area, tileOf)
			continue
		}
		draw.Draw(s.Image, area, tile.image, image.Point{}, draw.Src)
		s.Covered = s.Covered || tile.covered && view.Size.Div(2).In(area)
		s.Fault = cmp.Or(s.Fault, tile.fault)
		for _, credit := range tile.credits {
			credits = appendCredit(credits, credit)
		}
		for _, label := range tile.labels {
			label.At = orb.Point{label.At[0] + float64(origin.X), label.At[1] + float64(origin.Y)}
			labels = append(labels, label)
		}
	}
	if s.Complete && !s.Covered {
		s.gridAndRings()
	}
	s.circlesAndTrack()
	s.legend(credits)
	names := s.reserveMarkers()
	s.placeLabels(labels)
	s.drawMarkers(names)
	return s.Picture
}

// standIn enlarges a quarter of the tile one zoom out, while the right one is drawn.
func (s *sheet) standIn(job paint.Job, area image.Rectangle, tileOf func(paint.Job) *drawnTile) {
	parent, half := job, job.Size/2
	parent.Tile = job.Tile.Parent()
	if tile := tileOf(parent); tile != nil {
		quarter := image.Rect(0, 0, half, half).Add(image.Pt(int(job.Tile.X%2), int(job.Tile.Y%2)).Mul(half))
		xdraw.NearestNeighbor.Scale(s.Image, area, tile.image, quarter, draw.Src, nil)
	}
}

func (s *sheet) units(length float64) float64 { return length * s.View.Scale }

func (s *sheet) text(words string, size float64, ink paint.Ink) paint.Text {
	return paint.Text{Words: words, Size: math.Round(s.units(size)), Ink: ink.In(s.Dark), Halo: paint.Halo.In(s.Dark)}
}

func faint(ink color.NRGBA, alpha uint8) color.NRGBA {
	ink.A = alpha
	return ink
}

// claim takes an area if it is free and wholly in the picture.
func (s *sheet) claim(area image.Rectangle, margin float64) bool {
	if !area.In(s.Image.Rect) || slices.ContainsFunc(s.taken, area.Inset(-int(s.units(margin))).Overlaps) {
		return false
	}
	s.taken = append(s.taken, area)
	return true
}

func around(at orb.Point, size image.Point) image.Rectangle {
	// Far points are held near the picture, where they still fit an int.
	x, y := min(max(at[0], -1e6), 1e6), min(max(at[1], -1e6), 1e6)
	return image.Rectangle{Max: size}.Add(image.Pt(int(x)-size.X/2, int(y)-size.Y/2))
}

// roundLength returns the longest of 1, 2 or 5 times a power of ten metres that fits most units.
func (s *sheet) roundLength(most float64) (metres, pixels float64) {
	perPixel := s.View.metresPerPixel(s.View.Center)
	limit := s.units(most) * perPixel
	power := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power <= limit {
			metres = factor * power
		}
	}
	return metres, metres / perPixel
}

func distance(metres float64) string {
	if metres >= 1000 {
		return fmt.Sprintf("%g km", metres/1000)
	}
	return fmt.Sprintf("%g m", metres)
}

// legend draws the scale bar at the bottom left and the credits at the bottom right.
func (s *sheet) legend(credits []string) {
	size, bottom := s.View.Size, s.View.Size.Y
	metres, pixels := s.roundLength(110)
	barEnd := int(s.units(16) + pixels)
	floor := bottom
	for _, credit := range slices.Backward(credits) {
		text := s.text(credit, 10, paint.Words)
		for text.Size > 7 && text.Sprite().Rect.Dx() > size.X {
			text.Size--
		}
		area := text.Sprite().Rect.Add(image.Pt(size.X, bottom).Sub(text.Sprite().Rect.Size()))
		draw.Draw(s.Image, area, image.NewUniform(faint(text.Halo, 200)), image.Point{}, draw.Over)
		s.canvas.Stamp(text.Sprite(), area.Min)
		s.taken = append(s.taken, area)
		bottom = area.Min.Y
		if area.Min.X < barEnd {
			floor = bottom
		}
	}
	left := s.units(11)
	base := float64(floor) - s.units(9)
	tick := s.units(6)
	bar := orb.LineString{{left, base - tick}, {left, base}, {left + pixels, base}, {left + pixels, base - tick}}
	s.canvas.Line(bar, s.units(4))
	s.canvas.Paint(paint.Halo.In(s.Dark))
	s.canvas.Line(bar, s.units(1.6))
	s.canvas.Paint(paint.Words.In(s.Dark))
	sprite := s.text(distance(metres), 12, paint.Words).Sprite()
	area := around(orb.Point{left + pixels/2, base - s.units(11)}, sprite.Rect.Size())
	s.canvas.Stamp(sprite, area.Min)
	s.taken = append(s.taken, image.Rect(0, area.Min.Y, barEnd, size.Y))
}

// gridAndRings gives distances where there is no map.
func (s *sheet) gridAndRings() {
	const rings = 4
	size := s.View.Size
	middle := s.View.Pixel(s.View.Center)
	if len(s.Markers) > 0 {
		middle = s.View.Pixel(s.Markers[0].Point)
	}
	metres, step := s.roundLength(110)
	ink := paint.Words.In(s.Dark)
	rule := func(line image.Rectangle) {
		draw.Draw(s.Image, line, image.NewUniform(faint(ink, 36)), image.Point{}, draw.Over)
	}
	for x := math.Mod(middle[0], step); x < float64(size.X); x += step {
		rule(image.Rect(int(x), 0, int(x)+1, size.Y))
	}
	for y := math.Mod(middle[1], step); y < float64(size.Y); y += step {
		rule(image.Rect(0, int(y), size.X, int(y)+1))
	}
	for ring := 1.0; ring <= rings; ring++ {
		s.canvas.Line(paint.Circle(middle, ring*step), s.units(1))
	}
	s.canvas.Paint(faint(ink, 110))
	for ring := 1.0; ring <= rings; ring++ {
		sprite := s.text(distance(ring*metres), 11, paint.Words).Sprite()
		if area := around(orb.Point{middle[0] - ring*step*0.9, middle[1] - ring*step*0.436}, sprite.Rect.Size()); s.claim(area, 0) {
			s.canvas.Stamp(sprite, area.Min)
		}
	}
}
