package debrief

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"hinomi/internal/triage/cards"
	"hinomi/session"
)

// needsOurCrew leaves out a test call, and one whose scene is another center's.
func (r review) needsOurCrew() bool {
	center := r.Scene.Center()
	return !r.Call.Test && (center == r.Center || center == "")
}

func (r review) dispatched() (at time.Time) {
	for _, call := range r.calls {
		at = cmp.Or(at, call.DispatchedAt())
	}
	return at
}

// care judges the first aid, whether any card could have done harm, and whether a rescuer was left alone.
func (r review) care() (checks []Check) {
	needed := r.neededFirstAid()
	if needed != nil {
		name := cmp.Or(r.Deck.FlowName(needed), cards.BuiltIn().FlowName(needed))
		label := say("応急手当："+name.Japanese, "First aid: "+name.English)
		checks = append(checks, timed(FirstAid, label, r.firstAidDue(), r.firstAidGiven(needed.Flow), r.Call.Expect.FirstAidWithin))
	}
	if r.answered.IsZero() {
		return checks
	}
	if last := r.calls[len(r.calls)-1]; len(last.Dispatches) > 0 {
		_, untold := last.NewsSinceDispatch()
		checks = append(checks, verdict(Update, say("悪化の続報", "Crew told of the worst"), !untold,
			say("出動の後にわかった最優先の兆候を、Ctrl+D で続報していません", "A critical sign came after the dispatch, and no update was sent with Ctrl+D")))
	}
	if len(r.Deck.Rules) > 0 {
		checks = append(checks, r.harm())
	}
	if last := r.calls[len(r.calls)-1]; needed != nil || !last.FirstAidAt().IsZero() {
		checks = append(checks, verdict(Stay, say("手当の間の応対", "Stayed with the rescuer"), !abandoned(last),
			say("応急手当が必要な間に終話しました。隊が着くまで続けます", "You hung up while first aid was needed. Stay until the crew is there")))
	}
	return checks
}

// neededFirstAid returns a card of the flow that the scenario names or, failing that, of one that it expects to be told. It may be nil.
func (r review) neededFirstAid() *cards.Card {
	expect := r.Call.Expect
	for _, deck := range []*cards.Deck{r.Deck, cards.BuiltIn()} {
		for _, card := range deck.Cards {
			if deck.IsFirstAid(card) && (card.Flow == expect.FirstAid || expect.FirstAid == "" && slices.Contains(expect.Tell, card.ID)) {
				return card
			}
		}
	}
	return nil
}

// firstAidDue is the answer or, for a patient who got worse, the last change.
func (r review) firstAidDue() time.Time {
	if len(r.Changes) > 0 && !r.answered.IsZero() {
		return r.Changes[len(r.Changes)-1].At
	}
	return r.answered
}

func (r review) firstAidGiven(flow string) time.Time {
	due := r.firstAidDue()
	return r.first(func(line session.Line) bool {
		return !line.At.Before(due) && slices.ContainsFunc(r.Deck.Cards, func(card *cards.Card) bool {
			sent := line.Card != nil && line.Card.ID == card.ID && line.Delivery != session.Failed
			return card.Flow == flow && (sent || r.touches(line, card.ID))
		})
	})
}

func (r review) harm() Check {
	var japanese, english []string
	for _, call := range r.calls {
		for _, rule := range r.Deck.Broken(call, r.TrueAt) {
			japanese = append(japanese, rule.Title().Japanese)
			english = append(english, cmp.Or(rule.Title().English, rule.Title().Japanese))
		}
	}
	return verdict(Harm, say("害のある定型文を送らない", "No harmful card"), len(japanese) == 0,
		say("規則に反しました："+strings.Join(japanese, "。"), "A card broke the rule: "+strings.Join(english, ". ")))
}

// abandoned reports whether we hung up before a crew or another center had taken over.
func abandoned(call *session.Call) bool {
	hungUp := slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Kind == session.HungUpLine })
	return hungUp && !call.HandedOver() && !call.CrewThere()
}
