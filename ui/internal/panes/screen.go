// Package panes is what the window shows. Each pane draws itself from the desk's snapshot and
// binds its own keys, so a key works exactly when its button is on the screen.
package panes

import (
	"errors"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/ime"
)

const (
	gap    = 8
	radius = 7
	pad    = 11
)

// Screen is the call-taker's screen.
type Screen struct {
	Desk     *desk.Desk
	Config   *config.Config
	NextCall func() // set in the demo: rings another call

	// The frame in hand.
	*draw.Pen
	words.Lang
	state *desk.Snapshot
	call  *session.Call // the selected one, or nil
	now   time.Time

	selected       string
	armed          armed
	flash          flash
	hidesWarnings  bool
	reveal         bool // scroll the queue to the selected call
	ringing, other draw.Scroll
	view           callView
}

// callView is all that the screen remembers of the selected call.
type callView struct {
	chat           chat
	composer       composer
	place, profile draw.Scroll
	alerts         draw.Scroll
}

// Paint draws one frame.
func (s *Screen) Paint(pen *draw.Pen) {
	s.Pen, s.Lang, s.state, s.now = pen, words.Lang(s.Config.Screen.Language), s.Desk.Snapshot(), time.Now()
	if s.call = s.state.Call(s.selected); s.call == nil {
		s.show(s.likeliest())
	}
	rest := pen.Bounds
	s.topBar(rest.CutTop(43))
	s.banners(&rest)
	rest = rest.Inset(gap+2, gap)
	s.queue(rest.CutLeft(min(max(pen.Bounds.W*0.168, 222), 300)))
	rest.CutLeft(gap + 2)
	if s.call == nil {
		s.idle(rest)
		return
	}
	right := rest.CutRight(min(pen.Bounds.W*0.323, max(rest.W-560, 210)))
	rest.CutRight(gap)
	s.caller(right)
	s.head(&rest)
	s.alerts(&rest)
	s.footer(&rest)
	s.conversation(rest)
}

// likeliest is the call to show when none is: the open one that spoke last, or the first ringing.
func (s *Screen) likeliest() (best *session.Call) {
	for _, call := range s.state.Calls {
		if call.State() == session.Talking && (best == nil || call.LastMessageAt.After(best.LastMessageAt)) {
			best = call
		}
	}
	if best == nil {
		return s.state.Oldest(session.Ringing)
	}
	return best
}

// show selects a call. Nothing that arrives calls it while another is selected.
func (s *Screen) show(call *session.Call) {
	if s.call = call; call == nil {
		s.selected = ""
	} else if call.ID != s.selected {
		if unfinished := ime.TakeComposition(); s.selected != "" {
			s.view.composer.focused().Type(unfinished)
		}
		s.selected, s.view, s.armed = call.ID, callView{}, armed{}
		s.openComposer()
	}
}

// MarkRead tells the desk what has been on the screen long enough to be seen and its chime heard.
func (s *Screen) MarkRead() {
	if s.call != nil && s.call.Unread > 0 && !s.view.chat.scrolledUp && time.Since(s.call.LastMessageAt) > 500*time.Millisecond {
		s.report(s.Desk.MarkRead(s.call.ID, s.call.Unread))
	}
}

// armed is an action that has been asked for once and needs asking again.
type armed struct {
	key   draw.Key
	until time.Time
}

// twice returns a button that acts only when it is pressed again within a few seconds.
func (s *Screen) twice(b draw.Button, again string) draw.Button {
	if s.armed.key == b.Key && s.now.Before(s.armed.until) {
		act := b.Do
		b.Label, b.Look, b.Do = again, draw.Urgent, func() { s.armed = armed{}; act() }
		s.Bind("Esc", func() { s.armed = armed{} })
	} else {
		b.Do = func() { s.armed = armed{b.Key, time.Now().Add(4 * time.Second)} }
	}
	return b
}

// flash is a short reply to something that the dispatcher did.
type flash struct {
	text    string
	problem bool
	until   time.Time
}

func (s *Screen) tell(text string) { s.flash = flash{text, false, time.Now().Add(3 * time.Second)} }
func (s *Screen) warn(text string) { s.flash = flash{text, true, time.Now().Add(8 * time.Second)} }

// report shows why an action was refused, and returns whether it went through.
func (s *Screen) report(err error) bool {
	switch {
	case err == nil, errors.Is(err, session.ErrEmpty):
	case errors.Is(err, session.ErrWrongState):
		s.warn(s.T("通報の状態が変わったため、実行できませんでした", "The call has changed state, so that was not done"))
	default:
		s.warn(err.Error())
	}
	return err == nil
}

// card draws a panel and returns the area inside its margins.
func (s *Screen) card(r draw.Rect) draw.Rect {
	s.Fill(r, radius, s.Panel)
	return r.Inset(pad, gap)
}

// band marks a call that is not a real emergency, across the top of r, and cuts that off.
func (s *Screen) band(r *draw.Rect, text string) {
	if text != "" {
		strip := r.CutTop(bandHeight(text))
		s.Stripes(strip, radius)
		s.TextCentre(strip, draw.Bold(14.5, s.OnStripe), text)
	}
}

func bandHeight(text string) float32 {
	if text == "" {
		return 0
	}
	return 24
}
