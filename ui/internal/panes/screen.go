// Package panes is what the window shows. Each pane draws itself from the desk's snapshot and
// binds its own keys, so a key works exactly when its button is on the screen.
package panes

import (
	"errors"
	"sync/atomic"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/quake"
	"hinomi/internal/station"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/drills"
	"hinomi/ui/internal/editor"
	"hinomi/ui/internal/native"
	"hinomi/ui/internal/records"
	"hinomi/ui/internal/settings"
)

const (
	gap    = 8
	radius = 7
	pad    = 11
)

// Screen is the call-taker's screen.
type Screen struct {
	Station *station.Station
	Wake    func() // asks for a frame, from any goroutine

	// Set in the demo.
	NextCall    func()
	PINHint     string
	InventedMap bool

	// The frame in hand.
	*draw.Pen
	words.Lang
	desk   *desk.Desk
	config *config.Config
	state  *desk.Snapshot
	call   *session.Call // the selected one, or nil
	now    time.Time

	selected       string // the call's ID
	selectedKey    string
	left           map[string]leftOff // by the call's Key
	dialled        string             // the voice call that we are calling back
	metering       atomic.Bool        // a repaint of the level meter is on its way
	armed          armed
	flash          flash
	quitting       quitting
	faulted        bool // a pane has failed, and that has been logged
	closedAlerts   []quake.Alert
	hidesWarnings  bool
	reveal         bool // scroll the queue to the selected call
	ringing, other draw.Scroll
	view           callView
	settings       settings.Page
	records        records.Page
	drills         drills.Page
	tab            tab
	archive        *Screen // that shows the open record
	drill          *Screen // that shows the drill's desk
	past           bool    // this is such a screen
}

// callView is all that the screen remembers of the selected call.
type callView struct {
	chat       chat
	composer   composer
	panel      panel
	note       editor.Editor
	memo       string        // for a transfer, once the dispatcher has changed it
	transfer   *transferForm // while it is open
	room       float32       // the height that the footer may take
	thumbnails pictures
	viewer     *viewer
	chart      mapView
	candidate  *candidate

	place, findings, profile, alerts, footer draw.Scroll
}

// Paint draws one frame.
func (s *Screen) Paint(pen *draw.Pen) {
	s.begin(pen)
	rest := pen.Bounds
	s.topBar(rest.CutTop(43))
	defer s.quitQuestion(&rest)()
	s.quakeBanners(&rest)
	s.banners(&rest)
	if s.drills.Follow(s.tab == drillTab) {
		s.guard(rest, func() { s.drills.PaintDrill(pen, rest) })
		return
	}
	rest = s.besideQueue(rest)
	s.guard(rest, func() { s.page(rest) })
}

// guard keeps a pane that fails from taking the others with it. A restart would only draw it again.
func (s *Screen) guard(r draw.Rect, pane func()) {
	trace := s.Guard(pane)
	if trace == nil {
		return
	} else if !s.faulted {
		s.faulted = true
		s.Station.Log.Error("a pane cannot be drawn", "trace", trace)
	}
	r = s.card(r)
	s.Wrap(&r, draw.Bold(14, s.Caution), s.T("▲ この欄を表示できません。通報は続いています。管理者に連絡してください。", "▲ This part cannot be shown. The call goes on. Tell your administrator."))
}

func (s *Screen) page(rest draw.Rect) {
	switch {
	case s.tab == drillTab:
		s.drills.Paint(s.Pen, rest)
	case s.tab == recordsTab:
		s.records.Paint(s.Pen, rest)
	case s.tab == settingsTab:
		s.settings.Paint(s.Pen, rest)
	case s.call == nil:
		s.idle(rest)
	default:
		s.callView(rest)
	}
}

func (s *Screen) begin(pen *draw.Pen) {
	s.desk, s.config = s.Station.Desk, &s.Station.Config
	s.Pen, s.Lang, s.state, s.now = pen, words.Lang(s.config.Screen.Language), s.desk.Snapshot(), s.desk.Now()
	s.followSelection()
	s.followCallBack()
	s.disarmOnNews()
}

// besideQueue draws the queue, and returns what is left of r.
func (s *Screen) besideQueue(r draw.Rect) draw.Rect {
	r = r.Inset(gap+2, gap)
	s.queue(r.CutLeft(min(max(s.Bounds.W*0.168, 222), 300)))
	r.CutLeft(gap + 2)
	return r
}

func (s *Screen) cutCallerColumn(rest *draw.Rect) draw.Rect {
	width := min(s.Bounds.W*0.323, max(rest.W-560, 210))
	if s.view.chart.large {
		width = max(width, min(s.Bounds.W*0.46, rest.W-480))
	}
	right := rest.CutRight(width)
	rest.CutRight(gap)
	return right
}

func (s *Screen) callView(rest draw.Rect) {
	right := s.cutCallerColumn(&rest)
	s.guard(right, func() { s.caller(right) })
	s.head(&rest)
	s.voiceStrips(&rest)
	if !s.short() || s.view.panel.draw == nil {
		s.triageStrip(&rest)
		s.alerts(&rest)
	}
	s.footer(&rest)
	s.guard(rest, func() { s.chatOrPhoto(rest) })
}

func (s *Screen) chatOrPhoto(rest draw.Rect) {
	if s.view.viewer != nil {
		s.photoViewer(rest, s.view.viewer)
	} else {
		s.conversation(rest)
	}
}

// short reports whether, as with large text on a small display, the chat needs all the height it can get.
func (s *Screen) short() bool { return s.Bounds.H < 620 }

func (s *Screen) openSettings(section int) {
	s.settings.Station, s.settings.Wake, s.settings.PINHint, s.tab = s.Station, s.Wake, s.PINHint, settingsTab
	s.settings.Open(section)
}

// MarkRead tells the desk what has been on the screen long enough to be seen and its chime heard.
func (s *Screen) MarkRead() {
	if s.drill != nil && s.drills.Follow(s.tab == drillTab) {
		s.drill.MarkRead()
	}
	inView := s.tab == callsTab && s.view.viewer == nil && !s.view.chat.scrolledUp
	if s.call != nil && s.call.Unread > 0 && inView && s.desk.Now().Sub(s.call.LastMessageAt) > 500*time.Millisecond {
		s.report(s.desk.MarkRead(s.call.ID, s.call.Unread))
	}
}

// flash is a short reply to something that the dispatcher did.
type flash struct {
	text    string
	problem bool
	until   time.Time
}

func (s *Screen) tell(text string) { s.flash = flash{text, false, time.Now().Add(3 * time.Second)} }
func (s *Screen) warn(text string) { s.flash = flash{text, true, time.Now().Add(8 * time.Second)} }

// PasteFailed says why nothing has been pasted.
func (s *Screen) PasteFailed(err error) {
	if errors.Is(err, native.ErrTooLarge) {
		s.warn(s.T("貼り付けられません。コピーした内容が大きすぎます", "Nothing was pasted: what was copied is too large"))
	} else {
		s.warn(s.T("貼り付けられません。コピー元のプログラムが応答しません", "Nothing was pasted: the program that it was copied from does not answer"))
	}
	s.Wake()
}

// report shows why an action was refused, and returns whether it went through.
func (s *Screen) report(err error) bool {
	if err != nil && !errors.Is(err, session.ErrEmpty) {
		s.warn(s.Error(err))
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
