package review

import (
	"cmp"
	"slices"
	"strings"

	"hinomi/internal/render/pdf"
	"hinomi/internal/triage/cards"
)

// A chart has the cards in a column of boxes, and beside each its answers, with arrows to the cards that follow.
const (
	cardWidth   = 76.0
	answerLeft  = pdf.Left + cardWidth + 4
	answerWidth = 46.0
	targetLeft  = answerLeft + answerWidth + 5
	boxPad      = 1.5
	chartGap    = 5.0
)

func (r Document) chart(s *pdf.Sheet, flow []*cards.Card, branches map[*cards.Card][]cards.Branch) {
	s.Heading(r.T("流れ：", "Flow: ")+cmp.Or(r.Say(r.Deck.FlowName(flow[0])), r.T("分類なし", "none")), 60)
	s.Wrap(pdf.Small, pdf.Left, r.T(
		"条件に合う定型文のうち、番号の小さいものから送ります。矢印は、短い会話での次の定型文です。色付きは応急手当、▲ は緊急の兆候です。",
		"Of the cards that fit, the lowest number goes first. An arrow shows the next card in a short conversation. Tinted cards are first aid, and ▲ is a danger sign.",
	), nil)
	s.Y += 2
	for i, card := range flow {
		boxBottom := r.chartRow(s, card, branches[card])
		leadsOn := i+1 < len(flow) && slices.ContainsFunc(branches[card], func(b cards.Branch) bool { return b.Next == flow[i+1] })
		if leadsOn && s.Y+chartGap < pdf.Bottom {
			s.Arrow(pdf.Left+cardWidth/2, boxBottom, pdf.Left+cardWidth/2, s.Y+chartGap)
		}
		s.Y += chartGap
	}
}

// chartRow draws a card with its branches, and returns where its box ends.
func (r Document) chartRow(s *pdf.Sheet, card *cards.Card, branches []cards.Branch) (boxBottom float64) {
	text, _ := r.Deck.Text(card, string(r.Lang))
	content := []pdf.Passage{
		{Style: pdf.Bold(3), Text: r.name(card)},
		{Style: compact, Text: cmp.Or(text, card.Ja)},
		{Style: pdf.Faint(2.5), Text: r.occasion(card)},
	}
	boxHeight := s.HeightOf(cardWidth-2*boxPad, content...) + 2*boxPad
	labels, total := make([]pdf.Passage, len(branches)), 0.0
	for i, branch := range branches {
		labels[i] = pdf.Passage{Style: pdf.Plain(2.6), Text: r.branchLabel(card, branch)}
		total += s.HeightOf(answerWidth, labels[i]) + 3.5
	}
	boxHeight = max(boxHeight, total)
	s.Need(boxHeight)
	s.Box(pdf.Left, s.Y, cardWidth, boxHeight, r.Deck.IsFirstAid(card))
	s.Column(pdf.Left+boxPad, s.Y+boxPad, cardWidth-2*boxPad, content...)
	y := s.Y
	for i, branch := range branches {
		s.Column(answerLeft, y, answerWidth, labels[i])
		y += s.HeightOf(answerWidth, labels[i])
		s.Arrow(pdf.Left+cardWidth, y, targetLeft, y)
		target := r.T("終わり", "The end")
		if branch.Next != nil {
			target = r.name(branch.Next)
		}
		s.Box(targetLeft, y-2.6, pdf.Right-targetLeft, 5.2, branch.Next != nil && r.Deck.IsFirstAid(branch.Next))
		s.Put(labels[i].Style, targetLeft+boxPad, y, s.Cut(labels[i].Style, pdf.Right-targetLeft-2*boxPad, target))
		y += 3.5
	}
	s.Y += boxHeight
	return s.Y
}

// occasion says when a card is offered.
func (r Document) occasion(card *cards.Card) string {
	lines := r.Deck.Condition(card.When, r.Lang)
	switch {
	case len(lines) == 0 && card.Role == "":
		return r.T("指令員が F2 で選んだときだけ", "Only when the dispatcher picks it with F2")
	case len(lines) == 0:
		return r.T("ほかのあいさつが合わないとき", "When no other greeting fits")
	}
	occasion := r.T("条件：", "When: ") + strings.Join(lines, r.T("\nまたは：", "\nOr: "))
	if card.IsRecheck() {
		return occasion + r.T("\n（ほかの質問が済んだ後、くり返す）", "\n(Repeated, once nothing else is left)")
	}
	return occasion
}

func (r Document) branchLabel(card *cards.Card, branch cards.Branch) string {
	var answers []string
	for _, id := range branch.Answers {
		mark := ""
		if slices.Contains(card.Danger, id) {
			mark = "▲"
		}
		answers = append(answers, mark+r.Say(r.Deck.Answer(id)))
	}
	switch {
	case len(answers) > 0:
		return strings.Join(answers, "\n")
	case len(card.Answers) > 0:
		return r.T("（返事なし）", "(No reply)")
	}
	return r.T("（次へ）", "(Then)")
}
