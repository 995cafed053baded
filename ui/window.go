// Package ui is the terminal's window. It shows the desk's snapshots and issues its commands.
package ui

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"hinomi/assets"
	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/ime"
	_ "hinomi/ui/internal/locale" // must run before Fyne
	"hinomi/ui/internal/panes"
)

// Window is the one window. Use it on the main goroutine, except where a method says otherwise.
type Window struct {
	app    fyne.App
	window fyne.Window
	stage  *draw.Stage
	config *config.Config
	screen *panes.Screen // nil on the welcome screen
}

// New prepares the window, or says why there can be none.
func New(settings *config.Config) (*Window, error) {
	if err := openDisplay(); err != nil {
		return nil, err
	}
	app.SetMetadata(fyne.AppMetadata{
		Name: "Hinomi", Icon: fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	w := &Window{app: app.New(), config: settings}
	w.window = w.app.NewWindow("Hinomi")
	w.stage = draw.NewStage(w.window.Canvas())
	w.stage.OnCaret, w.stage.TextSize = ime.MoveTo, float32(settings.Screen.TextSize)/100
	if settings.Screen.Theme == "dark" {
		w.stage.Palette = draw.Dark()
	}
	w.app.Settings().SetTheme(ground{w.stage.Palette.Desk})
	w.window.SetPadded(false)
	w.window.SetContent(w.stage)
	w.window.Canvas().Focus(w.stage)
	return w, nil
}

// ShowWelcome explains how to connect, and offers the demo. problem is why a start failed, or nil.
func (w *Window) ShowWelcome(problem error, startDemo func()) {
	welcome := &panes.Welcome{Lang: words.Lang(w.config.Screen.Language), ConfigPath: w.config.Path, Problem: problem, StartDemo: startDemo}
	w.stage.Paint = welcome.Paint
}

// ShowDesk shows the calls of a desk until ctx ends. nextCall is set in the demo only.
func (w *Window) ShowDesk(ctx context.Context, d *desk.Desk, nextCall func()) {
	w.screen = &panes.Screen{Desk: d, Config: w.config, NextCall: nextCall}
	w.stage.Paint = w.screen.Paint
	go w.follow(ctx, d)
}

// follow redraws when the desk changes, and when the clock's second does. It waits for each frame,
// so changes that come faster than frames are drawn together.
func (w *Window) follow(ctx context.Context, d *desk.Desk) {
	untilNextSecond := func() time.Duration { return time.Until(time.Now().Truncate(time.Second).Add(time.Second)) }
	second := time.NewTimer(untilNextSecond())
	defer second.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-d.Changed():
			fyne.DoAndWait(w.redraw)
		case <-second.C:
			fyne.DoAndWait(func() {
				if w.stage.Active() {
					w.screen.MarkRead()
				}
				w.redraw()
			})
			second.Reset(untilNextSecond())
		}
	}
}

func (w *Window) redraw() {
	w.stage.Redraw()
	title := "Hinomi"
	if w.screen.Desk.Snapshot().Oldest(session.Ringing) != nil {
		title = words.Lang(w.config.Screen.Language).T("【着信中】Hinomi", "RINGING - Hinomi")
	}
	if title != w.window.Title() {
		w.window.SetTitle(title)
	}
}

// Run fills the screen with the window, and returns when it is closed or ctx ends.
func (w *Window) Run(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { fyne.Do(w.app.Quit) })()
	w.show()
	w.app.Run()
}
