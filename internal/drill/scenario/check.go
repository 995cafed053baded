package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"hinomi/internal/base/tomlfile"
	"hinomi/internal/triage/cards"
	"hinomi/session/wire"
)

const (
	maxCalls   = 200
	maxEvents  = 100
	maxSeconds = 3600
)

type checker struct {
	file   *tomlfile.File
	decks  []*cards.Deck
	faults []error
}

func (c *checker) expect(holds bool, key, problem string) {
	if !holds {
		c.faults = append(c.faults, c.file.Fault(key, problem))
	}
}

func (c *checker) oneOf(key, value string, allowed ...string) {
	c.expect(slices.Contains(allowed, value), key, fmt.Sprintf("%q is not one of %s", value, strings.Join(allowed, ", ")))
}

func (c *checker) place(key string, place Place, more ...string) {
	c.oneOf(key, string(place), append([]string{string(Inside), string(Home), string(JustInside), string(JustOver)}, more...)...)
}

func (c *checker) seconds(key string, value int) {
	c.expect(value >= 0 && value <= maxSeconds, key, "must be from 0 to 3600 seconds")
}

func (c *checker) line(key, text string, limit int) {
	c.expect(
		utf8.RuneCountInString(text) <= limit && !strings.ContainsAny(text, "\r\n"),
		key,
		fmt.Sprintf("must be one line of at most %d characters", limit),
	)
}

var placeholder = regexp.MustCompile(`\{\w*\}`)

func (c *checker) words(key string, text Text) {
	for _, found := range placeholder.FindAllString(text.Ja+text.En, -1) {
		c.oneOf(key, found, "{town}", "{city}")
	}
}

func (c *checker) isFinding(key string) bool {
	return slices.ContainsFunc(c.decks, func(d *cards.Deck) bool { return slices.Contains(d.FindingKeys(), key) })
}

func (c *checker) isCard(id string) bool {
	return slices.ContainsFunc(c.decks, func(d *cards.Deck) bool { return d.Card(id) != nil })
}

func (c *checker) isAnswer(id string) bool {
	return slices.ContainsFunc(c.decks, func(d *cards.Deck) bool { return d.Answer(id).Japanese != "" })
}

func (c *checker) taps(key string, taps []string) {
	for _, tap := range taps {
		c.expect(c.isAnswer(tap), key, fmt.Sprintf(`no card has the answer %q; "hinomi cards export" shows them under [answers]`, tap))
	}
}

func (c *checker) scenario(s *Scenario, dir string) {
	c.expect(s.Title != Text{}, "title", `is needed, as title = { ja = "…", en = "…" }`)
	c.line("title", s.Title.Ja+s.Title.En, 120)
	if s.Quake != (Quake{}) {
		c.line("quake.epicentre", s.Quake.Epicentre, 30)
		c.oneOf("quake.intensity", s.Quake.Intensity, "4", "5-", "5+", "6-", "6+", "7")
	}
	c.expect(len(s.Calls) > 0 && len(s.Calls) <= maxCalls, "calls", "a scenario has from 1 to 200 [[calls]]")
	for i := range s.Calls[:min(len(s.Calls), maxCalls)] {
		c.call(fmt.Sprint("calls.", i, "."), &s.Calls[i], dir)
	}
}

func (c *checker) call(at string, call *Call, dir string) {
	c.expect(strings.TrimSpace(call.Name) != "", at+"name", "is needed")
	c.line(at+"name", call.Name, 30)
	c.line(at+"memo", call.Memo, 64)
	c.line(at+"handover", call.Handover, wire.MaxMemo)
	c.oneOf(at+"sex", call.Sex, "male", "female")
	c.oneOf(at+"kind", call.Kind, "ambulance", "fire", "other")
	c.expect(call.Age >= 1 && call.Age <= 120, at+"age", "must be from 1 to 120")
	c.expect(len(call.Language) == 2, at+"language", "must be a two-letter ISO 639-1 code")
	c.expect(!call.ThirdParty || call.Kind == "ambulance", at+"third_party", "TS-1022 allows it only for an ambulance")
	c.expect(call.Accuracy > 0 && call.Accuracy <= 5000, at+"accuracy", "must be from 1 to 5000 metres")
	c.place(at+"place", call.Place, string(Nowhere))
	if call.Scene != call.Place {
		c.place(at+"scene", call.Scene)
	}
	c.expect(
		call.Handover == "" || call.Place == JustOver && !call.Insecure,
		at+"handover",
		`needs a secure call with place = "just_over_border", so that the neighbour is rung first`,
	)
	c.expect(
		call.Handover != "" || call.Place != JustOver || call.Insecure,
		at+"place",
		"a call from over the border rings the neighbour; give a handover, or start inside and move",
	)
	c.seconds(at+"after", call.After)
	c.seconds(at+"delay", call.Delay)
	c.words(at+"opening", call.Opening)
	c.words(at+"return", call.Return)
	c.seconds(at+"crew_after", call.CrewAfter)
	c.taps(at+"taps", call.Taps)
	for i, fact := range call.Facts {
		key := fmt.Sprint(at, "facts.", i, ".")
		builtIn := slices.ContainsFunc(topics, func(topic [2]string) bool { return topic[0] == fact.About })
		c.expect(
			fact.About == "" || builtIn || c.isFinding(fact.About) || c.isCard(fact.About),
			key+"about",
			fmt.Sprintf("%q is neither a finding nor a card", fact.About),
		)
		c.expect(fact.About != "" || len(fact.Cues) > 0, key+"cues", "a fact needs about, or cues")
		c.expect(fact.Say != Text{}, key+"say", "is needed")
		c.words(key+"say", fact.Say)
	}
	c.expect(len(call.Events) <= maxEvents, at+"events", "a call has at most 100")
	for i := range call.Events[:min(len(call.Events), maxEvents)] {
		c.event(fmt.Sprint(at, "events.", i, "."), &call.Events[i], dir)
	}
	c.expectations(at+"expect.", call.Expect)
	if call.WAP2 {
		c.expect(call.Voice == "", at+"wap2", "it is for text calls")
		c.expect(!slices.ContainsFunc(call.Events, func(e Event) bool { return e.Photo != "" }), at+"wap2", "the WAP2 page sends no photo")
	}
	if call.Voice != "" {
		c.voice(at, call)
	}
}

func (c *checker) voice(at string, call *Call) {
	c.oneOf(at+"voice", call.Voice, Phone, Roaming)
	c.expect(
		call.Place == Nowhere || call.Place == Inside && call.Voice == Phone,
		at+"place",
		`a voice call comes from "nowhere" or, by phone from a listed building, from "inside"`,
	)
	c.expect(call.Scene == Inside, at+"scene", `must be "inside", as the debrief of a voice call does not judge a transfer`)
	c.expect(!call.Test && !call.Insecure && !call.ThirdParty, at+"voice", "test, insecure and third_party are for text calls")
	c.expect(call.Voice == Phone || !call.Expect.CallBack, at+"expect.call_back", "a roaming caller cannot be called back")
	for i, event := range call.Events {
		c.expect(
			event.Move == "" && event.Photo == "" && event.Presence == "" && !event.Cancel,
			fmt.Sprint(at, "events.", i, ".say"),
			"in a voice call, an event has only say, taps and cut",
		)
	}
}

func (c *checker) event(at string, event *Event, dir string) {
	c.seconds(at+"after", event.After)
	c.seconds(at+"cut", event.Cut)
	c.words(at+"say", event.Say)
	c.taps(at+"taps", event.Taps)
	c.expect(event.After > 0 || event.AtReply > 0 && !event.Cancel, at+"after", "an event needs after or at_reply, and a cancel needs after")
	c.expect(
		event.Say != Text{} || event.Move != "" || event.Photo != "" || event.Presence != "" || event.Cut > 0 || event.Cancel || len(event.Taps) > 0,
		at+"say",
		"an event needs one of say, taps, move, photo, presence, cut and cancel",
	)
	if event.Move != "" {
		c.place(at+"move", event.Move)
	}
	if event.Presence != "" {
		c.oneOf(at+"presence", event.Presence, wire.Online, wire.Offline)
	}
	if event.Photo != "" {
		var err error
		event.JPEG, err = loadPhoto(dir, event.Photo)
		if err != nil {
			c.expect(false, at+"photo", err.Error())
		}
	}
}

func (c *checker) expectations(at string, e Expect) {
	c.seconds(at+"answer_within", e.AnswerWithin)
	c.seconds(at+"place_within", e.PlaceWithin)
	c.seconds(at+"vital_within", e.VitalWithin)
	c.seconds(at+"dispatch_within", e.DispatchWithin)
	c.seconds(at+"first_aid_within", e.FirstAidWithin)
	isFirstAid := func(d *cards.Deck) bool {
		return slices.ContainsFunc(d.Cards, func(card *cards.Card) bool { return card.Flow == e.FirstAid && d.IsFirstAid(card) })
	}
	c.expect(
		e.FirstAid == "" || slices.ContainsFunc(c.decks, isFirstAid),
		at+"first_aid",
		fmt.Sprintf("%q is not a flow of first aid, such as cpr or choking", e.FirstAid),
	)
	for _, key := range e.Vital {
		c.expect(c.isFinding(key), at+"vital", fmt.Sprintf("%q is not one of %s", key, strings.Join(c.decks[0].FindingKeys(), ", ")))
	}
	for _, id := range e.Tell {
		c.expect(c.isCard(id), at+"tell", fmt.Sprintf(`there is no card %q; "hinomi cards list" shows them`, id))
	}
}
