package printout

import (
	"cmp"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"hinomi/internal/cards"
)

// A chart has the cards in a column of boxes, and beside each its answers, with arrows to the cards that follow.
const (
	cardWidth   = 76.0
	answerLeft  = left + cardWidth + 4
	answerWidth = 46.0
	targetLeft  = answerLeft + answerWidth + 5
	boxPad      = 1.5
	chartGap    = 5.0
)

// passage is text in one style, for a box.
type passage struct {
	style
	text string
}

func (s *sheet) heightOf(width float64, passages ...passage) (height float64) {
	for _, p := range passages {
		for _, line := range s.set(p.style, width, p.text).Lines {
			height += float64(line.Bottom-line.Top) * p.size
		}
	}
	return height
}

// column draws passages one under the other, and leaves the sheet's place alone.
func (s *sheet) column(x, y, width float64, passages ...passage) {
	for _, p := range passages {
		block := s.set(p.style, width, p.text)
		for _, line := range block.Lines {
			for _, run := range line.Runs {
				s.put(p.style, x+float64(run.X)*p.size, y+float64(line.Middle()-line.Top)*p.size, block.Text[run.Start:run.End])
			}
			y += float64(line.Bottom-line.Top) * p.size
		}
	}
}

// box is tinted for first aid.
func (s *sheet) box(x, y, width, height float64, tinted bool) {
	s.pdf.SetDrawColor(60, 60, 60)
	s.pdf.SetFillColor(255, 255, 255)
	if tinted {
		s.pdf.SetFillColor(255, 236, 220)
	}
	s.pdf.RoundedRect(x, y, width, height, 1.2, "1234", "FD")
}

// arrow points right or down.
func (s *sheet) arrow(fromX, fromY, toX, toY float64) {
	const size = 1.6
	s.pdf.SetDrawColor(60, 60, 60)
	s.pdf.SetFillColor(60, 60, 60)
	s.pdf.Line(fromX, fromY, toX, toY)
	head := []fpdf.PointType{{X: toX, Y: toY}, {X: toX - size, Y: toY - size/2}, {X: toX - size, Y: toY + size/2}}
	if toX == fromX {
		head = []fpdf.PointType{{X: toX, Y: toY}, {X: toX - size/2, Y: toY - size}, {X: toX + size/2, Y: toY - size}}
	}
	s.pdf.Polygon(head, "F")
}

func (r CardReview) chart(s *sheet, flow []*cards.Card, branches map[*cards.Card][]cards.Branch) {
	heading(s, r.T("流れ：", "Flow: ")+cmp.Or(r.Say(r.Deck.FlowName(flow[0])), r.T("分類なし", "none")), 60)
	s.wrap(small, left, r.T("条件に合う定型文のうち、番号の小さいものから送ります。矢印は、短い会話での次の定型文です。色付きは応急手当、▲ は緊急の兆候です。",
		"Of the cards that fit, the lowest number goes first. An arrow shows the next card in a short conversation. Tinted cards are first aid, and ▲ is a danger sign."), nil)
	s.y += 2
	for i, card := range flow {
		boxBottom := r.chartRow(s, card, branches[card])
		leadsOn := i+1 < len(flow) && slices.ContainsFunc(branches[card], func(b cards.Branch) bool { return b.Next == flow[i+1] })
		if leadsOn && s.y+chartGap < bottom {
			s.arrow(left+cardWidth/2, boxBottom, left+cardWidth/2, s.y+chartGap)
		}
		s.y += chartGap
	}
}

// chartRow draws a card with its branches, and returns where its box ends.
func (r CardReview) chartRow(s *sheet, card *cards.Card, branches []cards.Branch) (boxBottom float64) {
	text, _ := r.Deck.Text(card, string(r.Lang))
	content := []passage{{style{3, true, black}, r.name(card)}, {compact, cmp.Or(text, card.Ja)}, {style{2.5, false, grey}, r.occasion(card)}}
	boxHeight := s.heightOf(cardWidth-2*boxPad, content...) + 2*boxPad
	labels, total := make([]passage, len(branches)), 0.0
	for i, branch := range branches {
		labels[i] = passage{style{2.6, false, black}, r.branchLabel(card, branch)}
		total += s.heightOf(answerWidth, labels[i]) + 3.5
	}
	boxHeight = max(boxHeight, total)
	s.need(boxHeight)
	s.box(left, s.y, cardWidth, boxHeight, r.Deck.IsFirstAid(card))
	s.column(left+boxPad, s.y+boxPad, cardWidth-2*boxPad, content...)
	y := s.y
	for i, branch := range branches {
		s.column(answerLeft, y, answerWidth, labels[i])
		y += s.heightOf(answerWidth, labels[i])
		s.arrow(left+cardWidth, y, targetLeft, y)
		target := r.T("終わり", "The end")
		if branch.Next != nil {
			target = r.name(branch.Next)
		}
		s.box(targetLeft, y-2.6, right-targetLeft, 5.2, branch.Next != nil && r.Deck.IsFirstAid(branch.Next))
		s.put(labels[i].style, targetLeft+boxPad, y, s.cut(labels[i].style, right-targetLeft-2*boxPad, target))
		y += 3.5
	}
	s.y += boxHeight
	return s.y
}

// occasion says when a card is offered.
func (r CardReview) occasion(card *cards.Card) string {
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

func (r CardReview) branchLabel(card *cards.Card, branch cards.Branch) string {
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
