package session

import (
	"fmt"
	"strings"
	"testing"
)

// card asks for key. Its first answer is a danger sign, for which はい also stands.
func card(key string, options ...string) Message {
	asked := &Card{ID: key, Asks: Finding{Key: key}}
	for i, option := range options {
		answer := Answer{Findings: []Finding{{Key: key, Value: option, Words: Wording{Japanese: option}, Danger: i == 0}}}
		if i == 0 {
			answer.Also = []string{"はい"}
		}
		asked.Answers = append(asked.Answers, answer)
	}
	return Message{Text: key + "？", Options: options, Card: asked}
}

func TestRepliesCountOnlyWhereTheyPlainlyMatch(t *testing.T) {
	ours := map[string]Message{
		"息": card("息", "苦しい", "ふつう", "わからない"), "汗": card("汗", "ある", "ない", "わからない"),
		"住所": card("住所"), "案内": {Text: "向かっています"},
	}
	for steps, want := range map[string]string{
		"息 苦しい":            "息=苦しい!",
		"息 ﾌﾂｳ。":           "息=ふつう",
		"息 はい":             "息=苦しい!",
		"息 はい？":            "息=「はい？」",
		"息 苦しいかも":          "息=「苦しいかも」",
		"息 えっと 苦しい":        "息=苦しい!",
		"息 ふつう 苦しい":        "息=苦しい!",
		"息 ふつう はい":         "息=ふつう",
		"息 案内 はい":          "",
		"息 案内 苦しい":         "息=苦しい!",
		"息 汗 苦しい ない":       "息=苦しい! 汗=ない",
		"息 汗 はい":           "汗=「はい」",
		"息 汗 わからない":        "汗=「わからない」",
		"息 息 わからない":        "息=わからない",
		"息 苦しい 汗 わからない":    "息=苦しい! 汗=わからない",
		"息 苦しい 息 まあまあ":     "息=苦しい!「まあまあ」",
		"息 ふつう 汗 苦しい":      "息=苦しい!",
		"息 苦しい 案内 ふつう":     "息=ふつう",
		"息 苦しい 案内 わからない":   "息=苦しい!",
		"息 ふつう 住所 苦しい":     "息=ふつう 住所=「苦しい」",
		"息 住所 わからない 1-2-3": "住所=「わからない 1-2-3」",
	} {
		b := newBench(t, Config{})
		b.talk("a")
		for i, step := range strings.Fields(steps) {
			if message, isOurs := ours[step]; isOurs {
				b.must(b.terminal.Say(b.now, "a", message))
			} else {
				b.receive(b.text("a", uint32(i+2), fmt.Sprint(i), step))
			}
		}
		is(t, steps, describe(b.call("a").Findings()), want)
	}
}

func describe(findings []Finding) string {
	var all []string
	for _, finding := range findings {
		text := finding.Key + "=" + finding.Words.Japanese
		if finding.Danger {
			text += "!"
		}
		if finding.Quote != "" {
			text += "「" + finding.Quote + "」"
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

func TestTheDispatcherHasTheLastWordUntilTheCallerAnswersAgain(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.must(b.terminal.Say(b.now, "a", card("息", "苦しい", "ふつう")))
	b.receive(b.text("a", 2, "1", "ふつう"))
	b.must(b.terminal.Correct(b.now, "a", Finding{Key: "息", Words: Wording{Japanese: "浅い"}}))
	is(t, "corrected", describe(b.call("a").Findings()), "息=浅い")
	b.receive(b.text("a", 3, "2", "苦しい"))
	is(t, "answered again", describe(b.call("a").Findings()), "息=苦しい!")
	b.log = nil
	b.must(b.terminal.Correct(b.now, "a", Finding{Key: "息"}))
	b.must(b.terminal.Note(b.now, "a", "裏口から"))
	is(t, "taken away", describe(b.call("a").Findings()), "")
	b.expect()
}

func TestOwnWordsKeepTheShortTheLateAndThoseThatATapReplaced(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	b.must(b.terminal.Say(b.now, "a", card("息", "苦しい", "ふつう")))
	for i, text := range []string{"倒れた", "息ない", "うん", "ふつう"} {
		b.receive(b.text("a", uint32(i+2), fmt.Sprint(i), text))
	}
	is(t, "after the tap", b.call("a").OwnWords(), "倒れた / 息ない")
	for i := range 40 {
		b.receive(b.text("a", uint32(i+10), fmt.Sprint(i+10), fmt.Sprint(strings.Repeat("長", 40), i)))
	}
	if got := b.call("a").OwnWords(); !strings.HasPrefix(got, "倒れた / 息ない / … / 長") || !strings.HasSuffix(got, "長39") || len([]rune(got)) > maxOwnWords+4 {
		t.Errorf("got %s", got)
	}
}

func TestADismissedSignStaysDismissedUntilItIsTypedAgain(t *testing.T) {
	b := newBench(t, Config{})
	b.talk("a")
	sign := []Finding{{Key: "typed_x", Words: Wording{Japanese: "息ない"}, Danger: true, Critical: true, Typed: true}}
	judge := func() Urgency {
		for _, line := range b.call("a").Chat {
			if line.IsMessage() {
				b.must(b.terminal.SetSigns(b.now, "a", line.Serial, sign))
			}
		}
		urgency, _ := b.call("a").Urgency()
		return urgency
	}
	b.receive(b.text("a", 2, "1", "息ない"))
	is(t, "found", judge(), Critical)
	b.must(b.terminal.DismissSign(b.now, "a", "typed_x"))
	is(t, "judged again, as after a restart", judge(), Unrated)
	b.receive(b.text("a", 3, "2", "息ない"))
	is(t, "typed again", judge(), Critical)
}
