// Package guide shows the manual inside the window, so that it needs no network and never covers a ringing call.
package guide

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"

	"hinomi/docs"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
)

// Reader is the list of pages, and the one that is open.
type Reader struct {
	lang   words.Lang
	pages  []page
	list   draw.List
	scroll draw.Scroll
	blocks []block

	heights []float32 // of the blocks
	setFor  layout
}

type page struct{ name, title string }

// layout is all that the blocks' heights depend on.
type layout struct {
	width, scale float32
	fonts        int
}

// Open returns a reader at the dispatcher's guide.
func Open(l words.Lang) *Reader {
	r := &Reader{lang: l}
	for _, folder := range []string{"dispatcher/", "administrator/", "trainer/", ""} {
		names, _ := fs.Glob(docs.Pages, folder+"*.md") // the pattern is sound
		for _, name := range names {
			if folder == "" || strings.HasSuffix(name, ".ja.md") == (l != words.English) {
				source, _ := fs.ReadFile(docs.Pages, name)
				title, _, _ := strings.Cut(string(source), "\n")
				r.pages = append(r.pages, page{name, strings.TrimPrefix(title, "# ")})
			}
		}
	}
	slices.SortStableFunc(r.pages, func(a, b page) int { return cmp.Compare(placeOf(a), placeOf(b)) })
	r.list.OnChoose = r.show
	r.show()
	return r
}

// readingOrder is that of the README. A page that is not named here comes last.
var readingOrder = strings.Fields(`guide keys warnings installing settings operators hub maps map-files voice earthquakes notices
	cards card-file signs furigana records record-json backups faults photos data-folder limits drills scenarios gateway acceptance`)

func placeOf(p page) uint {
	name, _, _ := strings.Cut(path.Base(p.name), ".")
	return uint(slices.Index(readingOrder, name))
}

func (r *Reader) show() {
	r.blocks = parse(r.pages[r.list.Index].name)
	for i, b := range r.blocks {
		if b.kind == picture {
			r.blocks[i].text = r.lang.T("画面の例（実際の通報ではありません）", "An example, and not a real call")
		}
	}
	r.scroll = draw.Scroll{}
	r.setFor = layout{}
}

// Paint draws the list of pages, and the open one over area.
func (r *Reader) Paint(pen *draw.Pen, list, area draw.Rect) {
	pen.List(list, &r.list, len(r.pages), 26, func(row draw.Rect, i int) {
		pen.Text(row, draw.Plain(13, pen.Ink), r.pages[i].title)
	})
	pen.Bind(keys.PageDown, func() { r.scroll.Offset += area.H * 0.85 })
	pen.Bind(keys.PageUp, func() { r.scroll.Offset -= area.H * 0.85 })
	now := layout{area.W - 14, pen.Scale(), pen.Generation}
	if now != r.setFor {
		r.setFor = now
		r.heights = nil
		for _, b := range r.blocks {
			r.heights = append(r.heights, pen.HeightOf(now.width, func(rest *draw.Rect) { b.paint(pen, rest) }))
		}
	}
	pen.Scroll(area, &r.scroll, sum(r.heights), func(content draw.Rect) {
		content.W = now.width
		for i, b := range r.blocks {
			if place := content.CutTop(r.heights[i]); pen.Visible(place) {
				b.paint(pen, &place)
			}
		}
	})
}

func sum(lengths []float32) (total float32) {
	for _, length := range lengths {
		total += length
	}
	return total
}

func (b block) paint(pen *draw.Pen, rest *draw.Rect) {
	switch b.kind {
	case heading:
		rest.CutTop(float32(b.level-1) * 8)
		pen.Wrap(rest, draw.Bold(max(15, 26-4*float32(b.level)), pen.Ink), b.text)
		rest.CutTop(6)
	case tableHead, tableRow:
		b.paintRow(pen, rest)
	case picture:
		band := rest.CutTop(24) // a picture of a ringing call must not pass for one
		pen.Stripes(band, 0)
		pen.TextCentre(band, draw.Bold(13, pen.OnStripe), b.text)
		size := b.picture.Bounds().Size()
		width := min(rest.W, float32(size.X))
		place := rest.CutTop(width * float32(size.Y) / float32(size.X))
		pen.Image(place.CutLeft(width), b.picture)
		rest.CutTop(10)
	case code:
		text := pen.Set(draw.Plain(13, pen.Ink), b.text, rest.W-20)
		place := rest.CutTop(text.H + 12)
		pen.Fill(place, 5, pen.Theirs)
		pen.Paragraph(draw.Point{X: place.X + 10, Y: place.Y + 6}, text, draw.Range{})
		rest.CutTop(8)
	case paragraph:
		indent := 24 * float32(b.level)
		style := draw.Plain(14.5, pen.Ink)
		text := pen.Set(style, b.text, rest.W-indent)
		place := rest.CutTop(text.H+9).Inset(0, 3)
		pen.Paragraph(draw.Point{X: place.X + indent - 22, Y: place.Y}, pen.Set(style, b.marker, 30), draw.Range{})
		pen.Paragraph(draw.Point{X: place.X + indent, Y: place.Y}, text, draw.Range{})
	}
}

func (b block) paintRow(pen *draw.Pen, rest *draw.Rect) {
	style := draw.Plain(13, pen.Ink)
	if b.kind == tableHead {
		style = draw.Bold(13, pen.Ink)
	}
	left, height := rest.X, float32(0)
	for i, cell := range b.cells {
		width := rest.W * b.shares[i] / sum(b.shares)
		text := pen.Set(style, cell, width-10)
		pen.Paragraph(draw.Point{X: left, Y: rest.Y + 4}, text, draw.Range{})
		left += width
		height = max(height, text.H)
	}
	rest.CutTop(height + 8)
	pen.Fill(rest.CutTop(1), 0, pen.Border)
}
