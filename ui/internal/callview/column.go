package callview

import (
	"strings"

	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

func (v *View) cutColumn(rest *draw.Rect) draw.Rect {
	width := min(v.Bounds.W*0.323, max(rest.W-560, 210))
	if v.chart.setting.large {
		width = max(width, min(v.Bounds.W*0.46, rest.W-480))
	}
	right := rest.CutRight(width)
	rest.CutRight(view.Gap)
	return right
}

// paintColumn draws the right-hand column: the map, the place, the findings and the person. The map's
// height depends on nothing that arrives, so it never jumps.
func (v *View) paintColumn(r draw.Rect) {
	const leastPlace, leastFindings, leastProfile = 64, 72, 72
	findings := v.call.Findings()
	width := r.W - 2*view.Pad
	head := v.findings.head
	var unfinishedNote string
	if !v.HasPanel() {
		unfinishedNote = strings.TrimSpace(v.aside.note.Text())
	}
	rows := func(rest *draw.Rect) { v.findings.rows(rest, findings, unfinishedNote) }
	summary := func(rest *draw.Rect) { v.place.summary(rest, v.chart.proposal()) }
	mapHeight := min(r.H*0.44, max(r.H-400, r.H*0.38))
	if v.chart.setting.large {
		mapHeight = max(mapHeight, r.H-250, r.H*0.6)
	}
	// Where there is no room for a card of its own, the profile scrolls with the place.
	ownCard := !v.chart.setting.large && !v.Short()
	room := r.H - mapHeight - view.Gap
	headHeight := v.HeightOf(width, head) + 2*view.Gap
	if ownCard {
		room -= leastProfile + view.Gap
	}
	placeHeight := min(v.HeightOf(width, summary)+2*view.Gap, max(leastPlace, room-max(headHeight+20, leastFindings)))
	findingsHeight := min(headHeight+v.HeightOf(width, rows), room-placeHeight)

	v.chart.paint(r.CutTop(mapHeight))
	v.Fill(draw.Rect{X: r.X, Y: r.Y, W: r.W, H: view.Radius}, 0, v.Panel) // squares the corners that meet the map
	v.ScrollingCard(r.CutTop(placeHeight), &v.place.scroll, func(rest *draw.Rect) {
		summary(rest)
		rest.CutTop(view.Gap / 2)
		v.place.reported(rest)
		if !ownCard {
			v.profile.paint(rest)
		}
	})
	r.CutTop(view.Gap)
	if !ownCard {
		findingsHeight = r.H
	}
	card := v.Card(r.CutTop(findingsHeight))
	v.Clip(card, func() {
		head(&card)
		v.Flow(card, &v.findings.scroll, rows)
	})
	r.CutTop(view.Gap)
	if r.H > 0 {
		v.ScrollingCard(r, &v.profile.scroll, v.profile.paint)
	}
}
