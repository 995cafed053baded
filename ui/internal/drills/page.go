// Package drills is the tab for drills: picking one, running it, its debrief and the history.
package drills

import (
	"context"
	"errors"

	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/local"
	"hinomi/internal/drill/player"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/records"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

// Panes draws a drill's calls as real ones are drawn.
type Panes interface {
	// Desk draws the queue and the selected call, which it returns.
	Desk(r draw.Rect, d *local.Drill) *session.Call
	// Call draws the selected call alone.
	Call(r draw.Rect, d *local.Drill)
	Records(st *terminal.Terminal, ownMap bool) *records.Page
}

// Page is the tab.
type Page struct {
	Terminal *terminal.Terminal
	Wake     func()
	Panes    Panes

	*draw.Pen
	debrief.Printer

	picker    picker
	starting  task.Task[*local.Drill]
	drill     *local.Drill
	controls  controls
	finishing task.Task[*debrief.Debrief]
	result    *result
	history   history
	inHistory bool
	printing  task.Task[string]
}

func (p *Page) setup() local.Setup {
	return local.Setup{Settings: p.Terminal.Config, Deck: p.Terminal.Triage.Deck(), Speaker: p.Terminal.Speaker, Wake: p.Wake}
}

// Open shows the tab with its lists up to date.
func (p *Page) Open() {
	p.loadScenarios()
	p.loadHistory()
}

// Follow takes up what has happened in the background, and reports whether a drill is running.
// One runs only while its tab is in front, as nobody would see it ring.
func (p *Page) Follow(inFront bool) (running bool) {
	if started := p.starting.Done(); started != nil && started.Err == nil {
		p.drill = started.Value
		p.controls = controls{}
		p.starting = task.Task[*local.Drill]{}
	}
	if finished := p.finishing.Done(); finished != nil {
		p.result, p.finishing = &result{Debrief: finished.Value, fault: finished.Err}, task.Task[*debrief.Debrief]{}
		p.loadHistory()
	}
	if p.drill != nil && !inFront {
		p.drill.Pause(true)
	}
	return p.drill != nil && !p.drill.Paused()
}

// Close ends any drill, and keeps its debrief.
func (p *Page) Close() {
	p.Follow(false)
	if p.drill != nil {
		_, _ = p.drill.Finish(context.Background()) // there is no window left to say so in
	}
	p.closeResult()
}

func (p *Page) begin(pen *draw.Pen) {
	p.Pen, p.Lang = pen, words.Lang(p.Terminal.Config.Screen.Language)
}

// Paint draws the tab in r, beside the real queue, while no drill is running.
func (p *Page) Paint(pen *draw.Pen, r draw.Rect) {
	p.begin(pen)
	switch {
	case p.drill != nil:
		p.paused(r)
		return
	case p.result != nil && p.replay(r, p.result):
		return
	}
	p.Fill(r, view.Radius, p.Panel)
	r = r.Inset(14, 10)
	switch {
	case p.finishing.Started():
		p.TextCentre(r, draw.Plain(16, p.Muted), p.T("講評をまとめています…", "Preparing the debrief…"))
	case p.result != nil:
		p.debriefView(r, p.result)
	case p.inHistory:
		p.historyView(r)
	default:
		p.sections(&r)
		p.pickerView(r)
	}
}

// sections draws the first row, with any more buttons on its right.
func (p *Page) sections(rest *draw.Rect, more ...draw.Button) {
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(view.Gap)
	for _, button := range more {
		p.ButtonRight(&row, button)
	}
	buttons := []draw.Button{
		{Label: p.T("シナリオ", "Scenarios"), Key: "Alt+1", Size: 14, Look: draw.Primary, Do: func() {
			p.inHistory = false
			p.loadScenarios()
		}},
		{Label: p.T("履歴", "History"), Key: "Alt+2", Size: 14, Do: func() {
			p.inHistory = true
			p.printing.Stop()
			p.loadHistory()
		}},
	}
	if p.inHistory {
		buttons[0].Look, buttons[1].Look = draw.Normal, draw.Primary
	}
	p.Buttons(row, buttons...)
}

func (p *Page) printButton(write func(local.Setup) (string, error)) draw.Button {
	button := draw.Button{Label: p.T("印刷用 PDF", "PDF to print"), Key: "Alt+P", Size: 13}
	if setup := p.setup(); !p.printing.Running() {
		button.Do = func() { p.printing.Start(p.Wake, func(context.Context) (string, error) { return write(setup) }) }
	}
	return button
}

// printed says where the last PDF went.
func (p *Page) printed(rest *draw.Rect) {
	switch done := p.printing.Done(); {
	case done == nil:
		return
	case done.Err != nil:
		p.problem(rest, done.Err)
	default:
		row := rest.CutTop(28)
		p.ButtonRight(&row, draw.Button{Label: p.T("開く", "Open"), Key: "Alt+V", Size: 12.5, Do: func() { task.OpenFile(done.Value) }})
		p.Text(row, draw.Bold(13.5, p.Good), p.T("✓ 保存しました", "✓ Saved"))
		p.Wrap(rest, draw.Plain(12.5, p.Ink), done.Value)
	}
	rest.CutTop(view.Gap)
}

func (p *Page) problem(rest *draw.Rect, err error) {
	if err != nil {
		p.Wrap(rest, draw.Bold(13.5, p.Caution), "▲ "+p.explain(err))
	}
}

func (p *Page) explain(err error) string {
	switch {
	case errors.Is(err, player.ErrNoArea):
		return p.T("管内の境界が地図にありません。架空の町を選んでください。", "The map has no boundary for our area. Pick the drill town.")
	case errors.Is(err, player.ErrNoBorder):
		return p.T("陸続きの隣の市町村が地図にありません。架空の町を選んでください。", "The map shows no neighbour by land. Pick the drill town.")
	case errors.Is(err, player.ErrVoiceEvent):
		return p.T("音声の通報では、発言と回線断だけです。", "A voice caller can only speak or be cut off.")
	case errors.Is(err, gateway.ErrNoChat):
		return p.T("会話中の通報を選んでください。", "Select a call that is open.")
	}
	return terminal.Explain(p.Lang, err)
}
