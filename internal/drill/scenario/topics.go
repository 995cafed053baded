package scenario

import (
	"cmp"
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/internal/triage/cards"
	"hinomi/session/wire"
)

// The topics that every caller can answer for, though no card's answer does.
const (
	NameTopic    = "name"
	AddressTopic = "address"
)

// topics gives the words by which a typed question is taken to be about a finding. The narrower come first.
var topics = [][2]string{
	{"door", "鍵 かぎ ドア 玄関 door lock"},
	{"aed", "aed"},
	{"arrest", "心臓は 脈 心停止 pulse heartbeat"},
	{"breathing", "息 呼吸 いきは いきが いきを 苦し くるし breath"},
	{"consciousness", "意識 いしき 反応 返事 呼びかけ conscious awake respon alert"},
	{"sweat", "汗 あせ 顔色 sweat pale"},
	{"trapped", "遅れ 残って 中に 逃げられ trapped inside"},
	{"evacuated", "逃げ にげ 避難 外に 外へ evacuat escape outside get_out"},
	{"complaint", "どこが it_hurt the_pain"},
	{"injured", "けが 怪我 injur hurt"},
	{"people", "何人 人数 how_many"},
	{"history", "病気 持病 薬 くすり 病院 かかりつけ hospital doctor illness medic disease"},
	{"age", "歳 年齢 いくつ 何才 how_old your_age"},
	{NameTopic, "名前 なまえ name"},
	{"burning", "燃え もえ burn"},
	{"floor", "何階 floor"},
	{"complaint", "痛 いたい 症状 つらい pain symptom wrong"},
	{AddressTopic, "どこ 場所 住所 ばしょ 目印 部屋 where address place location room"},
	{"situation", "何が なにが どうし 状況 happen"},
}

// lookalikes hold a keyword and have nothing to do with it.
var lookalikes = strings.NewReplacer("息子", "", "休息", "", "薬局", "", "薬指", "", "山脈", "", "block", "", "clock", "", "outdoor", "", "indoor", "")

// Topic returns the one fact that a typed message is taken to be about: the first that it asks for,
// or gives as an instruction. One that is built in has nothing to Say.
func (c Call) Topic(message string, asks bool, deck *cards.Deck) (topic Fact, found bool) {
	for _, fact := range c.touched(message) {
		card := cmp.Or(deck.Card(fact.About), cards.BuiltIn().Card(fact.About))
		switch instructs := card != nil && card.Finding == ""; {
		case instructs && forbids(message) && !forbids(card.Ja):
		case instructs, asks, len(fact.Cues) > 0, fact.About == "evacuated" && !forbids(message):
			return fact, true
		}
	}
	return topic, false
}

// touched returns the facts whose keywords a message holds, the call's own before those built in.
func (c Call) touched(message string) (touched []Fact) {
	text := lookalikes.Replace(textfold.Fold(wire.WithoutRuby(message)))
	holds := func(cues []string) bool {
		return slices.ContainsFunc(cues, func(cue string) bool { return strings.Contains(text, textfold.Fold(cue)) })
	}
	for _, fact := range c.Facts {
		if holds(fact.Cues) {
			touched = append(touched, fact)
		}
	}
	for _, topic := range topics {
		cues := strings.Fields(topic[1])
		for i := range cues {
			cues[i] = strings.ReplaceAll(cues[i], "_", " ")
		}
		if holds(cues) {
			touched = append(touched, c.FactAbout(topic[0]))
		}
	}
	return touched
}

// FactAbout returns the call's own fact about a finding or card, or one with nothing to Say.
func (c Call) FactAbout(about string) Fact {
	if index := slices.IndexFunc(c.Facts, func(f Fact) bool { return f.About == about }); index >= 0 {
		return c.Facts[index]
	}
	return Fact{About: about}
}

// Asks reports whether a typed message is a question.
func Asks(message string) bool {
	text := strings.ToLower(strings.TrimRight(wire.WithoutRuby(message), "。. 　\n"))
	return textfold.HoldsAny(text, []string{"?", "？", "教え", "おしえ", "tell me"}) || strings.HasSuffix(text, "か") || strings.HasSuffix(text, "は")
}

// IsJapanese reports whether a message needs Japanese to be read.
func IsJapanese(message string) bool {
	return textfold.HasKana(message) || strings.ContainsFunc(message, textfold.IsKanji)
}

// AsksToPhone reports whether a message tells the caller to make a voice call.
func AsksToPhone(message string) bool {
	cues := []string{"電話して", "電話をして", "電話くだ", "電話をくだ", "電話をかけ", "でんわして", "かけ直", "かけなお", "声で", "通話して", "callus", "phoneus", "pleasecall"}
	return textfold.HoldsAny(textfold.Bare(wire.WithoutRuby(message)), cues)
}

// forbids reports whether a message says not to do something.
func forbids(message string) bool {
	return textfold.HoldsAny(textfold.Bare(wire.WithoutRuby(message)), []string{"ないで", "いけません", "やめて", "だめ", "donot", "dont", "never"})
}
