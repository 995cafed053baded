package terminal

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/client"
	"hinomi/internal/base"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/secret"
	"hinomi/internal/config"
	"hinomi/internal/hub/member"
	"hinomi/internal/quake"
	"hinomi/internal/records/upkeep"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/terminal/logbook"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/terminal/notify"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/terminal/room"
	"hinomi/internal/terminal/watchdog"
	"hinomi/internal/triage"
	"hinomi/internal/voice"
	"hinomi/session"
	"hinomi/storage"
)

// Link is the desk's link, whose settings can be changed while it runs.
type Link interface {
	desk.Link
	Reconfigure(config client.Config) error
}

// Terminal is a terminal at work. Its own methods, Shift and Config are for the window's goroutine.
// Its other parts are safe for concurrent use.
type Terminal struct {
	*operators.Shift

	Config   config.Config
	Desk     *desk.Desk
	Journal  *storage.Journal
	Maps     *mapdata.Maps
	Upkeep   *upkeep.Schedule
	Notifier *notify.Notifier
	Triage   *triage.Kit
	Speaker  *audio.Shared
	Log      *logbook.Book
	Room     *room.Room
	Voice    *voice.Line // nil unless it is configured
	Drill    bool        // as in Parts

	Restarted      watchdog.Restart // zero unless this start followed a crash or a hang
	UnknownRegions []quake.Unknown  // in the settings
	RestartedAt    time.Time

	// NextDataDir is the data folder from the next start on. The journal stays open in the present one.
	NextDataDir string

	link       Link
	dataDir    string
	line       atomic.Pointer[voice.Line] // Voice, for the desk's loop
	lineRuns   *restartable
	quakeWatch *restartable
	quakeSound atomic.Bool
	stop       func() error
}

// Open starts a terminal on the real link and sound device. If the store with the credential is locked, the terminal
// raises the alarm and keeps trying.
func Open(ctx context.Context, settings config.Config, restart watchdog.Restart) (*Terminal, error) {
	parts := Parts{Speaker: audio.NewSpeaker(), Drill: settings.JointDrill(), Logs: true, Restart: restart}
	linkConfig, err := settings.Link()
	if errors.Is(err, secret.ErrUnavailable) {
		parts.Link, err = newLateLink(settings), nil
	} else if err == nil {
		parts.Link, err = client.New(linkConfig)
	}
	if err != nil {
		return nil, err
	}
	return Start(ctx, settings, parts)
}

// OpenForSetUp is Open for settings that lack a Callee, or have one that cannot be used. The terminal connects as soon as Change gives it one.
func OpenForSetUp(ctx context.Context, settings config.Config) (*Terminal, error) {
	return Start(
		ctx,
		settings,
		Parts{
			Link:     newLateLink(settings),
			Drill:    settings.JointDrill(),
			Speaker:  audio.NewSpeaker(),
			Logs:     true,
			Unlinked: settings.Callee.URL == "",
		},
	)
}

// OpenWall starts a terminal that takes no calls and tells no other system, for a screen that shows the room.
func OpenWall(ctx context.Context, settings config.Config) (*Terminal, error) {
	own := config.Default()
	own.Path, own.DataDir = settings.Path, settings.DataDir
	own.Center, own.Neighbours, own.Maps, own.Screen = settings.Center, settings.Neighbours, settings.Maps, settings.Screen
	own.Records.DailyBackup = false
	own.Records.RetentionDays = settings.Records.RetentionDays
	return Start(ctx, own, Parts{Link: newLateLink(own), Speaker: audio.Mute{}, Logs: true, Unlinked: true, Wall: true})
}

// Parts are what a terminal is started with.
type Parts struct {
	Link    Link
	Speaker audio.Player
	Clock   desk.Clock // nil for the real time
	// Drill marks every call as a drill. No other system is told of one, no backup holds one, no setting is saved, and no voice line opens.
	Drill    bool
	Unlinked bool // as in desk.Snapshot
	// DemoRoom lets a demo join the hub that it has made for itself. No other drill ever reaches a hub.
	DemoRoom bool
	Wall     bool // it only shows the board
	Logs     bool // into the data folder
	Restart  watchdog.Restart
}

// Start is Open with given parts. Real calls and drills both come through here.
func Start(ctx context.Context, settings config.Config, parts Parts) (*Terminal, error) {
	if parts.Drill {
		settings.Notify = config.Default().Notify
		settings.Records = config.Default().Records
		settings.Records.DailyBackup = false
		settings.Voice = config.Default().Voice
	}
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	t := &Terminal{Config: settings, Speaker: &audio.Shared{Player: parts.Speaker}, Drill: parts.Drill, link: parts.Link, dataDir: dataDir}
	t.NextDataDir = settings.DataDir
	t.Maps, err = mapdata.Open(&settings)
	if err != nil {
		return nil, err
	}
	t.Journal, err = openJournal(ctx, dataDir)
	if errors.Is(err, storage.ErrInUse) {
		return nil, errors.Join(err, phrase.New("use the window that is already open, or give this desk its own folder with --data"))
	}
	if err != nil {
		return nil, err
	}
	t.Triage = new(triage.Kit)
	t.Triage.StartLoading(settings)
	t.Notifier = notify.New(&settings, t.Journal.Head)
	t.Log = logbook.None()
	if parts.Logs {
		t.Log = logbook.Open(filepath.Join(dataDir, "logs"))
	}
	t.Log.Info("started", "version", base.Version, "restart", parts.Restart.Cause)
	changes := t.Log.Changes()
	runVoice := t.prepareVoice()
	t.Room = room.New(dataDir, t.Journal, parts.Wall)
	t.Desk, err = desk.New(ctx, desk.Parts{
		Link: parts.Link, Journal: t.Room.Journal(), Speaker: t.Speaker, Clock: parts.Clock, Triage: t.Triage, Unlinked: parts.Unlinked,
		Observer: func(now time.Time, state *desk.Snapshot) {
			t.Speaker.Observe(state.Calls)
			t.Notifier.Observe(now, state.Calls, state.LinkFailed(now))
			changes.Observe(now, state)
			if line := t.line.Load(); line != nil {
				line.Observe(state.Calls)
			}
		},
		Locator: func(ctx context.Context, at session.Position) (session.Place, error) {
			return mapdata.Locate(ctx, t.Maps.Atlas, at)
		},
		Session: t.sessionConfig(),
	})
	if err != nil {
		return nil, errors.Join(err, t.Journal.Close())
	}
	t.Shift = operators.NewShift(operators.Open(dataDir), t.Desk)
	t.Speaker.SetVolume(settings.Sound.Volume)
	lineCtx, cancel := context.WithCancel(ctx)
	ctx, stopDesk := context.WithCancel(context.WithoutCancel(ctx))
	result := make(chan error, 1)
	go func() { result <- t.Desk.Run(ctx) }()
	t.Upkeep = upkeep.New(t.Journal, settings, func() bool { return t.Desk.Snapshot().HasLiveCall() }, t.Desk.Log)
	var helpers sync.WaitGroup
	helpers.Go(func() { t.Maps.Run(ctx, t.Desk.Relocate) })
	t.Room.Attach(t.Desk)
	t.Room.Introduce(settings.Center.Desk, "")
	if !parts.Drill || parts.DemoRoom {
		helpers.Go(func() { t.Room.Run(ctx) })
	}
	helpers.Go(func() { t.Upkeep.Run(ctx) })
	helpers.Go(func() { t.Notifier.Run(ctx) })
	helpers.Go(func() { t.Notifier.RunDispatches(ctx, t.Desk.SetReceipt) })
	t.lineRuns = newRestartable(lineCtx)
	t.lineRuns.after(func(ctx context.Context) {
		t.recoverRecordings(ctx)
		runVoice(ctx)
	})
	helpers.Go(func() { // the desk outlasts the line, to record how its calls ended
		defer stopDesk()
		<-lineCtx.Done()
		t.lineRuns.wait()
	})
	t.quakeSound.Store(settings.Quake.Sound)
	t.quakeWatch = newRestartable(ctx)
	t.restartQuakeWatch()
	t.stop = func() error {
		cancel()
		helpers.Wait()
		return <-result
	}
	if parts.Restart.Count > 0 {
		t.Restarted = parts.Restart
		t.RestartedAt = time.Now()
		t.Desk.Log("restarted", string(parts.Restart.Cause))
	} else if !t.Journal.Writable() { // so that the alarm does not wait for the link
		t.Desk.Log("started-without-journal", "")
	}
	return t, nil
}

func (t *Terminal) sessionConfig() session.Config {
	host, _ := os.Hostname()
	deskName := t.Config.Center.Desk
	if member.Joined(t.dataDir) {
		deskName = cmp.Or(deskName, host)
	}
	return session.Config{
		Desk:             deskName,
		Center:           t.Config.Center.ID,
		Host:             cmp.Or(t.Config.Callee.ViaHost, host, "localhost"),
		Instance:         strings.ToLower(rand.Text()[:10]),
		SwapCallBack:     t.Config.Callee.SwapCallBack,
		MaxCalls:         t.Config.Calls.Max,
		RefusedLanguages: t.Config.Calls.RefuseLanguages,
		Drill:            t.Drill,
	}
}

// openJournal waits a moment for a terminal that has just been killed to let go.
func openJournal(ctx context.Context, dir string) (journal *storage.Journal, err error) {
	for range 20 {
		journal, err = storage.OpenForCalls(ctx, dir)
		if !errors.Is(err, storage.ErrInUse) {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return journal, err
}

// Close stops the desk and closes the journal.
func (t *Terminal) Close() error {
	defer t.Log.Close()
	err := t.stop()
	t.Log.Info("stopped", "fault", err)
	if err != nil {
		return err // closing would wait for the disk that has just failed
	}
	return t.Journal.Close()
}
