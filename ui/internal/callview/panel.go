package callview

import "hinomi/ui/internal/toolkit/draw"

const listRow = 30

// panel stands in for the message box while the dispatcher does something else. It covers neither
// the queue nor the end of the chat, and it has the keys to itself, so nothing typed for it can
// reach the caller.
type panel struct {
	paint       func(rest *draw.Rect)
	onClose     func() // may be nil
	talkingOnly bool   // it closes when the call ends
	writing     bool   // it is still open when the dispatcher comes back from another call
	searching   bool   // for the scene
}

// panelBase is what each panel is built on.
type panelBase struct {
	*shown
	close func()
}

func (v *View) panelBase() panelBase { return panelBase{v.shown, v.footer.closePanel} }

func (v *View) openCardFinder() {
	v.footer.panel = panel{paint: newCardFinder(v.panelBase()).paint, talkingOnly: true}
}

func (v *View) openLanguages() {
	v.footer.panel = panel{paint: (&languagePanel{v.panelBase()}).paint, talkingOnly: true}
}

func (v *View) openSigns() {
	v.footer.panel = panel{paint: newSignsPanel(v.panelBase(), v.openCorrection).paint}
}

func (v *View) openDispatch() {
	v.Feedback.Disarm()
	v.footer.panel = panel{paint: (&dispatchPanel{panelBase: v.panelBase()}).paint}
}

func (v *View) openCorrection(key string) {
	v.footer.panel = panel{paint: newCorrection(v.panelBase(), key, v.openCorrection).paint, writing: true}
}

func (v *View) openNote() {
	v.footer.panel = panel{paint: (&notePanel{v.panelBase(), &v.aside}).paint, writing: true}
}

// openTransfer puts the cursor on the center. A form that is already open keeps what is in it.
func (v *View) openTransfer() {
	if v.aside.transfer == nil {
		v.aside.transfer = newTransferForm(v.panelBase(), &v.aside)
	}
	form := v.aside.transfer
	form.Focus = &form.query
	form.query.Press("Ctrl+A")
	v.footer.panel = panel{paint: form.paint, onClose: func() { v.aside.transfer = nil }, talkingOnly: true, writing: true}
}

func (v *View) openSearch() {
	v.footer.panel = panel{paint: newSearch(v.panelBase(), &v.chart).paint, onClose: v.chart.dropCandidate, searching: true}
}

func (v *View) closeSearch() {
	if v.footer.panel.searching {
		v.footer.closePanel()
	}
}

// panelTitle draws a panel's first row, and returns what is left of it.
func (p panelBase) panelTitle(rest *draw.Rect, title string) draw.Rect {
	row := rest.CutTop(30)
	rest.CutTop(6)
	p.closeButton(&row, p.close)
	row.CutLeft(p.Text(row, draw.Bold(15, p.Ink), title) + 12)
	return row
}

// listHeight is how much a panel's list may take of the screen, in whole rows.
func (p panelBase) listHeight(count int, others float32) float32 {
	return listRow * float32(max(1, min(count, 7, int((p.room-others)/listRow))))
}
