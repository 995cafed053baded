// Package cards holds the prepared questions and instructions, and knows which is likeliest next.
package cards

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"hinomi/session"
	"hinomi/session/wire"
)

// Languages lists those in which a card can be written.
func Languages() []string { return []string{"ja", "en", "zh", "ko", "vi", "pt"} }

// Deck is a card file that has been checked. It is never changed.
type Deck struct {
	ApprovedBy    string            `toml:"approved_by"`
	ModelWritten  bool              `toml:"model_written"`
	NumberRepeats bool              `toml:"number_repeated_answers"`
	Flows         map[string]flow   `toml:"flows"`
	Findings      map[string]text   `toml:"findings"`
	States        map[string]state  `toml:"states"`
	Lapses        []lapse           `toml:"lapses"`
	Typed         typedSigns        `toml:"typed"`
	Sources       map[string]string `toml:"sources"`
	Rules         []*Rule           `toml:"rules"`
	Answers       map[string]answer `toml:"answers"`
	Cards         []*Card           `toml:"cards"`

	logic   *logic
	indexed sync.Once // at the first search, as the window's first frame waits for the cards
}

type flow struct {
	text
	FirstAid *bool `toml:"first_aid"`
}

// state names a condition that several cards share.
type state struct {
	text
	When []string `toml:"when"`
}

// lapse says which facts an answer makes out of date.
type lapse struct {
	After  string   `toml:"after"`
	Forget []string `toml:"forget"`
}

// typedSigns says what the danger signs in a caller's own words mean to the cards, the gravest first.
type typedSigns struct {
	Signs []typedSign `toml:"signs"`
}

type typedSign struct {
	ID   string   `toml:"id"`
	Sets []string `toml:"sets"` // "finding=answer"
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
	Critical bool     `toml:"critical"`
	Also     []string `toml:"also"`
	Sets     []string `toml:"sets"` // "finding=answer"
}

// Card is one question or instruction.
type Card struct {
	ID      string   `toml:"id"`
	Flow    string   `toml:"flow"`
	Role    string   `toml:"role"`
	When    []string `toml:"when"`
	Again   bool     `toml:"again"`
	RestsOn []string `toml:"rests_on"`
	Finding string   `toml:"finding"`
	Answers []string `toml:"answers"`
	Danger  []string `toml:"danger"`
	text

	// For a voice call.
	Spoken    text `toml:"spoken"`
	TextOnly  bool `toml:"text_only"`
	VoiceOnly bool `toml:"voice_only"`

	searchable string
	index      int       // in the deck
	fits       condition // When, compiled
	asks       variable  // Finding, or noVariable
}

const (
	greetingRole = "greeting"
	asideRole    = "aside"
	recheckRole  = "recheck"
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

// IsFirstAid reports whether a card is in a flow of first aid. A flow that does not say is judged by its name.
func (d *Deck) IsFirstAid(card *Card) bool {
	if stated := d.Flows[card.Flow].FirstAid; stated != nil {
		return *stated
	}
	return slices.Contains([]string{"cpr", "aed", "choking", "bleeding", "burns"}, card.Flow)
}

// Suits reports whether the card may be used in a call by voice, or in one by text.
func (c *Card) Suits(byVoice bool) bool {
	if byVoice {
		return !c.TextOnly
	}
	return !c.VoiceOnly
}

// IsRecheck reports whether the card is one of those that come round again and again.
func (c *Card) IsRecheck() bool { return c.Role == recheckRole }

// IsAside reports whether the card stands beside the next question, and is none itself.
func (c *Card) IsAside() bool { return c.Role == asideRole }

// asUsedIn returns the card with its spoken text, if it has one and the call is by voice.
func (c *Card) asUsedIn(call *session.Call) *Card {
	if call.Voice == nil || c.Spoken == (text{}) {
		return c
	}
	spoken := *c
	spoken.text = c.Spoken
	return &spoken
}

// Words returns what the card says in a call, for the dispatcher to read. It is far quicker than Deck.Message.
func (c *Card) Words(call *session.Call) session.Wording {
	used := c.asUsedIn(call)
	return session.Wording{Japanese: wire.WithoutRuby(used.filled(call, "ja")), English: used.filled(call, "en")}
}

// Message returns a card as it goes out in a call: in the call's language if the card and all its
// answers have it, else in English, else in Japanese.
func (d *Deck) Message(card *Card, call *session.Call) session.Message {
	card = card.asUsedIn(call)
	language := "ja"
	for _, candidate := range []string{"en", call.Language} {
		lacks := func(id string) bool { return d.Answers[id].in(candidate) == "" }
		if card.in(candidate) != "" && !slices.ContainsFunc(card.Answers, lacks) {
			language = candidate
		}
	}
	meant := &session.Card{
		ID: card.ID, Language: language, ModelWritten: d.ModelWritten, FirstAid: d.IsFirstAid(card),
		Words: card.Words(call),
	}
	if card.Finding != "" {
		meant.Asks = d.Blank(card.Finding)
	}
	message := session.Message{Text: card.filled(call, language), Card: meant}
	answers := d.answersFor(card, call)
	for _, a := range answers {
		option := a.in(language)
		if d.NumberRepeats {
			option = distinct(option, card, call)
		}
		message.Options = append(message.Options, option)
		meant.Answers = append(meant.Answers, session.Answer{Words: a.wording(), Also: a.Also, Findings: d.findingsOf(card, a.id)})
	}
	card.nameConfirmed(call, answers, meant.Answers)
	return message
}

// distinct numbers an option that an unanswered card about something else offers too. A tap is
// plain text on the wire, so the two could not be told apart.
func distinct(option string, card *Card, call *session.Call) string {
	const reach = 30 // lines
	taken := func(candidate string) bool {
		return slices.ContainsFunc(call.Chat[max(0, len(call.Chat)-reach):], func(line session.Line) bool {
			return line.Card != nil && line.Chosen == 0 && line.Card.Asks.Key != card.Finding && slices.Contains(line.Options, candidate)
		})
	}
	candidate := option
	for number := 2; taken(candidate); number++ {
		candidate = fmt.Sprintf("%s (%d)", option, number)
	}
	return candidate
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
	finding.Value = answerID
	finding.Words = d.Answers[answerID].wording()
	finding.Danger = danger
	finding.Outdates = strings.Join(d.outdatedBy(key, answerID), " ")
	finding.Critical = danger && d.Answers[answerID].Critical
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

// Meanings returns what an answer establishes, on each card that offers it.
func (d *Deck) Meanings(answerID string) (findings []session.Finding) {
	for _, card := range d.Cards {
		if slices.Contains(card.Answers, answerID) {
			findings = append(findings, d.findingsOf(card, answerID)...)
		}
	}
	return findings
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

// Text returns a card as it is written in a language, without readings, or "". So it does for its answers.
func (d *Deck) Text(card *Card, language string) (words string, answers []string) {
	for _, id := range card.Answers {
		answers = append(answers, wire.WithoutRuby(d.Answers[id].in(language)))
	}
	return wire.WithoutRuby(card.in(language)), answers
}

// SpokenWords returns what is read out in a voice call, if that differs from the card's text.
func (c *Card) SpokenWords() session.Wording { return c.Spoken.wording() }
