package records

import (
	"context"
	"slices"
	"strings"

	"hinomi/internal/records/export"
	"hinomi/internal/records/stats"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/period"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

type filterForm struct {
	editor.Form
	words, from, to, operator editor.Editor
	applied                   storage.Filter
	edited                    bool // since it was applied
	problem                   string
}

// refresh applies the form, and reads what the section shows.
func (p *Page) refresh() {
	f, reader := &p.shown.filter, &p.Terminal.Journal.Reader
	if p.section == upkeepSection {
		p.loadUpkeep()
		return
	}
	from, until, err := period.Parse(f.from.Text(), f.to.Text())
	if err != nil {
		f.problem = terminal.Explain(p.Lang, err)
		p.shown.list.found.Stop()
		p.shown.stats.Stop()
		return
	}
	f.edited, f.problem = false, ""
	f.applied.From = from
	f.applied.Until = until
	f.applied.Words = strings.TrimSpace(f.words.Text())
	f.applied.Operator = strings.TrimSpace(f.operator.Text())
	filter := f.applied
	p.Terminal.Desk.Log(terminal.Listed, export.Describe(filter))
	if p.section == statsSection {
		filter.Class = ""
		p.shown.stats.Start(p.Wake, func(ctx context.Context) (stats.Stats, error) { return stats.Gather(reader.All(ctx, filter)) })
		return
	}
	p.shown.list.Choose(0)
	p.loadPage(nil)
}

func (p *Page) filterRows(rest *draw.Rect) {
	f := &p.shown.filter
	f.Cycle(p.Pen, &f.words, &f.from, &f.to, &f.operator)
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(6)
	unit := (row.W - 3*6) / 100
	field := func(e *editor.Editor, share float32, hint string) {
		e.Limit = 100
		e.OnChange = func() { f.edited = true }
		e.Draw(p.Pen, row.CutLeft(share*unit), f.Field(e, 14, hint))
		row.CutLeft(6)
	}
	field(&f.words, 42, p.T("氏名・住所・会話のことば", "Words in a name, address or chat"))
	field(&f.from, 21, p.T("開始 2026-04-01", "From 2026-04-01"))
	field(&f.to, 21, p.T("終了（この日まで）", "To (inclusive)"))
	field(&f.operator, 16, p.T("指令員", "Operator"))

	row = rest.CutTop(30)
	rest.CutTop(view.Gap)
	search := draw.Button{Label: p.T("検索", "Search"), Size: 13.5, Do: p.refresh}
	if f.edited || p.section == statsSection {
		search.Key, search.Look = keys.Enter, draw.Primary
	}
	p.ButtonRight(&row, search)
	class := cycle(p, p.T("区分", "Class"), "Alt+T", &f.applied.Class, session.Classes(), p.Class)
	if p.section == statsSection && f.applied.Class == "" {
		class.Label = p.T("区分：", "Class: ") + p.Class(p.countedClass())
	}
	p.Buttons(row, class, cycle(p, p.T("種別", "Kind"), "Alt+K", &f.applied.Kind, session.Kinds(), p.Service),
		cycle(p, p.T("結果", "Outcome"), "Alt+O", &f.applied.Outcome, session.Outcomes(), p.Outcome),
		draw.Button{Label: p.T("条件を消す", "Clear"), Key: keys.Close, Look: draw.Quiet, Size: 13, Do: func() {
			*f = filterForm{}
			p.refresh()
		}})
	if f.problem != "" {
		p.Wrap(rest, draw.Bold(14, p.Caution), "▲ "+f.problem)
	}
}

// cycle returns a button that steps through values, and then to none.
func cycle[T ~string](p *Page, label string, key draw.Key, current *T, values []T, name func(T) string) draw.Button {
	button := draw.Button{Label: label + p.T("：すべて", ": all"), Key: key, Size: 13, Repeats: true, Do: func() {
		*current = append(values, "")[slices.Index(values, *current)+1]
		p.refresh()
	}}
	if *current != "" {
		button.Label = label + p.T("：", ": ") + name(*current)
		button.Look = draw.Primary
	}
	return button
}
