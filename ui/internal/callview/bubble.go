package callview

import (
	"time"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const (
	messageSize = 18
	metaHeight  = 18
	retryHeight = 30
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

func (p *chat) bubbleOf(e entry) *bubble {
	var state bubbleState
	if e.line != nil {
		state = bubbleState{e.line.Chosen, e.line.Delivery, e.line.Gloss}
	}
	b := p.laidOut[e.key()]
	if b == nil || b.state != state {
		b = p.layOut(e, p.laidOutFor.width)
		b.state, p.laidOut[e.key()] = state, b
	}
	return b
}

func (p *chat) layOut(e entry, paneWidth float32) *bubble {
	b := new(bubble)
	line := e.line
	room := paneWidth*0.82 - 2*view.Pad
	switch {
	case line == nil:
		b.height = 24
		return b
	case !line.IsMessage():
		b.text = p.Set(p.noticeStyle(line), words.Clock(line.At)+"  "+p.Notice(*line, p.Config.CenterName), paneWidth-4*view.Pad)
		b.width, b.height = b.text.W, b.text.H+4
		return b
	case line.Kind == session.PhotoLine:
		b.width, b.height = thumbnailWidth, thumbnailHeight+metaHeight+16
		return b
	}
	language := p.languageOf(e.call, *line)
	b.text = p.Set(draw.Plain(messageSize, p.Ink).In(language), line.Text, room)
	if gloss := p.Gloss(*line); gloss != "" {
		b.gloss = p.Set(draw.Bold(14.5, p.AccentInk), p.T("訳：", "= ")+gloss, room)
	}
	b.chips, b.width, b.height = p.layOutChips(line.Options, line.Chosen, language, room)
	b.width = max(b.width, b.text.W, b.gloss.W)
	b.height += b.text.H + b.gloss.H + metaHeight + 12
	if line.Delivery == session.Failed {
		b.height, b.width = b.height+retryHeight, max(b.width, 150)
	}
	return b
}

func (p *chat) noticeStyle(line *session.Line) draw.Style {
	switch {
	case line.Kind == session.UnreadableLine, line.Kind == session.LateCancelLine, line.Kind == session.AnnouncementLine,
		line.Transfer != nil && line.Transfer.Stage == session.Rejected, line.Recording != nil && line.Recording.Fault != "":
		return draw.Bold(13, p.Caution)
	case line.Kind == session.AdviceLine:
		return draw.Bold(15, p.AccentInk)
	case line.Kind == session.PromptLine:
		return draw.Plain(14.5, p.Ink)
	case line.Kind == session.CaptionLine:
		return draw.Bold(16, p.AccentInk)
	}
	return draw.Plain(12.5, p.Muted)
}

func (p *chat) drawEntry(row draw.Rect, e entry, b *bubble) {
	line := e.line
	switch {
	case line == nil:
		p.callHeading(row, e.call)
		return
	case line.Kind == session.PromptLine || line.Kind == session.CaptionLine:
		p.Paragraph(draw.Point{X: row.X, Y: row.Y + 2}, b.text, draw.Range{})
		return
	case !line.IsMessage():
		p.Paragraph(draw.Point{X: row.X + (row.W-b.width)/2, Y: row.Y + 2}, b.text, draw.Range{})
		return
	}
	metaStyle, meta := p.meta(e)
	width := min(max(b.width, p.Width(metaStyle, meta), 50)+2*view.Pad, row.W)
	r, fill := draw.Rect{X: row.X, Y: row.Y, W: width, H: row.H}, p.Theirs
	if line.Center != "" {
		r, fill = row.CutRight(width), p.Ours
	}
	if line.Delivery == "" && line.Center != "" {
		p.Box(r, view.Radius, p.Panel, p.Border, 1) // another center's
	} else {
		p.Fill(r, view.Radius, fill)
	}
	inner := r.Inset(view.Pad, 6)
	if line.Delivery == session.Failed {
		button := draw.Button{Label: p.T("再送", "Send again"), Key: keys.Retry, Look: draw.Urgent, Size: 13}
		if !p.past && e.call == p.call && p.call.State() == session.Talking {
			button.Do = p.retry(line)
		}
		p.Buttons(inner.CutBottom(retryHeight).Inset(0, 2), button)
	}
	p.Text(inner.CutBottom(metaHeight), metaStyle, meta)
	if line.Kind == session.PhotoLine {
		p.thumbnail(inner.Inset(0, 2), e.call.ID, line)
		return
	}

	at, selected := draw.Point{X: inner.X, Y: inner.Y}, draw.Range{}
	if p.selectedLine == e.key() {
		selected = p.selected
	}
	inner.H += metaHeight
	p.OnDrag(inner.Inset(-view.Pad, 0), func(from, to draw.Point) {
		offset := func(of draw.Point) int { return b.text.OffsetAt(draw.Point{X: of.X - at.X, Y: of.Y - at.Y}) }
		p.selectedLine = e.key()
		p.selected = (draw.Range{From: offset(from), To: offset(to)})
		if p.selected.From == p.selected.To {
			p.selected = draw.Range{To: len(b.text.Text)} // a click takes the whole message
		}
	})
	p.Paragraph(at, b.text, selected)
	if b.gloss.Block != nil {
		p.Paragraph(draw.Point{X: at.X, Y: at.Y + b.text.H}, b.gloss, draw.Range{})
	}
	p.drawChips(draw.Point{X: at.X, Y: at.Y + b.text.H + b.gloss.H}, b.chips, line.Chosen)
}

// callHeading divides the calls of one caller.
func (p *chat) callHeading(row draw.Rect, call *session.Call) {
	text := p.T("ここから今回の通報", "This call starts here")
	if call != p.call {
		text = words.Join(p.T("以前の通報", "Earlier call"), words.When(call.RangAt, p.Now), p.Band(call), p.Kind(call), p.Outcome(call.Outcome))
	}
	if p.Band(call) != "" && call != p.call {
		p.Stripes(row, 0)
		p.TextCentre(row, draw.Bold(13, p.OnStripe), text)
		return
	}
	p.Fill(row, 4, p.Faded)
	p.TextCentre(row, draw.Bold(13, p.OnFill), text)
}

// meta is the small line under a message: its time, its speaker if not obvious, and its fate.
func (p *chat) meta(e entry) (draw.Style, string) {
	line, style := *e.line, draw.Plain(11.5, p.Muted)
	var speaker, remark string
	if e.call.Invitation.ReferredBy != "" || len(e.call.Transfers) > 0 || line.Delivery == "" && line.Center != "" {
		style = draw.Bold(12, p.Muted)
		speaker = p.Speaker(line, p.Config.CenterName)
	}
	fate := p.Delivery(line)
	switch {
	case line.Delivery == session.Failed:
		style = draw.Bold(12, p.UrgentInk)
	case line.Delivery == session.Sending && !p.State.Link.Up:
		style = draw.Bold(12, p.Caution)
		fate = p.T("▲ 送信待ち（回線が戻ると送ります）", "▲ Waiting for the link")
	case line.Delivery == session.Sending && p.Now.Sub(line.At) > 3*time.Second:
		style = draw.Bold(12, p.Caution)
		fate = p.T("▲ 送信中（届いたか未確認）", "▲ Sending (not confirmed yet)")
	}
	if line.Card != nil && line.Card.Language != "ja" && line.Card.ModelWritten {
		remark = p.T("AI モデルの訳", "model-written")
	} else if line.Photo.SHA256 != "" && (!p.past || p.Room == nil) { // another desk's photo is not here
		remark = p.T("クリックで拡大", "Click to enlarge")
	}
	return style, words.Join(words.Clock(line.At), speaker, fate, remark)
}

func (p *chat) retry(line *session.Line) func() {
	return func() { p.Report(p.do.Retry(p.call.ID, line.MessageID)) }
}
