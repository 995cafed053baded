package debrief

import (
	"io"

	"hinomi/internal/render/pdf"
	"hinomi/internal/text/words"
)

func (p Printer) end(s *pdf.Sheet, out io.Writer) error {
	s.Y += 4
	s.Wrap(pdf.Small, pdf.Left, p.Caveat(), nil)
	return s.Finish(out, p.T("訓練", "DRILL"), "")
}

// WritePDF prints one drill.
func (p Printer) WritePDF(out io.Writer, d *Debrief) error {
	s := pdf.New(p.T("訓練の講評：", "Debrief: ")+p.Say(d.Title), "")
	s.Wrap(pdf.Body, pdf.Left, words.Join(p.About(d), p.T("達成 ", "Met: ")+p.Score(d)), nil)
	for _, caller := range d.Callers {
		s.Heading(caller.Name, 14)
		for _, check := range caller.Checks {
			s.Y += 0.8
			s.Wrap(pdf.Body, pdf.Left+21, words.Join(p.Say(check.Label), p.Detail(check)), func(middle float64) {
				s.Put(pdf.Plain(pdf.Body.Size).BoldIf(check.Verdict != Met), pdf.Left, middle, p.Verdict(check.Verdict))
			})
			s.Y += 0.8
			s.Rule(215)
		}
	}
	if lesson := p.Say(d.Lesson); lesson != "" {
		s.Heading(p.T("この訓練の要点", "The point of this drill"), 8)
		s.Wrap(pdf.Body, pdf.Left, lesson, nil)
	}
	return p.end(s, out)
}

// WriteHistory prints drills, a table for each trainee.
func (p Printer) WriteHistory(out io.Writer, all []*Debrief) error {
	s := pdf.New(p.T("訓練の履歴", "Drill history"), "")
	_, titles := p.Timed()
	row := func(st pdf.Style, cells ...string) {
		s.Need(6)
		edges := []float64{0, 33, 76, 100, 115, 130, 146, pdf.Right - pdf.Left}
		for i, cell := range cells {
			s.Put(st, pdf.Left+edges[i], s.Y+3, s.Cut(st, edges[i+1]-edges[i]-1, cell))
		}
		s.Y += 6
		s.Rule(215)
	}
	printed := map[string]bool{}
	for _, first := range all {
		if printed[first.Trainee] {
			continue
		}
		printed[first.Trainee] = true
		s.Heading(p.Trainee(first), 12)
		row(pdf.Small, append([]string{p.T("日時（日本時間）", "When (JST)"), p.T("シナリオ", "Scenario"), p.T("達成", "Met")}, titles...)...)
		for _, d := range all {
			if d.Trainee == first.Trainee {
				row(pdf.Plain(3.1), append([]string{p.When(d), p.Say(d.Title), p.Score(d)}, p.Times(d)...)...)
			}
		}
	}
	return p.end(s, out)
}
