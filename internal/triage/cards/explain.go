package cards

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
)

var flagLabels = map[string]text{
	"located":      {Ja: "位置がある", En: "The call has a position"},
	"rough":        {Ja: "位置が粗い", En: "The position is rough"},
	"town_known":   {Ja: "町名がわかる", En: "The town is known"},
	"place_named":  {Ja: "登録した場所を選んでいる", En: "A saved place was chosen"},
	"age_known":    {Ja: "通報者の年齢が登録済み", En: "The caller's age is registered"},
	"test":         {Ja: "試験・練習の通報", En: "A test or practice call"},
	"callback":     {Ja: "呼び返しへの応答", En: "It returns our call-back"},
	"transferred":  {Ja: "転送されてきた", En: "It was transferred to us"},
	"transferring": {Ja: "転送している", En: "We are transferring it"},
	"silent":       {Ja: "返事が途絶えている", En: "The caller is silent"},
	"voice_call":   {Ja: "音声の通報", En: "A voice call"},
	"dispatched":   {Ja: "出動指令済み", En: "A crew is dispatched"},
	"unstated":     {Ja: "着信時に種別か傷病者が不明", En: "The call came without its kind or patient"},
}

var specialValues = map[string]text{
	"unset":      {Ja: "答えなし", En: "no answer"},
	"unasked":    {Ja: "未質問", En: "not asked"},
	"unanswered": {Ja: "質問に返事なし", En: "asked, with no reply"},
}

// Condition words each line of a condition, of which any one is enough.
func (d *Deck) Condition(lines []string, l words.Lang) (worded []string) {
	for _, line := range lines {
		var tests []string
		for text := range strings.FieldsSeq(line) {
			tests = append(tests, d.wordTest(text, l))
		}
		worded = append(worded, strings.Join(tests, l.T(" ＋ ", " + ")))
	}
	return worded
}

func (d *Deck) wordTest(text string, l words.Lang) string {
	written, _ := parseTest(text)
	if !has(d.Findings, written.name) {
		label := l.Say(cmp.Or(d.States[written.name].text, flagLabels[written.name]).wording())
		if slices.Contains(written.values, "yes") == written.negated {
			return fmt.Sprintf(l.T("［%s］でない", "not [%s]"), label)
		}
		return fmt.Sprintf(l.T("［%s］", "[%s]"), label)
	}
	var values []string
	for _, id := range written.values {
		values = append(values, l.Say(cmp.Or(d.Answers[id].text, specialValues[id]).wording()))
	}
	format := l.T("%sが「%s」", "%s is “%s”")
	if written.negated {
		format = l.T("%sが「%s」以外", "%s is not “%s”")
	}
	return fmt.Sprintf(format, l.Say(d.Findings[written.name].wording()), strings.Join(values, l.T("」「", "” or “")))
}

// Definition is a name or a cause, with the lines that belong to it.
type Definition struct {
	Name  string
	Lines []string
}

// StateDefinitions words the states.
func (d *Deck) StateDefinitions(l words.Lang) (all []Definition) {
	for _, name := range slices.Sorted(maps.Keys(d.States)) {
		all = append(all, Definition{d.wordTest(name+"=yes", l), d.Condition(d.States[name].When, l)})
	}
	return all
}

// LapseDefinitions words each answer after which others are asked again, with those others.
func (d *Deck) LapseDefinitions(l words.Lang) (all []Definition) {
	for _, each := range d.Lapses {
		all = append(all, Definition{d.wordTest(each.After, l), d.Condition(each.Forget, l)})
	}
	return all
}

// SignDefinitions words what each typed sign sets. A definition's name is the sign's identifier.
func (d *Deck) SignDefinitions(l words.Lang) (all []Definition) {
	for _, sign := range d.Typed.Signs {
		if len(sign.Sets) > 0 {
			all = append(all, Definition{sign.ID, d.Condition(sign.Sets, l)})
		}
	}
	return all
}

// Transcript words the conversation that breaks a rule, a line for each step.
func (d *Deck) Transcript(verdict Verdict, l words.Lang) (lines []string) {
	if len(verdict.Conversation) == 0 && verdict.Call == "" {
		return nil
	}
	center := l.T("消防：", "center: ")
	caller := l.T("通報者：", "caller: ")
	lines = append(lines, l.T("通報：", "call:   ")+cmp.Or(verdict.Call, l.T("種別も位置もない", "no kind and no position")))
	for i, step := range verdict.Conversation {
		switch {
		case step.Card != nil:
			lines = append(lines, center+"["+step.Card.ID+"] "+textfold.OneLine(l.Say(step.Card.wording()), 90))
			if rest := verdict.Conversation[i+1:]; step.Card.Finding != "" && len(rest) > 0 && rest[0].Answer == "" && !rest[0].Reply {
				lines = append(lines, caller+l.T("（返事なし）", "(no reply)"))
			}
		case step.Answer != "":
			lines = append(lines, caller+"["+step.Answer+"] "+l.Say(d.Answer(step.Answer)))
		case step.Reply:
			lines = append(lines, caller+l.T("（答えを入力）", "(types an answer)"))
		case step.Dispatched:
			lines = append(lines, center+l.T("（出動指令）", "(dispatches a crew)"))
		default:
			lines = append(lines, caller+fmt.Sprintf(l.T("（兆候を入力：%s）", "(types words with the signs: %s)"), strings.Join(step.Typed, ", ")))
		}
	}
	return lines
}
