package maps

import (
	"image"
	"image/color"
	"slices"

	"github.com/paulmach/orb"

	"hinomi/maps/internal/paint"
)

// MarkerKind says what a marker stands for. Each has its own shape as well as its own colour.
type MarkerKind int

// The kinds of marker.
const (
	CallerMarker    MarkerKind = iota // where the caller is now
	ReportMarker                      // another location that the call reported
	SceneMarker                       // the confirmed scene
	CandidateMarker                   // a scene that is not confirmed yet
	HomeMarker
	OtherCallMarker
	StatedMarker // an address that the caller has given
)

// Marker is something on the map.
type Marker struct {
	Kind     MarkerKind
	Point    orb.Point
	Accuracy float64 // the radius of its circle in metres, or 0
	Label    string
}

var markerInks = [...]paint.Ink{
	CallerMarker: {0xc41e2a, 0xff6b76}, ReportMarker: {0x515c73, 0xb0bacd}, SceneMarker: {0x1558c8, 0x8fb8ff},
	CandidateMarker: {0x1558c8, 0x8fb8ff}, HomeMarker: {0x11703a, 0x7fe0a5}, OtherCallMarker: {0x8a4500, 0xffc875},
	StatedMarker: {0x1558c8, 0x8fb8ff},
}

func (s *sheet) circlesAndTrack() {
	for _, marker := range slices.Backward(s.Markers) {
		radius := marker.Accuracy / s.View.metresPerPixel(marker.Point)
		ink := markerInks[marker.Kind].In(s.Dark)
		if radius < 2 || radius > 1e6 {
			continue
		}
		circle := paint.Circle(s.View.Pixel(marker.Point), radius)
		if marker.Kind == CallerMarker {
			s.canvas.Ring(orb.Ring(slices.Clone(circle)))
			s.canvas.Paint(faint(ink, 48))
			s.canvas.Line(circle, s.units(1.5))
		} else {
			s.canvas.Dashes(circle, s.units(1.2), s.units(5))
		}
		s.canvas.Paint(ink)
	}
	track := make(orb.LineString, len(s.Track))
	for i, point := range s.Track {
		track[i] = s.View.Pixel(point)
	}
	s.canvas.Dashes(track, s.units(2), s.units(3.5))
	s.canvas.Paint(markerInks[CallerMarker].In(s.Dark))
}

type placedText struct {
	sprite *image.RGBA
	at     image.Point
}

// reserveMarkers keeps the map's labels off the markers, and finds room for the markers' own.
func (s *sheet) reserveMarkers() (names []placedText) {
	side := int(s.units(20))
	for _, marker := range s.Markers {
		area := around(s.View.Pixel(marker.Point), image.Pt(side, side))
		if marker.Kind == SceneMarker || marker.Kind == CandidateMarker {
			area.Min.Y -= side
		}
		s.taken = append(s.taken, area)
	}
	for _, marker := range s.Markers {
		at := s.View.Pixel(marker.Point)
		if marker.Label == "" || !around(at, image.Pt(1, 1)).In(s.Image.Rect) {
			continue
		}
		text := s.text(marker.Label, 11.5, markerInks[marker.Kind])
		text.Bold = true
		sprite := text.Sprite()
		area := around(at, sprite.Rect.Size())
		x := (area.Dx()+side)/2 + 2
		y := (area.Dy()+side)/2 + 2
		for _, offset := range []image.Point{{x, 0}, {-x, 0}, {0, y}, {0, -y}, {x, y}, {-x, y}, {x, -y}, {-x, -y}} {
			if s.claim(area.Add(offset), 0) {
				names = append(names, placedText{sprite, area.Min.Add(offset)})
				break
			}
		}
	}
	return names
}

func (s *sheet) dot(at orb.Point, radius, rim float64, ink color.NRGBA) {
	s.canvas.Disc(at, s.units(radius+rim))
	s.canvas.Paint(paint.Halo.In(s.Dark))
	s.canvas.Disc(at, s.units(radius))
	s.canvas.Paint(ink)
}

// figure draws a closed shape, given in units from a point, with a rim.
func (s *sheet) figure(at orb.Point, ink color.NRGBA, corners ...orb.Point) {
	outline := make(orb.LineString, 0, len(corners)+1)
	for _, corner := range append(corners, corners[0]) {
		outline = append(outline, orb.Point{at[0] + s.units(corner[0]), at[1] + s.units(corner[1])})
	}
	s.canvas.Line(outline, s.units(3.5))
	s.canvas.Paint(paint.Halo.In(s.Dark))
	s.canvas.Ring(orb.Ring(outline))
	s.canvas.Paint(ink)
}

func (s *sheet) drawMarkers(names []placedText) {
	for _, marker := range slices.Backward(s.Markers) {
		at := s.View.Pixel(marker.Point)
		ink := markerInks[marker.Kind].In(s.Dark)
		switch marker.Kind {
		case CallerMarker:
			s.dot(at, 5.5, 2, ink)
		case ReportMarker:
			s.dot(at, 3.5, 1.5, ink)
		case HomeMarker:
			s.figure(at, ink, []orb.Point{{0, -8}, {8, -1}, {5, -1}, {5, 6}, {-5, 6}, {-5, -1}, {-8, -1}}...)
		case StatedMarker:
			s.figure(at, ink, orb.Point{0, 6}, orb.Point{-8, -7}, orb.Point{8, -7})
		case OtherCallMarker:
			s.figure(at, ink, orb.Point{0, -8}, orb.Point{8, 0}, orb.Point{0, 8}, orb.Point{-8, 0})
		case SceneMarker, CandidateMarker:
			head := orb.Point{at[0], at[1] - s.units(19)}
			s.figure(at, ink, orb.Point{0, 0}, orb.Point{-6, -15}, orb.Point{6, -15})
			s.dot(head, 7.5, 1.5, ink)
			hole := 2.5
			if marker.Kind == CandidateMarker {
				hole = 5.5
			}
			s.dot(head, hole, 0, paint.Halo.In(s.Dark))
		}
	}
	for _, name := range names {
		s.canvas.Stamp(name.sprite, name.at)
	}
}
