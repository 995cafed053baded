package draw

import (
	"slices"
	"strings"
	"time"

	"hinomi/internal/text/keys"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// Key names a key as its button shows it.
type Key = keys.Key

// Typist is the text field that has the cursor.
type Typist interface {
	Type(text string)
	// Press reports whether the field had a use for the key.
	Press(key Key) bool
}

const doubleClick = 400 * time.Millisecond

// region is an area that takes the mouse. The one drawn last lies on top.
type region struct {
	area    Rect
	name    string // says what a click does, where doing something else in its place would be a slip
	click   func()
	repeats bool // both clicks of a double click count
	drag    func(from, to Point)
	tap     func(at Point)
	scroll  func(at Point, by float32)
}

func (p *Pen) listen(r region) {
	r.area = r.area.Intersect(p.clip)
	if !r.area.Empty() {
		p.frame.regions = append(p.frame.regions, r)
	}
}

// OnClick runs do when r is clicked.
func (p *Pen) OnClick(r Rect, do func()) { p.listen(region{area: r, click: do}) }

// OnNamedClick is OnClick that ignores a click which was meant for something of another name that has just been there.
func (p *Pen) OnNamedClick(r Rect, name string, do func()) {
	p.listen(region{area: r, name: name, click: do})
}

// OnDrag runs drag when the button goes down in r, and as the mouse moves from there.
func (p *Pen) OnDrag(r Rect, drag func(from, to Point)) { p.listen(region{area: r, drag: drag}) }

// OnScroll runs scroll when the wheel turns over r.
func (p *Pen) OnScroll(r Rect, scroll func(by float32)) {
	p.listen(region{area: r, scroll: func(_ Point, by float32) { scroll(2 * by) }})
}

// Bind runs do when key is pressed. The last binding of a key holds, and comes before the Typist.
func (p *Pen) Bind(key Key, do func()) {
	if key != "" && !p.Reserved(key) {
		p.frame.keys[key] = do
	}
}

// Reserve keeps a key as it is bound now, for the rest of the frame. A later button does without it.
func (p *Pen) Reserve(key Key) {
	if p.frame.keys[key] != nil {
		p.frame.held = append(p.frame.held, key)
	}
}

// Reserved reports whether a key can no longer be bound in this frame.
func (p *Pen) Reserved(key Key) bool { return slices.Contains(p.frame.held, key) }

// Focus gives the typing to a field, whose cursor stands at caret.
func (p *Pen) Focus(typist Typist, caret Point) { p.frame.typist, p.frame.caret = typist, caret }

// Binds reports whether a key has an action now.
func (s *Stage) Binds(key string) bool { return s.frame.keys[Key(key)] != nil }

// Press acts on a key, against the newest state.
func (s *Stage) Press(key Key) {
	s.Redraw()
	do, typist := s.frame.keys[key], s.frame.typist
	switch {
	case do != nil:
		s.act(do)
	case typist != nil && key == "Ctrl+V":
		s.Type(s.Paste())
	case typist != nil:
		s.act(func() { typist.Press(key) })
	}
}

// Type puts text into the field that has the cursor.
func (s *Stage) Type(text string) {
	s.closedAt = time.Time{}
	if s.frame.typist != nil && text != "" {
		s.act(func() { s.frame.typist.Type(text) })
	}
}

// The stage is the window's one focusable widget, so no click, and nothing that arrives, can take
// the keys away from it.

// FocusGained implements fyne.Focusable.
func (s *Stage) FocusGained() {
	s.active = true
	s.Redraw()
}

// FocusLost implements fyne.Focusable.
func (s *Stage) FocusLost() {
	s.active = false
	s.shift = false
	s.held = ""
	s.Redraw()
}

// AcceptsTab implements fyne.Tabbable.
func (s *Stage) AcceptsTab() bool { return true }

// TypedRune implements fyne.Focusable.
func (s *Stage) TypedRune(r rune) { s.Type(string(r)) }

// KeyDown implements desktop.Keyable.
func (s *Stage) KeyDown(event *fyne.KeyEvent) { s.shift = s.shift || isShift(event.Name) }

// KeyUp implements desktop.Keyable.
func (s *Stage) KeyUp(event *fyne.KeyEvent) {
	s.shift = s.shift && !isShift(event.Name)
	s.held = ""
}

func isShift(name fyne.KeyName) bool {
	return name == desktop.KeyShiftLeft || name == desktop.KeyShiftRight
}

// TypedKey implements fyne.Focusable.
func (s *Stage) TypedKey(event *fyne.KeyEvent) {
	var modifier fyne.KeyModifier
	if s.shift {
		modifier = fyne.KeyModifierShift
	}
	s.pressed(event.Name, modifier)
}

// TypedShortcut implements fyne.Shortcutable.
func (s *Stage) TypedShortcut(shortcut fyne.Shortcut) {
	if keyed, ok := shortcut.(fyne.KeyboardShortcut); ok {
		s.pressed(keyed.Key(), keyed.Mod())
	}
}

// pressed ignores the repeats of a held action key: F12 must be pressed twice, not leant on. It also
// ignores a Ctrl+Enter that bounces, which would confirm a panel and then send the draft under it.
func (s *Stage) pressed(name fyne.KeyName, modifier fyne.KeyModifier) {
	key := keyOf(name, modifier)
	now := s.Now()
	isAction := len(name) > 1 && name[0] == 'F' || strings.HasPrefix(string(key), "Alt+") || key == "Ctrl+Enter"
	repeated := isAction && key == s.held && now.Sub(s.heldAt) < time.Second
	bounced := key == "Ctrl+Enter" && now.Sub(s.closedAt) < reactionTime
	s.held, s.heldAt = key, now
	if repeated || bounced {
		return
	}
	typist := s.frame.typist
	s.Press(key)
	if key == "Ctrl+Enter" && s.frame.typist != typist {
		s.closedAt = now
	}
}

var keyNames = map[fyne.KeyName]string{
	fyne.KeyReturn: "Enter", fyne.KeyEnter: "Enter", fyne.KeyEscape: "Esc",
	fyne.KeyPageUp: "PgUp", fyne.KeyPageDown: "PgDn",
	fyne.KeyUp: "↑", fyne.KeyDown: "↓", fyne.KeyLeft: "←", fyne.KeyRight: "→",
}

func keyOf(name fyne.KeyName, modifier fyne.KeyModifier) Key {
	key, renamed := keyNames[name]
	if !renamed {
		key = string(name)
	}
	if modifier&fyne.KeyModifierShift != 0 {
		key = "Shift+" + key
	}
	if modifier&fyne.KeyModifierAlt != 0 {
		key = "Alt+" + key
	}
	if modifier&(fyne.KeyModifierControl|fyne.KeyModifierSuper) != 0 {
		key = "Ctrl+" + key
	}
	return Key(key)
}

func (s *Stage) point(position fyne.Position) Point {
	return Point{position.X / s.zoom, position.Y / s.zoom}
}

func (s *Stage) regionAt(at Point, scrolling bool) region {
	for _, r := range slices.Backward(s.frame.regions) {
		if r.area.contains(at) && (r.scroll != nil) == scrolling {
			return r
		}
	}
	return region{}
}

// MouseDown implements desktop.Mouseable. A click goes to what was under the mouse at this moment,
// so a call that arrives before the button is let go cannot take it.
func (s *Stage) MouseDown(event *desktop.MouseEvent) {
	if event.Button != desktop.MouseButtonPrimary {
		return
	}
	s.grabbedAt = s.point(event.Position)
	s.grabbed = s.regionAt(s.grabbedAt, false)
	if s.justReplaced(s.grabbed, s.grabbedAt) {
		s.grabbed = region{}
	}
	if s.grabbed.drag != nil {
		s.act(func() { s.grabbed.drag(s.grabbedAt, s.grabbedAt) })
	}
}

// MouseUp implements desktop.Mouseable.
func (s *Stage) MouseUp(event *desktop.MouseEvent) {
	grabbed := s.grabbed
	at := s.point(event.Position)
	if grabbed.tap != nil && at.near(s.grabbedAt) {
		s.act(func() { grabbed.tap(at) })
	}
	s.grabbed = (region{})
	if grabbed.click == nil || !grabbed.area.contains(at) {
		return
	}
	// Half of a double click would confirm the other half, or press what has taken the button's place.
	doubled := s.Now().Sub(s.clickedAt) < doubleClick && at.near(s.clicked)
	s.clicked, s.clickedAt = at, s.Now()
	if !doubled || grabbed.repeats {
		s.act(grabbed.click)
	}
}

// Dragged implements fyne.Draggable.
func (s *Stage) Dragged(event *fyne.DragEvent) {
	if s.grabbed.drag != nil {
		to := s.point(event.Position)
		if s.grabbed.tap != nil && to.near(s.grabbedAt) {
			return // a hand that trembles as it clicks
		}
		s.grabbed.tap = nil
		s.act(func() { s.grabbed.drag(s.grabbedAt, to) })
	}
}

// DragEnd implements fyne.Draggable.
func (s *Stage) DragEnd() {}

// Scrolled implements fyne.Scrollable.
func (s *Stage) Scrolled(event *fyne.ScrollEvent) {
	if r := s.regionAt(s.point(event.Position), true); r.scroll != nil {
		s.act(func() { r.scroll(s.point(event.Position), event.Scrolled.DY) })
	}
}

// MouseIn implements desktop.Hoverable.
func (s *Stage) MouseIn(event *desktop.MouseEvent) { s.MouseMoved(event) }

// MouseMoved implements desktop.Hoverable.
func (s *Stage) MouseMoved(event *desktop.MouseEvent) { s.mouse = s.point(event.Position) }

// MouseOut implements desktop.Hoverable.
func (s *Stage) MouseOut() {}

// Cursor implements desktop.Cursorable.
func (s *Stage) Cursor() desktop.Cursor {
	if s.regionAt(s.mouse, false).click != nil {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}
