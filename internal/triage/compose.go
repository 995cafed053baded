package triage

import (
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// Compose returns a draft as it would go out now. It never waits for the dictionary.
func (k *Kit) Compose(call *session.Call, draft storage.Draft) session.Message {
	files := k.files.Load()
	// Chinese is written in kanji too, and must not get Japanese readings.
	auto := files.furigana && (call.Language == "ja" || textfold.HasKana(draft.Text))
	known := draft.Readings
	if auto {
		known = slices.Concat(known, nameReadings(call.Invitation.Caller.Person), files.readings)
	}
	whole := draft.Text + strings.Join(draft.Options, " ")
	known = slices.DeleteFunc(slices.Clone(known), func(word wire.Span) bool { return !strings.Contains(whole, word.Base) })
	message := session.Message{Text: k.reader.Annotate(strings.TrimSpace(draft.Text), known, auto)}
	for _, option := range draft.Options {
		message.Options = append(message.Options, k.reader.Annotate(option, known, auto))
	}
	return message
}

// nameReadings takes the reading of the caller's name from their profile, as dictionaries misread names.
func nameReadings(person wire.Person) []wire.Span {
	names := strings.Fields(person.Name)
	kana := strings.Fields(textfold.Fold(person.Kana))
	if len(names) != len(kana) {
		names = []string{strings.Join(names, "")}
		kana = []string{strings.Join(kana, "")}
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
