package settings

import (
	"context"
	"slices"
	"sync/atomic"

	"hinomi/client"
	"hinomi/internal/terminal/doctor"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
)

// examination is a run of the doctor's checks.
type examination struct {
	work     task.Task[struct{}]
	findings *atomic.Pointer[[]doctor.Finding]
	link     client.Status // as it was at the start
}

func (p *Page) examine(e *examination) {
	settings := p.Terminal.Config
	d := doctor.Doctor{Lang: p.Lang, Settings: &settings, Running: p.Terminal.Desk.Snapshot()}
	findings := new(atomic.Pointer[[]doctor.Finding])
	findings.Store(new([]doctor.Finding))
	e.findings = findings
	e.link = d.Running.Link
	wake := p.Wake
	e.work.Start(wake, func(ctx context.Context) (struct{}, error) {
		for finding := range d.Examine(ctx) {
			findings.Store(new(append(slices.Clone(*findings.Load()), finding)))
			wake()
		}
		return struct{}{}, nil
	})
}

func (p *Page) openChecks() body {
	e := new(examination)
	p.examine(e)
	flow := func(rest *draw.Rect) {
		if link := p.Terminal.Desk.Snapshot().Link; link.Up != e.link.Up || link.Cause != e.link.Cause {
			p.examine(e)
		}
		for _, finding := range *e.findings.Load() {
			p.finding(rest, finding)
		}
		again := draw.Button{Label: p.T("点検しています…", "Checking…"), Size: 14}
		if !e.work.Running() {
			again = draw.Button{Label: p.T("もう一度点検する", "Check again"), Key: "Alt+T", Size: 14, Do: func() { p.examine(e) }}
		}
		p.Buttons(rest.CutTop(46).Inset(0, 6), again)
	}
	return body{flow: flow, close: e.work.Stop}
}

func (p *Page) finding(rest *draw.Rect, finding doctor.Finding) {
	mark, ink := "✓", p.Good
	switch finding.Grade {
	case doctor.Good:
	case doctor.Skipped:
		mark, ink = "－", p.Muted
	case doctor.Warning:
		mark, ink = "▲", p.Caution
	case doctor.Failed:
		mark, ink = "×", p.UrgentInk
	}
	rest.CutTop(5)
	text := draw.Rect{X: rest.X, Y: rest.Y, W: rest.W}
	name := draw.Rect{X: rest.X, Y: rest.Y, W: 140, H: 21}
	p.Text(name.CutLeft(22), draw.Bold(14.5, ink), mark)
	p.Text(name, draw.Bold(14.5, ink), finding.Name)
	text.CutLeft(140)
	p.Wrap(&text, draw.Plain(13.5, p.Ink), finding.Found)
	if finding.Mend != "" {
		p.Wrap(&text, draw.Bold(13.5, p.Ink), "→ "+finding.Mend)
	}
	rest.CutTop(max(21, text.Y-rest.Y) + 5)
	p.Fill(rest.CutTop(1), 0, p.Border)
}
