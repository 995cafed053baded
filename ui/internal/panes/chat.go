package panes

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"hinomi/internal/station"
	"hinomi/internal/textfold"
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

	laidOut    map[entryKey]*bubble
	laidOutFor layout

	selectedLine entryKey
	selected     draw.Range
}

// layout is what all bubbles depend on.
type layout struct {
	width      float32
	generation int
	ink        draw.Color
	lang       words.Lang
}

// entries lists the messages of the caller's earlier calls, and then all of this one.
func (s *Screen) entries() (all []entry) {
	earlier := s.state.Earlier(s.call)
	for _, call := range append(earlier, s.call) {
		if len(earlier) > 0 {
			all = append(all, entry{call: call})
		}
		for i := range call.Chat {
			if line := &call.Chat[i]; call == s.call || line.IsMessage() || line.Kind == session.NoteLine || line.Kind == session.PromptLine {
				all = append(all, entry{call, line})
			}
		}
	}
	return all
}

func (s *Screen) conversation(r draw.Rect) {
	c, entries := &s.view.chat, s.entries()
	s.Fill(r, radius, s.Panel)
	var tools draw.Rect // without room for them, their keys still work
	if r.H > 190 || time.Now().Before(s.flash.until) && r.H > 28 {
		tools = r.CutTop(28).Inset(pad/2, 2)
	}
	r = r.Inset(2, 2)
	if now := (layout{r.W, s.Generation, s.Ink, s.Lang}); c.laidOutFor != now {
		c.laidOut, c.laidOutFor = map[entryKey]*bubble{}, now
	}
	height := float32(lineGap)
	for _, e := range entries {
		height += s.bubbleOf(e).height + lineGap
	}
	if c.scrolledUp = !c.scroll.AtEnd(); !c.scrolledUp {
		c.scroll.Offset = height
	}
	s.OnDrag(r, func(_, _ draw.Point) { c.selectedLine = entryKey{} })
	s.Scroll(r, &c.scroll, height, func(content draw.Rect) {
		content = content.Inset(pad-2, 0)
		content.CutTop(max(0, r.H-height) + lineGap)
		for _, e := range entries {
			b := s.bubbleOf(e)
			if row := content.CutTop(b.height + lineGap); s.Visible(row) {
				s.drawEntry(row.CutTop(b.height), e, b)
			}
		}
	})
	s.Clip(tools, func() { s.chatTools(tools, entries) })
	if len(entries) == 0 && !s.past && s.call.Voice != nil {
		s.TextCentre(r, draw.Plain(16, s.Muted), s.T("音声の通報です。ヘッドセットで応答してください", "A voice call. Answer it on the headset"))
	} else if len(entries) == 0 && !s.past {
		s.TextCentre(r, draw.Plain(16, s.Muted), s.T("応答すると、文字で会話できます", "Answer to talk with the caller in text"))
	}
	s.Bind("PgUp", func() { c.scroll.Offset -= r.H * 0.8 })
	s.Bind("PgDn", func() { c.scroll.Offset += r.H * 0.8 })
	if c.scrolledUp = !c.scroll.AtEnd(); c.scrolledUp {
		latest := draw.Button{Label: s.T("↓ 最新へ", "↓ Latest"), Key: "Alt+End", Size: 14, Do: c.toEnd}
		if s.call.Unread > 0 && !s.past {
			latest.Label, latest.Look = fmt.Sprintf(s.T("↓ 新着 %d 件", "↓ %d new"), s.call.Unread), draw.Primary
		}
		s.Button(r.CutBottom(44).Inset((r.W-s.ButtonWidth(latest))/2, 6), latest)
	}
	if failed := firstFailed(s.call); failed != nil && !s.past && s.call.State() == session.Talking {
		s.Bind(retryKey, s.retry(failed))
	}
}

func (c *chat) toEnd() { c.scroll = draw.Scroll{} }

// chatTools holds the copy button, and the replies to what the dispatcher did.
func (s *Screen) chatTools(r draw.Rect, entries []entry) {
	button := draw.Button{Label: s.T("会話をコピー", "Copy the chat"), Key: "Alt+C", Look: draw.Quiet, Size: 12.5}
	button.Do = func() { s.copy(s.transcript()) }
	if len(s.call.Chat) > 0 {
		s.ButtonRight(&r, button)
	}
	for _, e := range slices.Backward(entries) {
		if e.line != nil && e.line.Photo.SHA256 != "" {
			s.ButtonRight(&r, draw.Button{Label: s.T("写真", "Photo"), Key: photoKey, Look: draw.Quiet, Size: 12.5, Do: s.photoAction(e.call.ID, e.line)})
		}
		if e.line != nil && e.line.Kind == session.PhotoLine {
			break
		}
	}
	if c := &s.view.chat; c.laidOut[c.selectedLine] != nil && s.view.composer.Focus.Selected() == "" {
		start, end := c.selected.Ordered()
		button.Label, button.Key = s.T("選択部分をコピー", "Copy selection"), "Ctrl+C"
		text := c.laidOut[c.selectedLine].text.Text[start:end]
		button.Do = func() { s.copy(text) }
		s.ButtonRight(&r, button)
	}
	if r = r.Inset(pad/2, 0); time.Now().After(s.flash.until) {
		return
	} else if s.flash.problem {
		s.Text(r, draw.Bold(13, s.Caution), "▲ "+s.flash.text)
	} else {
		s.Text(r, draw.Bold(13, s.Good), "✓ "+s.flash.text)
	}
}

func (s *Screen) copy(text string) {
	if s.past {
		s.desk.Log(station.Exported, "clipboard  "+s.call.ID)
	}
	fyne.CurrentApp().Clipboard().SetContent(text)
	s.tell(s.T("コピーしました", "Copied"))
}

func (s *Screen) transcript() string {
	var text strings.Builder
	if band := s.Band(s.call); band != "" {
		fmt.Fprintf(&text, "【%s】\n", band)
	}
	for _, line := range s.call.Chat {
		if line.Kind == session.TextLine {
			fmt.Fprintf(&text, "%s %s: %s\n", words.Clock(line.At), s.Speaker(line, s.config.CenterName), words.Join(textfold.OneLine(wire.WithoutRuby(line.Text), len(line.Text)+1), aside(s.Gloss(line))))
		}
		if line.Kind == session.PromptLine {
			fmt.Fprintf(&text, "%s %s\n", words.Clock(line.At), s.Notice(line, s.config.CenterName))
		}
	}
	return text.String()
}
