package terminal

import (
	"hinomi/session"
	"hinomi/storage"
)

// Answer accepts a ringing call and greets the caller, unless the center has switched that off.
func (t *Terminal) Answer(call *session.Call) error {
	var greeting *session.Message
	own := t.Config.Cards.GreetingText
	switch card := t.Triage.Deck().Greeting(call, t.Desk.Now()); {
	case !t.Config.Cards.Greeting, call.Voice != nil:
	case own != "" && call.Language == "ja" && (card == nil || len(card.When) == 0):
		greeting = new(t.Triage.Compose(call, storage.Draft{Text: own}))
	case card != nil:
		greeting = new(t.Triage.Deck().Message(card, call))
	}
	if err := t.Desk.Answer(call.ID, greeting); err != nil {
		return err
	}
	if t.Config.Cards.AutoAsk && call.Voice == nil {
		_ = t.Desk.SetAutoAsking(call.ID, true) // the call is answered, even if it has ended since
	}
	return nil
}

// Dispatch records that a crew is sent, or an update, and has the center's systems told.
func (t *Terminal) Dispatch(callID, summary string) error {
	return t.Desk.Dispatch(callID, summary, t.Notifier.DispatchReceivers())
}
