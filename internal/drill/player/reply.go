package player

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/text/textfold"
	"hinomi/internal/triage/cards"
	"hinomi/session"
	"hinomi/session/wire"
)

var (
	dontKnow   = scenario.Text{Ja: "わからない", En: "I don't know"}
	understood = scenario.Text{Ja: "わかった", En: "OK"}
	noJapanese = scenario.Text{En: "Sorry, I cannot read Japanese"}
	noVoice    = scenario.Text{Ja: "電話 無理。耳 聞こえない", En: "I cannot phone. I am deaf"}
)

func (a *actor) fill(text scenario.Text) string {
	return strings.NewReplacer("{town}", a.scene.town(), "{city}", a.scene.City).Replace(text.In(a.chat.english))
}

// replyTo returns "" for a card that needs no reply.
func (a *actor) replyTo(message wire.Content) (text string, tapped bool) {
	card := a.Deck.Recognise(message.Body)
	if a.Language == "ja" && (card == nil || !a.English) { // in the language in which they were addressed
		a.chat.english = !scenario.IsJapanese(message.Body)
	}
	if card == nil {
		return a.replyToWords(message)
	}
	if answers := a.Deck.AnswerIDs(card, len(message.Options)); len(answers) > 0 && len(answers) == len(message.Options) {
		return wire.WithoutRuby(message.Options[a.tap(answers, card.Danger)]), true
	}
	return a.replyToCard(card), false
}

// replyToCard is for one that has no answers to choose from.
func (a *actor) replyToCard(card *cards.Card) string {
	if card.Finding != "" {
		return a.fill(a.knows(a.FactAbout(card.Finding)))
	}
	return a.fill(a.FactAbout(card.ID).Say)
}

func (a *actor) tap(answers, danger []string) int {
	crew := "not_yet"
	if a.crewCame {
		crew = "crew_here"
	}
	for _, tap := range append(a.truth(), "dont_know", "can_read", crew) {
		if index := slices.Index(answers, tap); index >= 0 {
			return index
		}
	}
	return max(0, slices.IndexFunc(answers, func(answer string) bool { return !slices.Contains(danger, answer) }))
}

// replyToWords answers the first thing that a typed message asks, as people do when asked several.
func (a *actor) replyToWords(message wire.Content) (text string, tapped bool) {
	asked := scenario.Asks(message.Body) || len(message.Options) > 0
	topic, touched := a.Topic(message.Body, asked, a.Deck)
	fact := scenario.Fact{Say: understood}
	switch {
	case a.Language != "ja" && scenario.IsJapanese(message.Body):
		fact.Say = noJapanese
	case scenario.AsksToPhone(message.Body):
		fact.Say = noVoice
	case touched:
		fact = topic
	case asked:
		fact.Say = dontKnow
	}
	text = a.fill(a.knows(fact))
	for _, wanted := range append(slices.Clip(fact.Options), text) {
		for _, option := range message.Options {
			option = wire.WithoutRuby(option)
			if textfold.Bare(option) == textfold.Bare(wanted) {
				return option, true
			}
		}
	}
	return text, false
}

// knows returns a fact's own words, or else what the profile or a true answer says of its topic.
func (a *actor) knows(fact scenario.Fact) scenario.Text {
	switch {
	case fact.Say != scenario.Text{}:
		return fact.Say
	case fact.About == scenario.NameTopic:
		return scenario.Text{Ja: a.Name}
	case fact.About == scenario.AddressTopic && a.Scene == scenario.Home && a.scene == a.locations.Spot(scenario.Home, a.spot):
		return scenario.Text{Ja: "自宅。{town}", En: "At home, in {town}"}
	case fact.About == scenario.AddressTopic:
		return scenario.Text{Ja: "{city} {town}"}
	case fact.About == "age" && !a.ThirdParty:
		return scenario.Text{Ja: fmt.Sprint(a.Age, "歳"), En: fmt.Sprint(a.Age)}
	}
	values := cards.BuiltIn().Values(fact.About)
	for _, tap := range a.truth() {
		index := slices.IndexFunc(values, func(value session.Finding) bool { return value.Value == tap })
		if index >= 0 && tap != "something_else" && tap != "dont_know" {
			return scenario.Text{Ja: values[index].Words.Japanese, En: values[index].Words.English}
		}
	}
	if fact.About == "situation" || fact.About == "complaint" || fact.About == "details" {
		return a.Opening
	}
	return dontKnow
}
