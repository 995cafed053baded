package triage

import (
	"sync"
	"sync/atomic"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/text/furigana"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/signs"
	"hinomi/session"
	"hinomi/session/wire"
)

// Kit holds the cards, the words for danger signs and the readings that are in use. It is safe for
// concurrent use, once Load or StartLoading has been called.
type Kit struct {
	files   atomic.Pointer[files]
	loading sync.WaitGroup // the first files
	reader  furigana.Reader
}

type files struct {
	deck       *cards.Deck
	vocabulary *signs.Vocabulary
	readings   []wire.Span
	furigana   bool // is added by itself
	faults     Faults
}

// Faults says why a center's own files are not in use, or not wholly.
type Faults struct{ Cards, Signs, Readings error }

// Load reads the files that the settings name. For one that is faulty it takes the built-in one, and Faults says why.
func (k *Kit) Load(settings *config.Config) {
	k.loading.Wait()
	k.files.Store(read(settings))
}

func read(settings *config.Config) *files {
	loaded := files{furigana: settings.Furigana.Enabled}
	loaded.deck, loaded.faults.Cards = cards.Load(settings.Cards.File)
	loaded.vocabulary, loaded.faults.Signs = signs.Load(settings.Cards.SignsFile)
	if path := settings.Furigana.ReadingsFile; path != "" {
		loaded.readings, loaded.faults.Readings = furigana.ReadFile(path)
	}
	return &loaded
}

// StartLoading is the first Load, beside the caller. Whatever needs the files waits for it, which is some 50 ms.
func (k *Kit) StartLoading(settings config.Config) {
	k.loading.Go(func() { k.files.Store(read(&settings)) })
}

func (k *Kit) inUse() *files {
	k.loading.Wait()
	return k.files.Load()
}

// LoadDictionary starts to load the dictionary, for readings and for danger signs, and returns at once.
func (k *Kit) LoadDictionary() { k.reader.StartLoading() }

// Faults returns those of the last Load.
func (k *Kit) Faults() Faults { return k.inUse().faults }

// Deck returns the cards in use.
func (k *Kit) Deck() *cards.Deck { return k.inUse().deck }

// UseDeck changes the cards, until the next Load.
func (k *Kit) UseDeck(deck *cards.Deck) {
	changed := *k.inUse()
	changed.deck = deck
	k.files.Store(&changed)
}

// Signs finds the danger signs in a caller's message. It may take milliseconds.
func (k *Kit) Signs(text string) []session.Finding {
	files := k.inUse()
	found := files.vocabulary.Find(text, k.reader.Split)
	for i := range found {
		found[i].Outdates = files.deck.OutdatedBySign(found[i].Value)
	}
	return found
}

// Next returns the next card of a call, unless only rechecks are left. It never waits.
func (k *Kit) Next(call *session.Call, now time.Time) (message session.Message, found bool) {
	deck := k.Deck()
	suggested := deck.Suggest(call, now)
	if len(suggested) == 0 || suggested[0].IsRecheck() || suggested[0].IsAside() {
		return message, false
	}
	return deck.Message(suggested[0], call), true
}
