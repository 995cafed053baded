// Package local runs a drill beside a terminal at work. The drill has a gateway, a desk and a
// journal of its own, and its link has no socket, so it shares nothing with real calls but the speaker.
package local

import (
	"context"
	"crypto/rand"
	"errors"
	random "math/rand/v2"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/internal/config"
	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/quake"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/session"
	"hinomi/session/wire"
)

// Setup is what a drill takes from the terminal, copied so that any goroutine may use it.
type Setup struct {
	Settings config.Config
	Deck     *cards.Deck
	Speaker  *audio.Shared
	Wake     func() // told of each change
}

// Choice is what the trainer has picked.
type Choice struct {
	Scenario *scenario.Scenario
	Trainee  string
	OwnMap   bool
	Seed     uint64 // for the places and the delays
}

// Drill is one that is under way.
type Drill struct {
	Choice
	Terminal *terminal.Terminal

	speaker *audio.Shared
	gateway *gateway.Gateway
	run     *player.Run
	over    atomic.Bool
	result  debrief.Debrief
	stop    context.CancelFunc
}

// Dir returns the folder of the drills' records.
func (s Setup) Dir() (string, error) {
	dataDir, err := s.Settings.Data()
	return filepath.Join(dataDir, "drills"), err
}

// Start starts a drill, which lasts until Finish.
func (s Setup) Start(ctx context.Context, choice Choice) (_ *Drill, err error) {
	ctx, stop := context.WithCancel(ctx)
	d := &Drill{Choice: choice, speaker: s.Speaker, stop: stop}
	defer func() {
		if err != nil {
			stop()
		}
	}()
	random := random.New(random.NewPCG(choice.Seed, 0))
	own, locations, err := s.lay(ctx, choice, random)
	if err != nil {
		return nil, err
	}
	d.result = debrief.Debrief{
		Scenario: choice.Scenario.ID, Title: choice.Scenario.Title.Wording(), Lesson: choice.Scenario.Lesson.Wording(),
		Trainee: choice.Trainee, StartedAt: time.Now().In(wire.JST()), OwnMap: choice.OwnMap,
	}
	err = os.MkdirAll(own.DataDir, 0o700)
	if err == nil {
		own.DataDir, err = os.MkdirTemp(own.DataDir, d.result.StartedAt.Format("20060102-150405-"))
	}
	if err != nil {
		return nil, err
	}
	d.result.Dir = own.DataDir
	atlas := mapdata.OpenAtlas(&own)
	clock := loop.Start(ctx)
	network := player.GatewayFor(ctx, &own, atlas)
	go func() {
		<-clock.Stopped()
		_ = atlas.Close()
	}()
	network.Secret = []byte(rand.Text())
	d.gateway = gateway.New(clock, network)
	parts := terminal.Parts{Drill: true, Link: d.gateway.Direct(own.Center.ID), Speaker: s.Speaker.Admit(ctx, clock), Clock: clock}
	d.Terminal, err = s.open(ctx, own, parts)
	if err != nil {
		return nil, err
	}
	d.Terminal.Desk.SetOperator(choice.Trainee)
	d.warn(locations.Inside[0].City)
	err = InventSupervisor(d.Terminal)
	if err == nil {
		stage := &player.Player{Gateway: d.gateway, Deck: s.Deck, Desk: d.Terminal.Desk, Random: random, English: own.Screen.Language == "en"}
		clock.Do(func() { err = d.play(stage, own.Neighbours, locations, s.Wake) })
	}
	if err != nil {
		return nil, errors.Join(err, d.Terminal.Close())
	}
	return d, nil
}

func (s Setup) open(ctx context.Context, own config.Config, parts terminal.Parts) (*terminal.Terminal, error) {
	st, err := terminal.Start(ctx, own, parts)
	if err != nil {
		return nil, err
	}
	st.Triage.UseDeck(s.Deck)
	st.Triage.LoadDictionary()
	go func() {
		for ctx.Err() == nil {
			select {
			case <-ctx.Done():
			case <-st.Desk.Changed():
				s.Wake()
			case <-st.Maps.Changed():
				s.Wake()
			}
		}
	}()
	return st, nil
}

func (d *Drill) play(stage *player.Player, neighbours []config.Neighbour, locations player.Locations, wake func()) error {
	err := stage.StandInFor(neighbours)
	if err == nil {
		d.run, err = stage.Play(d.Scenario, locations)
	}
	var watch func()
	watch = func() {
		if over := d.run.Over(); d.over.Swap(over) != over {
			wake()
		}
		d.gateway.After(time.Second, watch)
	}
	if err == nil {
		watch()
	}
	return err
}

// warn raises the scenario's earthquake warning, if it has one, as a 訓練 telegram would.
func (d *Drill) warn(region string) {
	if d.Scenario.Quake == (scenario.Quake{}) {
		return
	}
	var tracker quake.Tracker
	now := d.gateway.Now()
	area := quake.Area{Name: region, Level: quake.Warning, Intensity: d.Scenario.Quake.Intensity}
	telegram := quake.Telegram{
		Kind:      quake.Early,
		Status:    quake.Drill,
		IssuedAt:  now,
		Epicentre: d.Scenario.Quake.Epicentre,
		Areas:     []quake.Area{area},
	}
	judged := tracker.Judge(now, telegram, quake.Regions{Land: []string{region}})
	d.Terminal.Desk.TakeQuakeNews(desk.QuakeNews{Judgements: []quake.Judgement{judged}, Alerts: tracker.Alerts(now), Sound: true})
}

// Over reports whether the scenario has nothing more to come.
func (d *Drill) Over() bool { return d.over.Load() }

// Paused reports whether the drill's clock stands.
func (d *Drill) Paused() bool { return d.gateway.Paused() }

// Pause stops the drill or, unless a real call needs the dispatcher, lets it go on.
func (d *Drill) Pause(paused bool) { d.speaker.Pause(paused) }

// Elapsed returns how long the drill has run, without its pauses.
func (d *Drill) Elapsed() time.Duration { return d.gateway.Now().Sub(d.result.StartedAt) }

// Inject makes something happen in a call.
func (d *Drill) Inject(callID string, event scenario.Event) (err error) {
	d.gateway.Do(func() { err = d.run.Inject(callID, event) })
	if err == nil {
		d.result.Injected++
	}
	return err
}

// Finish judges the drill as it stands, ends it and saves the debrief. That is returned with an error too.
func (d *Drill) Finish(ctx context.Context) (*debrief.Debrief, error) {
	defer d.stop()
	var parts []player.Part
	d.gateway.Do(func() {
		parts = d.run.Parts()
		d.run.Stop()
	})
	st := d.Terminal
	state := d.Terminal.Desk.Snapshot()
	judge := debrief.Judge{Center: st.Config.Center.ID, CenterName: st.Config.CenterName, Deck: st.Triage.Deck(), Now: st.Desk.Now()}
	d.result.Finished = true
	for _, part := range parts {
		var calls []*session.Call
		for _, id := range part.CallIDs {
			call := state.Call(id)
			if call == nil { // it ended over an hour ago, or never got through
				call, _ = st.Journal.Call(ctx, id)
			}
			if call != nil {
				calls = append(calls, call)
			}
		}
		d.result.Finished = d.result.Finished && part.Done
		d.result.Callers = append(d.result.Callers, judge.Caller(part, calls))
	}
	ClearDesk(st, words.Lang(st.Config.Screen.Language).T("訓練を終了したため、自動で終話しました", "Ended automatically, with the drill"))
	return &d.result, errors.Join(st.Close(), d.result.Save())
}
