package debrief

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"hinomi/internal/text/words"
)

// Printer words debriefs, for the screen and for paper.
type Printer struct{ words.Lang }

// Verdict returns a mark with its word.
func (p Printer) Verdict(verdict Verdict) string {
	switch verdict {
	case Met:
		return p.T("✓ できた", "✓ Done")
	case Late:
		return p.T("△ 遅い", "△ Late")
	case Unjudged:
		return p.T("－ 未了", "- Not due")
	default:
		return p.T("× できず", "× Missed")
	}
}

// Took returns a timed check's time, marked if it is late or missing.
func (p Printer) Took(check Check) string {
	took := words.Elapsed(time.Duration(check.Seconds) * time.Second)
	switch check.Verdict {
	case Met:
		return took
	case Late:
		return "△ " + took
	case Missed:
		return p.T("× なし", "× never")
	default:
		return "-"
	}
}

// Detail returns a check's time and target, or its explanation.
func (p Printer) Detail(check Check) string {
	if check.Target == 0 {
		return p.Say(check.Detail)
	}
	target := words.Elapsed(time.Duration(check.Target) * time.Second)
	if check.Verdict == Missed || check.Verdict == Unjudged {
		return fmt.Sprintf(p.T("目標 %s", "target %s"), target)
	}
	return fmt.Sprintf(p.T("%s（目標 %s）", "%s (target %s)"), words.Elapsed(time.Duration(check.Seconds)*time.Second), target)
}

// Timed names the kinds that are timed, in their order.
func (p Printer) Timed() ([]Kind, []string) {
	return []Kind{
			Answer,
			Place,
			Dispatch,
			Vital,
		}, []string{
			p.T("応答まで", "To answer"),
			p.T("場所まで", "To place"),
			p.T("出動まで", "To dispatch"),
			p.T("重要な質問まで", "To vital questions"),
		}
}

// Times returns a drill's slowest time for each of the kinds that Timed names.
func (p Printer) Times(d *Debrief) (times []string) {
	kinds, _ := p.Timed()
	for _, kind := range kinds {
		times = append(times, p.Took(d.Slowest(kind)))
	}
	return times
}

// Score returns how many checks were met, of how many.
func (p Printer) Score(d *Debrief) string {
	met, of := d.Count(Met)
	if !d.Finished {
		return fmt.Sprintf(p.T("%d / %d（中断）", "%d / %d (broken off)"), met, of)
	}
	return fmt.Sprint(met, " / ", of)
}

// Trainee returns the trainee's name.
func (p Printer) Trainee(d *Debrief) string {
	return cmp.Or(d.Trainee, p.T("（名前なし）", "(no name)"))
}

// When returns the start to the minute.
func (Printer) When(d *Debrief) string {
	return strings.TrimSuffix(words.DateTime(d.StartedAt), d.StartedAt.Format(":05"))
}

// About says who did the drill, when, and on what.
func (p Printer) About(d *Debrief) string {
	about := words.Join(p.Trainee(d), p.When(d), p.T("架空の町", "drill town"))
	if d.OwnMap {
		about = words.Join(p.Trainee(d), p.When(d), p.T("管内の地図", "our own map"))
	}
	if d.Injected > 0 {
		about = words.Join(about, fmt.Sprintf(p.T("状況付与 %d 回", "%d injected"), d.Injected))
	}
	return about
}

// Caveat says what the times are worth.
func (p Printer) Caveat() string {
	return p.T(
		"応答は着信から、ほかは応答から（容体が変わったときの応急手当は、その時から）の時間です。目標はシナリオの設定で、公的な基準ではありません。入力した文は、含まれる語で判定します。",
		"The answer is timed from the ringing, and the rest from the answer (first aid from the change, if the patient got worse). The targets are the scenario's, not an official standard. Typed messages are judged by their keywords.",
	)
}
