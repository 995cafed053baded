package station

import (
	"sync/atomic"
	"time"

	"hinomi/internal/cards"
	"hinomi/internal/furigana"
	"hinomi/internal/signs"
	"hinomi/session"
)

// triage gives the desk the cards and the vocabulary that are in use.
type triage struct {
	deck       atomic.Pointer[cards.Deck]
	vocabulary atomic.Pointer[signs.Vocabulary]
	split      signs.Splitter
}

func (t *triage) Signs(text string) []session.Finding {
	found := t.vocabulary.Load().Find(text, t.split)
	for i := range found {
		found[i].Outdates = t.deck.Load().OutdatedBySign(found[i].Value)
	}
	return found
}

func (t *triage) Next(call *session.Call, now time.Time) (message session.Message, found bool) {
	deck := t.deck.Load()
	suggested := deck.Suggest(call, now)
	if len(suggested) == 0 || suggested[0].IsRecheck() || suggested[0].IsAside() {
		return message, false
	}
	return deck.Message(suggested[0], call), true
}

// UseDeck changes the cards, for the window and the desk alike.
func (s *Station) UseDeck(deck *cards.Deck) {
	s.Deck = deck
	s.triage.deck.Store(deck)
}

// ReloadFiles reads the center's cards, words for danger signs and readings again.
func (s *Station) ReloadFiles() {
	deck, fault := cards.Load(s.Config.Cards.File)
	s.UseDeck(deck)
	s.CardsFault = fault

	vocabulary, fault := signs.Load(s.Config.Cards.SignsFile)
	s.triage.vocabulary.Store(vocabulary)
	s.SignsFault = fault

	s.readings, s.ReadingsFault = nil, nil
	if path := s.Config.Furigana.ReadingsFile; path != "" {
		s.readings, s.ReadingsFault = furigana.ReadFile(path)
	}
}

// LoadDictionary starts to load the dictionary, for readings and for danger signs, and returns at once.
func (s *Station) LoadDictionary() { s.reader.StartLoading() }
