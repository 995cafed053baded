package callview

import (
	"errors"
	"fmt"
	"image"
	"io/fs"

	"hinomi/internal/render/photo"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
)

const thumbnailWidth, thumbnailHeight = 230, 170

func fitted(picture image.Image, r draw.Rect, zoom float32) draw.Rect {
	width := float32(picture.Bounds().Dx())
	height := float32(picture.Bounds().Dy())
	scale := min(r.W/width, r.H/height) * zoom
	return draw.Rect{X: r.X + (r.W-width*scale)/2, Y: r.Y + (r.H-height*scale)/2, W: width * scale, H: height * scale}
}

// photoAction opens a photo, or tries again for one that was given up.
func (p *chat) photoAction(callID string, line *session.Line) func() {
	switch {
	case line.Photo.SHA256 != "":
		return func() { p.onPhoto(p.sources.PhotoPath(line.Photo)) }
	case line.Photo.Fault != "" && p.State.Call(callID) != nil:
		return func() { p.Report(p.do.RetryPhoto(callID, line.Text)) }
	}
	return nil
}

// thumbnail shows a photo, or how its download is going.
func (p *chat) thumbnail(r draw.Rect, callID string, line *session.Line) {
	action := p.photoAction(callID, line)
	style := draw.Plain(13.5, p.Muted)
	status := p.T("写真を開いています…", "Opening the photo…")
	switch {
	case line.Photo.Fault != "":
		style = draw.Bold(13.5, p.Caution)
		status = "▲ " + p.PhotoFault(line.Photo.Fault)
		button := r.CutBottom(retryHeight).Inset(0, 2)
		p.Buttons(button, draw.Button{Label: p.T("もう一度取得", "Try again"), Key: keys.Photo, Size: 13, Do: action})
	case line.AwaitsPhoto():
		style, status = p.downloadStatus(p.State.Downloads[desk.PhotoID{CallID: callID, URL: line.Text}])
	default:
		loaded := p.thumbnails.get(pictureKey{path: p.sources.PhotoPath(line.Photo), side: thumbnailSide}, p.Wake)
		if loaded != nil && loaded.err == nil {
			p.Image(fitted(loaded.image, r, 1), loaded.image)
			p.OnClick(r, action)
			return
		}
		if loaded != nil && p.Room != nil && errors.Is(loaded.err, fs.ErrNotExist) {
			status = p.T("写真は、応答した卓にあります", "The photo is at the desk that answered")
		} else if loaded != nil {
			style = draw.Bold(13.5, p.Caution)
			status = "▲ " + p.pictureFault(loaded.err)
		}
	}
	text := p.Set(style, status, r.W)
	p.Clip(r, func() {
		p.Paragraph(draw.Point{X: r.X + (r.W-text.W)/2, Y: r.Y + max(0, r.H-text.H)/2}, text, draw.Range{})
	})
}

func (p *chat) downloadStatus(progress desk.Download) (draw.Style, string) {
	status := p.T("写真を受信しています…", "Receiving a photo…")
	switch {
	case progress.Total > 0:
		status += fmt.Sprintf(" %d%%", progress.Received*100/progress.Total)
	case progress.Received > 0:
		status += fmt.Sprintf(" %.1f MB", float64(progress.Received)/1e6)
	case progress.Failures > 0:
		return draw.Bold(13.5, p.Caution), fmt.Sprintf(p.T("▲ 写真をまだ取得できません。再試行しています（%d 回失敗）\n%s",
			"▲ No photo yet; trying again (%d failed)\n%s"), progress.Failures, words.Aside(p.Reword(progress.Fault)))
	}
	return draw.Plain(13.5, p.Muted), status
}

func (s *shown) pictureFault(err error) string {
	again := s.T("ファイルは記録に保存しました。送り直すよう頼んでください", "The file is in the record. Ask for another")
	switch {
	case errors.Is(err, photo.ErrTooManyPixels):
		return s.T("1 億 2 千万画素を超えるため表示できません。", "Over 120 megapixels, so it is not shown. ") + again
	case errors.Is(err, photo.ErrUnreadable):
		return s.T("この形式の写真は表示できません。", "This is not a picture that can be shown. ") + again
	}
	return words.Join(s.T("写真のファイルを読めません", "The photo's file cannot be read"), words.Aside(s.Why(err)))
}
