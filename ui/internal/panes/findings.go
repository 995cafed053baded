package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/textfold"
	"hinomi/session"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

// findingsHead stays in view while the findings scroll.
func (s *Screen) findingsHead(rest *draw.Rect) {
	row := rest.CutTop(30)
	summary := draw.Button{Label: s.T("要約をコピー", "Copy summary"), Key: "F4", Size: 13, Do: func() { s.copy(s.Summary(s.call, s.state.Earlier(s.call)...)) }}
	s.Button(row.CutRight(min(row.W, s.ButtonWidth(summary))), summary)
	if row.W < 220 && !s.past {
		row = rest.CutTop(28)
	}
	if title := s.T("聴取内容", "Findings"); row.W > 250 {
		row.CutLeft(s.Text(row, draw.Bold(12.5, s.Muted), title) + 4)
	}
	if !s.past {
		s.Buttons(row,
			draw.Button{Label: s.T("修正", "Edit"), Key: "Alt+F", Look: draw.Quiet, Size: 12.5, Do: func() { s.openCorrection("") }},
			draw.Button{Label: s.T("メモ", "Note"), Key: "Alt+N", Look: draw.Quiet, Size: 12.5, Do: s.openNote})
	}
	rest.CutTop(4)
	if urgency, reasons := s.call.Urgency(); s.past && len(reasons) > 0 { // a live call has it over the chat
		flag := rest.CutTop(24)
		rest.CutTop(4)
		s.Fill(flag, 4, s.Urgent)
		s.Text(flag.Inset(gap, 0), draw.Bold(13.5, s.OnFill), fmt.Sprintf(s.T("%s　緊急の兆候 %d 件", "%s  Danger signs: %d"), s.Urgency(urgency), len(reasons)))
	}
}

func (s *Screen) findingRows(rest *draw.Rect, findings []session.Finding) {
	label := draw.Plain(12.5, s.Muted)
	indent := max(40, s.Width(label, s.T("原文", "Typed"))+10)
	for _, finding := range findings {
		indent = max(indent, min(s.Width(label, s.Say(finding.Label))+10, rest.W/2.4))
	}
	line := func(name string, style draw.Style, text string, do func()) {
		row := *rest
		left := row.CutLeft(indent)
		s.Text(left.CutTop(19), label, name)
		s.Wrap(&row, style, text)
		if area := rest.CutTop(row.Y - rest.Y + 1); !s.past {
			s.OnClick(area, do)
		}
	}
	_, dangers := s.call.Urgency()
	for _, finding := range append(dangers, slices.DeleteFunc(slices.Clone(findings), func(f session.Finding) bool { return f.Danger })...) {
		if finding.Key == "place" || finding.Key == "address" {
			continue // they stand under the map
		}
		style, text := draw.Plain(13.5, s.Ink), s.Value(finding)
		if finding.Danger {
			style, text = draw.Bold(13.5, s.UrgentInk), "▲ "+text
		}
		open := func() { s.openCorrection(finding.Key) }
		if finding.Typed {
			open = s.openSigns
		}
		line(s.Say(finding.Label), style, text, open)
	}
	said := s.call.OwnWords()
	if said != "" {
		line(s.T("原文", "Typed"), draw.Plain(13.5, s.Ink), said, s.openNote)
	}
	for _, note := range s.call.Notes() {
		line(s.T("メモ", "Note"), draw.Plain(13.5, s.Ink), note, s.openNote)
	}
	if unfinished := strings.TrimSpace(s.view.note.Text()); unfinished != "" && s.view.panel.draw == nil {
		line(s.T("メモ", "Note"), draw.Plain(13.5, s.Caution), unfinished+s.T("（書きかけ）", " (not added yet)"), s.openNote)
	}
	if len(findings) == 0 && said == "" && !s.past {
		s.Wrap(rest, draw.Plain(13, s.Muted), s.T("定型文への答えが、ここにまとまります。", "Answers to the cards are gathered here."))
	}
}

// correction first picks a finding, and then its value.
type correction struct {
	finding session.Finding // blank; its Key is empty until it is picked
	query   editor.Editor
	list    draw.List
}

func (s *Screen) openCorrection(key string) {
	c := new(correction)
	c.query.Limit, c.query.OnChange = 100, func() { c.list.Choose(0) }
	for _, finding := range s.correctable() {
		if finding.Key == key {
			c.finding = session.Finding{Key: key, Label: finding.Label}
			c.list.Choose(max(0, slices.IndexFunc(s.Station.Deck.Values(key), func(f session.Finding) bool { return f.Value == finding.Value })))
		}
	}
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.correction(rest, c) }, writing: true}
}

// correctable lists the findings that the call has, and then those that the cards could ask for.
func (s *Screen) correctable() []session.Finding {
	all := slices.DeleteFunc(s.call.Findings(), func(f session.Finding) bool { return f.Typed })
	for _, key := range s.Station.Deck.FindingKeys() {
		if !slices.ContainsFunc(all, func(f session.Finding) bool { return f.Key == key }) {
			all = append(all, s.Station.Deck.Blank(key))
		}
	}
	return all
}

func (s *Screen) correctionChoices(c *correction) []session.Finding {
	typed := strings.TrimSpace(c.query.Text())
	misses := func(wording session.Wording) bool {
		return !strings.Contains(textfold.Bare(s.Say(wording)), textfold.Bare(typed))
	}
	if c.finding.Key == "" {
		return slices.DeleteFunc(s.correctable(), func(f session.Finding) bool { return misses(f.Label) })
	}
	// Own words come first once something is typed: 苦しくない must never be taken for 苦しい, or the reverse.
	choices := slices.DeleteFunc(s.Station.Deck.Values(c.finding.Key), func(f session.Finding) bool { return misses(f.Words) })
	own := c.finding
	if typed == "" {
		return append(choices, own)
	}
	if index := slices.IndexFunc(choices, func(f session.Finding) bool { return textfold.Bare(s.Say(f.Words)) == textfold.Bare(typed) }); index >= 0 {
		return choices[index : index+1]
	}
	own.Words.Japanese = typed
	flagged := own
	flagged.Danger = true
	return append([]session.Finding{own, flagged}, choices...)
}

func (s *Screen) correction(rest *draw.Rect, c *correction) {
	picking, choices := c.finding.Key == "", s.correctionChoices(c)
	title, hint := s.T("修正する項目", "Which finding?"), s.T("↑↓ で選択", "Choose with ↑ ↓")
	if !picking {
		title, hint = s.Say(c.finding.Label), s.T("↑↓ で選択、または内容を入力", "Choose with ↑ ↓, or type it")
	}
	s.Text(s.panelTitle(rest, title), draw.Plain(12.5, s.Muted), s.T("通報者には送られません", "Not sent to the caller"))
	row := rest.CutTop(rowHeight)
	rest.CutTop(4)
	set := draw.Button{Label: s.T("決定", "OK"), Key: "Enter", Look: draw.Primary, Size: 14}
	if index := c.list.Index; index >= 0 && index < len(choices) {
		set.Do = func() {
			if picking {
				s.openCorrection(choices[index].Key)
			} else if s.report(s.desk.Correct(s.selected, choices[index])) {
				s.closePanel()
			}
		}
	}
	s.ButtonRight(&row, set)
	c.query.Draw(s.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: hint})
	s.List(rest.CutTop(s.listHeight(7, 90)), &c.list, len(choices), listRow, func(r draw.Rect, i int) {
		choice, style := choices[i], draw.Plain(14.5, s.Ink)
		if choice.Danger {
			r.CutRight(s.TextRight(r, draw.Bold(12.5, s.UrgentInk), s.T("▲ 緊急の兆候", "▲ Danger sign")) + gap)
		}
		switch {
		case picking:
			s.Text(r.CutLeft(140), draw.Bold(14, s.Ink), s.Say(choice.Label))
			s.Text(r, style, s.Value(choice))
		case choice.Words == session.Wording{}:
			s.Text(r, draw.Plain(14.5, s.Muted), s.T("（この項目を消す）", "(Remove this finding)"))
		default:
			s.Text(r, style, s.Value(choice))
		}
	})
}

// openNote shows the note that is being written. Closing it keeps the words, until they are added.
func (s *Screen) openNote() {
	note := &s.view.note
	s.view.panel = panel{writing: true, draw: func(rest *draw.Rect) {
		s.Text(s.panelTitle(rest, s.T("メモ", "Note")), draw.Plain(12.5, s.Muted), s.T("記録と要約に入ります。通報者には送られません", "For the record and the summary; not sent to the caller"))
		field := editor.Field{Size: 15, Focused: true}
		row := rest.CutTop(note.Height(s.Pen, rest.W-110, field, 3))
		add := func() {
			if s.report(s.desk.Note(s.selected, note.Text())) {
				note.Reset("")
				s.saveAside()
				s.closePanel()
			}
		}
		s.Button(row.CutRight(102).Centred(rowHeight), draw.Button{Label: s.T("追加", "Add"), Key: "Enter", Look: draw.Primary, Size: 14, Do: add})
		s.Bind("Ctrl+Enter", add)
		row.CutRight(gap)
		note.Draw(s.Pen, row, field)
	}}
}
