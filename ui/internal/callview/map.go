package callview

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"hinomi/internal/render/callmap"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

type framing int

const (
	following framing = iota
	fitting
	panned
)

// mapSetting is how the dispatcher has set the map of a call.
type mapSetting struct {
	framing framing
	center  orb.Point // when panned
	zoom    int       // 0 until the dispatcher has chosen one
	turned  float32   // notches of the wheel that have not made a step yet
	large   bool
}

func (m *mapSetting) moveTo(center orb.Point, zoom int) {
	m.framing = panned
	m.center = center
	m.zoom = zoom
}

// mapPane is the map, with the buttons on it and the place that has been picked.
type mapPane struct {
	*shown
	onSearch, onScene func()

	setting   mapSetting
	candidate *candidate
	stated    statedPlace
}

// bystanders adds the markers that are not the call's own.
func (p *mapPane) bystanders(markers []maps.Marker) []maps.Marker {
	if c := p.candidate; c != nil {
		markers = callmap.Add(markers, maps.CandidateMarker, session.Position{Point: c.Point}, "")
	}
	for _, other := range p.State.Calls {
		if other != p.call && other.State() != session.Ended {
			markers = callmap.Add(
				markers,
				maps.OtherCallMarker,
				session.Position{Point: other.Position().Point},
				words.Join(p.Kind(other), p.Name(other)),
			)
		}
	}
	return markers
}

func (p *mapPane) frame(r draw.Rect, own []maps.Marker, track orb.LineString) maps.View {
	m, scale := &p.setting, float64(p.Scale())
	inView := maps.View{Center: m.center, Scale: scale, Size: image.Pt(int(math.Ceil(float64(r.W)*scale)), int(math.Ceil(float64(r.H)*scale)))}
	switch middle, mapped := callmap.Middle(p.sources.Maps.Survey().Datasets); {
	case m.framing == panned:
	case len(own) == 0 && mapped:
		inView.Center, inView.Zoom = middle, 13
	case len(own) == 0:
		inView.Center, inView.Zoom = orb.Point{137, 36}, maps.MinZoom
	case m.framing == following:
		followed := slices.DeleteFunc(slices.Clone(own), func(m maps.Marker) bool { return m != own[0] && m.Kind != maps.StatedMarker })
		inView = inView.Fit(callmap.Reach(nil, followed...), callmap.StreetZoom)
	default:
		inView = inView.Fit(callmap.Reach(track, own...), callmap.StreetZoom)
	}
	inView.Zoom = cmp.Or(m.zoom, inView.Zoom)
	return inView
}

// paint draws the newest picture of this call that there is, and asks for the right one.
func (p *mapPane) paint(r draw.Rect) {
	own := p.withStated(callmap.Markers(p.Lang, p.call))
	track := callmap.Track(p.call)
	inView := p.frame(r, own, track)
	buttonsWidth := max(44, p.Width(draw.Bold(11, p.Ink), p.T("大きく", "Follow"))+12)
	pixels := func(units float32) int { return int(units * p.Scale()) }
	picture := p.sources.Maps.Pane.Show(maps.Request{
		Tag: p.mapTag, View: inView, Dark: p.Config.Screen.Theme == "dark", Markers: p.bystanders(own), Track: track,
		Fire:   p.call.Kind() == wire.Fire,
		Hidden: []image.Rectangle{image.Rect(0, 0, pixels(135), pixels(38)), image.Rect(pixels(r.W-buttonsWidth-6), 0, inView.Size.X, pixels(155))},
	})
	p.Clip(r, func() {
		p.OnSurface(r, p.mapSurface(r, inView))
		if picture != nil && picture.Tag == p.mapTag {
			size := picture.View.Size
			p.Image(draw.Rect{X: r.X, Y: r.Y, W: float32(size.X) / p.Scale(), H: float32(size.Y) / p.Scale()}, picture.Image)
		} else {
			p.Fill(r, 0, p.Theirs)
			picture = new(maps.Picture)
		}
		r = r.Inset(6, 6)
		p.mapButtons(r.CutRight(buttonsWidth), inView)
		r.CutRight(6)
		p.sceneTools(r.CutTop(30))
		r.CutTop(4)
		p.mapRemarks(r, picture)
	})
}

func (p *mapPane) mapSurface(r draw.Rect, inView maps.View) draw.Surface {
	m, middle := &p.setting, orb.Point{float64(inView.Size.X / 2), float64(inView.Size.Y / 2)}
	pixel := func(at draw.Point) orb.Point {
		return orb.Point{float64(at.X-r.X) * inView.Scale, float64(at.Y-r.Y) * inView.Scale}
	}
	// carry moves the map so that what is at one pixel of v comes to another.
	carry := func(v maps.View, from, to orb.Point) {
		m.moveTo(v.PointAt(orb.Point{middle[0] + from[0] - to[0], middle[1] + from[1] - to[1]}), v.Zoom)
	}
	return draw.Surface{
		Tap: func(at draw.Point) { p.pick(words.WirePoint(inView.PointAt(pixel(at)))) },
		Drag: func(from, to draw.Point) {
			if from != to {
				carry(inView, pixel(from), pixel(to))
			}
		},
		Wheel: func(at draw.Point, notches float32) {
			m.turned += notches
			steps, zoomed := int(m.turned), inView
			m.turned -= float32(steps)
			zoomed.Zoom = clampZoom(inView.Zoom + steps)
			if zoomed.Zoom != inView.Zoom {
				carry(zoomed, zoomed.Pixel(inView.PointAt(pixel(at))), pixel(at))
			}
		},
	}
}

func clampZoom(zoom int) int { return min(max(zoom, maps.MinZoom), maps.MaxZoom) }

// mapButtons have no room for their keys, which the key reference lists.
func (p *mapPane) mapButtons(column draw.Rect, inView maps.View) {
	m, height := &p.setting, min(30, max(22, (column.H-14)/5))
	button := func(label string, size float32, key draw.Key, on bool, do func()) {
		b := draw.Button{Label: label, Size: size, Repeats: size > 12, Do: do}
		if on {
			b.Look = draw.Primary
		}
		p.Bind(key, do)
		if column.H > height {
			p.Button(column.CutTop(height-3), b)
			column.CutTop(3)
		}
	}
	button(p.T("大きく", "Large"), 11, keys.LargeMap, m.large, func() { m.large = !m.large })
	button("＋", 15, keys.ZoomIn, false, func() { m.zoom = clampZoom(inView.Zoom + 1) })
	button("－", 15, keys.ZoomOut, false, func() { m.zoom = clampZoom(inView.Zoom - 1) })
	button(p.T("追従", "Follow"), 11, keys.Follow, m.framing == following, func() { m.framing, m.zoom = following, 0 })
	button(p.T("全体", "Fit"), 11, keys.Fit, m.framing == fitting, func() { m.framing, m.zoom = fitting, 0 })
}

func (p *mapPane) mapRemarks(r draw.Rect, picture *maps.Picture) {
	remark := func(fill, ink draw.Color, text string) {
		paragraph := p.Set(draw.Bold(12, ink), text, r.W-12)
		area := r.CutTop(paragraph.H + 4)
		r.CutTop(3)
		p.Fill(area.CutLeft(paragraph.W+12), 4, fill)
		p.Paragraph(draw.Point{X: r.X + 6, Y: area.Y + 2}, paragraph, draw.Range{})
	}
	if p.sources.InventedMap {
		remark(p.Stripe, p.OnStripe, p.T("架空の地図", "架空: an invented map"))
	}
	switch {
	case p.call.Position() == session.Position{}:
		remark(p.CautionFill, p.Caution, p.T("▲ 通報者の位置は不明です", "▲ The caller's position is unknown"))
	case picture.Fault != nil:
		remark(p.CautionFill, p.Caution, p.T("▲ 地図の一部を読めません：", "▲ Part of the map cannot be read: ")+textfold.OneLine(p.Why(picture.Fault), 80))
	case picture.Complete && !picture.Covered && len(p.sources.Maps.Survey().Datasets) == 0:
		remark(p.Panel, p.Muted, p.T("地図が未登録です。hinomi maps import で登録できます", "No map is installed. Add one with: hinomi maps import"))
	case picture.Complete && !picture.Covered:
		remark(p.Panel, p.Muted, p.T("この範囲の地図はありません", "There is no map of this area"))
	}
}
