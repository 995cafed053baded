// Package station puts a terminal together from its settings, and applies changes to them.
package station

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"strings"
	"sync"
	"time"

	"hinomi/client"
	"hinomi/internal/cards"
	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/furigana"
	"hinomi/internal/notify"
	"hinomi/internal/sound"
	"hinomi/internal/staff"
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

// Station is a terminal at work. Desk, Journal, Maps, Keeper, Notifier and Host are for any goroutine, the rest for the window's.
type Station struct {
	Config   config.Config
	Desk     *desk.Desk
	Journal  *storage.Journal
	Maps     *Maps
	Keeper   *Keeper
	Notifier *notify.Notifier
	Deck     *cards.Deck
	Staff    *staff.Roster
	Host     *Host
	Drill    bool // as in Parts

	// Why the center's own files are not in use, or not wholly.
	CardsFault, ReadingsFault error

	link     Link
	reader   furigana.Reader
	readings []wire.Span
	operator staff.Operator
	stop     func() error
}

// Open starts a terminal on the real link and sound device.
func Open(ctx context.Context, settings config.Config) (*Station, error) {
	linkConfig, err := settings.Link()
	if err != nil {
		return nil, err
	}
	link, err := client.New(linkConfig)
	if err != nil {
		return nil, err
	}
	return Start(ctx, settings, Parts{Link: link, Speaker: sound.NewSpeaker(), Drill: settings.JointDrill()})
}

// Parts are what a terminal is started with.
type Parts struct {
	Link    Link
	Speaker Speaker
	Clock   desk.Clock // nil for the real time
	// Drill marks every call as a drill. No other system is told of one, no backup holds one, and no setting is saved.
	Drill bool
}

// Start is Open with given parts. Real calls and drills both come through here.
func Start(ctx context.Context, settings config.Config, parts Parts) (*Station, error) {
	if parts.Drill {
		settings.Notify, settings.Records = config.Default().Notify, config.Default().Records
		settings.Records.DailyBackup = false
	}
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	s := &Station{Config: settings, Staff: staff.Open(dataDir), Host: &Host{Speaker: parts.Speaker}, Drill: parts.Drill, link: parts.Link}
	if s.Maps, err = openMaps(&settings); err != nil {
		return nil, err
	}
	if s.Journal, err = storage.Open(ctx, dataDir); errors.Is(err, storage.ErrInUse) {
		return nil, errors.Join(err, errors.New("use the window that is already open, or give this desk its own folder with --data"))
	} else if err != nil {
		return nil, err
	}
	s.Notifier = notify.New(&settings, s.Journal.Head)
	host, _ := os.Hostname()
	s.Desk, err = desk.New(ctx, desk.Parts{
		Link: parts.Link, Journal: s.Journal, Speaker: s.Host, Clock: parts.Clock,
		Observer: func(now time.Time, calls []*session.Call, linkDown bool) {
			s.Host.observe(calls)
			s.Notifier.Observe(now, calls, linkDown)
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
	ctx, cancel := context.WithCancel(ctx)
	result := make(chan error, 1)
	go func() { result <- s.Desk.Run(ctx) }()
	s.Keeper = &Keeper{journal: s.Journal, settings: settings.RecordsIn(dataDir), busy: func() bool { return s.Desk.Snapshot().HasLiveCall() }, log: s.Desk.Log}
	var helpers sync.WaitGroup
	helpers.Go(func() { s.Maps.run(ctx, s.Desk.Relocate) })
	helpers.Go(func() { s.Keeper.run(ctx) })
	helpers.Go(func() { s.Notifier.Run(ctx) })
	s.stop = func() error { cancel(); helpers.Wait(); return <-result }
	s.ReloadFiles()
	return s, nil
}

// Close stops the desk and closes the journal.
func (s *Station) Close() error {
	if err := s.stop(); err != nil {
		return err // closing would wait for the disk that has just failed
	}
	return s.Journal.Close()
}

// ReloadFiles reads the center's cards and readings again.
func (s *Station) ReloadFiles() {
	s.Deck, s.CardsFault = cards.Load(s.Config.Cards.File)
	s.readings, s.ReadingsFault = nil, nil
	if path := s.Config.Furigana.ReadingsFile; path != "" {
		s.readings, s.ReadingsFault = furigana.ReadFile(path)
	}
}

// LoadDictionary starts to load the dictionary of readings, if it is wanted, and returns at once.
func (s *Station) LoadDictionary() {
	if s.Config.Furigana.Enabled {
		go s.reader.Load()
	}
}
