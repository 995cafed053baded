// Package incident prints the report of one call as a PDF.
package incident

import (
	"context"
	"errors"
	"image"
	"io"
	"io/fs"
	"strings"
	"time"

	"hinomi/internal/records/report"
	"hinomi/internal/render/callmap"
	"hinomi/internal/render/pdf"
	"hinomi/internal/render/photo"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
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

const mapHeight, photoHeight = 78, 70

// Write prints one call.
func (r Report) Write(ctx context.Context, out io.Writer, call *session.Call) error {
	title := r.T("NET119 通報記録票", "NET119 incident report")
	if call.Voice != nil {
		title = r.T("119 通報記録票（音声）", "119 incident report (voice)")
	}
	s := pdf.New(title, textfold.OneLine(r.Center, 22))
	if r.Doubt != nil {
		s.Wrap(pdf.Alarming(pdf.Body.Size), pdf.Left, r.Altered()+"\n"+r.Why(r.Doubt), nil)
	}
	r.facts(s, call)
	r.chart(ctx, s, call)
	r.chat(s, call)
	if len(call.Annotations) > 0 {
		s.Heading(r.T("追記（通報の後に加えたもの）", "Annotations (added after the call)"), 8)
	}
	for _, annotation := range call.Annotations {
		s.Wrap(pdf.Body, pdf.Left, r.Annotation(annotation), nil)
	}
	band := r.Band(call)
	if band != "" {
		band += "  " + r.T("実際の緊急通報ではありません", "Not a real emergency")
	}
	return s.Finish(
		out,
		band,
		words.Join(textfold.OneLine(call.ID, 48), r.T("出力 ", "Printed ")+words.DateTime(r.MadeAt)+" JST", r.T("個人情報を含みます", "Personal data")),
	)
}

func (r Report) facts(s *pdf.Sheet, call *session.Call) {
	s.Y++
	s.Rule(60)
	last := ""
	for _, fact := range r.Facts(call) {
		if fact.Value == "" {
			continue
		}
		label, st := fact.Label, pdf.Body
		if label == last {
			label = ""
		} else if last != "" {
			s.Y += 0.5
			s.Rule(215)
		}
		s.Y, last = s.Y+0.5, fact.Label
		if fact.Urgent {
			st = pdf.Alarming(pdf.Body.Size)
		}
		s.Wrap(st, pdf.Left+30, fact.Value, func(middle float64) { s.Put(pdf.Small, pdf.Left, middle, label) })
	}
}

func (r Report) chart(ctx context.Context, s *pdf.Sheet, call *session.Call) {
	if call.Position() == (session.Position{}) {
		return
	}
	const scale, unitsPerMM = 2.2, 4.2
	markers := callmap.Markers(r.Lang, call)
	track := callmap.Track(call)
	pixels := func(mm float64) int { return int(mm * unitsPerMM * scale) }
	view := maps.View{
		Scale: scale,
		Size:  image.Pt(pixels(pdf.Right-pdf.Left), pixels(mapHeight)),
	}.Fit(callmap.Reach(track, markers[0]), callmap.StreetZoom)
	picture := maps.NewPane(r.Atlas).Draw(ctx, maps.Request{View: view, Markers: markers, Track: track})
	s.Heading(r.T("地図", "Map"), mapHeight+8)
	s.Figure(picture.Image, pdf.Left, pdf.Right-pdf.Left, mapHeight)
	if picture.Covered {
		s.Wrap(pdf.Small, pdf.Left, r.T("北が上。背景は、出力した時点の地図です。", "North is up. The base map is the one installed when this was printed."), nil)
	} else {
		s.Wrap(pdf.Small, pdf.Left, r.T("北が上。この場所の地図は登録されていません。", "North is up. No map of this place is installed."), nil)
	}
}

func (r Report) chat(s *pdf.Sheet, call *session.Call) {
	const speakerAt, textAt = pdf.Left + 16, pdf.Left + 46
	s.Heading(r.T("会話と経過", "Chat and events"), 12)
	for _, line := range call.Chat {
		s.Y += 0.9
		lead := func(middle float64) {
			s.Put(pdf.Small, pdf.Left, middle, words.Clock(line.At))
			if line.IsMessage() {
				speaker := pdf.Plain(pdf.Small.Size).BoldIf(line.Center == "")
				block := s.Set(speaker, textAt-speakerAt-2, r.Speaker(session.Line{Center: line.Center}, r.CenterName))
				s.Put(speaker, speakerAt, middle, block.Text[:block.Lines[0].End])
			}
		}
		switch line.Kind {
		case session.PhotoLine:
			r.photo(s, textAt, line, lead)
		case session.TextLine:
			s.Need(13)
			s.Wrap(pdf.Plain(3.7).BoldIf(line.Center == ""), textAt, line.Text, lead)
			if remarks := r.remarks(line); remarks != "" {
				s.Wrap(pdf.Small, textAt, remarks, nil)
			}
		case session.PromptLine, session.CaptionLine:
			s.Wrap(pdf.Plain(3.7), speakerAt, r.Event(line), lead)
		default:
			s.Wrap(pdf.Small, speakerAt, r.Event(line), lead)
		}
	}
}

func (r Report) remarks(line session.Line) string {
	var options []string
	for i, option := range line.Options {
		option = wire.WithoutRuby(option)
		if i+1 == line.Chosen {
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

func (r Report) photo(s *pdf.Sheet, x float64, line session.Line, lead func(float64)) {
	if line.Photo.SHA256 == "" {
		s.Wrap(pdf.Body, x, words.Join(r.T("写真（取得できず）", "A photo that was not fetched"), r.Reword(line.Photo.Fault)), lead)
		return
	}
	s.Need(photoHeight + 8)
	s.Wrap(pdf.Faint(2.4), x, r.T("写真", "Photo")+" SHA-256 "+line.Photo.SHA256, lead)
	if picture, err := photo.Load(r.PhotoPath(line.Photo), 1400); errors.Is(err, fs.ErrNotExist) {
		s.Wrap(pdf.Body, x, r.T("写真のファイルはこの卓にありません。応答した卓で印刷してください", "Its file is not at this desk. Print it at the one that answered"), nil)
	} else if err != nil {
		s.Wrap(pdf.Body, x, r.T("この写真は印刷できません：", "It cannot be printed: ")+r.Why(err), nil)
	} else {
		s.Figure(picture, x, pdf.Right-x, photoHeight)
	}
}
