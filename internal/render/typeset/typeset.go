// Package typeset breaks text with ruby into lines, by UAX #14 and in linear time.
// Lengths are in ems of the base text.
package typeset

import (
	"sort"
	"strings"

	"github.com/rivo/uniseg"

	"hinomi/internal/render/glyphs"
	"hinomi/session/wire"
)

// The proportions of a line.
const (
	LineHeight = 1.4
	RubySize   = 0.54
	rubyHeight = 0.52 // added above a line that has ruby
	overhang   = 0.25 // how far ruby may reach over a bare neighbour
)

// Measure returns the width of one grapheme cluster.
type Measure func(cluster string) float32

// Block is text that has been set.
type Block struct {
	Text          string // without ruby
	Lines         []Line // at least one
	Width, Height float32
	measure       Measure
}

// Line is one line of a Block. Start and End are byte offsets into its Text.
type Line struct {
	Start, End  int
	Top, Bottom float32
	Runs        []Run
}

// Middle returns the height of the middle of the base text.
func (l Line) Middle() float32 { return l.Bottom - LineHeight/2 }

// Run is a stretch of a line that is drawn in one piece.
type Run struct {
	Start, End int
	X          float32
	Reading    string
	ReadingX   float32
}

// atom is what no line break may divide: a cluster, or a word under its reading.
type atom struct {
	start, end   int
	width        float32 // of the base text
	reading      string
	readingWidth float32
	mayBreak     bool // after it
	mustBreak    bool
}

// Set lays spans out within width.
func Set(spans []wire.Span, width float32, measure Measure) *Block {
	var text strings.Builder
	for _, span := range spans {
		text.WriteString(span.Base)
	}
	block := &Block{Text: text.String(), measure: measure}
	s := setter{block: block, limit: width}
	breaks := breakFinder{rest: block.Text, state: -1}
	offset := 0
	for _, span := range spans {
		for a := range atoms(span, width, measure) {
			a.start, a.end = a.start+offset, a.end+offset
			a.mayBreak = breaks.at(a.end)
			s.add(a)
		}
		offset += len(span.Base)
	}
	s.endLine(len(s.pending), len(block.Text))
	return block
}

func widthOf(text string, measure Measure) (width float32) {
	for _, cluster := range glyphs.Clusters(text) {
		width += measure(cluster)
	}
	return width
}

// atoms shares out, cluster by cluster, a reading that is too long to stay in one piece.
func atoms(span wire.Span, limit float32, measure Measure) func(func(atom) bool) {
	return func(yield func(atom) bool) {
		if span.Reading != "" {
			whole := atom{end: len(span.Base), width: widthOf(span.Base, measure), reading: span.Reading}
			whole.readingWidth = widthOf(span.Reading, measure) * RubySize
			if max(whole.width, whole.readingWidth) <= limit && !strings.ContainsAny(span.Base, "\r\n") {
				yield(whole)
				return
			}
		}
		reading, taken := []rune(span.Reading), 0
		for start, cluster := range glyphs.Clusters(span.Base) {
			a := atom{start: start, end: start + len(cluster), mustBreak: uniseg.HasTrailingLineBreakInString(cluster)}
			if !a.mustBreak {
				a.width = measure(cluster)
			}
			if share := len(reading) * a.end / len(span.Base); share > taken {
				a.reading, taken = string(reading[taken:share]), share
				a.readingWidth = min(widthOf(a.reading, measure)*RubySize, limit)
			}
			if !yield(a) {
				return
			}
		}
	}
}

// breakFinder walks the places at which UAX #14 allows a break.
type breakFinder struct {
	rest          string
	offset, state int
}

func (b *breakFinder) at(offset int) bool {
	for b.offset < offset && b.rest != "" {
		var segment string
		segment, b.rest, _, b.state = uniseg.FirstLineSegmentInString(b.rest, b.state)
		b.offset += len(segment)
	}
	return b.offset == offset
}

type setter struct {
	block   *Block
	limit   float32
	pending []atom // of the line in hand
	used    float32
	fits    int // how many of pending end at the last allowed break
}

func (s *setter) add(a atom) {
	// A space at the end of a line may hang past it.
	hangs := a.mustBreak || s.block.Text[a.start:a.end] == " "
	for !hangs && len(s.pending) > 0 && s.used+max(a.width, a.readingWidth) > s.limit+1e-3 {
		count := s.fits
		if count == 0 {
			count = len(s.pending)
		}
		s.endLine(count, s.pending[count-1].end)
	}
	s.pending = append(s.pending, a)
	s.used += max(a.width, a.readingWidth)
	if a.mustBreak {
		s.endLine(len(s.pending)-1, a.start)
		s.pending, s.used = s.pending[:0], 0
	} else if a.mayBreak {
		s.fits = len(s.pending)
	}
}

// endLine makes a line of the first count pending atoms.
func (s *setter) endLine(count, end int) {
	atoms := s.pending[:count]
	line := Line{Start: end, End: end, Top: s.block.Height, Bottom: s.block.Height + LineHeight}
	x := float32(0)
	for i, a := range atoms {
		line.Start = atoms[0].start
		if a.reading == "" {
			if i == 0 || atoms[i-1].reading != "" {
				line.Runs = append(line.Runs, Run{Start: a.start, X: x})
			}
			line.Runs[len(line.Runs)-1].End, x = a.end, x+a.width
			continue
		}
		before := max(0, a.readingWidth-a.width) / 2
		after := before
		if i > 0 && atoms[i-1].reading == "" {
			before = max(0, before-overhang)
		}
		if i+1 < count && atoms[i+1].reading == "" {
			after = max(0, after-overhang)
		}
		line.Runs = append(line.Runs, Run{a.start, a.end, x + before, a.reading, x + before + (a.width-a.readingWidth)/2})
		line.Bottom, x = line.Top+LineHeight+rubyHeight, x+before+a.width+after
	}
	s.block.Lines = append(s.block.Lines, line)
	s.block.Width, s.block.Height = max(s.block.Width, min(x, s.limit)), line.Bottom

	s.pending = append(s.pending[:0], s.pending[count:]...)
	s.used = 0
	s.fits = 0
	for _, a := range s.pending {
		s.used += max(a.width, a.readingWidth)
	}
}

// LineAt returns the index of the line at height y, or of the nearest.
func (b *Block) LineAt(y float32) int {
	return min(sort.Search(len(b.Lines), func(i int) bool { return b.Lines[i].Bottom > y }), len(b.Lines)-1)
}

// LineOf returns the index of the line that holds offset.
func (b *Block) LineOf(offset int) int {
	return max(0, sort.Search(len(b.Lines), func(i int) bool { return b.Lines[i].Start > offset })-1)
}

// X returns where offset stands on a line.
func (b *Block) X(line Line, offset int) (x float32) {
	for _, run := range line.Runs {
		if run.Start <= offset {
			x = run.X + widthOf(b.Text[run.Start:min(offset, run.End)], b.measure)
		}
	}
	return x
}

// Offset returns the boundary between clusters that is nearest to x on a line.
func (b *Block) Offset(line Line, x float32) int {
	for _, run := range line.Runs {
		left := run.X
		for start, cluster := range glyphs.Clusters(b.Text[run.Start:run.End]) {
			width := b.measure(cluster)
			if x < left+width/2 {
				return run.Start + start
			}
			left += width
		}
	}
	return line.End
}
