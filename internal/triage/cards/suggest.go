package cards

import (
	"slices"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// After this long without a reply to a question, the no-reply cards are offered.
const silence = 45 * time.Second

func openingOf(call *session.Call, now time.Time) (o opening) {
	invitation := call.Invitation
	// 9.10 has "caller" in every call but an ambulance for someone else, so only there does it tell.
	if invitation.Service == wire.Ambulance || invitation.Service == wire.Fire {
		o.kind = string(invitation.Service)
	}
	if invitation.Rescuee == wire.ThirdParty {
		o.patient = "other"
	} else if invitation.Rescuee == wire.Self && invitation.Service == wire.Ambulance {
		o.patient = "self"
	}
	rough := call.Position().Accuracy > session.CoarseFix
	for flag, holds := range map[string]bool{
		"located":      call.Position() != session.Position{},
		"rough":        rough,
		"town_known":   !rough && nearTown(call) != text{},
		"place_named":  namedPlace(call) != text{},
		"age_known":    invitation.Caller.Person.Birthday != "",
		"test":         invitation.Test == 1 || invitation.Mode == wire.Training,
		"callback":     invitation.Service == wire.Returning,
		"transferred":  invitation.ReferredBy != "",
		"transferring": call.Transferring() || call.HandedOver(),
		"voice_call":   call.Voice != nil,
		"silent":       isSilent(call, now),
		"unstated":     o.unstated(),
	} {
		if holds {
			o.flags = append(o.flags, flag)
		}
	}
	return o
}

// unstated reports whether an answer must be spent on the kind of call, or on who is ill.
func (o opening) unstated() bool { return o.kind == "" || o.kind == "ambulance" && o.patient == "" }

func isSilent(call *session.Call, now time.Time) (silent bool) {
	for _, line := range slices.Backward(call.Chat) {
		if line.IsMessage() && line.Center == "" {
			break
		}
		silent = silent || line.IsMessage() && now.Sub(line.At) >= silence
	}
	return silent || call.Presence == wire.Offline
}

// follow steps through a call's chat. beforeCard, if set, sees the talk before each card of the deck goes out.
func (d *Deck) follow(call *session.Call, now time.Time, beforeCard func(talk, *Card, *session.Line)) talk {
	t := d.logic.open(openingOf(call, now))
	first := slices.Clone(t.facts)
	for line, findings := range call.History() {
		if line.Kind == session.DispatchLine {
			t.raise("dispatched")
		}
		if line.Card != nil && line.Delivery != session.Failed {
			card := d.Card(line.Card.ID)
			if card != nil && beforeCard != nil {
				beforeCard(t, card, line)
			}
			if card != nil {
				t.send(card)
			}
			t.ask(t.find(line.Card.Asks.Key)) // it may be from cards that have since been replaced
		}
		for _, finding := range findings {
			t.take(finding, first)
		}
	}
	return t
}

// take steps over one finding. first holds the facts as the INVITE gave them.
func (t talk) take(finding session.Finding, first []value) {
	if finding.Typed {
		if sign := slices.IndexFunc(t.deck.Typed.Signs, func(s typedSign) bool { return s.ID == finding.Value }); sign >= 0 {
			t.hear(sign)
		}
		return
	}
	switch of := t.find(finding.Key); {
	case of == noVariable:
	case finding.Value != "":
		t.learn(assignment{of, t.valueOf(of, finding.Value)})
	case finding.Quote != "": // words that we cannot read change nothing
		t.ask(of)
	case finding.Words != session.Wording{}: // the dispatcher's own words, which no condition can test
		t.facts[of] = first[of]
		t.ask(of)
	default: // the dispatcher has removed it
		t.forget(of)
		t.facts[of] = first[of]
		t.settle()
	}
}

// Greeting returns the card with which to answer a call, or nil.
func (d *Deck) Greeting(call *session.Call, now time.Time) *Card {
	return d.follow(call, now, nil).greeting()
}

// Suggest returns the cards that fit a call and are still to be sent, likeliest first: the next
// question, then an aside if one fits, then the rest.
func (d *Deck) Suggest(call *session.Call, now time.Time) []*Card {
	next, asides := d.follow(call, now, nil).offered()
	first, firstAside := min(1, len(next)), min(1, len(asides))
	return slices.Concat(next[:first], asides[:firstAside], next[first:], asides[firstAside:])
}

// Prompt returns what to read out next in a voice call, or nil.
func (d *Deck) Prompt(call *session.Call, now time.Time) *session.Card {
	if picked := call.OpenPrompt(); picked != nil {
		return picked
	} else if suggested := d.Suggest(call, now); len(suggested) > 0 {
		return d.Message(suggested[0], call).Card
	}
	return nil
}
