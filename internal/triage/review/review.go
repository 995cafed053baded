// Package review prints a card file as a PDF for a medical director to read and sign.
package review

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/render/pdf"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/signs"
)

// Document is a card file as a medical director reads and signs it.
type Document struct {
	words.Lang
	Deck   *cards.Deck
	File   string // empty for the built-in cards
	SHA256 [sha256.Size]byte
	MadeAt time.Time
}

var (
	strong  = pdf.Bold(3.4)
	compact = pdf.Plain(3)
)

// Write prints the review.
func (r Document) Write(out io.Writer) error {
	s := pdf.New(r.T("定型文の医学的確認書", "Medical review of the question cards"), "")
	r.cover(s)
	r.rules(s)
	r.signature(s)
	s.Need(pdf.Bottom)
	r.definitions(s)
	branches := r.Deck.Branches()
	for _, flow := range r.flows() {
		r.chart(s, flow, branches)
	}
	s.Need(pdf.Bottom)
	s.Heading(r.T("すべての定型文（全言語）", "Every card, in each language"), 30)
	for _, card := range r.Deck.Cards {
		r.card(s, card)
	}
	r.sources(s)
	return s.Finish(out, "", fmt.Sprintf("SHA-256 %x", r.SHA256))
}

func (r Document) cover(s *pdf.Sheet) {
	name := r.T("組み込みの定型文", "The built-in cards")
	if r.File != "" {
		name = filepath.Base(r.File)
	}
	s.Y += 2
	s.Wrap(
		pdf.Body,
		pdf.Left,
		words.Join(name, fmt.Sprintf(r.T("%d 件", "%d cards"), len(r.Deck.Cards)), r.T("出力 ", "Printed ")+words.DateTime(r.MadeAt)+" JST"),
		nil,
	)
	s.Wrap(compact, pdf.Left, fmt.Sprintf("SHA-256  %x", r.SHA256), nil)
	warning := pdf.Alarming(3.4)
	if r.Deck.ApprovedBy == "" {
		s.Wrap(warning, pdf.Left, r.T("この定型文は、医師の承認を受けていません。", "No doctor has approved these cards."), nil)
	} else {
		s.Wrap(pdf.Body, pdf.Left, r.T("ファイルに記載された承認者：", "The file says that it was approved by ")+r.Deck.ApprovedBy, nil)
	}
	if r.Deck.ModelWritten {
		s.Wrap(pdf.Body, pdf.Left, r.T("文と訳は AI モデルが書きました。", "The text and its translations are model-written."), nil)
	}
	if found, _ := r.Deck.Doubt().Explain(r.Lang); found != "" {
		s.Wrap(warning, pdf.Left, found, nil)
	}
}

func (r Document) rules(s *pdf.Sheet) {
	if len(r.Deck.Rules) == 0 {
		return
	}
	s.Heading(r.T("規則と検査の結果", "The rules, and whether they hold"), 15)
	s.Wrap(
		pdf.Small,
		pdf.Left,
		r.T("検査したのは送る順序だけです。文の医学的な正しさは検査していません。", "Only the order of the cards was checked, and not whether their words are medically right."),
		nil,
	)
	for _, verdict := range r.Deck.Prove() {
		st := pdf.Body
		mark := r.T("✓ 成立", "✓ Holds")
		if verdict.Problem != "" {
			st = pdf.Alarming(3.4)
			mark = r.T("× 不成立", "× Broken")
		}
		s.Wrap(st, pdf.Left+20, words.Join(r.Say(verdict.Rule.Title()), verdict.Problem), func(middle float64) { s.Put(st, pdf.Left, middle, mark) })
		for _, line := range r.Deck.Transcript(verdict, r.Lang) {
			s.Wrap(pdf.Small, pdf.Left+24, line, nil)
		}
	}
}

func (r Document) signature(s *pdf.Sheet) {
	s.Heading(r.T("承認", "Approval"), 58)
	s.Wrap(pdf.Body, pdf.Left, r.T("上の SHA-256 のファイルを読み、通報での使用を承認します。ファイルを 1 文字でも変えると、この値は変わります。",
		"I have read the file with the SHA-256 above, and approve it for use on calls. Any change to the file changes that value."), nil)
	for _, label := range []string{r.T("所属・職名", "Position"), r.T("日付", "Date"), r.T("署名", "Signature")} {
		s.Y += 13
		s.Put(pdf.Body, pdf.Left, s.Y-3, label)
		s.Rule(60)
	}
}

func (r Document) definitions(s *pdf.Sheet) {
	typed := r.Deck.SignDefinitions(r.Lang)
	for i := range typed {
		typed[i].Name = r.Say(signs.BuiltIn().Label(typed[i].Name))
	}
	for _, part := range []struct {
		title       string
		definitions []cards.Definition
	}{
		{r.T("条件に使う状態（どれか 1 行が当てはまれば成立）", "The states that conditions use (any one line is enough)"), r.Deck.StateDefinitions(r.Lang)},
		{r.T("聞き直し（この答えの後は、下の答えを捨てて聞き直す）", "Asking again (after this answer, those under it are dropped)"), r.Deck.LapseDefinitions(r.Lang)},
		{r.T("通報者が入力した兆候の扱い", "What a sign in the caller's own words is taken to mean"), typed},
	} {
		if len(part.definitions) > 0 {
			s.Heading(part.title, 15)
		}
		for _, definition := range part.definitions {
			s.Need(11)
			s.Wrap(pdf.Bold(3), pdf.Left, definition.Name, nil)
			for _, line := range definition.Lines {
				s.Wrap(compact, pdf.Left+8, line, func(middle float64) { s.Put(compact, pdf.Left+4, middle, "・") })
			}
		}
	}
}

// flows returns the cards by flow, each in the deck's order.
func (r Document) flows() (all [][]*cards.Card) {
	for _, card := range r.Deck.Cards {
		index := slices.IndexFunc(all, func(flow []*cards.Card) bool { return flow[0].Flow == card.Flow })
		if index < 0 {
			index, all = len(all), append(all, nil)
		}
		all[index] = append(all[index], card)
	}
	return all
}

// name gives a card its number, which is also its rank when several fit.
func (r Document) name(card *cards.Card) string {
	return fmt.Sprint(slices.Index(r.Deck.Cards, card)+1, "  ", card.ID)
}

func (r Document) card(s *pdf.Sheet, card *cards.Card) {
	const indent = 24
	row := func(label, text string) {
		s.Wrap(compact, pdf.Left+indent, text, func(middle float64) { s.Put(pdf.Small, pdf.Left, middle, label) })
	}
	s.Y += 2
	s.Need(36)
	s.Wrap(strong, pdf.Left, words.Join(r.name(card), r.Say(r.Deck.FlowName(card))), nil)
	for _, language := range cards.Languages() {
		text, answers := r.Deck.Text(card, language)
		if text == "" {
			continue
		}
		row(r.Language(language), text)
		for i, id := range card.Answers {
			if slices.Contains(card.Danger, id) {
				answers[i] = "▲" + answers[i]
			}
		}
		if len(answers) > 0 {
			s.Wrap(pdf.Small, pdf.Left+indent+3, "→ "+strings.Join(answers, " ／ "), nil)
		}
	}
	if spoken := card.SpokenWords(); spoken.Japanese != "" {
		row(r.T("音声の通報", "By voice"), words.Join(spoken.Japanese, spoken.English))
	}
	var basis []string
	for _, id := range card.RestsOn {
		basis = append(basis, r.Deck.Sources[id])
	}
	row(r.T("根拠", "Rests on"), cmp.Or(strings.Join(basis, "\n"), r.T("出典なし。内容を確認してください。", "No source is given. Please check it.")))
	s.Y++
	s.Rule(200)
}

func (r Document) sources(s *pdf.Sheet) {
	if len(r.Deck.Sources) == 0 {
		return
	}
	s.Heading(r.T("出典", "Sources"), 15)
	if r.Deck.ModelWritten {
		s.Wrap(pdf.Small, pdf.Left, r.T("AI モデルが、各ページの一部だけを読みました。公式のプロトコルの原本とは照合していません。",
			"A model read only part of each page. The cards were not compared with any official protocol in the original."), nil)
	}
	for _, id := range slices.Sorted(maps.Keys(r.Deck.Sources)) {
		s.Wrap(compact, pdf.Left+4, r.Deck.Sources[id], func(middle float64) { s.Put(compact, pdf.Left, middle, "・") })
	}
}
