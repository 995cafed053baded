package panes

import (
	"cmp"
	"image"
	"math"

	"github.com/paulmach/orb"

	"hinomi/internal/plot"
	"hinomi/internal/textfold"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

type framing int

const (
	following framing = iota
	fitting
	panned
)

// mapView is how the dispatcher has set the map of the selected call.
type mapView struct {
	framing framing
	center  orb.Point // when panned
	zoom    int       // 0 until the dispatcher has chosen one
	turned  float32   // notches of the wheel that have not made a step yet
	large   bool
}

func (m *mapView) moveTo(center orb.Point, zoom int) {
	m.framing, m.center, m.zoom = panned, center, zoom
}

// bystanders adds the markers that are not the call's own.
func (s *Screen) bystanders(markers []maps.Marker) []maps.Marker {
	if c := s.view.candidate; c != nil {
		markers = plot.Add(markers, maps.CandidateMarker, session.Position{Point: c.Point}, "")
	}
	for _, other := range s.state.Calls {
		if other != s.call && other.State() != session.Ended {
			markers = plot.Add(markers, maps.OtherCallMarker, session.Position{Point: other.Position().Point}, words.Join(s.Kind(other), s.Name(other)))
		}
	}
	return markers
}

func (s *Screen) frame(r draw.Rect, own []maps.Marker, track orb.LineString) maps.View {
	m, scale := &s.view.chart, float64(s.Scale())
	view := maps.View{Center: m.center, Scale: scale, Size: image.Pt(int(math.Ceil(float64(r.W)*scale)), int(math.Ceil(float64(r.H)*scale)))}
	switch middle, mapped := plot.Middle(s.Station.Maps.Survey().Datasets); {
	case m.framing == panned:
	case len(own) == 0 && mapped:
		view.Center, view.Zoom = middle, 13
	case len(own) == 0:
		view.Center, view.Zoom = orb.Point{137, 36}, maps.MinZoom
	case m.framing == following:
		view = view.Fit(plot.Reach(nil, own[0]), plot.StreetZoom)
	default:
		view = view.Fit(plot.Reach(track, own...), plot.StreetZoom)
	}
	view.Zoom = cmp.Or(m.zoom, view.Zoom)
	return view
}

// chart draws the newest picture of this call that there is, and asks for the right one.
func (s *Screen) chart(r draw.Rect) {
	own, track := plot.Markers(s.Lang, s.call), plot.Track(s.call)
	view := s.frame(r, own, track)
	buttonsWidth := max(44, s.Width(draw.Bold(11, s.Ink), s.T("大きく", "Follow"))+12)
	pixels := func(units float32) int { return int(units * s.Scale()) }
	picture := s.Station.Maps.Pane.Show(maps.Request{
		Tag: s.selected, View: view, Dark: s.config.Screen.Theme == "dark", Markers: s.bystanders(own), Track: track,
		Hidden: []image.Rectangle{image.Rect(0, 0, pixels(135), pixels(38)), image.Rect(pixels(r.W-buttonsWidth-6), 0, view.Size.X, pixels(155))},
	})
	s.Clip(r, func() {
		s.OnSurface(r, s.mapSurface(r, view))
		if picture != nil && picture.Tag == s.selected {
			size := picture.View.Size
			s.Image(draw.Rect{X: r.X, Y: r.Y, W: float32(size.X) / s.Scale(), H: float32(size.Y) / s.Scale()}, picture.Image)
		} else {
			s.Fill(r, 0, s.Theirs)
			picture = new(maps.Picture)
		}
		r = r.Inset(6, 6)
		s.mapButtons(r.CutRight(buttonsWidth), view)
		r.CutRight(6)
		s.sceneTools(r.CutTop(30))
		r.CutTop(4)
		s.mapRemarks(r, picture)
	})
}

func (s *Screen) mapSurface(r draw.Rect, view maps.View) draw.Surface {
	m, middle := &s.view.chart, orb.Point{float64(view.Size.X / 2), float64(view.Size.Y / 2)}
	pixel := func(at draw.Point) orb.Point {
		return orb.Point{float64(at.X-r.X) * view.Scale, float64(at.Y-r.Y) * view.Scale}
	}
	// carry moves the map so that what is at one pixel of v comes to another.
	carry := func(v maps.View, from, to orb.Point) {
		m.moveTo(v.PointAt(orb.Point{middle[0] + from[0] - to[0], middle[1] + from[1] - to[1]}), v.Zoom)
	}
	return draw.Surface{
		Tap: func(at draw.Point) { s.pick(words.WirePoint(view.PointAt(pixel(at)))) },
		Drag: func(from, to draw.Point) {
			if from != to {
				carry(view, pixel(from), pixel(to))
			}
		},
		Wheel: func(at draw.Point, notches float32) {
			m.turned += notches
			steps, zoomed := int(m.turned), view
			m.turned -= float32(steps)
			if zoomed.Zoom = clampZoom(view.Zoom + steps); zoomed.Zoom != view.Zoom {
				carry(zoomed, zoomed.Pixel(view.PointAt(pixel(at))), pixel(at))
			}
		},
	}
}

func clampZoom(zoom int) int { return min(max(zoom, maps.MinZoom), maps.MaxZoom) }

// mapButtons have no room for their keys, which the key reference lists.
func (s *Screen) mapButtons(column draw.Rect, view maps.View) {
	m, height := &s.view.chart, min(30, max(22, (column.H-14)/5))
	button := func(label string, size float32, key draw.Key, on bool, do func()) {
		b := draw.Button{Label: label, Size: size, Repeats: size > 12, Do: do}
		if on {
			b.Look = draw.Primary
		}
		if s.Bind(key, do); column.H > height {
			s.Button(column.CutTop(height-3), b)
			column.CutTop(3)
		}
	}
	button(s.T("大きく", "Large"), 11, "Alt+B", m.large, func() { m.large = !m.large })
	button("＋", 15, "Alt+I", false, func() { m.zoom = clampZoom(view.Zoom + 1) })
	button("－", 15, "Alt+U", false, func() { m.zoom = clampZoom(view.Zoom - 1) })
	button(s.T("追従", "Follow"), 11, "Alt+J", m.framing == following, func() { m.framing, m.zoom = following, 0 })
	button(s.T("全体", "Fit"), 11, "Alt+K", m.framing == fitting, func() { m.framing, m.zoom = fitting, 0 })
}

func (s *Screen) mapRemarks(r draw.Rect, picture *maps.Picture) {
	remark := func(fill, ink draw.Color, text string) {
		paragraph := s.Set(draw.Bold(12, ink), text, r.W-12)
		area := r.CutTop(paragraph.H + 4)
		r.CutTop(3)
		s.Fill(area.CutLeft(paragraph.W+12), 4, fill)
		s.Paragraph(draw.Point{X: r.X + 6, Y: area.Y + 2}, paragraph, draw.Range{})
	}
	if s.InventedMap {
		remark(s.Stripe, s.OnStripe, s.T("架空の地図", "架空: an invented map"))
	}
	switch {
	case s.call.Position() == session.Position{}:
		remark(s.CautionFill, s.Caution, s.T("▲ 通報者の位置は不明です", "▲ The caller's position is unknown"))
	case picture.Fault != nil:
		remark(s.CautionFill, s.Caution, s.T("▲ 地図の一部を読めません：", "▲ Part of the map cannot be read: ")+textfold.OneLine(picture.Fault.Error(), 80))
	case picture.Complete && !picture.Covered && len(s.Station.Maps.Survey().Datasets) == 0:
		remark(s.Panel, s.Muted, s.T("地図が未登録です。hinomi maps import で登録できます", "No map is installed. Add one with: hinomi maps import"))
	case picture.Complete && !picture.Covered:
		remark(s.Panel, s.Muted, s.T("この範囲の地図はありません", "There is no map of this area"))
	}
}
