package panes

import (
	"errors"
	"fmt"
	"image"
	"math"

	"hinomi/internal/desk"
	"hinomi/internal/photo"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

const (
	thumbnailWidth, thumbnailHeight          = 230, 170
	photoKey                        draw.Key = "Alt+P"
)

func fitted(picture image.Image, r draw.Rect, zoom float32) draw.Rect {
	width, height := float32(picture.Bounds().Dx()), float32(picture.Bounds().Dy())
	scale := min(r.W/width, r.H/height) * zoom
	return draw.Rect{X: r.X + (r.W-width*scale)/2, Y: r.Y + (r.H-height*scale)/2, W: width * scale, H: height * scale}
}

// photoAction opens a photo, or tries again for one that was given up.
func (s *Screen) photoAction(callID string, line *session.Line) func() {
	switch {
	case line.Photo.SHA256 != "":
		return func() {
			s.view.viewer = &viewer{path: s.Station.Journal.PhotoPath(line.Photo), zoom: 1, pictures: pictures{}}
		}
	case line.Photo.Fault != "" && s.state.Call(callID) != nil:
		return func() { s.report(s.desk.RetryPhoto(callID, line.Text)) }
	}
	return nil
}

// thumbnail shows a photo, or how its download is going.
func (s *Screen) thumbnail(r draw.Rect, callID string, line *session.Line) {
	action := s.photoAction(callID, line)
	style, status := draw.Plain(13.5, s.Muted), s.T("写真を開いています…", "Opening the photo…")
	switch {
	case line.Photo.Fault != "":
		style, status = draw.Bold(13.5, s.Caution), "▲ "+s.PhotoFault(line.Photo.Fault)
		button := r.CutBottom(retryHeight).Inset(0, 2)
		s.Buttons(button, draw.Button{Label: s.T("もう一度取得", "Try again"), Key: photoKey, Size: 13, Do: action})
	case line.AwaitsPhoto():
		style, status = s.downloadStatus(s.state.Downloads[desk.PhotoID{CallID: callID, URL: line.Text}])
	default:
		shown := s.view.thumbnails.get(pictureKey{path: s.Station.Journal.PhotoPath(line.Photo), side: thumbnailSide}, s.Wake)
		if shown != nil && shown.err == nil {
			s.Image(fitted(shown.image, r, 1), shown.image)
			s.OnClick(r, action)
			return
		} else if shown != nil {
			style, status = draw.Bold(13.5, s.Caution), "▲ "+s.pictureFault(shown.err)
		}
	}
	text := s.Set(style, status, r.W)
	s.Clip(r, func() {
		s.Paragraph(draw.Point{X: r.X + (r.W-text.W)/2, Y: r.Y + max(0, r.H-text.H)/2}, text, draw.Range{})
	})
}

func (s *Screen) downloadStatus(progress desk.Download) (draw.Style, string) {
	status := s.T("写真を受信しています…", "Receiving a photo…")
	switch {
	case progress.Total > 0:
		status += fmt.Sprintf(" %d%%", progress.Received*100/progress.Total)
	case progress.Received > 0:
		status += fmt.Sprintf(" %.1f MB", float64(progress.Received)/1e6)
	case progress.Failures > 0:
		return draw.Bold(13.5, s.Caution), fmt.Sprintf(s.T("▲ 写真をまだ取得できません。再試行しています（%d 回失敗）\n%s",
			"▲ No photo yet; trying again (%d failed)\n%s"), progress.Failures, aside(progress.Fault))
	}
	return draw.Plain(13.5, s.Muted), status
}

func (s *Screen) pictureFault(err error) string {
	again := s.T("ファイルは記録に保存しました。送り直すよう頼んでください", "The file is in the record. Ask for another")
	switch {
	case errors.Is(err, photo.ErrTooManyPixels):
		return s.T("1 億 2 千万画素を超えるため表示できません。", "Over 120 megapixels, so it is not shown. ") + again
	case errors.Is(err, photo.ErrUnreadable):
		return s.T("この形式の写真は表示できません。", "This is not a picture that can be shown. ") + again
	}
	return words.Join(s.T("写真のファイルを読めません", "The photo's file cannot be read"), aside(err.Error()))
}

// viewer is a photo in the chat's place.
type viewer struct {
	path     string
	zoom     float32 // 1 fits
	quarters int
	pan      draw.Point // of the centre, as a share of the picture
	pictures pictures
	last     *picture // shown while another size is made
}

func (v *viewer) zoomBy(factor float32) { v.zoom = min(max(v.zoom*factor, 1), 16) }

func (s *Screen) photoViewer(r draw.Rect, v *viewer) {
	r = s.card(r)
	row := r.CutTop(30)
	r.CutTop(6)
	back := draw.Button{Label: s.T("会話に戻る", "Back to the chat"), Key: "Esc", Size: 13, Do: func() { s.view.viewer = nil }}
	if s.call.Unread > 0 && !s.past {
		back.Label, back.Look = fmt.Sprintf(s.T("新着 %d 件", "%d new"), s.call.Unread), draw.Primary
	}
	s.ButtonRight(&row, back)
	s.Buttons(row,
		draw.Button{Label: s.T("拡大", "Zoom in"), Key: "PgUp", Size: 13, Do: func() { v.zoomBy(1.5) }},
		draw.Button{Label: s.T("縮小", "Out"), Key: "PgDn", Size: 13, Do: func() { v.zoomBy(1 / 1.5) }},
		draw.Button{Label: s.T("回転", "Rotate"), Key: "Alt+T", Size: 13, Do: func() { v.quarters, v.pan = (v.quarters+1)%4, draw.Point{} }})

	key := pictureKey{v.path, fittedSide, v.quarters}
	if v.zoom > 1.6 {
		key.side = fullSide
	}
	if ready := v.pictures.get(key, s.Wake); ready != nil {
		v.last = ready
	}
	if v.last == nil {
		s.TextCentre(r, draw.Plain(15, s.Muted), s.T("写真を開いています…", "Opening the photo…"))
		return
	} else if v.last.err != nil {
		s.Wrap(&r, draw.Bold(15, s.Caution), s.pictureFault(v.last.err))
		return
	}
	area := fitted(v.last.image, r, v.zoom)
	spareX, spareY := max(0, area.W-r.W)/2/area.W, max(0, area.H-r.H)/2/area.H
	v.pan = draw.Point{X: min(max(v.pan.X, -spareX), spareX), Y: min(max(v.pan.Y, -spareY), spareY)}
	start := v.pan
	s.OnDrag(r, func(from, to draw.Point) {
		v.pan = draw.Point{X: start.X + (to.X-from.X)/area.W, Y: start.Y + (to.Y-from.Y)/area.H}
	})
	s.OnScroll(r, func(by float32) { v.zoomBy(float32(math.Pow(1.25, math.Copysign(1, float64(by))))) })
	shown := draw.Rect{X: area.X + v.pan.X*area.W, Y: area.Y + v.pan.Y*area.H, W: area.W, H: area.H}
	s.Clip(r, func() { s.Image(shown, v.last.image) })
}
