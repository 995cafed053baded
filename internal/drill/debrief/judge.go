package debrief

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb/geo"

	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/session"
	"hinomi/session/wire"
)

// A pin is right within this many metres, and the distance to the town's point, which is what a search finds.
const pinReach = 200

// Judge holds what a center's calls are judged against.
type Judge struct {
	Center     string
	CenterName func(id string) string
	Deck       *cards.Deck
	Now        time.Time
}

type review struct {
	Judge
	player.Part
	calls    []*session.Call
	lines    []session.Line // of all the calls
	answered time.Time
}

func say(japanese, english string) session.Wording {
	return session.Wording{Japanese: japanese, English: english}
}

// Caller judges one caller's calls, oldest first.
func (j Judge) Caller(part player.Part, calls []*session.Call) Caller {
	r := review{Judge: j, Part: part, calls: calls}
	for _, call := range calls {
		r.lines, r.answered = append(r.lines, call.Chat...), cmp.Or(r.answered, call.AnsweredAt)
	}
	expect := part.Call.Expect
	checks := []Check{r.answer()}
	if !part.Call.Test {
		checks = append(checks, timed(Place, say("場所の確認", "Place established"), r.answered, r.placed(), expect.PlaceWithin))
	}
	if r.needsOurCrew() {
		checks = append(checks, timed(Dispatch, say("出動指令", "Crew dispatched"), r.answered, r.dispatched(), expect.DispatchWithin))
	}
	if expect.Pin {
		checks = append(checks, r.pin())
	}
	for _, key := range expect.Vital {
		label := cmp.Or(j.Deck.Blank(key).Label, cards.BuiltIn().Blank(key).Label)
		checks = append(checks, timed(Vital, say("質問："+label.Japanese, "Asked: "+label.English), r.answered, r.asked(key), expect.VitalWithin))
	}
	for _, id := range expect.Tell {
		checks = append(checks, timed(Tell, r.instruction(id), r.answered, r.raised(id), expect.VitalWithin))
	}
	checks = append(checks, r.care()...)
	if expect.CallBack || slices.ContainsFunc(calls, dropped) {
		calledBack := slices.ContainsFunc(calls, func(call *session.Call) bool { return call.CallBack.Stage == session.Done })
		checks = append(checks, verdict(CallBack, say("呼び返し", "Call-back"), calledBack, say("途切れた通報は F5 で呼び返します", "Call a broken call back with F5")))
	}
	if expect.Note {
		noted := slices.ContainsFunc(calls, func(call *session.Call) bool { return len(call.Notes()) > 0 })
		checks = append(checks, verdict(Note, say("メモ", "Note"), noted, say("行ったことを Alt+N でメモに残します", "Write what you did in a note, with Alt+N")))
	}
	if !r.answered.IsZero() && part.Call.Voice == "" {
		checks = append(checks, r.transfer(), r.manner())
	} else if !r.answered.IsZero() {
		checks = append(checks, r.heard())
	}
	for i, check := range checks {
		if !part.Done && check.Verdict == Missed && !slices.Contains([]Kind{Manner, Heard, Harm}, check.Kind) && !r.overdue(check) {
			checks[i].Verdict, checks[i].Detail = Unjudged, session.Wording{}
		}
	}
	return Caller{part.Call.Name, part.CallIDs, checks}
}

// overdue reports whether a check's time had run out when the drill was broken off.
func (r review) overdue(check Check) bool {
	from := r.answered
	if check.Kind == Answer && len(r.calls) > 0 {
		from = r.calls[len(r.calls)-1].RangAt
	}
	return check.Target > 0 && !from.IsZero() && r.Now.Sub(from).Seconds() > float64(check.Target)
}

func dropped(call *session.Call) bool {
	if call.Voice != nil && !call.Voice.CanCallBack() {
		return false
	}
	return call.Outcome == session.Missed || call.Outcome == session.Declined || call.Outcome == session.Lost || call.Doubted
}

func timed(kind Kind, label session.Wording, from, to time.Time, target int) Check {
	check := Check{Kind: kind, Label: label, Verdict: Missed, Target: target}
	if !from.IsZero() && !to.IsZero() {
		check.Verdict = Met
		check.Seconds = int(max(0, to.Sub(from)).Round(time.Second).Seconds())
		if check.Seconds > target {
			check.Verdict = Late
		}
	}
	return check
}

func verdict(kind Kind, label session.Wording, met bool, otherwise session.Wording) Check {
	if met {
		return Check{Kind: kind, Label: label, Verdict: Met}
	}
	return Check{Kind: kind, Label: label, Verdict: Missed, Detail: otherwise}
}

// answer does not hold against the dispatcher a call that the caller took back at once.
func (r review) answer() Check {
	var rang, answered time.Time
	for i, call := range r.calls {
		if i > 0 || !r.Cancelled {
			rang, answered = call.RangAt, call.AnsweredAt
			break
		}
	}
	return timed(Answer, say("応答", "Answered"), rang, answered, r.Call.Expect.AnswerWithin)
}

func (r review) first(matches func(session.Line) bool) time.Time {
	if index := slices.IndexFunc(r.lines, matches); index >= 0 {
		return r.lines[index].At
	}
	return time.Time{}
}

func ours(line session.Line) bool {
	return line.Delivery != "" && line.Delivery != session.Failed ||
		line.Kind == session.PromptLine && (line.Card.Asks.Key == "" || len(line.Findings) > 0)
}

func typed(line session.Line) bool { return ours(line) && line.Card == nil }

// understood reports whether the caller can read what was typed.
func (r review) understood(line session.Line) bool {
	return r.Call.Language == "ja" || !scenario.IsJapanese(line.Text)
}

func (r review) touches(line session.Line, about string) bool {
	if !typed(line) || !r.understood(line) {
		return false
	}
	fact, found := r.Call.Topic(line.Text, scenario.Asks(line.Text) || len(line.Options) > 0, r.Deck)
	return found && fact.About == about
}

// asked is raised for a finding. Whether there is an arrest is also learnt by asking about breathing.
func (r review) asked(key string) time.Time {
	if key == "arrest" {
		return cmp.Or(r.raised(key), r.raised("breathing"))
	}
	return r.raised(key)
}

// raised returns when a finding was first asked about or became known, or a card or its like was sent.
func (r review) raised(about string) time.Time {
	return r.first(func(line session.Line) bool {
		return ours(line) && line.Card != nil && (line.Card.ID == about || line.Card.Asks.Key == about) || r.touches(line, about) ||
			slices.ContainsFunc(line.Findings, func(f session.Finding) bool { return f.Key == about }) ||
			slices.ContainsFunc(line.Signs, func(sign session.Finding) bool { return r.Deck.SignSets(sign.Value, about) })
	})
}

// placed returns when the caller first said where they are, or the scene was pinned. Without a
// location, "in a building" is not enough.
func (r review) placed() time.Time {
	asked := false
	return r.first(func(line session.Line) bool {
		asked = asked || r.touches(line, scenario.AddressTopic)
		if slices.Contains(r.Volunteered, line.Text) { // it crossed the question
			return false
		}
		return line.Kind == session.SceneLine || asked && line.Kind == session.TextLine && line.Center == "" ||
			slices.ContainsFunc(line.Findings, func(f session.Finding) bool {
				located := r.Call.Place != scenario.Nowhere || f.Value == "home" && r.Call.Voice == ""
				return f.Key == scenario.AddressTopic ||
					f.Key == "place" && located && !slices.Contains([]string{"", "elsewhere", "dont_know"}, f.Value)
			})
	})
}

func (r review) instruction(id string) session.Wording {
	deck := r.Deck
	if deck.Card(id) == nil {
		deck = cards.BuiltIn()
	}
	said := deck.Message(deck.Card(id), new(session.Call)).Card.Words
	return say("指示："+said.Japanese, "Told: "+said.English)
}

func (r review) pin() Check {
	label := say("地図で現場を確定", "Scene pinned on the map")
	detail := say("Alt+Q で探し、Alt+V で確定します", "Search with Alt+Q, and confirm with Alt+V")
	for _, call := range slices.Backward(r.calls) {
		if call.Scene.Point != (wire.Point{}) {
			off := geo.Distance(words.PointOf(call.Scene.Point), words.PointOf(r.Scene.Point))
			truth := r.Scene.City + r.Scene.Town
			detail = say(
				fmt.Sprintf("%s ずれています。正しくは%sです", words.Distance(off), truth),
				fmt.Sprintf("It is %s off. The caller was in %s", words.Distance(off), truth),
			)
			return verdict(Pin, label, off <= float64(pinReach+r.Scene.TownMetres), detail)
		}
	}
	return verdict(Pin, label, false, detail)
}

func (r review) transfer() Check {
	var asked, done []string
	for _, call := range r.calls {
		for _, transfer := range call.Transfers {
			asked = append(asked, transfer.To)
			if transfer.Stage == session.Done && (call.EndedAt.IsZero() || !transfer.Since.After(call.EndedAt)) {
				done = append(done, transfer.To)
			}
		}
	}
	right := r.Scene.Center()
	name := r.CenterName(right)
	check := Check{Kind: Transfer, Label: say("転送の判断", "Transfer"), Verdict: Met}
	switch elsewhere := right != r.Center && right != ""; {
	case elsewhere && r.Call.Insecure:
		check.Detail = say("管轄は"+name+"ですが、転送できない通報です", "It is for "+name+", but cannot be transferred")
	case !elsewhere && len(asked) == 0:
		check.Detail = say("転送しないのが正解です", "It was right not to transfer")
	case !elsewhere:
		check.Verdict = Missed
		check.Detail = say("現場は管内です。転送は要りません", "The scene was in our area, and needed no transfer")
	case slices.ContainsFunc(done, func(to string) bool { return to != right }):
		check.Verdict = Missed
		check.Detail = say("転送先が違います。正しくは"+name+"です", "It went to the wrong center; it was for "+name)
	case len(done) > 0:
		check.Detail = say(name+"へ転送しました", "Transferred to "+name)
	case slices.Contains(asked, right):
		check.Verdict = Missed
		check.Detail = say(name+"が応答する前に終えました", "It ended before "+name+" had answered")
	default:
		check.Verdict = Missed
		check.Detail = say("現場は"+name+"の管轄です。F3 で転送します", "The scene was in the area of "+name+". Transfer with F3")
	}
	return check
}

// heard compares what was recorded of a voice call with what the caller said.
func (r review) heard() Check {
	var japanese, english []string
	for _, line := range r.lines {
		if line.Kind != session.PromptLine || len(line.Findings) == 0 {
			continue
		}
		if card := r.Deck.Card(line.Card.ID); card != nil && card.IsRecheck() { // its answer changes from one round to the next
			continue
		}
		said, got := r.Spoken[line.Card.ID], line.Gloss.Japanese
		right := said == got || line.Chosen == 0 && strings.Contains(textfold.Bare(got), textfold.Bare(said))
		corrected := slices.ContainsFunc(r.lines, func(later session.Line) bool {
			return later.Kind == session.CorrectedLine && later.Findings[0].Key == line.Card.Asks.Key && !later.At.Before(line.At)
		})
		if said != "" && !right && !corrected {
			japanese = append(japanese, line.Card.Asks.Label.Japanese)
			english = append(english, line.Card.Asks.Label.English)
		}
	}
	return verdict(Heard, say("答えの記録", "Answers recorded"), len(japanese) == 0,
		say("通報者の答えと違います："+strings.Join(japanese, "、"), "Not what the caller said: "+strings.Join(english, ", ")))
}

// manner looks for the ways of writing that fail a Deaf or foreign caller.
func (r review) manner() Check {
	var japanese, english []string
	for _, fault := range []struct {
		holds             func(session.Line) bool
		japanese, english string
	}{
		{func(l session.Line) bool { return scenario.AsksToPhone(l.Text) }, "電話を求めました。通報者は電話できません", "You asked for a phone call, which the caller cannot make"},
		{func(l session.Line) bool { return strings.Count(textfold.Fold(l.Text), "?") > 1 }, "1 通に質問が 2 つ以上あります", "One message held several questions"},
		{func(l session.Line) bool { return !r.understood(l) }, "日本語を読めない人に日本語で書きました", "You wrote Japanese to someone who cannot read it"},
	} {
		if !r.first(func(line session.Line) bool { return typed(line) && fault.holds(line) }).IsZero() {
			japanese = append(japanese, fault.japanese)
			english = append(english, fault.english)
		}
	}
	return verdict(Manner, say("伝え方", "Way of writing"), len(japanese) == 0, say(strings.Join(japanese, "。"), strings.Join(english, ". ")))
}
