package screen

import (
	"time"

	"hinomi/client"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/callview"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// deskView shows one desk, the real one or a drill's: its queue, and the call that is selected.
type deskView struct {
	terminal *terminal.Terminal
	demo     Demo
	onShow   func() // the dispatcher has chosen a call; may be nil
	onGuide  func() // may be nil

	frame    view.Frame // the one in hand, or the last
	feedback view.Feedback
	faulted  bool // a pane has failed, and that has been logged
	queue    queue
	quakes   quakeBanners

	cardFirst bool // as in Screen.ShowCardsFirst
	wasIdle   bool // in the last frame

	call    *session.Call             // the selected one, or nil
	views   map[string]*callview.View // by the call's Key
	dialled string                    // the voice call that we are calling back

	record    *callview.View // of the record that was shown last
	recordKey string
	watched   string // the Key of the call whose chat at another desk was shown last
}

func newDeskView(t *terminal.Terminal, wake func(), demo Demo) *deskView {
	d := &deskView{terminal: t, demo: demo, views: map[string]*callview.View{}}
	d.frame = view.Frame{Feedback: &d.feedback, Wake: wake, OnPanic: d.logPanic}
	d.queue = queue{do: d.commands(), onShow: d.show}
	d.quakes = quakeBanners{send: t.SendSafetyCard}
	return d
}

func (d *deskView) logPanic(trace []byte) {
	if !d.faulted {
		d.faulted = true
		d.terminal.Log.Error("a pane cannot be drawn", "trace", trace)
	}
}

// begin starts a frame from the desk's newest state.
func (d *deskView) begin(pen *draw.Pen) view.Frame {
	t := d.terminal
	d.frame.Pen = pen
	d.frame.Reader = status.Reader{Lang: words.Lang(t.Config.Screen.Language), Config: &t.Config, State: t.Desk.Snapshot(), Now: t.Desk.Now()}
	d.frame.Room = t.Room.View()
	d.frame.Asks = t.Room.Asks()
	d.followSelection()
	d.followCallBack()
	return d.frame
}

func (d *deskView) sources() callview.Sources {
	t := d.terminal
	sources := callview.Sources{
		Triage:      t.Triage,
		Maps:        t.Maps,
		PhotoPath:   t.Journal.PhotoPath,
		Receivers:   t.Notifier.DispatchReceivers(),
		Drill:       t.Drill,
		InventedMap: d.demo.InventedMap,
		PINHint:     d.demo.PINHint,
	}
	if t.Voice != nil {
		sources.Levels = t.Voice.Levels
		sources.Replay = t.Voice.ToggleReplay
	}
	return sources
}

// besideQueue draws the queue, and returns what is left of r. shown is the call that will be drawn there, or nil.
func (d *deskView) besideQueue(r draw.Rect, shown *session.Call) draw.Rect {
	r = r.Inset(view.Gap+2, view.Gap)
	column := r.CutLeft(min(max(d.frame.Bounds.W*0.168, 222), 300))
	d.paintHeadset(&column, shown)
	d.queue.paint(d.frame, column, d.call)
	r.CutLeft(view.Gap + 2)
	return r
}

func (d *deskView) paintSelected(r draw.Rect) {
	// On an empty desk the ringing card gets a frame to itself, as the call's panes and its map take several times as long.
	cardOnly := d.cardFirst && d.wasIdle && d.call != nil && d.call.State() == session.Ringing
	d.wasIdle = d.call == nil
	if cardOnly {
		d.frame.Wake()
	}
	if d.call == nil || cardOnly {
		paintIdle(d.frame, r, d.onGuide)
		return
	}
	if d.paintTaken(r) {
		return
	}
	d.views[d.call.Key()].Paint(d.frame, r, d.call, d.sources())
}

// paintPast draws a record as it stood at a time, apart from the calls that are on the desk.
func (d *deskView) paintPast(r draw.Rect, call *session.Call, at time.Time, around func(column *draw.Rect)) {
	if d.record == nil || d.recordKey != call.Key() {
		d.record = callview.NewPast(call, func() { d.terminal.Desk.Log(terminal.Exported, "clipboard  "+call.ID) })
		d.recordKey = call.Key()
	}
	frame := d.frame
	frame.State, frame.Now = &desk.Snapshot{Link: client.Status{Up: true}}, at
	d.record.PaintPast(frame, r, call, d.sources(), around)
}

func (d *deskView) markRead() {
	call, desk := d.call, d.terminal.Desk
	if call != nil && call.Unread > 0 && d.views[call.Key()].ShowsLatest() && desk.Now().Sub(call.LastMessageAt) > 500*time.Millisecond {
		d.frame.Report(desk.MarkRead(call.ID, call.Unread))
	}
}
