package session

import (
	"testing"
	"time"

	"hinomi/session/wire"
)

// askKey sends a card that sets the finding key to yes or unknown.
func (b *bench) askKey(key string) {
	answer := func(value string) Answer {
		words := Wording{Japanese: value}
		return Answer{Words: words, Findings: []Finding{{Key: key, Value: value, Words: words}}}
	}
	card := &Card{ID: key, Answers: []Answer{answer("yes"), answer("unknown")}}
	card.Asks.Key = key
	b.must(b.terminal.Say(b.now, "a", Message{Text: key + "？", Options: []string{key, "わからない"}, Card: card}))
}

func (b *bench) finding(key string) string {
	for _, finding := range b.call("a").Findings() {
		if finding.Key == key {
			return finding.Value
		}
	}
	return ""
}

func TestAReplyToAnotherCenterOverwritesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		skew      time.Duration
		number    uint32
		overtaken bool
	}{
		"fast clock": {40 * time.Second, 3, false}, "slow clock": {-40 * time.Second, 3, false},
		"its own CSeq": {0, 1, false}, "the reply comes first": {0, 3, true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.talk("a")
			b.wait(time.Minute)
			b.askKey("trapped")
			b.receive(b.text("a", 2, "caller-minami-1", "trapped"))
			question := b.text("a", c.number, "callee-nishi-1", "何階ですか？")
			question.Date, question.Content.Options = b.now.Add(c.skew), []string{"1階", "わからない"}
			b.wait(3 * time.Second)
			frames := []wire.Frame{question, b.text("a", 4, "caller-minami-2", "わからない")}
			if c.overtaken {
				frames[0], frames[1] = frames[1], frames[0]
			}
			b.receive(frames[0])
			b.receive(frames[1])
			b.expectChat("a", "trapped？", "trapped", "何階ですか？", "わからない")
			is(t, "trapped", b.finding("trapped"), "yes")
		})
	}
}

func TestAReplyToAMessageThatWasSentAgainOverwritesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		before, after func(b *bench)
		injured       string
	}{
		"retried": {
			func(b *bench) { b.respond("a", 1, wire.Message, 503) },
			func(b *bench) { b.must(b.terminal.Retry(b.now, "a", "callee-kita-r1x1")) }, "unknown"},
		"only its repeat got through": {func(*bench) {}, func(b *bench) { b.respond("a", 1, wire.Message, 200) }, "unknown"},
		"its 200 is still to come":    {func(*bench) {}, func(*bench) {}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			b.talk("a")
			b.askKey("injured")
			c.before(b)
			b.wait(2 * time.Second)
			b.askKey("trapped")
			b.respond("a", 2, wire.Message, 200)
			b.receive(b.text("a", 2, "caller-minami-1", "trapped"))
			c.after(b)
			b.receive(b.text("a", 3, "caller-minami-2", "わからない"))
			is(t, "trapped", b.finding("trapped"), "yes")
			is(t, "injured", b.finding("injured"), c.injured)
		})
	}
}

func TestInATransferredCallOnlyHistoryIsPlacedByDate(t *testing.T) {
	b := newBench(t, Config{})
	invite := b.frame("a", 1, wire.Invite)
	invite.SessionID = "first"
	b.receive(invite)
	b.answer("a")
	b.say("a", "引き継ぎました")
	dated := func(frame wire.Frame, seconds time.Duration) {
		frame.Date = epoch.Add(seconds * time.Second)
		b.receive(frame)
	}
	dated(b.text("first", 1, "caller-minami-1", "火事"), -30)
	dated(b.text("first", 2, "callee-nishi-1", "何階？"), 20) // by a clock that is 40 s fast
	dated(b.text("first", 3, "caller-minami-2", "2階"), -15)
	b.wait(time.Minute)
	dated(b.text("a", 2, "callee-higashi-1", "こちらも向かいます"), -120) // by one that is slow
	b.expectChat("a", "火事", "何階？", "2階", "引き継ぎました", "こちらも向かいます")
}
