package panes

import (
	"time"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

const (
	messageSize = 18
	chipSize    = 14.5
	metaHeight  = 18
	retryHeight = 30

	retryKey draw.Key = "Alt+S"
)

// bubble is one line of the chat, laid out.
type bubble struct {
	text          draw.Paragraph
	chips         []chip
	width, height float32

	// What it was laid out for.
	chosen   int
	delivery session.Delivery
}

type chip struct {
	draw.Rect // from the corner of the bubble's text
	text      draw.Paragraph
}

func (s *Screen) bubbleOf(line session.Line) *bubble {
	c := &s.view.chat
	b := c.laidOut[line.Serial]
	if b == nil || b.chosen != line.Chosen || b.delivery != line.Delivery {
		b = s.layOut(line, c.width)
		c.laidOut[line.Serial] = b
	}
	return b
}

func (s *Screen) layOut(line session.Line, paneWidth float32) *bubble {
	b := &bubble{chosen: line.Chosen, delivery: line.Delivery}
	room := paneWidth*0.82 - 2*pad
	if !line.IsMessage() {
		style := draw.Plain(12.5, s.Muted)
		if line.Kind == session.UnreadableLine || line.Kind == session.LateCancelLine {
			style = draw.Bold(13, s.Caution)
		}
		b.text = s.Set(style, words.Clock(line.At)+"  "+s.Notice(line), paneWidth-4*pad)
		b.width, b.height = b.text.W, b.text.H+4
		return b
	}
	text := line.Text
	if line.Kind == session.PhotoLine {
		text = s.T("写真が届きました（この版では表示できません）\n", "A photo has come (this version cannot show it)\n") + text
	}
	b.text = s.Set(draw.Plain(messageSize, s.Ink), text, room)
	b.chips, b.width, b.height = s.layOutChips(line.Options, line.Chosen, room)
	b.width = max(b.width, b.text.W)
	b.height += b.text.H + metaHeight + 12
	if line.Delivery == session.Failed {
		b.height += retryHeight
	}
	return b
}

// layOutChips flows options into rows. chosen counts from 1.
func (s *Screen) layOutChips(options []string, chosen int, room float32) (chips []chip, width, height float32) {
	var x, top float32
	rowStart := 0
	for i, option := range options {
		style := draw.Plain(chipSize, s.Ink)
		if i+1 == chosen {
			style, option = draw.Bold(chipSize, s.OnFill), "✓ "+option
		}
		text := s.Set(style, option, room-24)
		if x > 0 && x+text.W+24 > room {
			x, top, rowStart = 0, height, i
		}
		chips = append(chips, chip{draw.Rect{X: x, Y: top + 3, W: text.W + 24}, text})
		x, width, height = x+text.W+29, max(width, x+text.W+24), max(height, top+text.H+8)
		for j := rowStart; j <= i; j++ {
			chips[j].H = height - top - 5
		}
	}
	return chips, width, height
}

func (s *Screen) drawChips(at draw.Point, chips []chip, chosen int) {
	for i, c := range chips {
		r := draw.Rect{X: at.X + c.X, Y: at.Y + c.Y, W: c.W, H: c.H}
		if i+1 == chosen {
			s.Fill(r, 12, s.Accent)
		} else {
			s.Box(r, 12, s.Panel, s.Border, 1)
		}
		s.Paragraph(draw.Point{X: r.X + 12, Y: r.Bottom() - c.text.H - 1.5}, c.text, draw.Range{})
	}
}

func (s *Screen) drawLine(row draw.Rect, line session.Line, b *bubble) {
	if !line.IsMessage() {
		s.Paragraph(draw.Point{X: row.X + (row.W-b.width)/2, Y: row.Y + 2}, b.text, draw.Range{})
		return
	}
	metaStyle, meta := s.meta(line)
	width := min(max(b.width, s.Width(metaStyle, meta), 50)+2*pad, row.W)
	if line.Delivery == session.Failed {
		width = max(width, 170)
	}
	r, fill := draw.Rect{X: row.X, Y: row.Y, W: width, H: row.H}, s.Theirs
	if line.Center != "" {
		r, fill = row.CutRight(width), s.Ours
	}
	if line.Delivery == "" && line.Center != "" {
		s.Box(r, radius, s.Panel, s.Border, 1) // another center's
	} else {
		s.Fill(r, radius, fill)
	}

	c, inner := &s.view.chat, r.Inset(pad, 6)
	at, selected := draw.Point{X: inner.X, Y: inner.Y}, draw.Range{}
	if c.selectedLine == line.Serial {
		selected = c.selected
	}
	s.OnDrag(r, func(from, to draw.Point) {
		offset := func(p draw.Point) int { return b.text.OffsetAt(draw.Point{X: p.X - at.X, Y: p.Y - at.Y}) }
		if c.selectedLine, c.selected = line.Serial, (draw.Range{From: offset(from), To: offset(to)}); c.selected.From == c.selected.To {
			c.selected = draw.Range{To: len(b.text.Text)} // a click takes the whole message
		}
	})
	s.Paragraph(at, b.text, selected)
	s.drawChips(draw.Point{X: at.X, Y: at.Y + b.text.H}, b.chips, line.Chosen)
	if line.Delivery == session.Failed {
		button := draw.Button{Label: s.T("再送", "Send again"), Key: retryKey, Look: draw.Urgent, Size: 13}
		if s.call.State() == session.Talking {
			button.Do = s.retry(line)
		}
		area := inner.CutBottom(retryHeight).Inset(0, 2)
		s.ButtonLeft(&area, button)
	}
	s.Text(inner.CutBottom(metaHeight), metaStyle, meta)
}

// meta is the small line under a message: its time, its speaker if not obvious, and its fate.
func (s *Screen) meta(line session.Line) (draw.Style, string) {
	clock, caution := words.Clock(line.At), draw.Bold(12, s.Caution)
	switch {
	case line.Delivery == session.Failed:
		return draw.Bold(12, s.UrgentInk), words.Join(clock, s.Delivery(line))
	case line.Delivery == session.Sending && !s.state.Link.Up:
		return caution, words.Join(clock, s.T("▲ 送信待ち（回線が戻ると送ります）", "▲ Waiting for the link"))
	case line.Delivery == session.Sending && s.now.Sub(line.At) > 3*time.Second:
		return caution, words.Join(clock, s.T("▲ 送信中（届いたか未確認）", "▲ Sending (not confirmed yet)"))
	case line.Delivery == "" && line.Center != "":
		return draw.Bold(12, s.Muted), words.Join(clock, s.Speaker(line, s.Config.CenterName))
	}
	return draw.Plain(11.5, s.Muted), words.Join(clock, s.Delivery(line))
}

func (s *Screen) retry(line session.Line) func() {
	id := s.call.ID
	return func() { s.report(s.Desk.Retry(id, line.MessageID)) }
}
