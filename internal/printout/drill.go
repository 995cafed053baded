package printout

import (
	"io"

	"hinomi/internal/debrief"
	"hinomi/internal/textfold"
	"hinomi/internal/words"
)

// Drill prints what came of drills.
type Drill struct{ debrief.Printer }

func (p Drill) end(s *sheet, out io.Writer) error {
	s.y += 4
	s.wrap(small, left, p.Caveat(), nil)
	return s.finish(out, p.T("訓練", "DRILL"), "")
}

// Debrief prints one drill.
func (p Drill) Debrief(out io.Writer, d *debrief.Debrief) error {
	s := titled(p.T("訓練の講評：", "Debrief: ") + p.Say(d.Title))
	s.wrap(body, left, words.Join(p.About(d), p.T("達成 ", "Met: ")+p.Score(d)), nil)
	for _, caller := range d.Callers {
		heading(s, caller.Name, 14)
		for _, check := range caller.Checks {
			s.y += 0.8
			s.wrap(body, left+21, words.Join(p.Say(check.Label), p.Detail(check)), func(middle float64) {
				s.put(style{body.size, check.Verdict != debrief.Met, black}, left, middle, p.Verdict(check.Verdict))
			})
			s.y += 0.8
			s.rule(215)
		}
	}
	if lesson := p.Say(d.Lesson); lesson != "" {
		heading(s, p.T("この訓練の要点", "The point of this drill"), 8)
		s.wrap(body, left, lesson, nil)
	}
	return p.end(s, out)
}

// History prints drills, a table for each trainee.
func (p Drill) History(out io.Writer, all []*debrief.Debrief) error {
	s := titled(p.T("訓練の履歴", "Drill history"))
	_, titles := p.Timed()
	row := func(st style, cells ...string) {
		s.need(6)
		edges := []float64{0, 33, 76, 100, 115, 130, 146, right - left}
		for i, cell := range cells {
			s.put(st, left+edges[i], s.y+3, s.cut(st, edges[i+1]-edges[i]-1, cell))
		}
		s.y += 6
		s.rule(215)
	}
	printed := map[string]bool{}
	for _, first := range all {
		if printed[first.Trainee] {
			continue
		}
		printed[first.Trainee] = true
		heading(s, p.Trainee(first), 12)
		row(small, append([]string{p.T("日時（日本時間）", "When (JST)"), p.T("シナリオ", "Scenario"), p.T("達成", "Met")}, titles...)...)
		for _, d := range all {
			if d.Trainee == first.Trainee {
				row(style{3.1, false, black}, append([]string{p.When(d), p.Say(d.Title), p.Score(d)}, p.Times(d)...)...)
			}
		}
	}
	return p.end(s, out)
}

// cut shortens text to one line of a width.
func (s *sheet) cut(st style, width float64, text string) string {
	for limit := len([]rune(text)); limit > 1 && s.width(st, text) > width; limit-- {
		text = textfold.OneLine(text, limit)
	}
	return s.spelt(text)
}
