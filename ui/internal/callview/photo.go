package callview

import (
	"fmt"
	"math"

	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
)

// photoViewer is a photo in the chat's place.
type photoViewer struct {
	*shown
	onClose func()

	path     string
	zoom     float32 // 1 fits
	quarters int
	pan      draw.Point // of the centre, as a share of the picture
	pictures pictures
	last     *picture // shown while another size is made
}

func (p *photoViewer) zoomBy(factor float32) { p.zoom = min(max(p.zoom*factor, 1), 16) }

func (p *photoViewer) paint(r draw.Rect) {
	r = p.Card(r)
	row := r.CutTop(30)
	r.CutTop(6)
	back := draw.Button{Label: p.T("会話に戻る", "Back to the chat"), Key: keys.Close, Size: 13, Do: p.onClose}
	if p.call.Unread > 0 && !p.past {
		back.Label = fmt.Sprintf(p.T("新着 %d 件", "%d new"), p.call.Unread)
		back.Look = draw.Primary
	}
	p.ButtonRight(&row, back)
	p.Buttons(row,
		draw.Button{Label: p.T("拡大", "Zoom in"), Key: keys.PageUp, Size: 13, Do: func() { p.zoomBy(1.5) }},
		draw.Button{Label: p.T("縮小", "Out"), Key: keys.PageDown, Size: 13, Do: func() { p.zoomBy(1 / 1.5) }},
		draw.Button{Label: p.T("回転", "Rotate"), Key: keys.TurnPhoto, Size: 13, Do: func() { p.quarters, p.pan = (p.quarters+1)%4, draw.Point{} }})

	key := pictureKey{p.path, fittedSide, p.quarters}
	if p.zoom > 1.6 {
		key.side = fullSide
	}
	if ready := p.pictures.get(key, p.Wake); ready != nil {
		p.last = ready
	}
	if p.last == nil {
		p.TextCentre(r, draw.Plain(15, p.Muted), p.T("写真を開いています…", "Opening the photo…"))
		return
	}
	if p.last.err != nil {
		p.Wrap(&r, draw.Bold(15, p.Caution), p.pictureFault(p.last.err))
		return
	}
	area := fitted(p.last.image, r, p.zoom)
	spareX, spareY := max(0, area.W-r.W)/2/area.W, max(0, area.H-r.H)/2/area.H
	p.pan = draw.Point{X: min(max(p.pan.X, -spareX), spareX), Y: min(max(p.pan.Y, -spareY), spareY)}
	start := p.pan
	p.OnDrag(r, func(from, to draw.Point) {
		p.pan = draw.Point{X: start.X + (to.X-from.X)/area.W, Y: start.Y + (to.Y-from.Y)/area.H}
	})
	p.OnScroll(r, func(by float32) { p.zoomBy(float32(math.Pow(1.25, math.Copysign(1, float64(by))))) })
	moved := draw.Rect{X: area.X + p.pan.X*area.W, Y: area.Y + p.pan.Y*area.H, W: area.W, H: area.H}
	p.Clip(r, func() { p.Image(moved, p.last.image) })
}
