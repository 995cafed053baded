package printout

import (
	"context"
	"image"
	"io"
	"strings"
	"time"

	"hinomi/internal/photo"
	"hinomi/internal/plot"
	"hinomi/internal/report"
	"hinomi/internal/textfold"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// Report is how a center prints its calls.
type Report struct {
	report.Printer
	Atlas  *maps.Atlas
	Center string
	MadeAt time.Time
	Doubt  error // why the record may not be as it was written
}

var (
	body  = style{3.4, false, black}
	small = style{2.8, false, grey}
)

const mapHeight, photoHeight = 78, 70

// Write prints one call.
func (r Report) Write(ctx context.Context, out io.Writer, call *session.Call) error {
	s, title := newSheet(), r.T("NET119 通報記録票", "NET119 incident report")
	if call.Voice != nil {
		title = r.T("119 通報記録票（音声）", "119 incident report (voice)")
	}
	s.pdf.SetTitle(title, true)
	s.pdf.SetCreationDate(r.MadeAt)
	s.need(0)
	s.wrap(style{6.5, true, black}, left, title, func(middle float64) {
		center := textfold.OneLine(r.Center, 22)
		s.put(body, right-s.width(body, center), middle, center)
	})
	if r.Doubt != nil {
		s.wrap(style{body.size, true, red}, left, r.Altered()+"\n"+r.Doubt.Error(), nil)
	}
	r.facts(s, call)
	r.chart(ctx, s, call)
	r.chat(s, call)
	if len(call.Annotations) > 0 {
		heading(s, r.T("追記（通報の後に加えたもの）", "Annotations (added after the call)"), 8)
	}
	for _, annotation := range call.Annotations {
		s.wrap(body, left, r.Annotation(annotation), nil)
	}
	band := r.Band(call)
	if band != "" {
		band += "  " + r.T("実際の緊急通報ではありません", "Not a real emergency")
	}
	return s.finish(out, band, words.Join(textfold.OneLine(call.ID, 48), r.T("出力 ", "Printed ")+words.DateTime(r.MadeAt)+" JST", r.T("個人情報を含みます", "Personal data")))
}

// heading keeps room for the start of what follows it.
func heading(s *sheet, text string, room float64) {
	s.y += 4
	s.need(7 + room)
	s.wrap(style{4.2, true, black}, left, text, nil)
	s.rule(60)
	s.y++
}

func (r Report) facts(s *sheet, call *session.Call) {
	s.y++
	s.rule(60)
	last := ""
	for _, fact := range r.Facts(call) {
		if fact.Value == "" {
			continue
		}
		label, st := fact.Label, body
		if label == last {
			label = ""
		} else if last != "" {
			s.y += 0.5
			s.rule(215)
		}
		if s.y, last = s.y+0.5, fact.Label; fact.Urgent {
			st = style{body.size, true, red}
		}
		s.wrap(st, left+30, fact.Value, func(middle float64) { s.put(small, left, middle, label) })
	}
}

func (r Report) chart(ctx context.Context, s *sheet, call *session.Call) {
	if call.Position() == (session.Position{}) {
		return
	}
	const scale, unitsPerMM = 2.2, 4.2
	markers, track := plot.Markers(r.Lang, call), plot.Track(call)
	pixels := func(mm float64) int { return int(mm * unitsPerMM * scale) }
	view := maps.View{Scale: scale, Size: image.Pt(pixels(right-left), pixels(mapHeight))}.Fit(plot.Reach(track, markers[0]), plot.StreetZoom)
	picture := maps.NewPane(r.Atlas).Draw(ctx, maps.Request{View: view, Markers: markers, Track: track})
	heading(s, r.T("地図", "Map"), mapHeight+8)
	s.figure(picture.Image, left, right-left, mapHeight)
	if picture.Covered {
		s.wrap(small, left, r.T("北が上。背景は、出力した時点の地図です。", "North is up. The base map is the one installed when this was printed."), nil)
	} else {
		s.wrap(small, left, r.T("北が上。この場所の地図は登録されていません。", "North is up. No map of this place is installed."), nil)
	}
}

func (r Report) chat(s *sheet, call *session.Call) {
	const speakerAt, textAt = left + 16, left + 46
	heading(s, r.T("会話と経過", "Chat and events"), 12)
	for _, line := range call.Chat {
		s.y += 0.9
		lead := func(middle float64) {
			if s.put(small, left, middle, words.Clock(line.At)); line.IsMessage() {
				speaker := style{small.size, line.Center == "", black}
				block := s.set(speaker, textAt-speakerAt-2, r.Speaker(session.Line{Center: line.Center}, r.CenterName))
				s.put(speaker, speakerAt, middle, block.Text[:block.Lines[0].End])
			}
		}
		switch line.Kind {
		case session.PhotoLine:
			r.photo(s, textAt, line, lead)
		case session.TextLine:
			s.need(13)
			s.wrap(style{3.7, line.Center == "", black}, textAt, line.Text, lead)
			if remarks := r.remarks(line); remarks != "" {
				s.wrap(small, textAt, remarks, nil)
			}
		case session.PromptLine, session.CaptionLine:
			s.wrap(style{3.7, false, black}, speakerAt, r.Event(line), lead)
		default:
			s.wrap(small, speakerAt, r.Event(line), lead)
		}
	}
}

func (r Report) remarks(line session.Line) string {
	var options []string
	for i, option := range line.Options {
		if option = wire.WithoutRuby(option); i+1 == line.Chosen {
			option = "●" + option
		}
		options = append(options, "［"+option+"］")
	}
	var gloss, fate, operator string
	if r.Gloss(line) != "" {
		gloss = r.T("訳：", "= ") + r.Gloss(line)
	}
	if line.Delivery != session.Sent {
		fate = r.Delivery(line)
	}
	if line.Operator != "" {
		operator = "(" + line.Operator + ")"
	}
	return words.Join(gloss, strings.Join(options, ""), fate, operator)
}

func (r Report) photo(s *sheet, x float64, line session.Line, lead func(float64)) {
	if line.Photo.SHA256 == "" {
		s.wrap(body, x, words.Join(r.T("写真（取得できず）", "A photo that was not fetched"), line.Photo.Fault), lead)
		return
	}
	s.need(photoHeight + 8)
	s.wrap(style{2.4, false, grey}, x, r.T("写真", "Photo")+" SHA-256 "+line.Photo.SHA256, lead)
	if picture, err := photo.Load(r.PhotoPath(line.Photo), 1400); err != nil {
		s.wrap(body, x, r.T("この写真は印刷できません：", "It cannot be printed: ")+err.Error(), nil)
	} else {
		s.figure(picture, x, right-x, photoHeight)
	}
}
