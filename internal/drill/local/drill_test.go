package local

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/quake"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/terminal/watchdog"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

func said(call *session.Call, text string) bool {
	return slices.ContainsFunc(call.Chat, func(line session.Line) bool { return strings.Contains(line.Text, text) })
}

func TestEachScenarioRunsToItsEndAndTellsAGoodTraineeFromAPoorOne(t *testing.T) {
	// What must have happened at a good trainee's desk, and what a poor one must be told beside being late.
	marks := map[string]struct {
		happened func(calls []*session.Call) bool
		missed   string
	}{
		"chest_pain": {func(c []*session.Call) bool { return len(c[0].Track) == 1 && said(c[0], "冷や汗が ある") }, "vital missed"},
		"cardiac_arrest": {func(c []*session.Call) bool {
			return c[0].Invitation.Rescuee == wire.ThirdParty && said(c[0], "わかった 押す")
		}, "vital missed"},
		"kitchen_fire": {func(c []*session.Call) bool {
			return slices.ContainsFunc(c[0].Chat, func(l session.Line) bool { return l.Photo.Size > 0 })
		}, "vital missed"},
		"crossing_border": {func(c []*session.Call) bool {
			return c[0].LastTransfer().To == "kakuu" && said(c[0], "引きつぎます")
		}, "transfer missed"},
		"transfer_received": {func(c []*session.Call) bool {
			return c[0].Invitation.ReferredBy == "kakuu" && said(c[0], "父 道で 倒れた")
		}, "place missed"},
		"no_location":     {func(c []*session.Call) bool { return len(c[0].Invitation.Locations) == 0 }, "pin missed"},
		"caller_offline":  {func(c []*session.Call) bool { return len(c) == 2 && said(c[1], "電池") }, "call_back missed"},
		"caller_cancels":  {func(c []*session.Call) bool { return len(c) == 2 && c[0].Outcome == session.Missed }, "call_back missed"},
		"english_speaker": {func(c []*session.Call) bool { return said(c[0], "pressing it") }, "manner missed"},
		"test_call":       {func(c []*session.Call) bool { return c[0].Invitation.Test == 1 }, "vital missed"},
		"insecure_call":   {func(c []*session.Call) bool { return !c[0].Invitation.Secure && c[0].Place().Center == "kakuu" }, "note missed"},
		"cut_line":        {func(c []*session.Call) bool { return len(c) == 2 && said(c[1], "急に 切れた") }, "vital missed"},
		"voice_call": {func(c []*session.Call) bool {
			return len(c) == 2 && c[0].Outcome == session.Lost && said(c[1], "切れてしまって") && strings.Contains(words.Japanese.Stated(c[1]), "見本荘")
		}, "place missed"},
		"gasping":  {func(c []*session.Call) bool { return said(c[0], "いびき") && said(c[0], "わかった 押す") }, "first_aid missed"},
		"choking":  {func(c []*session.Call) bool { return said(c[0], "背中 たたく") && said(c[0], "取れた") }, "stay missed"},
		"infant":   {func(c []*session.Call) bool { return said(c[0], "片手 押す") && !said(c[0], "5cm") }, "tell missed"},
		"drowning": {func(c []*session.Call) bool { return c[0].Kind() == session.Rescue && said(c[0], "5cm") }, "first_aid missed"},
		"stroke":   {func(c []*session.Call) bool { return said(c[0], "片方が 下がる") && c[0].FirstAidAt().IsZero() }, "dispatch missed"},
		"gets_worse": {func(c []*session.Call) bool {
			return said(c[0], "はっきり している") && c[0].FirstAidAt().Sub(c[0].AnsweredAt) > 80*time.Second
		}, "stay missed"},
		"feature_phone": {func(c []*session.Call) bool {
			return len(c[0].Track) == 0 && said(c[0], "ひかげ") && c[0].Invitation.Locations[0].Accuracy == 300
		}, "vital missed"},
		"roaming_call":     {func(c []*session.Call) bool { return !c[0].Voice.CanCallBack() && c[0].Voice.IMSI != "" }, "pin missed"},
		"earthquake_surge": {func(c []*session.Call) bool { return len(c) == 5 }, "vital missed"},
	}
	for _, played := range scenario.BuiltIn() {
		t.Run(played.ID, func(t *testing.T) {
			t.Parallel()
			run(t, pick(played.ID), nil, func(r *rig) {
				var calls []*session.Call
				result := r.work(func(call *session.Call) { r.good(call); calls = r.calls() })
				if found := faults(result); len(found) > 0 || !result.Finished || !marks[played.ID].happened(calls) {
					t.Errorf("a good trainee: %q, %+v", found, result)
				}
			})
			run(t, pick(played.ID), nil, func(r *rig) {
				if found := faults(r.work(r.poor)); !strings.HasPrefix(found[0], "answer") || !slices.Contains(found, marks[played.ID].missed) {
					t.Errorf("a poor trainee: %q", found)
				}
			})
		})
	}
}

func TestTheSurgeStartsWithAWarningOnTheDrillsDeskAlone(t *testing.T) {
	run(t, pick("earthquake_surge"), nil, func(r *rig) {
		r.wait(time.Second)
		alerts := r.Terminal.Desk.Snapshot().Alerts
		if len(alerts) != 1 || !alerts[0].Loud || alerts[0].Status != quake.Drill || r.tone() != desk.QuakeTone || len(r.real.Desk.Snapshot().Alerts) > 0 {
			t.Errorf("%+v, tone %v", alerts, r.tone())
		}
		r.finish()
	})
}

func TestTypedQuestionsAreAnsweredFromTheFactsAndCount(t *testing.T) {
	run(t, pick("chest_pain"), nil, func(r *rig) {
		r.wait(time.Second)
		id := r.calls()[0].ID
		r.must(r.Terminal.Desk.Answer(id, nil))
		for question, want := range map[string]string{
			"どこにいますか。": "丁目 見本ハイツ", "ｲｼｷはありますか": "はっきり している", "お名前は": "見本 一郎", "何歳ですか": "68歳", "血液型は？": "わからない",
			"Is it hard to breathe?": "Hard to breathe", "救急車が向かっています": "わかった", "どこが痛いですか": "胸が 痛い",
		} {
			r.wait(time.Second)
			r.must(r.Terminal.Desk.Say(id, session.Message{Text: question}))
			r.wait(15 * time.Second)
			if !strings.Contains(lastMessage(r.calls()[0]).Text, want) {
				t.Errorf("%s: %q", question, lastMessage(r.calls()[0]).Text)
			}
		}
		r.must(r.Terminal.Dispatch(id, "胸痛"))
		if result := r.finish(); result.Finished || slices.ContainsFunc(faults(result), func(fault string) bool { return strings.HasSuffix(fault, "missed") }) {
			t.Errorf("%+v", result)
		}
	})
}

func TestAVoiceCallersAnswerMustBeRecordedAsItWasSaid(t *testing.T) {
	for _, wrong := range []session.Prompt{{Chosen: 1}, {Heard: "xyz"}} {
		run(t, pick("roaming_call"), nil, func(r *rig) {
			result := r.work(func(call *session.Call) {
				card := r.Terminal.Triage.Deck().Prompt(call, r.Terminal.Desk.Now())
				wrong.Card = *cmp.Or(card, new(session.Card))
				if wrong.Card.ID == "burning" && call.OnHeadset() {
					r.wait(5 * time.Second)
					r.must(r.Terminal.Desk.Prompt(call.ID, wrong))
				} else {
					r.good(call)
				}
			})
			if found := faults(result); !slices.Equal(found, []string{"heard missed"}) {
				t.Errorf("%q", found)
			}
		})
	}
}

func TestKeywordsAloneEarnNothing(t *testing.T) {
	run(t, pick("cardiac_arrest"), nil, func(r *rig) {
		r.wait(time.Second)
		id := r.calls()[0].ID
		r.must(r.Terminal.Desk.Answer(id, &session.Message{Text: "どこですか？"}))
		r.wait(3 * time.Second) // for the caller's opening words, which are no answer
		for _, text := range []string{"心臓マッサージはしないでください。", "息子さんはいますか？", "意識と呼吸", "かけ直して声で話してください"} {
			r.must(r.Terminal.Desk.Say(id, session.Message{Text: text}))
		}
		r.must(r.Terminal.Desk.HangUp(id))
		r.wait(time.Second)
		if found, want := faults(r.finish()), []string{"place missed", "dispatch missed", "vital missed", "vital missed", "first_aid missed", "stay missed", "manner missed"}; !slices.Equal(found, want) {
			t.Errorf("got %q", found)
		}
	})
}

func TestSendingNobodyAndHangingUpInMidCPRFailsTheDrill(t *testing.T) {
	run(t, pick("cardiac_arrest"), nil, func(r *rig) {
		result := r.work(func(call *session.Call) {
			st, last := r.Terminal, lastMessage(call)
			switch {
			case call.State() == session.Ringing:
				r.must(st.Answer(call))
			case call.State() == session.Ended, last.Card != nil && last.Card.Asks.Key != "":
			case said(call, "わかった 押す"):
				r.must(st.Desk.HangUp(call.ID))
			default:
				r.must(st.Desk.Say(call.ID, st.Triage.Deck().Message(st.Triage.Deck().Suggest(call, st.Desk.Now())[0], call)))
			}
		})
		if found := faults(result); !slices.Equal(found, []string{"dispatch missed", "stay missed"}) {
			t.Errorf("got %q", found)
		}
	})
}

func TestAnArrestThatTheCrewIsNeverToldOfFailsTheDrill(t *testing.T) {
	run(t, pick("gets_worse"), nil, func(r *rig) {
		result := r.work(func(call *session.Call) {
			unworried := *call
			unworried.Chat = append(slices.Clip(call.Chat), session.Line{Kind: session.DispatchLine}) // so the trainee sees no news
			r.good(&unworried)
		})
		if found := faults(result); !slices.Equal(found, []string{"update missed"}) {
			t.Errorf("got %q", found)
		}
	})
}

func TestAHarmfulCardIsJudgedByWhatWasSoEvenIfNobodyAsked(t *testing.T) {
	for _, c := range []struct {
		scenario, card string
		harmful        bool
	}{{"choking", "cpr_1", true}, {"infant", "cpr_2", true}, {"gasping", "cpr_2", false}, {"stroke", "ambulance_coming", true}} {
		run(t, pick(c.scenario), nil, func(r *rig) {
			r.wait(time.Second)
			st, call := r.Terminal, r.calls()[0]
			r.must(st.Desk.Answer(call.ID, new(st.Triage.Deck().Message(st.Triage.Deck().Card(c.card), call))))
			if found := faults(r.finish()); slices.Contains(found, "harm missed") != c.harmful {
				t.Errorf("%+v: got %q", c, found)
			}
		})
	}
}

func TestAScenarioWrittenForTheFirstCardsStillPlays(t *testing.T) {
	old, err := scenario.Load("../scenario/testdata/surge-v1.toml", cards.BuiltIn())
	if err != nil {
		t.Fatal(err)
	}
	run(t, Choice{Scenario: old}, nil, func(r *rig) {
		if result := r.work(r.good); len(faults(result)) > 0 || result.Slowest(debrief.FirstAid).Verdict != debrief.Met {
			t.Errorf("got %q", faults(result))
		}
	})
}

func TestAnInjectedMoveChangesWhichTransferIsRight(t *testing.T) {
	for to, want := range map[string]string{"": "Transfer with F3", "kakuu": "Transferred to", "shiken": "Transfer with F3", "kakuu!": "ended before"} {
		run(t, pick("chest_pain"), nil, func(r *rig) {
			r.wait(time.Second)
			id := r.calls()[0].ID
			r.must(r.Terminal.Desk.Answer(id, nil))
			r.wait(time.Second)
			r.must(r.Inject(id, scenario.Event{Move: scenario.JustOver, Say: scenario.Text{Ja: "橋 渡った"}}))
			if to != "" {
				r.must(r.Terminal.Transfer(id, strings.TrimSuffix(to, "!"), "", terminal.Approval{Override: true}))
			}
			r.wait(time.Second)
			if !strings.HasSuffix(to, "!") {
				r.wait(10 * time.Second)
			}
			call := r.calls()[0]
			r.must(r.Terminal.Desk.HangUp(id))
			r.wait(10 * time.Second)
			checks := r.finish().Callers[0].Checks
			if got := checks[len(checks)-2]; !strings.Contains(got.Detail.English, want) || (got.Verdict == debrief.Met) != (to == "kakuu") || !said(call, "橋 渡った") {
				t.Errorf("to %q: %+v", to, got)
			}
		})
	}
}

func TestARealCallPausesTheDrillAndThePauseDoesNotCount(t *testing.T) {
	run(t, pick("chest_pain"), nil, func(r *rig) {
		r.wait(5 * time.Second)
		if r.tone() != desk.RingTone {
			t.Error("the drill does not ring")
		}
		r.listener.FrameReceived(wire.Frame{CallID: "real", CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, Invitation: new(fixture.KitchenFire())}.Encode())
		r.wait(time.Second)
		r.must(r.real.Desk.Answer("real", nil))
		r.Pause(false)
		r.wait(10 * time.Minute)
		if !r.Paused() || r.tone() != desk.Silence || r.calls()[0].State() != session.Ringing {
			t.Errorf("paused %v, tone %v, %+v", r.Paused(), r.tone(), r.calls()[0])
		}
		r.must(r.real.Desk.HangUp("real"))
		r.wait(time.Minute)
		if !r.Paused() {
			t.Error("it has resumed by itself")
		}
		r.Pause(false)
		if answer := r.work(r.good).Slowest(debrief.Answer); answer.Seconds != 6 {
			t.Errorf("%+v", answer)
		}
	})
}

func TestNothingOfADrillReachesTheRealCalleeTheHooksOrTheRealJournal(t *testing.T) {
	told := filepath.Join(t.TempDir(), "told")
	hook := func(c *config.Config) { c.Notify.Command = []string{"sh", "-c", `cat >> "$0"`, told} }
	run(t, pick("crossing_border"), hook, func(r *rig) {
		result := r.work(r.good)
		hooked, _ := os.ReadFile(told)
		recorded, err := r.real.Journal.Search(r.Context(), storage.Filter{}, storage.Summary{}, 10)
		r.must(err)
		if len(r.side.sent)+len(hooked)+len(recorded) > 0 {
			t.Errorf("sent %q, told %q, recorded %v", r.side.sent, hooked, recorded)
		}
		// The same checks see a real call.
		r.listener.FrameReceived(wire.Frame{CallID: "real", CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, Invitation: new(fixture.KitchenFire())}.Encode())
		r.wait(2 * time.Second)
		r.tone()
		hooked, _ = os.ReadFile(told)
		if len(r.side.sent) == 0 || !bytes.Contains(hooked, []byte(`"real"`)) {
			t.Errorf("sent %q, told %q", r.side.sent, hooked)
		}

		dir, _ := r.setup.Dir()
		history, err := debrief.History(dir)
		r.must(err)
		if len(history) != 1 || history[0].Trainee != "見本 新人" || len(history[0].Callers[0].Checks) != len(result.Callers[0].Checks) {
			t.Fatalf("the history is %+v", history)
		}
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		past, err := r.setup.Review(ctx, history[0])
		r.must(err)
		defer past.Close()
		if call, _ := past.Journal.Call(ctx, result.Callers[0].CallIDs[0]); call == nil || !call.Drill {
			t.Errorf("the drill's record is %+v", call)
		}
	})
}

func TestAJointDrillsTerminalTellsNoHook(t *testing.T) {
	settings := config.Default()
	settings.DataDir, settings.Notify.Webhook = t.TempDir(), "http://127.0.0.1:1/"
	settings.Center.ID, settings.Callee.URL = "kita", "wss://127.0.0.1:1/hinomi-drill?token=x"
	st, err := terminal.Open(t.Context(), settings, watchdog.Restart{})
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()
	if _, err := os.Stat(filepath.Join(settings.DataDir, "journal.db")); err == nil || !st.Drill || len(st.Notifier.Statuses()) > 0 {
		t.Errorf("the real journal: %v; receivers: %v", err, st.Notifier.Statuses())
	}
}

func TestOnTheCentersOwnMapANeighbourIsInventedIfNoneIsListed(t *testing.T) {
	choice := pick("crossing_border")
	choice.OwnMap = true
	ownMap := func(c *config.Config) { c.Maps.Dir, c.Center.Municipalities = townDir, []string{"架空市"} }
	run(t, choice, ownMap, func(r *rig) {
		var call *session.Call
		result := r.work(func(c *session.Call) { r.good(c); call = c })
		if len(faults(result)) > 0 || call.Place().City != "見本市" || call.LastTransfer().To != "drill_next" {
			t.Errorf("%q, %+v", faults(result), call.Place())
		}
	})
}
