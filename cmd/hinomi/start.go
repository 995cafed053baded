package main

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/spf13/cobra"

	"hinomi/internal/config"
	"hinomi/internal/drill/demo"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/watchdog"
	"hinomi/storage"
	"hinomi/ui"
)

const howToConnect = `Hinomi has no Callee to connect to yet. Its window offers the set-up.

  To try it:      hinomi demo
  To take calls:  hinomi run --callee WSS_URL --center ID
                  or put them into %s ("hinomi config example" prints one)
`

const howToConnectInJapanese = `接続先がまだありません。ウィンドウから初期設定を行えます。

  試すには:          hinomi demo
  通報を受けるには:  hinomi run --callee WSS_URL --center ID
                     または %s に書きます（見本は hinomi config example）
`

// start leads from the window's first screen to a terminal, with no restart. Only probe and stalled may be called off the window's goroutine.
type start struct {
	command  *cobra.Command
	flags    *flags
	window   *ui.Window
	settings *config.Config
	problem  error // why there is no terminal

	calls atomic.Pointer[terminal.Terminal] // the real one, once there is one
	demo  *demo.Demo
}

func (s *start) showChoices() {
	choices := ui.Start{Settings: s.settings, Problem: s.problem, Demo: s.showDemo}
	choices.Retry = s.reread
	choices.Restored = s.reread
	if _, faulty := config.Load(s.flags.config); faulty == nil && !errors.Is(s.problem, storage.ErrInUse) {
		choices.SetUp = s.setUp
	}
	s.window.ShowStart(choices)
}

func (s *start) showCalls(calls *terminal.Terminal) {
	s.calls.Store(calls)
	s.window.ShowStation(s.command.Context(), calls, ui.Demo{})
}

func (s *start) showDemo() {
	s.demo, s.problem = startDemo(s.command.Context(), s.settings, demo.Map{}, s.window, demo.ForPerson)
	if s.problem != nil {
		s.showChoices()
		return
	}
	s.demo.RingNext()
}

// setUp opens a terminal that has its Callee yet to be set. So settings whose link is faulty are mended in the window too.
func (s *start) setUp() {
	language := s.settings.Screen.Language
	calls := s.open(terminal.OpenForSetUp)
	if calls == nil {
		return
	}
	if language != config.Language(s.flags.config) { // it was chosen on the first screen
		_ = calls.Change(func(c *config.Config) { c.Screen.Language = language }) // the next change will say if the file cannot be written
	}
	s.window.ShowSetUp()
}

// reread starts from the files as they are now.
func (s *start) reread() {
	s.settings, s.problem = s.flags.settings(s.command)
	switch {
	case s.problem != nil:
		s.showChoices()
	case s.settings.Callee.URL == "":
		s.setUp()
	default:
		s.open(func(ctx context.Context, settings config.Config) (*terminal.Terminal, error) {
			return terminal.Open(ctx, settings, watchdog.Restart{})
		})
	}
}

// open shows the terminal or, with nil, why there is none.
func (s *start) open(open func(context.Context, config.Config) (*terminal.Terminal, error)) *terminal.Terminal {
	var calls *terminal.Terminal
	calls, s.problem = open(s.command.Context(), *s.settings)
	if s.problem != nil {
		s.showChoices()
		return nil
	}
	s.showCalls(calls)
	return calls
}

// probe is the watchdog's. Until there is a terminal, no call can be lost by a hang.
func (s *start) probe() (unsaved bool) {
	calls := s.calls.Load()
	if calls == nil {
		return false
	}
	s.window.Ping()
	return calls.Desk.Ping()
}

func (s *start) stalled() {
	if calls := s.calls.Load(); calls != nil {
		calls.Log.Stalled()
	}
}

func (s *start) close() error {
	if s.demo != nil {
		return s.demo.Close()
	}
	if calls := s.calls.Load(); calls != nil {
		return calls.Close()
	}
	return s.problem
}
