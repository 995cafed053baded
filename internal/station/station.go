// Package station puts a terminal together from its settings, and applies changes to them.
package station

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
	"hinomi/internal/cards"
	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/furigana"
	"hinomi/internal/logbook"
	"hinomi/internal/notify"
	"hinomi/internal/quake"
	"hinomi/internal/sound"
	"hinomi/internal/staff"
	"hinomi/internal/version"
	"hinomi/internal/voice"
	"hinomi/internal/watchdog"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// Link is a client.Link.
type Link interface {
	desk.Link
	Reconfigure(config client.Config) error
}

// Speaker is a sound.Speaker.
type Speaker interface {
	desk.Speaker
	SetVolume(percent int)
}

// Station is a terminal at work. Desk, Journal, Maps, Keeper, Notifier, Host, Log and Voice are for any goroutine, the rest for the window's.
type Station struct {
	Config   config.Config
	Desk     *desk.Desk
	Journal  *storage.Journal
	Maps     *Maps
	Keeper   *Keeper
	Notifier *notify.Notifier
	Deck     *cards.Deck // set by UseDeck
	Staff    *staff.Roster
	Host     *Host
	Log      *logbook.Book
	Voice    *voice.Line // nil unless it is configured
	Drill    bool        // as in Parts

	Restarted      watchdog.Restart // zero unless this start followed a crash or a hang
	UnknownRegions []quake.Unknown  // in the settings
	RestartedAt    time.Time

	// Why the center's own files are not in use, or not wholly.
	CardsFault, SignsFault, ReadingsFault error

	link       Link
	reader     furigana.Reader
	triage     triage
	readings   []wire.Span
	operator   staff.Operator
	quakeSound atomic.Bool
	stop       func() error
}

// Open starts a terminal on the real link and sound device.
func Open(ctx context.Context, settings config.Config, restart watchdog.Restart) (*Station, error) {
	linkConfig, err := settings.Link()
	if err != nil {
		return nil, err
	}
	link, err := client.New(linkConfig)
	if err != nil {
		return nil, err
	}
	return Start(ctx, settings, Parts{Link: link, Speaker: sound.NewSpeaker(), Drill: settings.JointDrill(), Logs: true, Restart: restart})
}

// Parts are what a terminal is started with.
type Parts struct {
	Link    Link
	Speaker Speaker
	Clock   desk.Clock // nil for the real time
	// Drill marks every call as a drill. No other system is told of one, no backup holds one, no setting is saved, and no voice line opens.
	Drill   bool
	Logs    bool // into the data folder
	Restart watchdog.Restart
}

// Start is Open with given parts. Real calls and drills both come through here.
func Start(ctx context.Context, settings config.Config, parts Parts) (*Station, error) {
	if parts.Drill {
		settings.Notify, settings.Records = config.Default().Notify, config.Default().Records
		settings.Records.DailyBackup, settings.Voice = false, config.Default().Voice
	}
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	s := &Station{Config: settings, Staff: staff.Open(dataDir), Host: &Host{Speaker: parts.Speaker}, Drill: parts.Drill, link: parts.Link}
	if s.Maps, err = openMaps(&settings); err != nil {
		return nil, err
	}
	if s.Journal, err = openJournal(ctx, dataDir); errors.Is(err, storage.ErrInUse) {
		return nil, errors.Join(err, errors.New("use the window that is already open, or give this desk its own folder with --data"))
	} else if err != nil {
		return nil, err
	}
	s.triage.split = s.reader.Split
	s.ReloadFiles()
	s.Notifier = notify.New(&settings, s.Journal.Head)
	if s.Log = logbook.None(); parts.Logs {
		s.Log = logbook.Open(filepath.Join(dataDir, "logs"))
	}
	s.Log.Info("started", "version", version.Number, "restart", parts.Restart.Cause)
	scribe := scribe{s.Log.Logger, map[string]string{}, map[string]string{}}
	runVoice := s.prepareVoice(dataDir)
	host, _ := os.Hostname()
	s.Desk, err = desk.New(ctx, desk.Parts{
		Link: parts.Link, Journal: s.Journal, Speaker: s.Host, Clock: parts.Clock, Triage: &s.triage,
		Observer: func(now time.Time, state *desk.Snapshot) {
			s.Host.observe(state.Calls)
			s.Notifier.Observe(now, state.Calls, state.LinkFailed(now))
			scribe.observe(now, state)
			if s.Voice != nil {
				s.Voice.Observe(state.Calls)
			}
		},
		Locator: func(ctx context.Context, at session.Position) (session.Place, error) {
			return Locate(ctx, s.Maps.Atlas, at)
		},
		Session: session.Config{
			Center: settings.Center.ID, Host: cmp.Or(settings.Callee.ViaHost, host, "localhost"),
			Instance: strings.ToLower(rand.Text()[:10]), SwapCallBack: settings.Callee.SwapCallBack,
			MaxCalls: settings.Calls.Max, RefusedLanguages: settings.Calls.RefuseLanguages, Drill: parts.Drill,
		},
	})
	if err != nil {
		return nil, errors.Join(err, s.Journal.Close())
	}
	s.Host.SetVolume(settings.Sound.Volume)
	lineCtx, cancel := context.WithCancel(ctx)
	ctx, stopDesk := context.WithCancel(context.WithoutCancel(ctx))
	result := make(chan error, 1)
	go func() { result <- s.Desk.Run(ctx) }()
	s.Keeper = &Keeper{journal: s.Journal, settings: settings.RecordsIn(dataDir), busy: func() bool { return s.Desk.Snapshot().HasLiveCall() }, log: s.Desk.Log}
	var helpers sync.WaitGroup
	helpers.Go(func() { s.Maps.run(ctx, s.Desk.Relocate) })
	helpers.Go(func() { s.Keeper.run(ctx) })
	helpers.Go(func() { s.Notifier.Run(ctx) })
	helpers.Go(func() { s.Notifier.RunDispatches(ctx, s.Desk.SetReceipt) })
	helpers.Go(func() { // the desk outlasts the line, to record how its calls ended
		defer stopDesk()
		runVoice(lineCtx)
		<-lineCtx.Done()
	})
	if s.quakeSound.Store(settings.Quake.Sound); settings.Quake.Folder != "" {
		s.UnknownRegions = settings.Quake.Listed().Unknown()
		go s.watchQuakes(ctx, settings, dataDir) // not waited for: a network share can hang
	}
	s.stop = func() error { cancel(); helpers.Wait(); return <-result }
	if parts.Restart.Count > 0 {
		s.Restarted, s.RestartedAt = parts.Restart, time.Now()
		s.Desk.Log("restarted", string(parts.Restart.Cause))
	} else if !s.Journal.Writable() { // so that the alarm does not wait for the link
		s.Desk.Log("started-without-journal", "")
	}
	return s, nil
}

// openJournal waits a moment for a terminal that has just been killed to let go.
func openJournal(ctx context.Context, dir string) (journal *storage.Journal, err error) {
	for range 20 {
		if journal, err = storage.OpenForCalls(ctx, dir); !errors.Is(err, storage.ErrInUse) {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return journal, err
}

// Close stops the desk and closes the journal.
func (s *Station) Close() error {
	defer s.Log.Close()
	err := s.stop()
	if s.Log.Info("stopped", "fault", err); err != nil {
		return err // closing would wait for the disk that has just failed
	}
	return s.Journal.Close()
}
