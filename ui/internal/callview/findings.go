package callview

import (
	"fmt"
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// findingsPane lists what is known of the case, the danger signs first.
type findingsPane struct {
	*shown
	onCorrect       func(key string)
	onNote, onSigns func()
	scroll          draw.Scroll
}

// head stays in view while the findings scroll.
func (p *findingsPane) head(rest *draw.Rect) {
	row := rest.CutTop(30)
	summary := draw.Button{
		Label: p.T("要約をコピー", "Copy summary"),
		Key:   keys.Summary,
		Size:  13,
		Do:    func() { p.copy(p.Summary(p.call, p.State.Earlier(p.call)...)) },
	}
	p.Button(row.CutRight(min(row.W, p.ButtonWidth(summary))), summary)
	if row.W < 220 && !p.past {
		row = rest.CutTop(28)
	}
	if title := p.T("聴取内容", "Findings"); row.W > 250 {
		row.CutLeft(p.Text(row, draw.Bold(12.5, p.Muted), title) + 4)
	}
	if !p.past {
		p.Buttons(row,
			draw.Button{Label: p.T("修正", "Edit"), Key: keys.Correct, Look: draw.Quiet, Size: 12.5, Do: func() { p.onCorrect("") }},
			draw.Button{Label: p.T("メモ", "Note"), Key: keys.Note, Look: draw.Quiet, Size: 12.5, Do: p.onNote})
	}
	rest.CutTop(4)
	if urgency, reasons := p.call.Urgency(); p.past && len(reasons) > 0 { // a live call has it over the chat
		flag := rest.CutTop(24)
		rest.CutTop(4)
		p.Fill(flag, 4, p.Urgent)
		p.Text(
			flag.Inset(view.Gap, 0),
			draw.Bold(13.5, p.OnFill),
			fmt.Sprintf(p.T("%s　緊急の兆候 %d 件", "%s  Danger signs: %d"), p.Urgency(urgency), len(reasons)),
		)
	}
}

func (p *findingsPane) rows(rest *draw.Rect, findings []session.Finding, unfinishedNote string) {
	label := draw.Plain(12.5, p.Muted)
	indent := max(40, p.Width(label, p.T("原文", "Typed"))+10)
	for _, finding := range findings {
		indent = max(indent, min(p.Width(label, p.Say(finding.Label))+10, rest.W/2.4))
	}
	line := func(name string, style draw.Style, text string, do func()) {
		row := *rest
		left := row.CutLeft(indent)
		p.Text(left.CutTop(19), label, name)
		p.Wrap(&row, style, text)
		if area := rest.CutTop(row.Y - rest.Y + 1); !p.past {
			p.OnClick(area, do)
		}
	}
	_, dangers := p.call.Urgency()
	for _, finding := range append(dangers, slices.DeleteFunc(slices.Clone(findings), func(f session.Finding) bool { return f.Danger })...) {
		if finding.Key == "place" || finding.Key == "address" {
			continue // they stand under the map
		}
		style := draw.Plain(13.5, p.Ink)
		text := p.Value(finding)
		if finding.Danger {
			style = draw.Bold(13.5, p.UrgentInk)
			text = "▲ " + text
		}
		open := func() { p.onCorrect(finding.Key) }
		if finding.Typed {
			open = p.onSigns
		}
		line(p.Say(finding.Label), style, text, open)
	}
	said := p.call.OwnWords()
	if said != "" {
		line(p.T("原文", "Typed"), draw.Plain(13.5, p.Ink), said, p.onNote)
	}
	for _, note := range p.call.Notes() {
		line(p.T("メモ", "Note"), draw.Plain(13.5, p.Ink), note, p.onNote)
	}
	if unfinishedNote != "" {
		line(p.T("メモ", "Note"), draw.Plain(13.5, p.Caution), unfinishedNote+p.T("（書きかけ）", " (not added yet)"), p.onNote)
	}
	if len(findings) == 0 && said == "" && !p.past {
		p.Wrap(rest, draw.Plain(13, p.Muted), p.T("定型文への答えが、ここにまとまります。", "Answers to the cards are gathered here."))
	}
}
