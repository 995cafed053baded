package maps

import (
	"image"
	"slices"

	"github.com/paulmach/orb"

	"hinomi/maps/internal/paint"
)

var (
	stationInk  = paint.Ink{0x1d4f9c, 0x9cc2ff}
	waterInk    = paint.Ink{0x2f6595, 0x8fbce6}
	landmarkInk = paint.Ink{0x5b5443, 0xbdb6a4}
)

// symbol is a kind of place that a crew or a caller may need. Each has its own shape and letter, and none is red.
type symbol struct {
	letter  string
	ink     paint.Ink
	corners []orb.Point // nil for a circle
	forFire bool        // it is shown for no other call
}

var symbols = [...]symbol{
	paint.AEDRank:      {letter: "AED", ink: paint.Ink{0x0f6b3a, 0x7fe0a5}, corners: []orb.Point{{-14, -6}, {14, -6}, {14, 6}, {-14, 6}}},
	paint.HydrantRank:  {letter: "栓", ink: paint.Ink{0x0b6680, 0x7fd6ee}, forFire: true},
	paint.TankRank:     {letter: "槽", ink: paint.Ink{0x0b6680, 0x7fd6ee}, corners: []orb.Point{{-8, -8}, {8, -8}, {8, 8}, {-8, 8}}, forFire: true},
	paint.CareHomeRank: {letter: "福", ink: paint.Ink{0x7a3fb0, 0xc9a2f0}, corners: []orb.Point{{0, -12}, {9, -5}, {9, 8}, {-9, 8}, {-9, -5}}},
	paint.ShelterRank:  {letter: "避", ink: paint.Ink{0x4d6b00, 0xc2dd7a}, corners: hexagon},
}

var hexagon = []orb.Point{{-5, -9}, {5, -9}, {11, 0}, {5, 9}, {-5, 9}, {-11, 0}}

// placeLabels shows each name once, the more important first, and none on top of anything else.
func (s *sheet) placeLabels(labels []paint.Label) {
	slices.SortStableFunc(labels, func(a, b paint.Label) int { return int(a.Rank - b.Rank) })
	shown := map[string]bool{}
	for _, label := range labels {
		switch {
		case !around(label.At, image.Pt(1, 1)).In(s.Image.Rect):
		case int(label.Rank) < len(symbols):
			s.placeSymbol(symbols[label.Rank], label.At)
		case !shown[label.Text] || label.Rank == paint.NumberRank:
			shown[label.Text] = s.placeName(label)
		}
	}
}

func (s *sheet) placeSymbol(mark symbol, at orb.Point) {
	if mark.forFire && !s.Fire {
		return
	}
	letter := s.text(mark.letter, 10, paint.Halo)
	letter.Halo = faint(letter.Halo, 0)
	letter.Bold = true
	area := around(at, letter.Sprite().Rect.Size())
	if !s.claim(area, 0) {
		return
	}
	if mark.corners == nil {
		s.dot(at, 8.5, 1.5, mark.ink.In(s.Dark))
	} else {
		s.figure(at, mark.ink.In(s.Dark), mark.corners...)
	}
	s.canvas.Stamp(letter.Sprite(), area.Min)
}

// look returns how a name is set, the room that it wants around it, and whether a dot marks its place.
func (s *sheet) look(label paint.Label) (text paint.Text, margin float64, dotted bool) {
	switch label.Rank {
	case paint.CityRank, paint.TownRank:
		text = s.text(label.Text, 12, paint.Words)
		text.Bold = label.Rank == paint.CityRank
		return text, 6, false
	case paint.StationRank:
		text = s.text(label.Text, 12, stationInk)
		text.Bold = true
		return text, 4, true
	case paint.WaterRank:
		return s.text(label.Text, 11, waterInk), 12, false
	case paint.NumberRank:
		return s.text(label.Text, 10, landmarkInk), 2, false
	default:
		return s.text(label.Text, 11, landmarkInk), 12, label.Rank == paint.LandmarkRank
	}
}

func (s *sheet) placeName(label paint.Label) (placed bool) {
	text, margin, dotted := s.look(label)
	text.Vertical = label.Vertical
	// Most labels find no room, so their size is judged before they are drawn.
	if probe := around(label.At, image.Pt(1, 1)); slices.ContainsFunc(s.taken, probe.Inset(-int(s.units(margin))).Overlaps) {
		return false
	}
	sprite := text.Sprite()
	area := around(label.At, sprite.Rect.Size())
	whole := area
	if dotted {
		area = area.Add(image.Pt(0, area.Dy()/2+int(s.units(3))))
		whole = area.Union(around(label.At, image.Pt(int(s.units(8)), int(s.units(8)))))
	}
	if !s.claim(whole, margin) {
		return false
	}
	if dotted {
		s.dot(label.At, 2.6, 1.2, text.Ink)
	}
	s.canvas.Stamp(sprite, area.Min)
	return true
}
