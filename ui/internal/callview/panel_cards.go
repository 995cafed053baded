package callview

import (
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/internal/triage/cards"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

// cardFinder searches all the cards.
type cardFinder struct {
	panelBase
	preview preview
	query   editor.Editor
	list    draw.List
	found   []*cards.Card
}

func newCardFinder(base panelBase) *cardFinder {
	p := &cardFinder{panelBase: base}
	suggested := p.deck.Suggest(p.call, p.Now)
	p.query.Limit = 100
	p.query.OnChange = func() {
		p.found = slices.DeleteFunc(p.deck.Search(p.query.Text()), func(card *cards.Card) bool { return !card.Suits(p.call.Voice != nil) })
		// Among equals, the cards that fit this call come first.
		slices.SortStableFunc(p.found, func(a, b *cards.Card) int { return rank(suggested, a) - rank(suggested, b) })
		p.list.Choose(0)
	}
	p.query.OnChange()
	return p
}

func rank(suggested []*cards.Card, card *cards.Card) int {
	if slices.Contains(suggested, card) {
		return 0
	}
	return 1
}

func (p *cardFinder) paint(rest *draw.Rect) {
	title := p.panelTitle(rest, p.T("定型文", "Cards"))
	var broken *cards.Rule
	if p.list.Index >= 0 && len(p.found) > 0 {
		broken = p.deck.Forbidding(p.found[p.list.Index], p.call, p.Now)
	}
	switch {
	case broken != nil:
		p.Text(title, draw.Bold(13, p.UrgentInk), p.T("▲ 規則に反します：", "▲ Against a rule: ")+p.Say(broken.Title()))
	case p.deck.ApprovedBy == "":
		p.Text(title, draw.Bold(12.5, p.Caution), p.T("▲ 医師の承認を受けていないひな形です", "▲ A starting point; not approved by a doctor"))
	default:
		p.Text(title, draw.Plain(12.5, p.Muted), p.T("承認：", "Approved by ")+p.deck.ApprovedBy)
	}
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(4)
	send := draw.Button{Label: p.T("送信", "Send"), Key: keys.Send, Look: draw.Primary, Size: 14}
	if p.call.Voice != nil {
		send.Label = p.T("読み上げる", "Read out")
	}
	if p.list.Index >= 0 && len(p.found) > 0 {
		send.Do = func() {
			p.sendCard(p.found[p.list.Index])
			p.close()
		}
	}
	if broken != nil {
		send = p.Twice(p.call, send, p.T("もう一度で送信", "Again to send"))
	}
	p.ButtonRight(&row, send)
	p.query.Draw(p.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: p.T("漢字・かな・ローマ字で検索、↑↓ で選択", "Search, then choose with ↑ ↓")})

	area := rest.CutTop(p.listHeight(7, 160))
	p.List(area, &p.list, len(p.found), listRow, func(r draw.Rect, i int) {
		r.CutRight(p.TextRight(r, draw.Plain(12, p.Muted), p.Say(p.deck.FlowName(p.found[i]))) + view.Gap)
		p.Text(r, draw.Plain(14.5, p.Ink), p.Say(p.found[i].Words(p.call)))
	})
	if len(p.found) == 0 {
		p.TextCentre(area, draw.Plain(14.5, p.Muted), p.T("見つかりません。Esc で閉じて、文を入力してください", "Nothing found. Press Esc and type the message"))
	}
	if p.call.Voice != nil {
		return
	}
	if area := rest.CutTop(68); len(p.found) > 0 && p.list.Index >= 0 {
		p.preview.paint(p.shown, &area, p.T("相手の画面", "They see"), p.deck.Message(p.found[p.list.Index], p.call), func(string) {})
	}
}
