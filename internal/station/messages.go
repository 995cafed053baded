package station

import (
	"slices"
	"strings"

	"hinomi/internal/textfold"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// Compose returns a draft as it would go out now. It never waits for the dictionary.
func (s *Station) Compose(call *session.Call, draft storage.Draft) session.Message {
	// Chinese is written in kanji too, and must not get Japanese readings.
	auto := s.Config.Furigana.Enabled && (call.Language == "ja" || textfold.HasKana(draft.Text))
	known := draft.Readings
	if auto {
		known = slices.Concat(known, nameReadings(call.Invitation.Caller.Person), s.readings)
	}
	whole := draft.Text + strings.Join(draft.Options, " ")
	known = slices.DeleteFunc(slices.Clone(known), func(word wire.Span) bool { return !strings.Contains(whole, word.Base) })
	message := session.Message{Text: s.reader.Annotate(strings.TrimSpace(draft.Text), known, auto)}
	for _, option := range draft.Options {
		message.Options = append(message.Options, s.reader.Annotate(option, known, auto))
	}
	return message
}

// nameReadings takes the reading of the caller's name from their profile, as dictionaries misread names.
func nameReadings(person wire.Person) []wire.Span {
	names, kana := strings.Fields(person.Name), strings.Fields(textfold.Fold(person.Kana))
	if len(names) != len(kana) {
		names, kana = []string{strings.Join(names, "")}, []string{strings.Join(kana, "")}
	}
	var readings []wire.Span
	for i, name := range names {
		// A name of one character, such as 中, is more often a word.
		if len([]rune(name)) > 1 && strings.ContainsFunc(name, textfold.IsKanji) && textfold.HasKana(kana[i]) {
			readings = append(readings, wire.Span{Base: name, Reading: kana[i]})
		}
	}
	return readings
}

// Answer accepts a ringing call and greets the caller, unless the center has switched that off.
func (s *Station) Answer(call *session.Call) error {
	var greeting *session.Message
	own := s.Config.Cards.GreetingText
	switch card := s.Deck.Greeting(call, s.Desk.Now()); {
	case !s.Config.Cards.Greeting, call.Voice != nil:
	case own != "" && call.Language == "ja" && (card == nil || len(card.When) == 0):
		greeting = new(s.Compose(call, storage.Draft{Text: own}))
	case card != nil:
		greeting = new(s.Deck.Message(card, call))
	}
	if err := s.Desk.Answer(call.ID, greeting); err != nil {
		return err
	}
	if s.Config.Cards.AutoAsk && call.Voice == nil {
		_ = s.Desk.SetAutoAsking(call.ID, true) // the call is answered, even if it has ended since
	}
	return nil
}

// Dispatch records that a crew is sent, or an update, and has the center's systems told.
func (s *Station) Dispatch(callID, summary string) error {
	return s.Desk.Dispatch(callID, summary, s.Notifier.DispatchReceivers())
}
