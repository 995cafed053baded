package callview

import (
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

// correction first picks a finding, and then its value.
type correction struct {
	panelBase
	onPick func(key string)

	finding session.Finding // blank; its Key is empty until it is picked
	query   editor.Editor
	list    draw.List
}

func newCorrection(base panelBase, key string, onPick func(key string)) *correction {
	p := &correction{panelBase: base, onPick: onPick}
	p.query.Limit, p.query.OnChange = 100, func() { p.list.Choose(0) }
	for _, finding := range p.correctable() {
		if finding.Key == key {
			p.finding = session.Finding{Key: key, Label: finding.Label}
			p.list.Choose(max(0, slices.IndexFunc(p.deck.Values(key), func(f session.Finding) bool { return f.Value == finding.Value })))
		}
	}
	return p
}

// correctable lists the findings that the call has, and then those that the cards could ask for.
func (p *correction) correctable() []session.Finding {
	all := slices.DeleteFunc(p.call.Findings(), func(f session.Finding) bool { return f.Typed })
	for _, key := range p.deck.FindingKeys() {
		if !slices.ContainsFunc(all, func(f session.Finding) bool { return f.Key == key }) {
			all = append(all, p.deck.Blank(key))
		}
	}
	return all
}

func (p *correction) choices() []session.Finding {
	typed := strings.TrimSpace(p.query.Text())
	misses := func(wording session.Wording) bool {
		return !strings.Contains(textfold.Bare(p.Say(wording)), textfold.Bare(typed))
	}
	if p.finding.Key == "" {
		return slices.DeleteFunc(p.correctable(), func(f session.Finding) bool { return misses(f.Label) })
	}
	// Own words come first once something is typed: 苦しくない must never be taken for 苦しい, or the reverse.
	choices := slices.DeleteFunc(p.deck.Values(p.finding.Key), func(f session.Finding) bool { return misses(f.Words) })
	own := p.finding
	if typed == "" {
		return append(choices, own)
	}
	if index := slices.IndexFunc(choices, func(f session.Finding) bool { return textfold.Bare(p.Say(f.Words)) == textfold.Bare(typed) }); index >= 0 {
		return choices[index : index+1]
	}
	own.Words.Japanese = typed
	flagged := own
	flagged.Danger = true
	return append([]session.Finding{own, flagged}, choices...)
}

func (p *correction) paint(rest *draw.Rect) {
	picking := p.finding.Key == ""
	choices := p.choices()
	title := p.T("修正する項目", "Which finding?")
	hint := p.T("↑↓ で選択", "Choose with ↑ ↓")
	if !picking {
		title = p.Say(p.finding.Label)
		hint = p.T("↑↓ で選択、または内容を入力", "Choose with ↑ ↓, or type it")
	}
	p.Text(p.panelTitle(rest, title), draw.Plain(12.5, p.Muted), p.T("通報者には送られません", "Not sent to the caller"))
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(4)
	set := draw.Button{Label: p.T("決定", "OK"), Key: keys.Enter, Look: draw.Primary, Size: 14}
	if index := p.list.Index; index >= 0 && index < len(choices) {
		set.Do = func() {
			if picking {
				p.onPick(choices[index].Key)
			} else if p.Report(p.do.Correct(p.call.ID, choices[index])) {
				p.close()
			}
		}
	}
	p.ButtonRight(&row, set)
	p.query.Draw(p.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: hint})
	p.List(rest.CutTop(p.listHeight(7, 90)), &p.list, len(choices), listRow, func(r draw.Rect, i int) {
		choice := choices[i]
		style := draw.Plain(14.5, p.Ink)
		if choice.Danger {
			r.CutRight(p.TextRight(r, draw.Bold(12.5, p.UrgentInk), p.T("▲ 緊急の兆候", "▲ Danger sign")) + view.Gap)
		}
		switch {
		case picking:
			p.Text(r.CutLeft(140), draw.Bold(14, p.Ink), p.Say(choice.Label))
			p.Text(r, style, p.Value(choice))
		case choice.Words == session.Wording{}:
			p.Text(r, draw.Plain(14.5, p.Muted), p.T("（この項目を消す）", "(Remove this finding)"))
		default:
			p.Text(r, style, p.Value(choice))
		}
	})
}
