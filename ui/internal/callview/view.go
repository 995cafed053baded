// Package callview shows one call, live or past: its head, chat, message box, map, findings and panels.
//
// A View owns one of each pane. A pane owns its own state, reads the frame in hand, and asks for
// things through Commands or through the callbacks that New gives it. No pane knows the View.
// Use the package on Fyne's goroutine only.
package callview

import (
	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// View is all that the screen remembers of one call.
type View struct {
	*shown

	head     head
	headset  headset
	triage   triageStrip
	alerts   alertsPane
	chat     chat
	viewer   *photoViewer // in the chat's place, or nil
	composer composer
	footer   footer
	aside    aside

	chart    mapPane
	place    placePane
	findings findingsPane
	profile  profilePane
}

// New returns the view of a live call, with what had been typed for it.
func New(call *session.Call, commands Commands) *View {
	v := newView(&shown{call: call, do: commands, mapTag: call.Key()})
	v.composer.load(commands.Draft(call.ID))
	v.aside.load(commands.Aside(call.ID))
	return v
}

// NewPast returns the view of a record. It offers no action, and calls onCopy whenever text is copied from it.
func NewPast(call *session.Call, onCopy func()) *View {
	return newView(&shown{call: call, past: true, onCopy: onCopy, mapTag: "record " + call.Key()})
}

func newView(s *shown) *View {
	v := &View{shown: s}
	s.showLatest = v.chat.toEnd
	v.head = head{shown: s, onTransfer: v.openTransfer}
	v.headset.shown = s
	v.triage = triageStrip{shown: s, onSigns: v.openSigns, onDispatch: v.openDispatch}
	v.alerts.shown = s
	v.chat = chat{shown: s, thumbnails: pictures{}, onPhoto: v.openPhoto}
	v.composer = composer{shown: s, onCards: v.openCardFinder, onLanguages: v.openLanguages}
	v.composer.closeRow()
	v.footer = footer{shown: s, composer: &v.composer, onCards: v.openCardFinder, onNote: v.openNote}
	v.aside.shown = s
	v.chart = mapPane{shown: s, onSearch: v.openSearch, onScene: v.closeSearch}
	v.place.shown = s
	v.findings = findingsPane{shown: s, onCorrect: v.openCorrection, onNote: v.openNote, onSigns: v.openSigns}
	v.profile.shown = s
	return v
}

// Paint draws a live call in r.
func (v *View) Paint(frame view.Frame, r draw.Rect, call *session.Call, sources Sources) {
	v.take(frame, call, sources)
	if v.DisarmOnNews(call) == keys.End {
		v.Warn(v.T("メッセージが届いたため、終話していません", "A message has come, so the call has not been ended"))
		v.chat.toEnd()
	}
	right := v.cutColumn(&r)
	v.Protect(right, func() { v.paintColumn(right) })
	v.head.paint(&r)
	v.headset.paint(&r)
	if !v.Short() || !v.HasPanel() {
		v.triage.paint(&r)
		v.alerts.paint(&r)
	}
	v.footer.paint(&r)
	v.Protect(r, func() { v.paintChatOrPhoto(r) })
}

// PaintPast draws a record in r. around may first cut what it needs off the chat's column.
func (v *View) PaintPast(frame view.Frame, r draw.Rect, call *session.Call, sources Sources, around func(column *draw.Rect)) {
	v.take(frame, call, sources)
	v.paintColumn(v.cutColumn(&r))
	around(&r)
	v.paintChatOrPhoto(r)
}

func (v *View) paintChatOrPhoto(r draw.Rect) {
	if v.viewer != nil {
		v.viewer.paint(r)
		return
	}
	v.chat.paint(r, v.composer.Focus.Selected() != "")
}

func (v *View) openPhoto(path string) {
	v.viewer = &photoViewer{shown: v.shown, path: path, zoom: 1, pictures: pictures{}, onClose: func() { v.viewer = nil }}
}

// HasPanel reports whether a panel stands in the place of the message box.
func (v *View) HasPanel() bool { return v.footer.panel.paint != nil }

// ShowsLatest reports whether the end of the chat is in view.
func (v *View) ShowsLatest() bool { return v.viewer == nil && !v.chat.scrolledUp }

// Leave is called when the dispatcher turns to another call. What is being written stays as it is,
// but for a PIN. All else starts afresh, which also frees the pictures.
func (v *View) Leave() {
	if !v.footer.panel.writing {
		v.footer.closePanel()
	}
	if form := v.aside.transfer; form != nil {
		form.pin.Reset("")
	}
	v.viewer = nil
	v.chat = chat{shown: v.shown, thumbnails: pictures{}, onPhoto: v.openPhoto}
	v.chart.setting, v.chart.candidate = mapSetting{}, nil
}
