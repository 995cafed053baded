package panes

import (
	"cmp"
	"image"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/station"
	"hinomi/internal/textfold"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

const (
	streetZoom = 17
	homeReach  = 3000 // metres within which the registered home is shown
	maxTrack   = 500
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

// markers lists what stands on the map. The first own of them are this call's.
func (s *Screen) markers() (markers []maps.Marker, own int) {
	call, latest := s.call, s.call.LatestFix()
	add := func(kind maps.MarkerKind, at wire.Point, accuracy float64, label string) {
		if at != (wire.Point{}) {
			markers = append(markers, maps.Marker{Kind: kind, Point: words.PointOf(at), Accuracy: accuracy, Label: textfold.OneLine(label, 20)})
		}
	}
	add(maps.SceneMarker, call.Scene.Point, 0, s.T("現場", "Scene"))
	add(maps.CallerMarker, latest.Point, latest.Accuracy, s.ShortMethod(latest))
	for _, location := range call.Invitation.Locations[:min(len(call.Invitation.Locations), 20)] {
		if location != latest {
			add(maps.ReportMarker, location.Point, location.Accuracy, s.ShortMethod(location))
		}
	}
	home, here := call.Invitation.Caller.Person.Home, call.Position().Point
	if metres := geo.Distance(words.PointOf(home), words.PointOf(here)); here == (wire.Point{}) || metres < homeReach && (metres > 5 || latest.Name != wire.HomeName) {
		add(maps.HomeMarker, home, 0, s.T("登録された自宅", "Registered home"))
	}
	own = len(markers)
	if c := s.view.candidate; c != nil {
		add(maps.CandidateMarker, c.Point, 0, "")
	}
	for _, other := range s.state.Calls {
		if other != call && other.State() != session.Ended {
			add(maps.OtherCallMarker, other.Position().Point, 0, words.Join(s.Kind(other), s.Name(other)))
		}
	}
	return markers, own
}

func (s *Screen) track() (track orb.LineString) {
	call := s.call
	if locations := call.Invitation.Locations; len(locations) > 0 && len(call.Track) <= maxTrack && locations[0].Accuracy > 0 && locations[0].Point != (wire.Point{}) {
		track = append(track, words.PointOf(locations[0].Point))
	}
	for _, fix := range call.Track[max(0, len(call.Track)-maxTrack):] {
		if fix.Point != (wire.Point{}) {
			track = append(track, words.PointOf(fix.Point))
		}
	}
	return track
}

func reach(marker maps.Marker) orb.Bound {
	return geo.NewBoundAroundPoint(marker.Point, min(marker.Accuracy, 100_000))
}

func (s *Screen) frame(r draw.Rect, own []maps.Marker, track orb.LineString) maps.View {
	m, scale := &s.view.chart, float64(s.Scale())
	view := maps.View{Center: m.center, Scale: scale, Size: image.Pt(int(math.Ceil(float64(r.W)*scale)), int(math.Ceil(float64(r.H)*scale)))}
	switch middle, mapped := station.Middle(s.Station.Maps.Survey().Datasets); {
	case m.framing == panned:
	case len(own) == 0 && mapped:
		view.Center, view.Zoom = middle, 13
	case len(own) == 0:
		view.Center, view.Zoom = orb.Point{137, 36}, maps.MinZoom
	case m.framing == following:
		view = view.Fit(reach(own[0]), streetZoom)
	default:
		bound := reach(own[0])
		for _, marker := range own {
			bound = bound.Union(reach(marker))
		}
		for _, point := range track {
			bound = bound.Extend(point)
		}
		view = view.Fit(bound, streetZoom)
	}
	view.Zoom = cmp.Or(m.zoom, view.Zoom)
	return view
}

// chart draws the newest picture of this call that there is, and asks for the right one.
func (s *Screen) chart(r draw.Rect) {
	markers, own := s.markers()
	track := s.track()
	view := s.frame(r, markers[:own], track)
	buttonsWidth := max(44, s.Width(draw.Bold(11, s.Ink), s.T("大きく", "Follow"))+12)
	pixels := func(units float32) int { return int(units * s.Scale()) }
	picture := s.Station.Maps.Pane.Show(maps.Request{
		Tag: s.selected, View: view, Dark: s.config.Screen.Theme == "dark", Markers: markers, Track: track,
		Hidden: []image.Rectangle{image.Rect(0, 0, pixels(135), pixels(38)), image.Rect(pixels(r.W-buttonsWidth-6), 0, view.Size.X, pixels(155))},
	})
	s.Clip(r, func() {
		s.Fill(r, 0, s.Theirs)
		s.OnSurface(r, s.mapSurface(r, view))
		if picture != nil && picture.Tag == s.selected {
			size := picture.View.Size
			s.Image(draw.Rect{X: r.X, Y: r.Y, W: float32(size.X) / s.Scale(), H: float32(size.Y) / s.Scale()}, picture.Image)
		} else {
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
