package panes

import (
	"time"

	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// armed is an action that has been asked for once and needs asking again.
type armed struct {
	key   draw.Key
	until time.Time
	heard int // the messages that the call had by then
}

// heardIn counts what has come from the far end that someone should read.
func heardIn(call *session.Call) (count int) {
	for i := range call.Chat {
		if line := &call.Chat[i]; line.IsMessage() && line.Delivery == "" || line.Kind == session.UnreadableLine {
			count++
		}
	}
	return count
}

// twice returns a button that acts only when it is pressed again within a few seconds, with no new message in between.
func (s *Screen) twice(b draw.Button, again string) draw.Button {
	return s.twiceWithin(4*time.Second, b, again)
}

func (s *Screen) isArmed(key draw.Key) bool { return s.armed.key == key && s.now.Before(s.armed.until) }

func (s *Screen) twiceWithin(patience time.Duration, b draw.Button, again string) draw.Button {
	if s.isArmed(b.Key) {
		act := b.Do
		b.Label, b.Look, b.Do = again, draw.Urgent, func() { s.armed = armed{}; act() }
		s.Bind("Esc", func() { s.armed = armed{} })
	} else {
		b.Do = func() { s.armed = armed{b.Key, s.desk.Now().Add(patience), heardIn(s.call)} }
	}
	return b
}

// disarmOnNews takes back the first press when the caller has written since.
func (s *Screen) disarmOnNews() {
	if s.call == nil || !s.isArmed(s.armed.key) || heardIn(s.call) == s.armed.heard {
		return
	}
	if s.armed.key == "F12" {
		s.warn(s.T("メッセージが届いたため、終話していません", "A message has come, so the call has not been ended"))
		s.view.chat.toEnd()
	}
	s.armed = armed{}
}
