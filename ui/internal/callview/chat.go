package callview

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const lineGap = 8

// chat is the conversation's pane.
type chat struct {
	*shown
	onPhoto func(path string)

	scroll     draw.Scroll
	scrolledUp bool // so new lines do not move the view
	laidOut    map[entryKey]*bubble
	laidOutFor layout
	thumbnails pictures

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
func (p *chat) entries() (all []entry) {
	earlier := p.State.Earlier(p.call)
	for _, call := range append(earlier, p.call) {
		if len(earlier) > 0 {
			all = append(all, entry{call: call})
		}
		for i := range call.Chat {
			if line := &call.Chat[i]; call == p.call || line.IsMessage() || line.Kind == session.NoteLine || line.Kind == session.PromptLine {
				all = append(all, entry{call, line})
			}
		}
	}
	return all
}

// paint draws the chat. While a field has a selection, the key that copies is the field's.
func (p *chat) paint(r draw.Rect, fieldHasSelection bool) {
	entries := p.entries()
	p.Fill(r, view.Radius, p.Panel)
	var tools draw.Rect // without room for them, their keys still work
	if r.H > 190 || p.Feedback.Reply().Words != "" && r.H > 28 {
		tools = r.CutTop(28).Inset(view.Pad/2, 2)
	}
	r = r.Inset(2, 2)
	if now := (layout{r.W, p.Generation, p.Ink, p.Lang}); p.laidOutFor != now {
		p.laidOut, p.laidOutFor = map[entryKey]*bubble{}, now
	}
	height := float32(lineGap)
	for _, e := range entries {
		height += p.bubbleOf(e).height + lineGap
	}
	p.scrolledUp = !p.scroll.AtEnd()
	if !p.scrolledUp {
		p.scroll.Offset = height
	}
	p.OnDrag(r, func(_, _ draw.Point) { p.selectedLine = entryKey{} })
	p.Scroll(r, &p.scroll, height, func(content draw.Rect) {
		content = content.Inset(view.Pad-2, 0)
		content.CutTop(max(0, r.H-height) + lineGap)
		for _, e := range entries {
			b := p.bubbleOf(e)
			if row := content.CutTop(b.height + lineGap); p.Visible(row) {
				p.drawEntry(row.CutTop(b.height), e, b)
			}
		}
	})
	p.Clip(tools, func() { p.tools(tools, entries, fieldHasSelection) })
	if len(entries) == 0 && !p.past && p.call.Voice != nil {
		p.TextCentre(r, draw.Plain(16, p.Muted), p.T("音声の通報です。ヘッドセットで応答してください", "A voice call. Answer it on the headset"))
	} else if len(entries) == 0 && !p.past {
		p.TextCentre(r, draw.Plain(16, p.Muted), p.T("応答すると、文字で会話できます", "Answer to talk with the caller in text"))
	}
	p.Bind(keys.PageUp, func() { p.scroll.Offset -= r.H * 0.8 })
	p.Bind(keys.PageDown, func() { p.scroll.Offset += r.H * 0.8 })
	p.scrolledUp = !p.scroll.AtEnd()
	if p.scrolledUp {
		latest := draw.Button{Label: p.T("↓ 最新へ", "↓ Latest"), Key: keys.ChatEnd, Size: 14, Do: p.toEnd}
		if p.call.Unread > 0 && !p.past {
			latest.Label = fmt.Sprintf(p.T("↓ 新着 %d 件", "↓ %d new"), p.call.Unread)
			latest.Look = draw.Primary
		}
		p.Button(r.CutBottom(44).Inset((r.W-p.ButtonWidth(latest))/2, 6), latest)
	}
	if failed := status.FirstFailed(p.call); failed != nil && !p.past && p.call.State() == session.Talking {
		p.Bind(keys.Retry, p.retry(failed))
	}
}

func (p *chat) toEnd() { p.scroll = draw.Scroll{} }

// tools holds the copy button, and the replies to what the dispatcher did.
func (p *chat) tools(r draw.Rect, entries []entry, fieldHasSelection bool) {
	button := draw.Button{Label: p.T("会話をコピー", "Copy the chat"), Key: keys.CopyChat, Look: draw.Quiet, Size: 12.5}
	button.Do = func() { p.copy(p.transcript()) }
	if len(p.call.Chat) > 0 {
		p.ButtonRight(&r, button)
	}
	for _, e := range slices.Backward(entries) {
		if e.line != nil && e.line.Photo.SHA256 != "" {
			p.ButtonRight(
				&r,
				draw.Button{Label: p.T("写真", "Photo"), Key: keys.Photo, Look: draw.Quiet, Size: 12.5, Do: p.photoAction(e.call.ID, e.line)},
			)
		}
		if e.line != nil && e.line.Kind == session.PhotoLine {
			break
		}
	}
	if p.laidOut[p.selectedLine] != nil && !fieldHasSelection {
		start, end := p.selected.Ordered()
		button.Label = p.T("選択部分をコピー", "Copy selection")
		button.Key = keys.Copy
		text := p.laidOut[p.selectedLine].text.Text[start:end]
		button.Do = func() { p.copy(text) }
		p.ButtonRight(&r, button)
	}
	reply := p.Feedback.Reply()
	p.Text(r.Inset(view.Pad/2, 0), p.Toned(reply.Tone, 13), reply.Words)
}

func (p *chat) transcript() string {
	var text strings.Builder
	if band := p.Band(p.call); band != "" {
		fmt.Fprintf(&text, "【%s】\n", band)
	}
	for _, line := range p.call.Chat {
		if line.Kind == session.TextLine {
			fmt.Fprintf(
				&text,
				"%s %s: %s\n",
				words.Clock(line.At),
				p.Speaker(line, p.Config.CenterName),
				words.Join(textfold.OneLine(wire.WithoutRuby(line.Text), len(line.Text)+1), words.Aside(p.Gloss(line))),
			)
		}
		if line.Kind == session.PromptLine {
			fmt.Fprintf(&text, "%s %s\n", words.Clock(line.At), p.Notice(line, p.Config.CenterName))
		}
	}
	return text.String()
}
