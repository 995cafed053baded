package printout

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

	"hinomi/internal/cards"
	"hinomi/internal/signs"
	"hinomi/internal/words"
)

// CardReview is a card file as a medical director reads and signs it.
type CardReview struct {
	words.Lang
	Deck   *cards.Deck
	File   string // empty for the built-in cards
	SHA256 [sha256.Size]byte
	MadeAt time.Time
}

var (
	strong  = style{3.4, true, black}
	compact = style{3, false, black}
)

// Write prints the review.
func (r CardReview) Write(out io.Writer) error {
	s := titled(r.T("定型文の医学的確認書", "Medical review of the question cards"))
	r.cover(s)
	r.rules(s)
	r.signature(s)
	s.need(bottom)
	r.definitions(s)
	branches := r.Deck.Branches()
	for _, flow := range r.flows() {
		r.chart(s, flow, branches)
	}
	s.need(bottom)
	heading(s, r.T("すべての定型文（全言語）", "Every card, in each language"), 30)
	for _, card := range r.Deck.Cards {
		r.card(s, card)
	}
	r.sources(s)
	return s.finish(out, "", fmt.Sprintf("SHA-256 %x", r.SHA256))
}

func (r CardReview) cover(s *sheet) {
	name := r.T("組み込みの定型文", "The built-in cards")
	if r.File != "" {
		name = filepath.Base(r.File)
	}
	s.y += 2
	s.wrap(body, left, words.Join(name, fmt.Sprintf(r.T("%d 件", "%d cards"), len(r.Deck.Cards)), r.T("出力 ", "Printed ")+words.DateTime(r.MadeAt)+" JST"), nil)
	s.wrap(compact, left, fmt.Sprintf("SHA-256  %x", r.SHA256), nil)
	warning := style{3.4, true, red}
	if r.Deck.ApprovedBy == "" {
		s.wrap(warning, left, r.T("この定型文は、医師の承認を受けていません。", "No doctor has approved these cards."), nil)
	} else {
		s.wrap(body, left, r.T("ファイルに記載された承認者：", "The file says that it was approved by ")+r.Deck.ApprovedBy, nil)
	}
	if r.Deck.ModelWritten {
		s.wrap(body, left, r.T("文と訳は AI モデルが書きました。", "The text and its translations are model-written."), nil)
	}
	if found, _ := r.Deck.Doubt().Explain(r.Lang); found != "" {
		s.wrap(warning, left, found, nil)
	}
}

func (r CardReview) rules(s *sheet) {
	if len(r.Deck.Rules) == 0 {
		return
	}
	heading(s, r.T("規則と検査の結果", "The rules, and whether they hold"), 15)
	s.wrap(small, left, r.T("検査したのは送る順序だけです。文の医学的な正しさは検査していません。", "Only the order of the cards was checked, and not whether their words are medically right."), nil)
	for _, verdict := range r.Deck.Prove() {
		st, mark := body, r.T("✓ 成立", "✓ Holds")
		if verdict.Problem != "" {
			st, mark = style{3.4, true, red}, r.T("× 不成立", "× Broken")
		}
		s.wrap(st, left+20, words.Join(r.Say(verdict.Rule.Title()), verdict.Problem), func(middle float64) { s.put(st, left, middle, mark) })
		for _, line := range r.Deck.Transcript(verdict, r.Lang) {
			s.wrap(small, left+24, line, nil)
		}
	}
}

func (r CardReview) signature(s *sheet) {
	heading(s, r.T("承認", "Approval"), 58)
	s.wrap(body, left, r.T("上の SHA-256 のファイルを読み、通報での使用を承認します。ファイルを 1 文字でも変えると、この値は変わります。",
		"I have read the file with the SHA-256 above, and approve it for use on calls. Any change to the file changes that value."), nil)
	for _, label := range []string{r.T("所属・職名", "Position"), r.T("日付", "Date"), r.T("署名", "Signature")} {
		s.y += 13
		s.put(body, left, s.y-3, label)
		s.rule(60)
	}
}

func (r CardReview) definitions(s *sheet) {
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
			heading(s, part.title, 15)
		}
		for _, definition := range part.definitions {
			s.need(11)
			s.wrap(style{3, true, black}, left, definition.Name, nil)
			for _, line := range definition.Lines {
				s.wrap(compact, left+8, line, func(middle float64) { s.put(compact, left+4, middle, "・") })
			}
		}
	}
}

// flows returns the cards by flow, each in the deck's order.
func (r CardReview) flows() (all [][]*cards.Card) {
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
func (r CardReview) name(card *cards.Card) string {
	return fmt.Sprint(slices.Index(r.Deck.Cards, card)+1, "  ", card.ID)
}

func (r CardReview) card(s *sheet, card *cards.Card) {
	const indent = 24
	row := func(label, text string) {
		s.wrap(compact, left+indent, text, func(middle float64) { s.put(small, left, middle, label) })
	}
	s.y += 2
	s.need(36)
	s.wrap(strong, left, words.Join(r.name(card), r.Say(r.Deck.FlowName(card))), nil)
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
			s.wrap(small, left+indent+3, "→ "+strings.Join(answers, " ／ "), nil)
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
	s.y++
	s.rule(200)
}

func (r CardReview) sources(s *sheet) {
	if len(r.Deck.Sources) == 0 {
		return
	}
	heading(s, r.T("出典", "Sources"), 15)
	if r.Deck.ModelWritten {
		s.wrap(small, left, r.T("AI モデルが、各ページの一部だけを読みました。公式のプロトコルの原本とは照合していません。",
			"A model read only part of each page. The cards were not compared with any official protocol in the original."), nil)
	}
	for _, id := range slices.Sorted(maps.Keys(r.Deck.Sources)) {
		s.wrap(compact, left+4, r.Deck.Sources[id], func(middle float64) { s.put(compact, left, middle, "・") })
	}
}
