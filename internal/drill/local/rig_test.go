package local

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/drill/town"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
	"hinomi/session"
)

var townDir string // installed once, as that takes a while

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "town-")
	townDir = filepath.Join(dir, "town")
	if err == nil {
		err = town.Ensure(context.Background(), townDir)
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

// realSide is the real terminal's link and speaker.
type realSide struct {
	noLink
	listener chan client.Listener
	mu       sync.Mutex
	sent     []string
	tone     desk.Tone
}

func (r *realSide) Run(_ context.Context, listener client.Listener) {
	listener.LinkChanged(client.Status{Up: true})
	r.listener <- listener
}

func (r *realSide) Send(frame []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sent = append(r.sent, string(frame))
}

type realSpeaker struct {
	noSpeaker
	*realSide
}

func (realSpeaker) Run(context.Context, func(error)) {}

func (r realSpeaker) Play(tone desk.Tone) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tone = tone
}

// rig is a real terminal on a manual clock, with a drill beside it.
type rig struct {
	*testing.T
	*Drill
	setup    Setup
	real     *terminal.Terminal
	side     *realSide
	listener client.Listener
}

func run(t *testing.T, choice Choice, change func(*config.Config), test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		settings := config.Default()
		settings.DataDir, settings.Center.ID, settings.Furigana.Enabled, settings.Records.DailyBackup = t.TempDir(), "kita", false, false
		r := &rig{T: t, side: &realSide{listener: make(chan client.Listener, 1)}}
		r.must(os.Mkdir(filepath.Join(settings.DataDir, "drills"), 0o700))
		r.must(os.Symlink(townDir, filepath.Join(settings.DataDir, "drills", "town")))
		if change != nil {
			change(&settings)
		}
		var err error
		r.real, err = terminal.Start(t.Context(), settings, terminal.Parts{Link: r.side, Speaker: realSpeaker{realSide: r.side}})
		r.must(err)
		defer r.real.Close()
		r.listener, r.setup = <-r.side.listener, Setup{settings, r.real.Triage.Deck(), r.real.Speaker, func() {}}
		r.Drill, err = r.setup.Start(t.Context(), choice)
		r.must(err)
		test(r)
	})
}

func pick(id string) Choice {
	return Choice{Scenario: scenario.Find(scenario.BuiltIn(), id), Trainee: "見本 新人"}
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) wait(length time.Duration) { time.Sleep(length); synctest.Wait() }

func (r *rig) tone() desk.Tone {
	r.side.mu.Lock()
	defer r.side.mu.Unlock()
	return r.side.tone
}

func (r *rig) calls() []*session.Call { return r.Terminal.Desk.Snapshot().Calls }

// work has a trainee look at each call once a second, to the scenario's end.
func (r *rig) work(trainee func(*session.Call)) *debrief.Debrief {
	r.Helper()
	for r.wait(time.Second); !r.Over(); r.wait(time.Second) {
		if r.Elapsed() > 15*time.Minute {
			r.Error("the scenario does not end")
			break
		}
		for _, call := range r.calls() {
			trainee(call)
		}
	}
	return r.finish()
}

func (r *rig) finish() *debrief.Debrief {
	result, err := r.Finish(r.Context())
	r.must(err)
	return result
}

func lastMessage(call *session.Call) (last session.Line) {
	for _, line := range call.Chat {
		if line.IsMessage() {
			last = line
		}
	}
	return last
}

// good does what the screen suggests, and knows nothing of the scenario.
func (r *rig) good(call *session.Call) {
	st, now := r.Terminal, r.Terminal.Desk.Now()
	last, place, transfer := lastMessage(call), call.Place(), call.LastTransfer()
	suggested := st.Triage.Deck().Suggest(call, now)
	waits := last.Card != nil && last.Card.Asks.Key != "" || len(call.Chat) < 4 && now.Sub(call.AnsweredAt) < 5*time.Second
	asking := len(suggested) > 0 && (suggested[0].Role == "" || suggested[0].IsRecheck() && len(call.Dispatches) > 0)
	_, worse := call.NewsSinceDispatch()
	address := slices.IndexFunc(call.Findings(), func(f session.Finding) bool { return f.Key == "address" })
	switch {
	case !st.Desk.Snapshot().Link.Up, call.CallBack.Waiting() && call.Voice != nil:
	case call.State() == session.Ringing && now.Sub(call.RangAt) > 2*time.Second:
		r.must(st.Answer(call))
	case call.State() == session.Ringing:
	case call.CallBack.Stage == "" && (call.Outcome == session.Missed || call.Outcome == session.Lost || call.Doubted || call.State() == session.Ended && call.Presence == "offline"):
		r.must(st.Desk.CallBack(call.ID))
	case call.State() == session.Ended, transfer.Waiting():
	case call.Doubted, transfer.Stage == session.Done, call.Presence == "offline" && now.Sub(call.PresenceSince) > 20*time.Second:
		r.must(st.Desk.HangUp(call.ID))
	case call.Position() == session.Position{} && address >= 0:
		found, err := st.Maps.Search(r.Context(), strings.Fields(call.Findings()[address].Quote + call.Findings()[address].Words.Japanese)[0], town.Bound().Center(), 1)
		r.must(err)
		if len(found) > 0 {
			r.must(st.Desk.SetScene(call.ID, session.Scene{Point: words.WirePoint(found[0].Point)}))
		} else {
			r.must(st.Desk.HangUp(call.ID))
		}
	case worse, !call.ReadyAt().IsZero() && words.NeedsCrew(call) && place.Jurisdiction != session.Outside:
		r.must(st.Dispatch(call.ID, words.Japanese.Summary(call)))
	case waits:
	case call.Voice != nil && asking:
		r.readOut(call)
	case call.Invitation.Test == 1 && !slices.ContainsFunc(call.Findings(), func(f session.Finding) bool { return f.Key == "reading" }):
		r.must(st.Desk.Say(call.ID, st.Triage.Deck().Message(st.Triage.Deck().Card("test_1"), call)))
	case asking:
		r.must(st.Desk.Say(call.ID, st.Triage.Deck().Message(suggested[0], call)))
	case place.Jurisdiction == session.Outside && call.Invitation.Secure:
		r.must(st.Transfer(call.ID, place.Center, "", terminal.Approval{Supervisor: InventedSupervisor, PIN: InventedPIN}))
	default:
		if place.Jurisdiction == session.Outside {
			r.must(st.Desk.Note(call.ID, "電話で伝えた"))
		}
		r.must(st.Desk.HangUp(call.ID))
	}
}

// readOut records the answer to the prompt, once the caller has given one.
func (r *rig) readOut(call *session.Call) {
	card, last := r.Terminal.Triage.Deck().Prompt(call, r.Terminal.Desk.Now()), call.Chat[len(call.Chat)-1]
	prompt := session.Prompt{Card: *card, Chosen: 1 + slices.IndexFunc(card.Answers, func(a session.Answer) bool { return a.Words.Japanese == last.Text })}
	if len(card.Answers) == 0 && last.Kind == session.CaptionLine {
		prompt.Heard = last.Text
	}
	if card.Asks.Key == "" || prompt.Chosen > 0 || prompt.Heard != "" {
		r.must(r.Terminal.Desk.Prompt(call.ID, prompt))
	}
}

// poor answers late, asks for a phone call, and hangs up.
func (r *rig) poor(call *session.Call) {
	desk := r.Terminal.Desk
	switch now := desk.Now(); {
	case call.State() == session.Ringing && now.Sub(call.RangAt) > 40*time.Second:
		r.must(desk.Answer(call.ID, &session.Message{Text: "119に電話してください"}))
	case call.State() == session.Talking && now.Sub(call.AnsweredAt) > 35*time.Second:
		r.must(desk.HangUp(call.ID))
	}
}

// faults lists what was not met, as "kind verdict".
func faults(result *debrief.Debrief) (all []string) {
	for _, caller := range result.Callers {
		for _, check := range caller.Checks {
			if check.Verdict != debrief.Met {
				all = append(all, fmt.Sprint(check.Kind, " ", check.Verdict))
			}
		}
	}
	return all
}
