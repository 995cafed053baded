// Package screen is the shell of the window: the top bar, the banners, the queue and the tabs.
// What they say is decided in package status, and a call is drawn by package callview.
// Whatever is drawn binds its own keys, so a key works exactly when its button is on the screen.
// Use the package on Fyne's goroutine only.
package screen

import (
	"errors"
	"time"

	"hinomi/internal/terminal"
	"hinomi/session"
	"hinomi/ui/internal/board"
	"hinomi/ui/internal/drills"
	"hinomi/ui/internal/platform/native"
	"hinomi/ui/internal/records"
	"hinomi/ui/internal/settings"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

type tab int

const (
	callsTab tab = iota
	recordsTab
	drillTab
	settingsTab
	boardTab // only with a hub
)

// Demo is what the demo adds to the screen.
type Demo struct {
	NextCall    func()
	PINHint     string
	InventedMap bool
}

// Screen is the call-taker's screen.
type Screen struct {
	terminal *terminal.Terminal
	wake     func()
	demo     Demo

	tab      tab
	calls    *deskView
	drill    *deskView // of the drill that ran last, or nil
	banners  banners
	quitting quitQuestion
	records  records.Page
	drills   drills.Page
	settings settings.Page
	board    board.Page
}

// New returns the screen of a terminal. wake asks for a frame, and is called from any goroutine.
func New(t *terminal.Terminal, wake func(), demo Demo) *Screen {
	s := &Screen{terminal: t, wake: wake, demo: demo}
	s.calls = newDeskView(t, wake, demo)
	s.calls.onShow = func() { s.tab = callsTab }
	s.records = records.Page{Terminal: t, Wake: wake, PINHint: demo.PINHint, ShowCall: s.calls.paintPast}
	s.drills = drills.Page{Terminal: t, Wake: wake, Panes: drillPanes{s}}
	s.settings = settings.Page{Terminal: t, Wake: wake, PINHint: demo.PINHint, ShowCalls: s.calls.onShow}
	s.board = board.Page{Terminal: t, ShowCall: s.calls.paintOthers}
	s.banners.onSetUp = s.StartSetUp
	s.calls.onGuide = func() { s.openSettings(settings.Guide) }
	return s
}

// Paint draws one frame.
func (s *Screen) Paint(pen *draw.Pen) {
	s.terminal.FollowRoom()
	s.settings.Follow()
	frame := s.calls.begin(pen)
	if s.board.Wall {
		s.paintWall(frame)
		return
	}
	inDrill := s.drills.Follow(s.tab == drillTab)
	rest := pen.Bounds
	s.topBar(frame).paint(rest.CutTop(43))
	s.quitting.paint(frame, &rest)
	defer s.quitting.bindClose(frame) // last, so that it comes before any panel's
	s.calls.quakes.paint(frame, &rest)
	if s.demo.NextCall != nil && (!frame.Short() || !inDrill) { // a drill has its own band
		paintDemoBand(frame, &rest, s.demo.NextCall)
	}
	s.banners.inSetUp = s.tab == settingsTab && s.settings.InSetUp()
	s.banners.paint(frame, &rest, s.terminal)
	if inDrill {
		frame.Protect(rest, func() { s.drills.PaintDrill(pen, rest) })
		return
	}
	var shown *session.Call
	if s.tab == callsTab {
		shown = s.calls.call
	}
	rest = s.calls.besideQueue(rest, shown)
	frame.Protect(rest, func() { s.paintTab(pen, rest) })
}

// ShowCardsFirst lets a call that rings on an empty desk take two frames, of which the first has only its card.
// The second is asked for with wake.
func (s *Screen) ShowCardsFirst() { s.calls.cardFirst = true }

func (s *Screen) paintTab(pen *draw.Pen, r draw.Rect) {
	switch s.tab {
	case callsTab:
		s.calls.paintSelected(r)
	case recordsTab:
		s.records.Paint(pen, r)
	case drillTab:
		s.drills.Paint(pen, r)
	case settingsTab:
		s.settings.Paint(pen, r)
	case boardTab:
		s.board.Paint(s.calls.frame, r)
	}
}

func (s *Screen) topBar(frame view.Frame) topBar {
	return topBar{
		Frame:    frame,
		operator: s.terminal.Operator().Name,
		demo:     s.demo.NextCall != nil,
		drill:    s.terminal.Drill,
		current:  s.tab,
		onTab:    s.open,
		onSignIn: func() { s.openSettings(settings.Operators) },
	}
}

func (s *Screen) open(t tab) {
	s.tab = t
	switch t {
	case callsTab:
	case recordsTab:
		s.records.Open()
	case drillTab:
		s.drills.Open()
	case settingsTab:
		s.settings.Reopen()
	case boardTab:
		s.board.Open()
	}
}

func (s *Screen) openSettings(section settings.Section) {
	s.tab = settingsTab
	s.settings.Open(section)
}

// StartSetUp shows the steps that set a desk up.
func (s *Screen) StartSetUp() {
	s.tab = settingsTab
	s.settings.StartSetUp()
}

// Dropped takes files that have been dropped on the window. Only the settings tab has a use for them.
func (s *Screen) Dropped(paths []string) {
	if s.tab == settingsTab {
		s.settings.Dropped(paths)
		return
	}
	frame := s.calls.frame
	frame.Warn(frame.T("ファイルは、「設定」の各ページにドロップしてください", "Files are dropped on the pages of the settings tab"))
}

// MarkRead tells the desk what has been on the screen long enough to be seen and its chime heard.
func (s *Screen) MarkRead() {
	if s.drill != nil && s.drills.Follow(s.tab == drillTab) {
		s.drill.markRead()
	}
	if s.tab == callsTab {
		s.calls.markRead()
	}
}

// PasteFailed says why nothing has been pasted.
func (s *Screen) PasteFailed(err error) {
	frame := s.calls.frame
	if errors.Is(err, native.ErrTooLarge) {
		frame.Warn(frame.T("貼り付けられません。コピーした内容が大きすぎます", "Nothing was pasted: what was copied is too large"))
	} else {
		frame.Warn(frame.T("貼り付けられません。コピー元のプログラムが応答しません", "Nothing was pasted: the program that it was copied from does not answer"))
	}
	s.wake()
}

// AskToQuit calls quit once the dispatcher has confirmed it. A demo, a joint drill or a desk with no line has nothing to lose.
func (s *Screen) AskToQuit(quit func()) {
	s.quitting = quitQuestion{quit, time.Now().Add(quitPatience)}
	if s.terminal.Drill || s.terminal.Desk.Snapshot().Unlinked && s.terminal.Voice == nil {
		quit()
	}
}

// Close ends any import and any drill, and keeps its debrief.
func (s *Screen) Close() {
	s.drills.Close()
	s.settings.Close()
}
