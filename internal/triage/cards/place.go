package cards

import (
	"cmp"
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	placeMark    = "{place}"
	townMark     = "{town}"
	landmarkMark = "{landmark}"
)

var (
	withoutMarks  = strings.NewReplacer(placeMark, "", townMark, "")
	withoutSyntax = strings.NewReplacer("《", "", "》", "", "｜", "", "|", "", "{", "", "}", "")
)

// literal keeps a name from outside from being read as a reading or a placeholder.
func literal(name string) string {
	return withoutSyntax.Replace(textfold.OneLine(wire.WithoutRuby(name), 30))
}

// namedPlace returns the saved place that the caller chose, if any.
func namedPlace(call *session.Call) text {
	for _, location := range call.Invitation.Locations {
		if location.Name == wire.HomeName {
			return text{"自宅《じたく》", "home", "自己家", "자택", "nhà", "casa"}
		}
		if name := literal(location.Name); name != "" {
			return text{Ja: name}
		}
	}
	return text{}
}

// nearTown returns the town at the call's position, with the reading that the map data gives.
func nearTown(call *session.Call) text {
	place := call.Place()
	name := literal(strings.TrimPrefix(strings.TrimPrefix(place.Town, "大字"), "字"))
	reading := literal(place.Reading)
	if name == "" || reading == "" {
		return text{Ja: name}
	}
	spelt := name + " (" + textfold.Hepburn(reading) + ")"
	return text{"｜" + name + "《" + reading + "》", spelt, spelt, spelt, spelt, spelt}
}

// offered is an answer as it goes out in one call.
type offered struct {
	answer
	id, landmark string
}

// answersFor repeats an answer that has {landmark} for each place near the caller, and leaves it out if there is none.
func (d *Deck) answersFor(card *Card, call *session.Call) (all []offered) {
	for _, id := range card.Answers {
		a := d.Answers[id]
		if !strings.Contains(a.Ja, landmarkMark) {
			all = append(all, offered{a, id, ""})
			continue
		}
		for _, near := range call.Place().Around.Places() {
			named := a
			for _, words := range []*string{&named.Ja, &named.En, &named.Zh, &named.Ko, &named.Vi, &named.Pt} {
				*words = strings.ReplaceAll(*words, landmarkMark, literal(near.Name))
			}
			all = append(all, offered{named, id, literal(near.Name)})
		}
	}
	return all
}

// AnswerIDs returns the answer that each option of a card stands for, given how many options went out.
func (d *Deck) AnswerIDs(card *Card, options int) []string {
	index := slices.IndexFunc(card.Answers, func(id string) bool { return strings.Contains(d.Answers[id].Ja, landmarkMark) })
	if index < 0 {
		return card.Answers
	}
	landmarks := slices.Repeat(card.Answers[index:index+1], max(0, options-len(card.Answers)+1))
	return slices.Concat(card.Answers[:index], landmarks, card.Answers[index+1:])
}

func (c *Card) filled(call *session.Call, language string) string {
	in := func(t text) string { return cmp.Or(t.in(language), t.in("ja"), "?") }
	words := c.in(language)
	if strings.Contains(words, "{") {
		words = strings.ReplaceAll(words, placeMark, in(namedPlace(call)))
		words = strings.ReplaceAll(words, townMark, in(nearTown(call)))
	}
	return words
}

// nameConfirmed puts the place into the findings that confirm it: "I am there" says nothing in a summary.
func (c *Card) nameConfirmed(call *session.Call, from []offered, answers []session.Answer) {
	for i, answer := range answers {
		if len(answer.Findings) == 0 {
			return
		}
		words, confirmed := &answer.Findings[0].Words, &answer.Findings[0].Confirmed
		switch place, town := namedPlace(call).wording(), nearTown(call).wording().Japanese; {
		case strings.Contains(c.Ja, placeMark) && i == 0:
			*confirmed = true
			*words = session.Wording{
				Japanese: place.Japanese + "（本人が確認）",
				English:  cmp.Or(place.English, place.Japanese) + " (confirmed by the caller)",
			}
		case strings.Contains(c.Ja, townMark) && answer.Findings[0].Value != from[i].id:
			*confirmed = true
			if from[i].landmark != "" {
				*words = session.Wording{Japanese: from[i].landmark, English: from[i].landmark}
			}
			*words = session.Wording{
				Japanese: town + "付近の" + words.Japanese + "（本人が確認）",
				English:  words.English + ", near " + town + " (confirmed by the caller)",
			}
		}
	}
}

// Recognise returns the card that a message was made from, or nil.
func (d *Deck) Recognise(message string) *Card {
	index := slices.IndexFunc(d.Cards, func(card *Card) bool {
		return slices.ContainsFunc(Languages(), func(language string) bool {
			before, after, marked := strings.Cut(strings.ReplaceAll(card.in(language), townMark, placeMark), placeMark)
			return message == before || marked && strings.HasPrefix(message, before) && strings.HasSuffix(message, after)
		})
	})
	if index < 0 {
		return nil
	}
	return d.Cards[index]
}
