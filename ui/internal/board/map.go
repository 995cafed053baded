package board

import (
	"fmt"
	"image"

	"github.com/paulmach/orb"

	"hinomi/internal/hub/member"
	"hinomi/internal/render/callmap"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
)

const mapTag = "board"

// paintMap shows all the calls, each with its number in the list. A wall's map is too far out to pick out a house.
func (p *Page) paintMap(r draw.Rect, live []member.Live) {
	var markers []maps.Marker
	for i, l := range live {
		markers = callmap.Add(
			markers,
			maps.CallerMarker,
			session.Position{Point: l.Call.Position().Point},
			words.Join(fmt.Sprint(i+1), p.Kind(l.Call)),
		)
	}
	var points orb.MultiPoint
	for _, marker := range markers {
		points = append(points, marker.Point)
	}
	if coverage := p.Terminal.Maps.Survey().Coverage; len(points) == 0 && len(coverage) > 0 {
		points = coverage[0].Middles
	}
	p.Fill(r, 0, p.Theirs)
	if len(points) == 0 {
		p.TextCentre(r, draw.Plain(14, p.Muted), p.T("位置のある通報はありません", "No call has a position"))
		return
	}
	closest := 15
	if p.Wall || len(markers) == 0 {
		closest = 13
	}
	scale := p.Scale()
	whole := maps.View{Size: image.Pt(int(r.W*scale), int(r.H*scale)), Scale: float64(scale)}.Fit(points.Bound(), closest)
	picture := p.Terminal.Maps.Pane.Show(maps.Request{Tag: mapTag, View: whole, Dark: p.Config.Screen.Theme == "dark", Markers: markers})
	if picture != nil && picture.Tag == mapTag {
		p.Image(r, picture.Image)
	}
}
