package cards

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hinomi/assets"
	"hinomi/internal/testkit"
	"hinomi/session"
	"hinomi/session/wire"
)

func TestTheBuiltInCardsKeepTheirRules(t *testing.T) {
	verdicts := BuiltIn().Prove()
	for _, verdict := range verdicts {
		if verdict.Problem != "" {
			t.Errorf("%s: %s\n%s", verdict.Rule.En, verdict.Problem, strings.Join(BuiltIn().Transcript(verdict, "en"), "\n"))
		}
	}
	if len(verdicts) == 0 || BuiltIn().Doubt() != NoDoubt {
		t.Error("they state no rules")
	}
}

func steps(verdict Verdict) string {
	var all []string
	for _, step := range verdict.Conversation {
		switch {
		case step.Card != nil:
			all = append(all, step.Card.ID)
		case step.Dispatched:
			all = append(all, "<dispatch>")
		default:
			all = append(all, "<"+step.Answer+strings.Join(step.Typed, ",")+">")
		}
	}
	return strings.Join(all, " ")
}

func TestAHarmfulEditIsCaughtWithItsShortestConversation(t *testing.T) {
	for _, c := range []struct{ old, edit, rule, want string }{
		{"dont_know breathing=laboured|hard|gasping", "dont_know breathing=hard|gasping", "CPR within 3", "consciousness_other <unresponsive> breathing_other <laboured>"},
		{`"needs_cpr=yes age=adult|elderly"`, `"needs_cpr=yes"`, "Adult compressions", "<not_breathing> consciousness_other cpr_2"},
		{"consciousness=unresponsive complaint=choking", "complaint=choking", "Someone who responds", "<alert>"},
		{`"dispatched=yes kind=ambulance crew`, `"kind=ambulance crew`, "No card promises", "ambulance_coming"},
		{`when = ["needs_cpr=no choked=no crew!=crew_here"]` + "\nfinding", `when = ["care=yes crew!=crew_here"]` + "\nfinding", "There is always", "keep_open"},
		{`when = ["kind=fire"]`, `when = ["kind=fire place!=unset"]`, "A fire call is told", "place_town_fire <near_home>"},
		{`calls = ["kind=fire"]`, `calls = ["kind=fire kind=ambulance"]`, "A fire call is told", ""},
	} {
		deck, err := parse("edited", strings.ReplaceAll(assets.Cards, c.old, c.edit))
		if err != nil {
			t.Fatal(err)
		}
		rule := deck.Rules[slices.IndexFunc(deck.Rules, func(r *Rule) bool { return strings.HasPrefix(r.En, c.rule) })]
		if verdict := deck.logic.prove(rule); verdict.Problem == "" || !strings.Contains(steps(verdict), c.want) {
			t.Errorf("with %s: %q after %s, want %s", c.edit, verdict.Problem, steps(verdict), c.want)
		}
	}
}

func TestFaultyStatesAndRulesAreReportedByLine(t *testing.T) {
	for addition, want := range map[string]string{
		"[states.a]\nja = 'あ'\nwhen = ['b=yes']\n[states.b]\nja = 'い'\nwhen = ['a=no']": ":13: states.a: is defined by itself",
		"[[rules]]\nja = 'あ'\nreach = ['a']":                                            "rules.within: is needed",
		"[[rules]]\nja = 'あ'\nnever = ['flow:a']":                                       `:15: rules.never: "flow:a" is neither`,
		"[[rules]]\nja = 'あ'":                                                           "exactly one of",
		"[[lapses]]\nafter = 'test=yes'":                                                "must be one finding=answer",
		"[typed]\nsigns = [{ id = 'x', sets = ['pain=maybe'] }]":                        `"pain=maybe" is not a known`,
	} {
		if _, err := parse("f", small+addition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", addition, err, want)
		}
	}
}

// chat is a call that is built line by line, as the session would fold it.
type chat struct{ session.Call }

func (c *chat) send(deck *Deck, card *Card) session.Message {
	message := deck.Message(card, &c.Call)
	c.Chat = append(c.Chat, session.Line{Kind: session.TextLine, Center: "kita", At: epoch, Card: message.Card, Options: message.Options})
	return message
}

func (c *chat) tap(card *Card, answer string) {
	for i, line := range slices.Backward(c.Chat) {
		if line.Card != nil && line.Card.ID == card.ID {
			c.Chat[i].Chosen = slices.Index(card.Answers, answer) + 1
			c.Chat = append(c.Chat, session.Line{Kind: session.TextLine, Findings: line.Card.Answers[c.Chat[i].Chosen-1].Findings})
			return
		}
	}
}

func (c *chat) write(signs ...string) {
	line := session.Line{Kind: session.TextLine}
	for _, id := range signs {
		line.Signs = append(line.Signs, session.Finding{Key: "typed_" + id, Value: id, Typed: true})
	}
	c.Chat = append(c.Chat, line)
}

func (c *chat) next(deck *Deck) *Card { return deck.Suggest(&c.Call, epoch)[0] }

func thirdParty() *chat {
	return &chat{session.Call{Language: "ja", Invitation: wire.Invitation{Service: wire.Ambulance, Rescuee: wire.ThirdParty}}}
}

// The rules walk from the greeting. This starts from the middle of a call that has gone any way at all.
func TestAnArrestAtAnyPointOfACallReachesCPRAtOnce(t *testing.T) {
	deck, random := BuiltIn(), rand.New(rand.NewPCG(13, 119))
	for round := range 300 {
		c := thirdParty()
		for range random.IntN(40) {
			card := c.next(deck)
			c.send(deck, card)
			if len(card.Answers) > 0 && random.IntN(6) > 0 {
				c.tap(card, card.Answers[random.IntN(len(card.Answers))])
			}
		}
		if slices.ContainsFunc(c.Chat, func(l session.Line) bool { return l.Card != nil && l.Card.ID == "cpr_3" }) {
			continue // it is under way, or has been
		}
		c.write([][]string{{"unconscious"}, {"not_breathing"}, {"not_breathing", "unconscious"}}[round%3]...)
		for answers := 0; c.next(deck).Flow != "cpr"; {
			card := c.next(deck)
			c.send(deck, card)
			for _, truth := range []string{"unresponsive", "not_breathing"} {
				if slices.Contains(card.Answers, truth) {
					c.tap(card, truth)
				}
			}
			if card.Finding != "" {
				answers++
			}
			if underWay := slices.ContainsFunc(c.Chat, func(l session.Line) bool { return l.Card != nil && l.Card.ID == "cpr_1" }); underWay {
				break
			} else if answers > 1 {
				t.Fatalf("round %d: a second question, %s, comes before CPR", round, card.ID)
			}
		}
	}
}

func TestCPRStopsWhenThePatientRevivesAndStartsAgainWhenTheyDoNot(t *testing.T) {
	deck, c := BuiltIn(), thirdParty()
	until := func(id string, taps ...string) {
		t.Helper()
		for range 30 {
			card := c.next(deck)
			c.send(deck, card)
			if index := slices.IndexFunc(taps, func(tap string) bool { return slices.Contains(card.Answers, tap) }); index >= 0 {
				c.tap(card, taps[index])
			}
			if card.ID == id {
				return
			}
		}
		t.Fatalf("%s does not come", id)
	}
	until("recheck_cpr", "home", "unresponsive", "gasping", "adult", "breathes_again")
	if got := c.next(deck).ID; got != "recovery" {
		t.Errorf("after normal breathing comes %s", got)
	}
	until("recheck_response", "unresponsive")
	until("breathing_other", "not_breathing")
	if got := c.next(deck).ID; got != "cpr_2" {
		t.Errorf("after the second arrest comes %s", got)
	}
}

func TestAnOptionThatAnotherOpenCardOffersIsNumbered(t *testing.T) {
	deck, c := BuiltIn(), thirdParty()
	var got []string
	for _, id := range []string{"consciousness_other", "breathing_other", "onset", "recheck_response"} {
		options := c.send(deck, deck.Card(id)).Options
		got = append(got, options[len(options)-1])
	}
	if want := []string{"わからない", "わからない (2)", "わからない (3)", "わからない"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestEveryCardWithAConditionComesUpInSomeConversation(t *testing.T) {
	branches := BuiltIn().Branches()
	for _, card := range BuiltIn().Cards {
		if len(card.When) > 0 && !card.IsAside() && branches[card] == nil {
			t.Errorf("%s is never the next card", card.ID)
		}
	}
}

// The fixture is what "hinomi cards export" wrote in the first release.
func TestTheFirstBuiltInCardsStillLoadAndAreCalledUnsafe(t *testing.T) {
	source := testkit.Unzipped(t, "testdata/cards-v1.toml.gz")
	for _, c := range []struct {
		old, edit string
		want      Doubt
	}{{"", "", KnownUnsafe}, {"\n", "\r\n", KnownUnsafe}, {`approved_by = ""`, `approved_by = "見本 医師"`, KnownUnsafe}, {"5cm", "6cm", StatesNoRules}} {
		path := filepath.Join(t.TempDir(), "cards.toml")
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(string(source), c.old, c.edit)), 0o600); err != nil {
			t.Fatal(err)
		}
		deck, err := Load(path)
		if err != nil || len(deck.Cards) != 71 || deck.Doubt() != c.want {
			t.Fatalf("%q: %v, doubt %v", c.edit, err, deck.Doubt())
		}
		call := thirdParty()
		call.send(deck, call.next(deck))
		call.tap(deck.Card("place"), "home")
		if got := call.next(deck).ID; got != "arrest_other" {
			t.Errorf("its own order is not kept: %s", got)
		}
		call.write("not_breathing")
		if call.next(deck).ID != "cpr_1" || !deck.IsFirstAid(call.next(deck)) {
			t.Errorf("a typed sign leads to %s", call.next(deck).ID)
		}
	}
}
