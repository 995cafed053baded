package cards

import (
	"cmp"
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// Search returns the cards that hold every word of query, in kanji, kana, romaji or English.
// Those that hold it in their own text come before those that hold it in an answer.
func (d *Deck) Search(query string) []*Card {
	d.indexed.Do(d.indexForSearch)
	var direct, other []*Card
	for _, card := range d.Cards {
		own, _, _ := strings.Cut(card.searchable, "\t")
		if holdsAll(own, query) {
			direct = append(direct, card)
		} else if holdsAll(card.searchable, query) {
			other = append(other, card)
		}
	}
	return append(direct, other...)
}

func holdsAll(searchable, query string) bool {
	return !slices.ContainsFunc(strings.Fields(query), func(word string) bool { return !strings.Contains(searchable, textfold.Romaji(word)) })
}

func (t text) searchable() string {
	var spoken strings.Builder
	for _, span := range wire.ParseRuby(t.in("ja")) {
		spoken.WriteString(cmp.Or(span.Reading, span.Base))
	}
	return textfold.Romaji(t.wording().Japanese) + " " + textfold.Romaji(spoken.String()) + " " + textfold.Romaji(t.En) + " "
}

// indexForSearch gives each card the text in which Search looks.
func (d *Deck) indexForSearch() {
	for _, card := range d.Cards {
		card.searchable = card.text.searchable() + d.Flows[card.Flow].searchable() + d.Findings[card.Finding].searchable()
		card.searchable += textfold.Romaji(card.ID) + "\t"
		for _, id := range card.Answers {
			card.searchable += d.Answers[id].searchable() + textfold.Romaji(strings.Join(d.Answers[id].Also, "")) + " "
		}
	}
}
