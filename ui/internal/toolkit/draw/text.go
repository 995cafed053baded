package draw

import (
	"cmp"
	"iter"
	"math"
	"strings"

	"hinomi/internal/render/glyphs"
	"hinomi/internal/render/typeset"
	"hinomi/session/wire"
)

// Style is how text looks.
type Style struct {
	Size  float32
	Color Color
	Font  glyphs.Font
}

// Plain returns a style in the regular weight.
func Plain(size float32, ink Color) Style { return Style{Size: size, Color: ink} }

// Bold returns a style in the bold weight.
func Bold(size float32, ink Color) Style { return Style{size, ink, glyphs.Font{Bold: true}} }

// In returns the style for text in a language.
func (s Style) In(language string) Style {
	s.Font.Language = language
	return s
}

// Width returns the width of one line of text.
func (p *Pen) Width(style Style, text string) float32 {
	return p.fonts.Width(style.Font, text) * style.Size
}

// Text draws one line at the left of r, half-way up, and returns its width. If it does not fit it is
// set a little smaller, or failing that ends in ….
func (p *Pen) Text(r Rect, style Style, text string) float32 {
	style = p.squeezed(style, text, r.W)
	fitted, width := p.fit(style, text, r.W)
	p.put(r.X, r.MidY(), width, style, fitted, fitted != text)
	return width
}

// TextRight is Text at the right of r.
func (p *Pen) TextRight(r Rect, style Style, text string) float32 {
	style = p.squeezed(style, text, r.W)
	fitted, width := p.fit(style, text, r.W)
	p.put(r.Right()-width, r.MidY(), width, style, fitted, fitted != text)
	return width
}

// TextCentre is Text in the middle of r.
func (p *Pen) TextCentre(r Rect, style Style, text string) {
	style = p.squeezed(style, text, r.W)
	fitted, width := p.fit(style, text, r.W)
	p.put(r.X+(r.W-width)/2, r.MidY(), width, style, fitted, fitted != text)
}

// squeezed returns a smaller style if text then fits whole, and is still easy to read.
func (p *Pen) squeezed(style Style, text string, room float32) Style {
	const leastShare, leastSize, mostBytes = 0.84, 11, 600
	if len(text) > mostBytes {
		return style
	}
	width := p.Width(style, text)
	if width <= room+0.1 {
		return style
	}
	size := float32(math.Floor(float64(4*style.Size*room/width))) / 4
	if size >= max(leastSize, leastShare*style.Size) {
		style.Size = size
	}
	return style
}

// fit reads no further into text than can be shown.
func (p *Pen) fit(style Style, text string, room float32) (string, float32) {
	const mostBytes = 4096
	dots := p.Width(style, "…")
	var width, cutWidth float32
	cut := 0
	for offset, cluster := range glyphs.Clusters(text) {
		if width+dots <= room {
			cut, cutWidth = offset, width
		}
		width += p.fonts.Advance(style.Font, cluster) * style.Size
		if width > room+0.1 || offset > mostBytes {
			if dots > room {
				return "", 0
			}
			return text[:cut] + "…", cutWidth + dots
		}
	}
	return text, width
}

func (p *Pen) put(x, middle, width float32, style Style, text string, cut bool) {
	r := Rect{x, middle - style.Size/2, width, style.Size}
	if !p.Visible(r) || strings.TrimSpace(text) == "" {
		return
	}
	p.frame.texts = append(p.frame.texts, Label{text, r.Intersect(p.clip), cut})
	at := p.pixels(Rect{X: x, Y: middle}).Min
	*p.ops = append(*p.ops, op{shape: shape{at, look{kind: textOp, fill: style.Color, text: text, font: style.Font, em: style.Size * p.scale}}})
}

// Paragraph is text that has been broken into lines. It holds for one Pen.Generation.
type Paragraph struct {
	*typeset.Block
	Style Style
	W, H  float32
}

// blocks keeps the text that this frame and the last have broken into lines, as most of it is the same.
type blocks struct{ now, before map[blockKey]*typeset.Block }

type blockKey struct {
	font       glyphs.Font
	text       string
	width      float32 // in ems
	generation int
}

// Set breaks text, which may hold ruby, into lines.
func (p *Pen) Set(style Style, text string, width float32) Paragraph {
	fonts := p.fonts
	key := blockKey{style.Font, text, max(width/style.Size, 1), p.Generation}
	block := cmp.Or(p.blocks.now[key], p.blocks.before[key])
	if block == nil {
		block = typeset.Set(wire.ParseRuby(text), key.width, func(cluster string) float32 { return fonts.Advance(style.Font, cluster) })
	}
	p.blocks.now[key] = block
	return Paragraph{block, style, block.Width * style.Size, block.Height * style.Size}
}

// Wrap draws text at the top of r, in as many lines as it takes, and cuts those off r.
func (p *Pen) Wrap(r *Rect, style Style, text string) {
	paragraph := p.Set(style, text, r.W)
	p.Paragraph(Point{r.X, r.CutTop(paragraph.H).Y}, paragraph, Range{})
}

// Range is a stretch of a text between two byte offsets, in either order.
type Range struct{ From, To int }

// Ordered returns the range's start and end.
func (r Range) Ordered() (start, end int) { return min(r.From, r.To), max(r.From, r.To) }

// Paragraph draws the lines that are visible, with a selection behind them.
func (p *Pen) Paragraph(at Point, text Paragraph, selected Range) {
	size, ruby := text.Style.Size, text.Style
	ruby.Size, ruby.Font.Bold = size*typeset.RubySize, false
	start, end := selected.Ordered()
	for _, line := range text.Lines[text.LineAt((p.clip.Y-at.Y)/size):] {
		if at.Y+line.Top*size >= p.clip.Bottom() {
			break
		}
		middle := at.Y + line.Middle()*size
		if start < line.End && end > line.Start && start < end {
			left := text.X(line, start)
			right := text.X(line, end)
			p.Fill(Rect{at.X + left*size, middle - 0.65*size, (right - left) * size, 1.3 * size}, 0, p.Selection)
		}
		for _, run := range line.Runs {
			p.Text(Rect{X: at.X + run.X*size, Y: middle, W: text.W + size}, text.Style, text.Text[run.Start:run.End])
			p.Text(Rect{X: at.X + run.ReadingX*size, Y: middle - 0.82*size, W: text.W + size}, ruby, run.Reading)
		}
	}
}

// OffsetAt returns the offset nearest to a point, given from the paragraph's top left corner.
func (t Paragraph) OffsetAt(at Point) int {
	switch {
	case at.Y < -t.Style.Size:
		return 0
	case at.Y > t.H+t.Style.Size:
		return len(t.Text)
	}
	return t.Offset(t.Lines[t.LineAt(at.Y/t.Style.Size)], at.X/t.Style.Size)
}

// PointOf returns where offset stands, half-way up its line.
func (t Paragraph) PointOf(offset int) Point {
	line := t.Lines[t.LineOf(offset)]
	return Point{t.X(line, offset) * t.Style.Size, line.Middle() * t.Style.Size}
}

// Annotated yields each word that has ruby, with its area when the paragraph is drawn at a point.
func (t Paragraph) Annotated(at Point) iter.Seq2[string, Rect] {
	return func(yield func(string, Rect) bool) {
		size := t.Style.Size
		for _, line := range t.Lines {
			for _, run := range line.Runs {
				if run.Reading != "" && !yield(t.Text[run.Start:run.End], Rect{
					at.X + run.X*size, at.Y + line.Top*size, (t.X(line, run.End) - run.X) * size, (line.Bottom - line.Top) * size,
				}) {
					return
				}
			}
		}
	}
}
