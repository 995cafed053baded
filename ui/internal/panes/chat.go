package panes

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

const lineGap = 8

// chat is the state of the conversation's pane.
type chat struct {
	scroll     draw.Scroll
	scrolledUp bool // so new lines do not move the view

	laidOut    map[int]*bubble // by serial
	width      float32
	generation int

	selectedLine int
	selected     draw.Range
}

func (s *Screen) conversation(r draw.Rect) {
	c := &s.view.chat
	s.Fill(r, radius, s.Panel)
	s.chatTools(r.CutTop(28).Inset(pad/2, 2))
	r = r.Inset(2, 2)
	if c.laidOut == nil || c.width != r.W || c.generation != s.Generation {
		c.laidOut, c.width, c.generation = map[int]*bubble{}, r.W, s.Generation
	}
	height := float32(lineGap)
	for _, line := range s.call.Chat {
		height += s.bubbleOf(line).height + lineGap
	}
	if c.scrolledUp = !c.scroll.AtEnd(); !c.scrolledUp {
		c.scroll.Offset = height
	}
	s.OnDrag(r, func(_, _ draw.Point) { c.selectedLine = 0 })
	s.Scroll(r, &c.scroll, height, func(content draw.Rect) {
		content = content.Inset(pad-2, 0)
		content.CutTop(max(0, r.H-height) + lineGap)
		for _, line := range s.call.Chat {
			b := s.bubbleOf(line)
			if row := content.CutTop(b.height + lineGap); s.Visible(row) {
				s.drawLine(row.CutTop(b.height), line, b)
			}
		}
	})
	if len(s.call.Chat) == 0 {
		s.TextCentre(r, draw.Plain(16, s.Muted), s.T("応答すると、文字で会話できます", "Answer to talk with the caller in text"))
	}
	s.Bind("PgUp", func() { c.scroll.Offset -= r.H * 0.8 })
	s.Bind("PgDn", func() { c.scroll.Offset += r.H * 0.8 })
	if c.scrolledUp = !c.scroll.AtEnd(); c.scrolledUp {
		latest := draw.Button{Label: s.T("↓ 最新へ", "↓ Latest"), Key: "Alt+End", Size: 14, Do: c.toEnd}
		if s.call.Unread > 0 {
			latest.Label, latest.Look = fmt.Sprintf(s.T("↓ 新着 %d 件", "↓ %d new"), s.call.Unread), draw.Primary
		}
		s.Button(r.CutBottom(44).Inset((r.W-s.ButtonWidth(latest))/2, 6), latest)
	}
	if failed := firstFailed(s.call); failed != nil && s.call.State() == session.Talking {
		s.Bind(retryKey, s.retry(*failed))
	}
}

func (c *chat) toEnd() { c.scroll = draw.Scroll{} }

// chatTools holds the copy button, and the replies to what the dispatcher did.
func (s *Screen) chatTools(r draw.Rect) {
	button := draw.Button{Label: s.T("会話をコピー", "Copy the chat"), Key: "Alt+C", Look: draw.Quiet, Size: 12.5}
	button.Do = func() { s.copy(s.transcript()) }
	if len(s.call.Chat) > 0 {
		s.ButtonRight(&r, button)
	}
	if c := &s.view.chat; c.laidOut[c.selectedLine] != nil && s.view.composer.focused().Selected() == "" {
		start, end := c.selected.Ordered()
		button.Label, button.Key = s.T("選択部分をコピー", "Copy selection"), "Ctrl+C"
		text := c.laidOut[c.selectedLine].text.Text[start:end]
		button.Do = func() { s.copy(text) }
		s.ButtonRight(&r, button)
	}
	if r = r.Inset(pad/2, 0); s.now.After(s.flash.until) {
		return
	} else if s.flash.problem {
		s.Text(r, draw.Bold(13, s.Caution), "▲ "+s.flash.text)
	} else {
		s.Text(r, draw.Bold(13, s.Good), "✓ "+s.flash.text)
	}
}

func (s *Screen) copy(text string) {
	fyne.CurrentApp().Clipboard().SetContent(text)
	s.tell(s.T("コピーしました", "Copied"))
}

func (s *Screen) transcript() string {
	var text strings.Builder
	if band := s.Band(s.call); band != "" {
		fmt.Fprintf(&text, "【%s】\n", band)
	}
	for _, line := range s.call.Chat {
		if line.IsMessage() {
			fmt.Fprintf(&text, "%s %s: %s\n", words.Clock(line.At), s.Speaker(line, s.Config.CenterName), wire.WithoutRuby(line.Text))
		}
	}
	return text.String()
}
