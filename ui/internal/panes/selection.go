package panes

import (
	"maps"
	"slices"

	"hinomi/session"
	"hinomi/ui/internal/editor"
	"hinomi/ui/internal/native"
)

// leftOff is what the dispatcher was writing in a call when they turned to another.
type leftOff struct {
	composer composer
	note     editor.Editor
	panel    panel
	transfer *transferForm
}

// followSelection finds the selected call in the newest state. If a new call has taken its Call-ID, it has another ID by now.
func (s *Screen) followSelection() {
	s.call = s.state.Call(s.selected)
	if s.call == nil || s.call.Key() != s.selectedKey {
		s.call = s.state.Call(s.selectedKey)
	}
	if s.call != nil {
		s.selected = s.call.ID
		return
	}
	if s.selected != "" {
		native.DropComposition() // it was meant for a call that is gone
	}
	s.selectCall(s.likeliest())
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

// show brings a call to the front. Only the dispatcher does that.
func (s *Screen) show(call *session.Call) {
	s.tab = callsTab
	s.selectCall(call)
}

func (s *Screen) selectCall(call *session.Call) {
	s.call = call
	if call != nil && call.Key() == s.selectedKey {
		return
	}
	s.leaveCall()
	s.selected, s.selectedKey, s.view, s.armed = "", "", callView{thumbnails: pictures{}}, armed{}
	if call == nil {
		return
	}
	s.selected, s.selectedKey = call.ID, call.Key()
	s.loadDraft()
	if left, found := s.left[s.selectedKey]; found {
		s.view.composer, s.view.note, s.view.panel, s.view.transfer = left.composer, left.note, left.panel, left.transfer
	}
}

// leaveCall keeps the selected call's fields as they are, with any panel in which something is being written.
func (s *Screen) leaveCall() {
	if s.selected == "" {
		return
	}
	left := leftOff{composer: s.view.composer, note: s.view.note}
	if s.view.panel.writing {
		left.panel, left.transfer = s.view.panel, s.view.transfer
	}
	if left.transfer != nil {
		left.transfer.pin.Reset("")
	}
	if s.left == nil {
		s.left = map[string]leftOff{}
	}
	s.left[s.selectedKey] = left
	maps.DeleteFunc(s.left, func(key string, _ leftOff) bool {
		return !slices.ContainsFunc(s.state.Calls, func(call *session.Call) bool { return call.Key() == key })
	})
}
