// Package cards holds the prepared questions and instructions, and knows which is likeliest next.
package cards

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"hinomi/internal/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// Languages lists those in which a card can be written.
func Languages() []string { return []string{"ja", "en", "zh", "ko", "vi", "pt"} }

// Deck is a card file that has been checked. It is never changed.
type Deck struct {
	ApprovedBy   string            `toml:"approved_by"`
	ModelWritten bool              `toml:"model_written"`
	Flows        map[string]text   `toml:"flows"`
	Findings     map[string]text   `toml:"findings"`
	Answers      map[string]answer `toml:"answers"`
	Cards        []*Card           `toml:"cards"`
}

// text is one thing in every language. Japanese is written with 《readings》.
type text struct {
	Ja string `toml:"ja"`
	En string `toml:"en"`
	Zh string `toml:"zh"`
	Ko string `toml:"ko"`
	Vi string `toml:"vi"`
	Pt string `toml:"pt"`
}

type answer struct {
	text
	Also []string `toml:"also"`
	Sets []string `toml:"sets"` // "finding=answer"
}

// Card is one question or instruction.
type Card struct {
	ID      string   `toml:"id"`
	Flow    string   `toml:"flow"`
	Role    string   `toml:"role"`
	When    []string `toml:"when"`
	Finding string   `toml:"finding"`
	Answers []string `toml:"answers"`
	Danger  []string `toml:"danger"`
	text

	// For a voice call.
	Spoken   text `toml:"spoken"`
	TextOnly bool `toml:"text_only"`

	searchable string
}

const (
	greetingRole = "greeting"
	asideRole    = "aside"
)

// A reading stands over the kanji before it, or over all since ｜.
var reading = regexp.MustCompile(`(?:[｜|]([^｜|《》]+)|([\p{Han}〆ヶ]+))《([^《》]+)》`)

// in returns the text as it goes on the wire, or "".
func (t text) in(language string) string {
	switch language {
	case "ja":
		return reading.ReplaceAllString(t.Ja, "\ufff9$1$2\ufffa$3\ufffb")
	case "en":
		return t.En
	case "zh":
		return t.Zh
	case "ko":
		return t.Ko
	case "vi":
		return t.Vi
	case "pt":
		return t.Pt
	}
	return ""
}

func (t text) wording() session.Wording {
	return session.Wording{Japanese: wire.WithoutRuby(t.in("ja")), English: t.En}
}

// FlowName names the flow that a card belongs to.
func (d *Deck) FlowName(card *Card) session.Wording { return d.Flows[card.Flow].wording() }

// Message returns a card as it goes out in a call: in the call's language if the card and all its
// answers have it, else in English, else in Japanese.
func (d *Deck) Message(card *Card, call *session.Call) session.Message {
	if call.Voice != nil && card.Spoken != (text{}) {
		card = new(*card)
		card.text = card.Spoken
	}
	language := "ja"
	for _, candidate := range []string{"en", call.Language} {
		lacks := func(id string) bool { return d.Answers[id].in(candidate) == "" }
		if card.in(candidate) != "" && !slices.ContainsFunc(card.Answers, lacks) {
			language = candidate
		}
	}
	filled := func(language string) string { return card.filled(call, language) }
	meant := &session.Card{
		ID: card.ID, Language: language, ModelWritten: d.ModelWritten,
		Words: session.Wording{Japanese: wire.WithoutRuby(filled("ja")), English: filled("en")},
	}
	if card.Finding != "" {
		meant.Asks = d.Blank(card.Finding)
	}
	message := session.Message{Text: filled(language), Card: meant}
	for _, id := range card.Answers {
		a := d.Answers[id]
		message.Options = append(message.Options, a.in(language))
		meant.Answers = append(meant.Answers, session.Answer{Words: a.wording(), Also: a.Also, Findings: d.findingsOf(card, id)})
	}
	card.nameConfirmed(call, meant.Answers)
	return message
}

// Blank returns a finding with its label and no value.
func (d *Deck) Blank(key string) session.Finding {
	return session.Finding{Key: key, Label: d.Findings[key].wording()}
}

// findingsOf returns what an answer to a card establishes, the card's own finding first.
func (d *Deck) findingsOf(card *Card, answerID string) []session.Finding {
	if card.Finding == "" {
		return nil
	}
	findings := []session.Finding{d.finding(card.Finding, answerID, slices.Contains(card.Danger, answerID))}
	for _, set := range d.Answers[answerID].Sets {
		if key, value, _ := strings.Cut(set, "="); key == card.Finding {
			findings[0] = d.finding(key, value, findings[0].Danger)
		} else {
			implied := d.finding(key, value, d.isDanger(key, value))
			implied.ImpliedBy = card.Finding
			findings = append(findings, implied)
		}
	}
	return findings
}

func (d *Deck) finding(key, answerID string, danger bool) session.Finding {
	finding := d.Blank(key)
	finding.Value, finding.Words, finding.Danger = answerID, d.Answers[answerID].wording(), danger
	return finding
}

func (d *Deck) isDanger(key, answerID string) bool {
	return slices.ContainsFunc(d.Cards, func(card *Card) bool { return card.Finding == key && slices.Contains(card.Danger, answerID) })
}

// FindingKeys lists what the cards ask for, in their order.
func (d *Deck) FindingKeys() (keys []string) {
	for _, card := range d.Cards {
		if card.Finding != "" && !slices.Contains(keys, card.Finding) {
			keys = append(keys, card.Finding)
		}
	}
	return keys
}

// Values lists what the cards can set a finding to.
func (d *Deck) Values(key string) (values []session.Finding) {
	for _, card := range d.Cards {
		for _, id := range card.Answers {
			for _, finding := range d.findingsOf(card, id) {
				if finding.Key == key && !slices.ContainsFunc(values, func(known session.Finding) bool { return known.Value == finding.Value }) {
					finding.ImpliedBy = ""
					values = append(values, finding)
				}
			}
		}
	}
	return values
}

// Search returns the cards that hold every word of query, in kanji, kana, romaji or English.
// Those that hold it in their own text come before those that hold it in an answer.
func (d *Deck) Search(query string) []*Card {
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

// Card returns the card with this identifier, or nil.
func (d *Deck) Card(id string) *Card {
	if index := slices.IndexFunc(d.Cards, func(card *Card) bool { return card.ID == id }); index >= 0 {
		return d.Cards[index]
	}
	return nil
}

// Answer returns the words of an answer, or none.
func (d *Deck) Answer(id string) session.Wording { return d.Answers[id].wording() }
