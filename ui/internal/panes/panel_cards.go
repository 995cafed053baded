package panes

import (
	"fmt"
	"slices"

	"hinomi/internal/cards"
	"hinomi/internal/words"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

type cardFinder struct {
	query editor.Editor
	list  draw.List
	found []*cards.Card
}

func (s *Screen) openCardFinder() {
	f, deck := new(cardFinder), s.Station.Deck
	suggested := deck.Suggest(s.call, s.now)
	f.query.Limit = 100
	f.query.OnChange = func() {
		f.found = slices.DeleteFunc(deck.Search(f.query.Text()), func(card *cards.Card) bool { return card.TextOnly && s.call.Voice != nil })
		// Among equals, the cards that fit this call come first.
		slices.SortStableFunc(f.found, func(a, b *cards.Card) int { return rank(suggested, a) - rank(suggested, b) })
		f.list.Choose(0)
	}
	f.query.OnChange()
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.cardFinder(rest, f, deck) }, talkingOnly: true}
}

func rank(suggested []*cards.Card, card *cards.Card) int {
	if slices.Contains(suggested, card) {
		return 0
	}
	return 1
}

func (s *Screen) cardFinder(rest *draw.Rect, f *cardFinder, deck *cards.Deck) {
	title := s.panelTitle(rest, s.T("定型文", "Cards"))
	var broken *cards.Rule
	if f.list.Index >= 0 && len(f.found) > 0 {
		broken = deck.Forbidding(f.found[f.list.Index], s.call, s.now)
	}
	switch {
	case broken != nil:
		s.Text(title, draw.Bold(13, s.UrgentInk), s.T("▲ 規則に反します：", "▲ Against a rule: ")+s.Say(broken.Title()))
	case deck.ApprovedBy == "":
		s.Text(title, draw.Bold(12.5, s.Caution), s.T("▲ 医師の承認を受けていないひな形です", "▲ A starting point; not approved by a doctor"))
	default:
		s.Text(title, draw.Plain(12.5, s.Muted), s.T("承認：", "Approved by ")+deck.ApprovedBy)
	}
	row := rest.CutTop(rowHeight)
	rest.CutTop(4)
	send := draw.Button{Label: s.T("送信", "Send"), Key: "Ctrl+Enter", Look: draw.Primary, Size: 14}
	if s.call.Voice != nil {
		send.Label = s.T("読み上げる", "Read out")
	}
	if f.list.Index >= 0 && len(f.found) > 0 {
		send.Do = func() { s.sendCard(f.found[f.list.Index]); s.closePanel() }
	}
	if broken != nil {
		send = s.twice(send, s.T("もう一度で送信", "Again to send"))
	}
	s.ButtonRight(&row, send)
	f.query.Draw(s.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: s.T("漢字・かな・ローマ字で検索、↑↓ で選択", "Search, then choose with ↑ ↓")})

	area := rest.CutTop(s.listHeight(7, 160))
	s.List(area, &f.list, len(f.found), listRow, func(r draw.Rect, i int) {
		r.CutRight(s.TextRight(r, draw.Plain(12, s.Muted), s.Say(deck.FlowName(f.found[i]))) + gap)
		s.Text(r, draw.Plain(14.5, s.Ink), s.Say(deck.Message(f.found[i], s.call).Card.Words))
	})
	if len(f.found) == 0 {
		s.TextCentre(area, draw.Plain(14.5, s.Muted), s.T("見つかりません。Esc で閉じて、文を入力してください", "Nothing found. Press Esc and type the message"))
	}
	if s.call.Voice != nil {
		return
	} else if shown := rest.CutTop(68); len(f.found) > 0 && f.list.Index >= 0 {
		s.preview(&shown, s.T("相手の画面", "They see"), deck.Message(f.found[f.list.Index], s.call), func(string) {})
	}
}

func (s *Screen) openLanguages() { s.view.panel = panel{draw: s.languages, talkingOnly: true} }

func (s *Screen) languages(rest *draw.Rect) {
	title := s.panelTitle(rest, s.T("定型文の言語", "Language of the cards"))
	if s.Station.Deck.ModelWritten {
		s.Text(title, draw.Plain(12.5, s.Muted), s.T("訳は AI モデルによるものです", "The translations are model-written"))
	}
	for codes := range slices.Chunk(cards.Languages(), 3) {
		row := rest.CutTop(rowHeight + 6)
		width := row.W / 3
		for _, code := range codes {
			button := draw.Button{Label: s.Language(code), Key: draw.Key(fmt.Sprint("Alt+", slices.Index(cards.Languages(), code)+1)), Size: 14, Do: func() {
				s.report(s.desk.SwitchLanguage(s.selected, code))
				s.closePanel()
			}}
			if code == s.call.Language {
				button.Label, button.Look = words.Join("✓", button.Label), draw.Primary
			}
			s.Button(row.CutLeft(width).Inset(3, 3), button)
		}
	}
	s.Wrap(rest, draw.Plain(12.5, s.Muted), s.T("入力した文は翻訳されません。", "What you type is not translated."))
}
