// Package ui is the terminal's window. It shows the desk's snapshots and issues its commands.
//
// Its parts are under ui/internal. Start with screen, which is the shell. Package status decides what
// the banners, the alerts and the queue say, and callview shows one call. The other tabs are records,
// drills and settings, and welcome is the screen before there is a terminal. toolkit draws and edits text, and platform mends what Fyne leaves undone.
package ui

import (
	"context"
	"image/color"
	"path/filepath"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/go-gl/glfw/v3.3/glfw"

	"hinomi/assets"
	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
	"hinomi/session"
	_ "hinomi/ui/internal/platform/locale" // must run before Fyne
	"hinomi/ui/internal/platform/native"
	"hinomi/ui/internal/screen"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/welcome"
)

// The dictionary takes a core for a second or two, so it waits until the window is up.
const dictionaryDelay = 700 * time.Millisecond

// Window is the one window. Use it on the main goroutine, except where a method says otherwise.
type Window struct {
	// OnQuit, if set, is called as soon as the window has been told to close.
	OnQuit func()

	app         fyne.App
	window      fyne.Window
	glfw        *glfw.Window // once it is shown
	stage       *draw.Stage
	look        *config.Screen // the terminal's, once there is one
	wake        chan struct{}
	screen      *screen.Screen // nil on the welcome screen
	desk        *desk.Desk
	drawn       *desk.Snapshot // the last frame shows this one, or a later
	dropped     func(paths []string)
	painted     atomic.Uint32
	errands     errands
	keepsBuffer bool // a frame can be drawn over the last
	minimised   bool
	noticed     time.Time // the newest thing for which attention has been asked
	handle
}

// New prepares the window, or says why there can be none.
func New(look config.Screen) (*Window, error) {
	if err := openDisplay(); err != nil {
		return nil, err
	}
	app.SetMetadata(fyne.AppMetadata{
		Name: "Hinomi", Icon: fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	w := &Window{app: app.New(), look: &look, wake: make(chan struct{}, 1), errands: errands{over: make(chan struct{})}}
	dropStopHook(w.app)
	w.window = w.app.NewWindow("Hinomi")
	w.stage = draw.NewStage(w.window.Canvas())
	w.stage.OnCaret, w.stage.Paste, w.stage.Post = native.MoveCaret, w.paste, w.errands.post
	w.window.SetCloseIntercept(w.quit)
	w.stage.Look = func() (draw.Palette, float32) { return w.palette(), float32(w.look.TextSize) / 100 }
	w.app.Settings().SetTheme(ground{func() color.Color { return w.palette().Panel }})
	w.window.SetOnDropped(w.takeDrop)
	w.window.SetPadded(false)
	w.window.SetContent(w.stage)
	w.window.Canvas().Focus(w.stage)
	return w, nil
}

// quit ends Fyne's loop, which closes the window. Fyne's own Quit closes it first, and panics if the pointer moves before the loop ends.
func (w *Window) quit() {
	if w.OnQuit != nil {
		w.OnQuit()
	}
	w.errands.stop()
	w.app.Driver().Quit()
}

func (w *Window) paste() string {
	text, err := native.Paste(w.app.Clipboard().Content)
	if err != nil && w.screen != nil {
		w.screen.PasteFailed(err)
	}
	return text
}

func (w *Window) palette() draw.Palette {
	if w.look.Theme == "dark" {
		return draw.Dark()
	}
	return draw.Light()
}

// ShowWelcome says why no call can be taken, and offers the demo. problem is why a start failed, or nil.
func (w *Window) ShowWelcome(configPath string, problem error, startDemo func()) {
	settings := config.Default()
	settings.Path = configPath
	settings.Screen = *w.look
	w.ShowStart(Start{Settings: &settings, Problem: problem, Demo: startDemo})
}

// Start is what the first screen offers. A choice without its function is left out.
type Start struct {
	Settings *config.Config
	Problem  error // why a start has failed, or nil

	SetUp, Demo, Retry func()
	Restored           func() // a backup has been restored, so the settings must be read again
}

// ShowStart shows the screen of a desk that has no Callee yet, or that could not start.
func (w *Window) ShowStart(start Start) {
	first := &welcome.Screen{
		Settings: start.Settings,
		Problem:  start.Problem,
		SetUp:    start.SetUp,
		Demo:     start.Demo,
		Retry:    start.Retry,
		Restored: start.Restored,
		Wake:     func() { w.errands.post(w.stage.Redraw) },
	}
	w.look = &start.Settings.Screen
	w.stage.Paint = first.Paint
	w.stage.Redraw()
	w.dropped = first.Dropped
}

// ShowWall shows only the board of the terminal which ShowStation has been given, without names.
func (w *Window) ShowWall() { w.screen.ShowWall() }

// ShowSetUp shows the steps that set up the terminal which ShowStation has been given.
func (w *Window) ShowSetUp() { w.screen.StartSetUp() }

func (w *Window) takeDrop(_ fyne.Position, dropped []fyne.URI) {
	var paths []string
	for _, uri := range dropped {
		paths = append(paths, filepath.FromSlash(uri.Path()))
	}
	if len(paths) > 0 && w.dropped != nil {
		w.dropped(paths)
		w.stage.Redraw()
	}
}

// Demo is what the demo adds to the screen.
type Demo struct {
	NextCall    func()
	PINHint     string
	InventedMap bool
}

// ShowStation shows a terminal's calls until ctx ends.
func (w *Window) ShowStation(ctx context.Context, st *terminal.Terminal, demo Demo) {
	wake := func() {
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
	w.look = &st.Config.Screen
	w.screen = screen.New(st, wake, screen.Demo(demo))
	w.screen.ShowCardsFirst()
	w.desk = st.Desk
	w.dropped = w.screen.Dropped
	w.stage.Paint = func(pen *draw.Pen) {
		w.drawn = st.Desk.Snapshot()
		w.screen.Paint(pen)
		w.painted.Add(1)
	}
	w.window.SetCloseIntercept(func() {
		w.screen.AskToQuit(w.quit)
		w.redraw()
	})
	w.stage.Redraw()
	go w.follow(ctx, st)
	time.AfterFunc(dictionaryDelay, func() { w.errands.post(st.Triage.LoadDictionary) })
}

// follow redraws when the desk changes, and when the clock's second does. It waits for each frame,
// so changes that come faster than frames are drawn together.
func (w *Window) follow(ctx context.Context, st *terminal.Terminal) {
	untilNextSecond := func() time.Duration { return time.Until(time.Now().Truncate(time.Second).Add(time.Second)) }
	second := time.NewTimer(untilNextSecond())
	defer second.Stop()
	surge := surgeMeter{calls: len(st.Desk.Calls())}
	for {
		select {
		case <-ctx.Done():
			return
		case <-st.Maps.Changed():
			w.errands.await(w.redraw)
		case <-st.Desk.Changed():
			w.errands.await(w.showDesk)
		case <-st.Room.Changed():
			w.errands.await(func() {
				if w.screen.ShowsRoom() { // otherwise the next second is soon enough
					w.redraw()
				}
			})
		case <-w.wake:
			w.errands.await(w.redraw)
		case <-second.C:
			w.errands.await(func() {
				if w.stage.Active() {
					w.screen.MarkRead()
				}
				w.redraw()
			})
			second.Reset(untilNextSecond())
		}
		time.Sleep(surge.restAfter(len(st.Desk.Calls())))
	}
}

func (w *Window) redraw() {
	w.stage.Redraw()
	w.announce()
}

// showDesk is redraw, but for a change that the key which made it has drawn already.
func (w *Window) showDesk() {
	if w.desk.Snapshot() != w.drawn {
		w.stage.Redraw()
	}
	w.announce()
}

// announce tells the desktop of calls that ring and of new messages.
func (w *Window) announce() {
	title := "Hinomi"
	state := w.desk.Snapshot()
	w.askForAttention(state.Calls)
	if state.Oldest(session.Ringing) != nil {
		title = words.Lang(w.look.Language).T("【着信中】Hinomi", "RINGING - Hinomi")
	}
	if title != w.window.Title() {
		w.window.SetTitle(title)
	}
}

// askForAttention marks a window that is minimised or behind another, once for each call that rings and each new message.
// It never takes the keyboard, as what is being typed elsewhere would then go to a caller.
func (w *Window) askForAttention(calls []*session.Call) {
	if w.glfw == nil {
		return
	}
	if w.stage.Active() && !w.minimised {
		w.noticed = time.Time{}
		return
	}
	newest := w.noticed
	for _, call := range calls {
		if call.State() == session.Ringing && call.RangAt.After(newest) {
			newest = call.RangAt
		}
		if call.Unread > 0 && call.LastMessageAt.After(newest) {
			newest = call.LastMessageAt
		}
	}
	if newest.After(w.noticed) {
		w.noticed = newest
		native.AskForAttention(w.glfw)
	}
}

// Ping returns once the window has shown a sign of life. Call it from any goroutine but the main one.
func (w *Window) Ping() {
	answered := make(chan struct{})
	before := w.painted.Load()
	w.errands.post(func() { close(answered) })
	for {
		select {
		case <-answered:
			return
		case <-w.errands.over:
			return
		case <-time.After(100 * time.Millisecond):
			if w.painted.Load() != before || w.pumping() { // on a busy machine, our turn may be several frames away
				return
			}
		}
	}
}

// Run fills the screen with the window, and returns when it is closed or ctx ends.
func (w *Window) Run(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { w.errands.post(w.quit) })()
	if w.Open() != nil {
		return
	}
	w.findHandle()
	native.Attach(w.stage)
	defer native.KeepAwake()()
	w.joinLoop()
	w.app.Run()
	w.errands.stop()
	if w.screen != nil {
		w.screen.Close()
	}
}
