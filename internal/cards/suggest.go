package cards

import (
	"slices"
	"strings"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

const (
	unset = "unset"
	// After this long without a reply to a question, the no-reply cards are offered.
	silence = 45 * time.Second
)

// facts is what a card's conditions are tested against: what the INVITE says, then the findings.
type facts map[string]string

// The facts that are "yes" or "no", and that no card asks for.
var flags = strings.Fields("located rough town_known place_named age_known test callback transferred transferring silent voice_call")

func factsOf(call *session.Call, now time.Time) facts {
	invitation, known := call.Invitation, facts{}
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
		"transferring": call.LastTransfer().Waiting() || call.LastTransfer().Stage == session.Done,
		"voice_call":   call.Voice != nil,
		"silent":       isSilent(call, now),
	} {
		if known[flag] = "no"; holds {
			known[flag] = "yes"
		}
	}
	// 9.10 has "caller" in every call but an ambulance for someone else, so only there does it tell.
	if invitation.Service == wire.Ambulance || invitation.Service == wire.Fire {
		known["kind"] = string(invitation.Service)
	}
	if invitation.Rescuee == wire.ThirdParty {
		known["patient"] = "other"
	} else if invitation.Rescuee == wire.Self && invitation.Service == wire.Ambulance {
		known["patient"] = "self"
	}
	for _, finding := range call.Findings() {
		if finding.Value != "" {
			known[finding.Key] = finding.Value
		}
	}
	return known
}

func isSilent(call *session.Call, now time.Time) (silent bool) {
	for _, line := range slices.Backward(call.Chat) {
		if line.IsMessage() && line.Center == "" {
			break
		}
		silent = silent || line.IsMessage() && now.Sub(line.At) >= silence
	}
	return silent || call.Presence == wire.Offline
}

// condition is "key=a|b" or "key!=a|b".
type condition struct {
	key     string
	values  []string
	negated bool
}

func parseCondition(text string) (c condition, ok bool) {
	key, values, ok := strings.Cut(text, "=")
	c.key, c.negated = strings.CutSuffix(key, "!")
	c.values = strings.Split(values, "|")
	return c, ok
}

// allow holds if all the conditions of any one alternative do.
func (f facts) allow(alternatives []string) bool {
	return slices.ContainsFunc(alternatives, func(alternative string) bool {
		return !slices.ContainsFunc(strings.Fields(alternative), func(text string) bool {
			c, _ := parseCondition(text)
			value, known := f[c.key]
			if !known {
				value = unset
			}
			return slices.Contains(c.values, value) == c.negated
		})
	})
}

// Greeting returns the card with which to answer a call, or nil.
func (d *Deck) Greeting(call *session.Call, now time.Time) *Card {
	known := factsOf(call, now)
	for _, card := range d.Cards {
		if card.Role == greetingRole && (len(card.When) == 0 || known.allow(card.When)) {
			return card
		}
	}
	return nil
}

// Suggest returns the cards that fit a call and have not been sent, likeliest first: the next
// question, then an aside if one fits, then the rest.
func (d *Deck) Suggest(call *session.Call, now time.Time) []*Card {
	sent, known := map[string]bool{}, factsOf(call, now)
	asked := map[string]bool{} // findings, by any card
	for _, line := range call.Chat {
		if line.Card != nil && line.Delivery != session.Failed {
			sent[line.Card.ID], asked[line.Card.Asks.Key] = true, true
		}
	}
	for _, finding := range call.Findings() {
		asked[finding.Key] = true
	}
	var questions, asides []*Card
	for _, card := range d.Cards {
		switch {
		case card.Role == greetingRole, sent[card.ID], card.TextOnly && call.Voice != nil, !known.allow(card.When):
		case card.Role == asideRole:
			asides = append(asides, card)
		case card.Finding == "" || !asked[card.Finding]:
			questions = append(questions, card)
		}
	}
	first, firstAside := min(1, len(questions)), min(1, len(asides))
	return slices.Concat(questions[:first], asides[:firstAside], questions[first:], asides[firstAside:])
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
