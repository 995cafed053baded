package cards

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"hinomi/internal/base/tomlfile"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// checker finds the faults that keep a card file from loading.
type checker struct {
	*Deck
	file   *tomlfile.File
	faults []error
}

func (c *checker) expect(holds bool, key, problem string) {
	if !holds {
		c.faults = append(c.faults, c.file.Fault(key, problem))
	}
}

func (c *checker) check() {
	c.expect(len(c.Cards) > 0, "cards", "there are no cards")
	for _, id := range slices.Sorted(maps.Keys(c.Flows)) {
		c.checkText("flows."+id, c.Flows[id].text)
	}
	for _, id := range slices.Sorted(maps.Keys(c.Findings)) {
		c.checkText("findings."+id, c.Findings[id])
	}
	for _, id := range slices.Sorted(maps.Keys(c.Answers)) {
		c.checkText("answers."+id, c.Answers[id].text)
		c.checkSets("answers."+id+".sets", c.Answers[id].Sets)
	}
	c.checkStates()
	for i, l := range c.Lapses {
		at := fmt.Sprint("lapses.", i)
		c.checkFindingTests(at+".after", []string{l.After})
		c.checkFindingTests(at+".forget", l.Forget)
	}
	for _, sign := range c.Typed.Signs {
		asksAgain := func(set string) bool {
			return has(c.Findings, strings.TrimSuffix(set, "=unasked")) && strings.Contains(set, "=")
		}
		c.checkSets("typed.signs", slices.DeleteFunc(slices.Clone(sign.Sets), asksAgain))
	}
	for i, rule := range c.Rules {
		c.checkRule(fmt.Sprint("rules.", i), rule)
	}
	ids := map[string]bool{}
	for i, card := range c.Cards {
		at := fmt.Sprint("cards.", i)
		c.expect(card.ID != "" && !ids[card.ID], at+".id", "each card needs an id of its own")
		ids[card.ID] = true
		c.checkCard(at, card)
	}
}

func has[T any](table map[string]T, key string) bool {
	_, found := table[key]
	return found
}

func (c *checker) checkText(at string, t text) {
	c.expect(strings.TrimSpace(t.Ja) != "", at+".ja", "the Japanese text is missing")
	c.expect(!strings.ContainsAny(t.in("ja"), "《》｜"), at+".ja", "a reading must follow its kanji, as in 息《いき》, or start with ｜, as in ｜1人《ひとり》")
	for _, language := range Languages() {
		words := wire.WithoutRuby(t.in(language))
		c.expect(utf8.RuneCountInString(words) <= maxText, at+"."+language, fmt.Sprint("longer than ", maxText, " characters"))
		if strings.HasPrefix(at, "answers.") {
			words = strings.ReplaceAll(words, landmarkMark, "")
		}
		c.expect(!strings.ContainsAny(withoutMarks.Replace(words), "{}"), at+"."+language,
			"the only placeholders are {place} and {town}, and {landmark} in an answer")
	}
}

func (c *checker) checkCard(at string, card *Card) {
	c.checkText(at, card.text)
	if card.Spoken != (text{}) {
		c.checkText(at+".spoken", card.Spoken)
	}
	c.expect(card.Flow == "" || has(c.Flows, card.Flow), at+".flow", fmt.Sprintf("%q is not in [flows]", card.Flow))
	c.expect(card.Finding == "" || has(c.Findings, card.Finding), at+".finding", fmt.Sprintf("%q is not in [findings]", card.Finding))
	c.expect(slices.Contains([]string{"", greetingRole, asideRole, recheckRole}, card.Role), at+".role", `must be "greeting", "aside" or "recheck"`)
	for _, id := range card.RestsOn {
		c.expect(has(c.Sources, id), at+".rests_on", fmt.Sprintf("%q is not in [sources]", id))
	}
	c.expect(len(card.Answers) <= maxAnswers, at+".answers", fmt.Sprint("more than ", maxAnswers))
	c.expect(len(card.Danger) == 0 || card.Finding != "", at+".danger", "needs a finding")
	seen := map[string]bool{}
	for _, id := range card.Answers {
		c.expect(has(c.Answers, id), at+".answers", fmt.Sprintf("%q is not in [answers]", id))
		for _, language := range Languages() {
			words := textfold.Bare(wire.WithoutRuby(c.Answers[id].in(language)))
			c.expect(words == "" || !seen[language+words], at+".answers", fmt.Sprintf("%q reads like another answer in %s", id, language))
			seen[language+words] = true
		}
	}
	for _, id := range card.Danger {
		c.expect(slices.Contains(card.Answers, id), at+".danger", fmt.Sprintf("%q is not one of this card's answers", id))
	}
	c.checkCondition(at+".when", card.When)
}

func (c *checker) checkSets(at string, sets []string) {
	for _, set := range sets {
		c.expect(c.canSet(set), at, fmt.Sprintf("%q is not a known finding=answer", set))
	}
}

func (c *checker) checkStates() {
	for _, name := range slices.Sorted(maps.Keys(c.States)) {
		at := "states." + name
		c.expect(!has(c.Findings, name) && !slices.Contains(flagNames, name), at, "a finding or a built-in fact has this name already")
		c.checkText(at, c.States[name].text)
		c.checkCondition(at+".when", c.States[name].When)
		c.expect(!c.leadsTo(name, name, map[string]bool{}), at, "is defined by itself")
	}
}

// leadsTo reports whether the state named from rests, through any others, on target.
func (c *checker) leadsTo(from, target string, seen map[string]bool) bool {
	if seen[from] {
		return false
	}
	seen[from] = true
	return slices.ContainsFunc(strings.Fields(strings.Join(c.States[from].When, " ")), func(text string) bool {
		written, _ := parseTest(text)
		return written.name == target || c.leadsTo(written.name, target, seen)
	})
}

func (c *checker) checkCondition(at string, lines []string) {
	for _, text := range strings.Fields(strings.Join(lines, " ")) {
		c.checkTest(at, text)
	}
}

// checkFindingTests is for a list of single tests, each of a finding.
func (c *checker) checkFindingTests(at string, tests []string) {
	for _, text := range tests {
		written, _ := parseTest(text)
		c.expect(has(c.Findings, written.name) && !strings.Contains(text, " "), at, fmt.Sprintf("%q must be one finding=answer", text))
		c.checkTest(at, text)
	}
}

func (c *checker) checkTest(at, text string) {
	written, ok := parseTest(text)
	yesOrNo := slices.Contains(flagNames, written.name) || has(c.States, written.name)
	if !ok || !yesOrNo && !has(c.Findings, written.name) {
		c.expect(
			false,
			at,
			fmt.Sprintf("%q must be name=value, without spaces, for a finding, a state or one of: %s", text, strings.Join(flagNames, ", ")),
		)
		return
	}
	for _, value := range written.values {
		known := value == "yes" || value == "no"
		if has(c.Findings, written.name) {
			known = has(c.Answers, value) || slices.Contains([]string{"unset", "unasked", "unanswered"}, value)
		}
		c.expect(known, at, fmt.Sprintf("%s cannot be %q", written.name, value))
	}
}

func (c *checker) checkRule(at string, rule *Rule) {
	c.checkText(at, rule.text)
	kinds := 0
	for _, stated := range []bool{len(rule.Reach) > 0, len(rule.Never) > 0, rule.NoDeadEnd} {
		if stated {
			kinds++
		}
	}
	c.expect(kinds == 1, at, "a rule has exactly one of reach, never and no_dead_end")
	if len(rule.Reach) > 0 {
		c.expect(
			rule.Within != nil && *rule.Within >= 0 && *rule.Within <= maxWithin,
			at+".within",
			fmt.Sprint("is needed, as a number of answers from 0 to ", maxWithin),
		)
		c.expect(len(rule.When) == 0, at+".when", "does not go with reach, which has calls and truth")
	} else {
		c.expect(rule.Within == nil && len(rule.Calls)+len(rule.Truth)+len(rule.Typed) == 0, at, "within, calls, truth and typed go only with reach")
	}
	for key, names := range map[string][]string{".reach": rule.Reach, ".never": rule.Never} {
		for _, name := range names {
			c.expect(len(c.cardsNamed([]string{name})) > 0, at+key, fmt.Sprintf("%q is neither a card nor flow:NAME for a flow that has cards", name))
		}
	}
	for _, id := range rule.Typed {
		c.expect(
			slices.ContainsFunc(c.Typed.Signs, func(sign typedSign) bool { return sign.ID == id }),
			at+".typed",
			fmt.Sprintf("%q is not in [typed]", id),
		)
	}
	c.checkCondition(at+".when", rule.When)
	c.checkCondition(at+".calls", rule.Calls)
	c.checkFindingTests(at+".truth", rule.Truth)
}
