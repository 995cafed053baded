// Package printout sets incident reports and debriefs as A4 PDFs.
package printout

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"hinomi/assets"
	"hinomi/internal/glyphs"
	"hinomi/internal/typeset"
	"hinomi/session/wire"
)

// Lengths are in millimetres, type sizes too.
const (
	left, right = 18.0, 192.0
	top, bottom = 20.0, 278.0
	family      = "text"
)

type style struct {
	size float64
	bold bool
	ink  color.NRGBA
}

var (
	black = color.NRGBA{R: 0x17, G: 0x22, B: 0x3b, A: 0xff}
	grey  = color.NRGBA{R: 0x51, G: 0x5c, B: 0x73, A: 0xff}
	red   = color.NRGBA{R: 0xb9, G: 0x1c, B: 0x27, A: 0xff}
)

// sheet is a PDF with a place down its last page.
type sheet struct {
	pdf    *fpdf.Fpdf
	fonts  *glyphs.Fonts
	y      float64
	images int
}

func newSheet() *sheet {
	s := &sheet{pdf: fpdf.New("P", "mm", "A4", ""), fonts: glyphs.NewWaiting()}
	s.pdf.SetAutoPageBreak(false, 0)
	s.pdf.AddUTF8FontFromBytes(family, "", bytes.Clone(assets.RegularFont)) // it writes into them
	s.pdf.AddUTF8FontFromBytes(family, "B", bytes.Clone(assets.BoldFont))
	s.pdf.SetLineWidth(0.15)
	return s
}

func titled(title string) *sheet {
	s := newSheet()
	s.pdf.SetTitle(title, true)
	s.need(0)
	s.wrap(style{6.5, true, black}, left, title, nil)
	return s
}

// need starts a new page unless height is left on this one.
func (s *sheet) need(height float64) {
	if s.pdf.PageNo() == 0 || s.y+height > bottom {
		s.pdf.AddPage()
		s.y = top
	}
}

func (s *sheet) rule(shade int) {
	s.pdf.SetDrawColor(shade, shade, shade)
	s.pdf.Line(left, s.y, right, s.y)
}

func (s *sheet) width(st style, text string) float64 {
	return float64(s.fonts.Width(glyphs.Font{Bold: st.bold}, text)) * st.size
}

// put draws one line around the height middle. What the embedded typeface lacks, such as Hangul,
// is drawn from the system's fonts as pictures.
func (s *sheet) put(st style, x, middle float64, text string) {
	weight, font := "", glyphs.Font{Bold: st.bold}
	if st.bold {
		weight = "B"
	}
	s.pdf.SetFont(family, weight, st.size*72/25.4)
	s.pdf.SetTextColor(int(st.ink.R), int(st.ink.G), int(st.ink.B))
	for run, embedded := range s.fonts.Runs(text) {
		if embedded {
			s.pdf.Text(x, middle+0.38*st.size, run)
		} else if strings.TrimSpace(run) != "" {
			const pixels = 64 // to the em
			picture, origin := s.fonts.Render(font, run, pixels, st.ink)
			unit := st.size / pixels
			s.picture(picture, x-float64(origin.X)*unit, middle-float64(origin.Y)*unit, float64(picture.Rect.Dx())*unit)
		}
		x += s.width(st, run)
	}
}

// spelt writes what no font has as its code points, so that the report loses nothing.
func (s *sheet) spelt(text string) string {
	var all strings.Builder
	for _, cluster := range glyphs.Clusters(text) {
		if s.fonts.Has(cluster) {
			all.WriteString(cluster)
			continue
		}
		for _, r := range cluster {
			fmt.Fprintf(&all, "[%U]", r)
		}
	}
	return all.String()
}

func (s *sheet) set(st style, width float64, text string) *typeset.Block {
	spans := wire.ParseRuby(text)
	for i := range spans {
		spans[i].Base, spans[i].Reading = s.spelt(spans[i].Base), s.spelt(spans[i].Reading)
	}
	return typeset.Set(spans, float32(width/st.size), func(cluster string) float32 { return s.fonts.Advance(glyphs.Font{Bold: st.bold}, cluster) })
}

// wrap draws text with its ruby between x and the right margin, over as many pages as it takes.
// beside, if set, is called with the middle of the first line.
func (s *sheet) wrap(st style, x float64, text string, beside func(middle float64)) {
	block, ruby := s.set(st, right-x, text), style{st.size * typeset.RubySize, false, st.ink}
	for i, line := range block.Lines {
		height := float64(line.Bottom-line.Top) * st.size
		s.need(height)
		middle := s.y + float64(line.Middle()-line.Top)*st.size
		if i == 0 && beside != nil {
			beside(middle)
		}
		for _, run := range line.Runs {
			s.put(st, x+float64(run.X)*st.size, middle, block.Text[run.Start:run.End])
			s.put(ruby, x+float64(run.ReadingX)*st.size, middle-0.82*st.size, run.Reading)
		}
		s.y += height
	}
}

func (s *sheet) picture(picture *image.RGBA, x, y, width float64) {
	var encoded bytes.Buffer
	options, err := fpdf.ImageOptions{ImageType: "JPG", AllowNegativePosition: true}, error(nil)
	if picture.Opaque() {
		err = jpeg.Encode(&encoded, picture, &jpeg.Options{Quality: 90})
	} else {
		options.ImageType, err = "PNG", png.Encode(&encoded, picture)
	}
	s.pdf.SetError(err)
	s.images++
	name := fmt.Sprint(s.images)
	s.pdf.RegisterImageOptionsReader(name, options, &encoded)
	s.pdf.ImageOptions(name, x, y, width, 0, false, options, 0, "")
}

// figure draws a picture at x, as large as fits a box, and moves down past it.
func (s *sheet) figure(picture *image.RGBA, x, width, height float64) {
	size := picture.Rect.Size()
	scale := min(width/float64(size.X), height/float64(size.Y))
	width, height = float64(size.X)*scale, float64(size.Y)*scale
	s.need(height + 2)
	s.picture(picture, x, s.y+1, width)
	s.pdf.SetDrawColor(150, 150, 150)
	s.pdf.Rect(x, s.y+1, width, height, "D")
	s.y += height + 2
}

// finish marks every page, as pages get separated, and writes the PDF.
func (s *sheet) finish(out io.Writer, band, footer string) error {
	for page, pages := 1, s.pdf.PageCount(); page <= pages; page++ {
		s.pdf.SetPage(page)
		s.pdf.SetFontSize(1) // the library leaves out a change to what it thinks is set, even on another page
		if band != "" {
			s.pdf.SetFillColor(0xff, 0xd8, 0x3d)
			s.pdf.Rect(left, 9, right-left, 7.5, "F")
			text, bold := "//////  "+band+"  //////", style{4, true, black}
			s.put(bold, (left+right-s.width(bold, text))/2, 12.7, text)
		}
		number := fmt.Sprint(page, " / ", pages)
		s.put(small, left, 285, s.spelt(footer))
		s.put(small, right-s.width(small, number), 285, number)
	}
	return s.pdf.Output(out)
}
