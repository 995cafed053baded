package panes

import (
	"time"

	"hinomi/internal/textfold"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

const (
	messageSize = 18
	metaHeight  = 18
	retryHeight = 30

	retryKey draw.Key = "Alt+S"
)

// entry is a line of the call that is shown, or of an earlier one by the same caller.
type entry struct {
	call *session.Call
	line *session.Line // nil for the heading of the call
}

type entryKey struct {
	callID string
	serial int
}

func (e entry) key() entryKey {
	if e.line == nil {
		return entryKey{callID: e.call.ID}
	}
	return entryKey{e.call.ID, e.line.Serial}
}

// bubble is an entry, laid out.
type bubble struct {
	text, gloss   draw.Paragraph
	chips         []chip
	width, height float32
	state         bubbleState
}

// bubbleState is all that can change in a line and needs a new layout.
type bubbleState struct {
	chosen   int
	delivery session.Delivery
	gloss    session.Wording
}

func (s *Screen) bubbleOf(e entry) *bubble {
	c, state := &s.view.chat, bubbleState{}
	if e.line != nil {
		state = bubbleState{e.line.Chosen, e.line.Delivery, e.line.Gloss}
	}
	b := c.laidOut[e.key()]
	if b == nil || b.state != state {
		b = s.layOut(e, c.laidOutFor.width)
		b.state, c.laidOut[e.key()] = state, b
	}
	return b
}

// languageOf picks the glyph shapes for a line.
func (s *Screen) languageOf(call *session.Call, line session.Line) string {
	switch {
	case line.Card != nil:
		return line.Card.Language
	case call.Language == "ja" || textfold.HasKana(line.Text):
		return ""
	}
	return call.Language
}

func (s *Screen) layOut(e entry, paneWidth float32) *bubble {
	b, line, room := new(bubble), e.line, paneWidth*0.82-2*pad
	switch {
	case line == nil:
		b.height = 24
		return b
	case !line.IsMessage():
		b.text = s.Set(s.noticeStyle(line), words.Clock(line.At)+"  "+s.Notice(*line, s.config.CenterName), paneWidth-4*pad)
		b.width, b.height = b.text.W, b.text.H+4
		return b
	case line.Kind == session.PhotoLine:
		b.width, b.height = thumbnailWidth, thumbnailHeight+metaHeight+16
		return b
	}
	language := s.languageOf(e.call, *line)
	b.text = s.Set(draw.Plain(messageSize, s.Ink).In(language), line.Text, room)
	if gloss := s.Gloss(*line); gloss != "" {
		b.gloss = s.Set(draw.Bold(14.5, s.AccentInk), s.T("訳：", "= ")+gloss, room)
	}
	b.chips, b.width, b.height = s.layOutChips(line.Options, line.Chosen, language, room)
	b.width = max(b.width, b.text.W, b.gloss.W)
	b.height += b.text.H + b.gloss.H + metaHeight + 12
	if line.Delivery == session.Failed {
		b.height, b.width = b.height+retryHeight, max(b.width, 150)
	}
	return b
}

func (s *Screen) noticeStyle(line *session.Line) draw.Style {
	switch {
	case line.Kind == session.UnreadableLine, line.Kind == session.LateCancelLine, line.Kind == session.AnnouncementLine,
		line.Transfer != nil && line.Transfer.Stage == session.Rejected, line.Recording != nil && line.Recording.Fault != "":
		return draw.Bold(13, s.Caution)
	case line.Kind == session.PromptLine:
		return draw.Plain(14.5, s.Ink)
	case line.Kind == session.CaptionLine:
		return draw.Bold(16, s.AccentInk)
	}
	return draw.Plain(12.5, s.Muted)
}

func (s *Screen) drawEntry(row draw.Rect, e entry, b *bubble) {
	line := e.line
	switch {
	case line == nil:
		s.callHeading(row, e.call)
		return
	case line.Kind == session.PromptLine || line.Kind == session.CaptionLine:
		s.Paragraph(draw.Point{X: row.X, Y: row.Y + 2}, b.text, draw.Range{})
		return
	case !line.IsMessage():
		s.Paragraph(draw.Point{X: row.X + (row.W-b.width)/2, Y: row.Y + 2}, b.text, draw.Range{})
		return
	}
	metaStyle, meta := s.meta(e)
	width := min(max(b.width, s.Width(metaStyle, meta), 50)+2*pad, row.W)
	r, fill := draw.Rect{X: row.X, Y: row.Y, W: width, H: row.H}, s.Theirs
	if line.Center != "" {
		r, fill = row.CutRight(width), s.Ours
	}
	if line.Delivery == "" && line.Center != "" {
		s.Box(r, radius, s.Panel, s.Border, 1) // another center's
	} else {
		s.Fill(r, radius, fill)
	}
	inner := r.Inset(pad, 6)
	if line.Delivery == session.Failed {
		button := draw.Button{Label: s.T("再送", "Send again"), Key: retryKey, Look: draw.Urgent, Size: 13}
		if !s.past && e.call == s.call && s.call.State() == session.Talking {
			button.Do = s.retry(line)
		}
		s.Buttons(inner.CutBottom(retryHeight).Inset(0, 2), button)
	}
	s.Text(inner.CutBottom(metaHeight), metaStyle, meta)
	if line.Kind == session.PhotoLine {
		s.thumbnail(inner.Inset(0, 2), e.call.ID, line)
		return
	}

	c := &s.view.chat
	at, selected := draw.Point{X: inner.X, Y: inner.Y}, draw.Range{}
	if c.selectedLine == e.key() {
		selected = c.selected
	}
	inner.H += metaHeight
	s.OnDrag(inner.Inset(-pad, 0), func(from, to draw.Point) {
		offset := func(p draw.Point) int { return b.text.OffsetAt(draw.Point{X: p.X - at.X, Y: p.Y - at.Y}) }
		if c.selectedLine, c.selected = e.key(), (draw.Range{From: offset(from), To: offset(to)}); c.selected.From == c.selected.To {
			c.selected = draw.Range{To: len(b.text.Text)} // a click takes the whole message
		}
	})
	s.Paragraph(at, b.text, selected)
	if b.gloss.Block != nil {
		s.Paragraph(draw.Point{X: at.X, Y: at.Y + b.text.H}, b.gloss, draw.Range{})
	}
	s.drawChips(draw.Point{X: at.X, Y: at.Y + b.text.H + b.gloss.H}, b.chips, line.Chosen)
}

// callHeading divides the calls of one caller.
func (s *Screen) callHeading(row draw.Rect, call *session.Call) {
	text := s.T("ここから今回の通報", "This call starts here")
	if call != s.call {
		text = words.Join(s.T("以前の通報", "Earlier call"), words.When(call.RangAt, s.now), s.Band(call), s.Kind(call), s.Outcome(call.Outcome))
	}
	if s.Band(call) != "" && call != s.call {
		s.Stripes(row, 0)
		s.TextCentre(row, draw.Bold(13, s.OnStripe), text)
		return
	}
	s.Fill(row, 4, s.Faded)
	s.TextCentre(row, draw.Bold(13, s.OnFill), text)
}

// meta is the small line under a message: its time, its speaker if not obvious, and its fate.
func (s *Screen) meta(e entry) (draw.Style, string) {
	line, style := *e.line, draw.Plain(11.5, s.Muted)
	var speaker, remark string
	if e.call.Invitation.ReferredBy != "" || len(e.call.Transfers) > 0 || line.Delivery == "" && line.Center != "" {
		style, speaker = draw.Bold(12, s.Muted), s.Speaker(line, s.config.CenterName)
	}
	fate := s.Delivery(line)
	switch {
	case line.Delivery == session.Failed:
		style = draw.Bold(12, s.UrgentInk)
	case line.Delivery == session.Sending && !s.state.Link.Up:
		style, fate = draw.Bold(12, s.Caution), s.T("▲ 送信待ち（回線が戻ると送ります）", "▲ Waiting for the link")
	case line.Delivery == session.Sending && s.now.Sub(line.At) > 3*time.Second:
		style, fate = draw.Bold(12, s.Caution), s.T("▲ 送信中（届いたか未確認）", "▲ Sending (not confirmed yet)")
	}
	if line.Card != nil && line.Card.Language != "ja" && line.Card.ModelWritten {
		remark = s.T("AI モデルの訳", "model-written")
	} else if line.Photo.SHA256 != "" {
		remark = s.T("クリックで拡大", "Click to enlarge")
	}
	return style, words.Join(words.Clock(line.At), speaker, fate, remark)
}

func (s *Screen) retry(line *session.Line) func() {
	return func() { s.report(s.desk.Retry(s.selected, line.MessageID)) }
}
