// Package pdf sets Japanese text with its ruby, pictures and boxes on A4 pages.
package pdf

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
	"hinomi/internal/render/glyphs"
	"hinomi/internal/render/typeset"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// The margins of a page. All lengths are in millimetres, type sizes too.
const (
	Left   = 18.0
	Right  = 192.0
	Top    = 20.0
	Bottom = 278.0
	family = "text"
)

// Style is how text looks.
type Style struct {
	Size float64
	bold bool
	ink  color.NRGBA
}

// Plain returns black text of a size.
func Plain(size float64) Style { return Style{size, false, black} }

// Bold returns bold black text of a size.
func Bold(size float64) Style { return Style{size, true, black} }

// Faint returns grey text of a size.
func Faint(size float64) Style { return Style{size, false, grey} }

// Alarming returns bold red text of a size.
func Alarming(size float64) Style { return Style{size, true, red} }

// BoldIf returns the style in either weight.
func (s Style) BoldIf(bold bool) Style {
	s.bold = bold
	return s
}

// The styles of running text and of remarks.
var (
	Body  = Plain(3.4)
	Small = Faint(2.8)
)

var (
	black = color.NRGBA{R: 0x17, G: 0x22, B: 0x3b, A: 0xff}
	grey  = color.NRGBA{R: 0x51, G: 0x5c, B: 0x73, A: 0xff}
	red   = color.NRGBA{R: 0xb9, G: 0x1c, B: 0x27, A: 0xff}
)

// Sheet is a PDF that is written from top to bottom. It is for one goroutine. Any error comes from Finish.
type Sheet struct {
	pdf    *fpdf.Fpdf
	fonts  *glyphs.Fonts
	Y      float64 // how far down the last page it has got
	images int
}

// New starts a PDF with its title at the left of the first page, and aside at the right.
func New(title, aside string) *Sheet {
	s := &Sheet{pdf: fpdf.New("P", "mm", "A4", ""), fonts: glyphs.NewWaiting()}
	s.pdf.SetAutoPageBreak(false, 0)
	s.pdf.AddUTF8FontFromBytes(family, "", bytes.Clone(assets.RegularFont)) // it writes into them
	s.pdf.AddUTF8FontFromBytes(family, "B", bytes.Clone(assets.BoldFont))
	s.pdf.SetLineWidth(0.15)
	s.pdf.SetTitle(title, true)
	s.Need(0)
	s.Wrap(Bold(6.5), Left, title, func(middle float64) { s.Put(Body, Right-s.Width(Body, aside), middle, aside) })
	return s
}

// Need starts a new page unless height is left on this one.
func (s *Sheet) Need(height float64) {
	if s.pdf.PageNo() == 0 || s.Y+height > Bottom {
		s.pdf.AddPage()
		s.Y = Top
	}
}

// Rule draws a line across the page, in a grey from 0 for black to 255.
func (s *Sheet) Rule(shade int) {
	s.pdf.SetDrawColor(shade, shade, shade)
	s.pdf.Line(Left, s.Y, Right, s.Y)
}

// Width returns that of one line of text.
func (s *Sheet) Width(st Style, text string) float64 {
	return float64(s.fonts.Width(glyphs.Font{Bold: st.bold}, text)) * st.Size
}

// Put draws one line around the height middle. What the embedded typeface lacks, such as Hangul,
// is drawn from the system's fonts as pictures.
func (s *Sheet) Put(st Style, x, middle float64, text string) {
	weight, font := "", glyphs.Font{Bold: st.bold}
	if st.bold {
		weight = "B"
	}
	s.pdf.SetFont(family, weight, st.Size*72/25.4)
	s.pdf.SetTextColor(int(st.ink.R), int(st.ink.G), int(st.ink.B))
	for run, embedded := range s.fonts.Runs(text) {
		if embedded {
			s.pdf.Text(x, middle+0.38*st.Size, run)
		} else if strings.TrimSpace(run) != "" {
			const pixels = 64 // to the em
			picture, origin := s.fonts.Render(font, run, pixels, st.ink)
			unit := st.Size / pixels
			s.picture(picture, x-float64(origin.X)*unit, middle-float64(origin.Y)*unit, float64(picture.Rect.Dx())*unit)
		}
		x += s.Width(st, run)
	}
}

// Spelt writes what no font has as its code points, so that the report loses nothing.
func (s *Sheet) Spelt(text string) string {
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

// Set breaks text into lines of a width.
func (s *Sheet) Set(st Style, width float64, text string) *typeset.Block {
	spans := wire.ParseRuby(text)
	for i := range spans {
		spans[i].Base, spans[i].Reading = s.Spelt(spans[i].Base), s.Spelt(spans[i].Reading)
	}
	return typeset.Set(spans, float32(width/st.Size), func(cluster string) float32 { return s.fonts.Advance(glyphs.Font{Bold: st.bold}, cluster) })
}

// Wrap draws text with its ruby between x and the right margin, over as many pages as it takes.
// beside, if set, is called with the middle of the first line.
func (s *Sheet) Wrap(st Style, x float64, text string, beside func(middle float64)) {
	block := s.Set(st, Right-x, text)
	ruby := Style{st.Size * typeset.RubySize, false, st.ink}
	for i, line := range block.Lines {
		height := float64(line.Bottom-line.Top) * st.Size
		s.Need(height)
		middle := s.Y + float64(line.Middle()-line.Top)*st.Size
		if i == 0 && beside != nil {
			beside(middle)
		}
		for _, run := range line.Runs {
			s.Put(st, x+float64(run.X)*st.Size, middle, block.Text[run.Start:run.End])
			s.Put(ruby, x+float64(run.ReadingX)*st.Size, middle-0.82*st.Size, run.Reading)
		}
		s.Y += height
	}
}

func (s *Sheet) picture(picture *image.RGBA, x, y, width float64) {
	var encoded bytes.Buffer
	options := fpdf.ImageOptions{ImageType: "JPG", AllowNegativePosition: true}
	err := error(nil)
	if picture.Opaque() {
		err = jpeg.Encode(&encoded, picture, &jpeg.Options{Quality: 90})
	} else {
		options.ImageType = "PNG"
		err = png.Encode(&encoded, picture)
	}
	s.pdf.SetError(err)
	s.images++
	name := fmt.Sprint(s.images)
	s.pdf.RegisterImageOptionsReader(name, options, &encoded)
	s.pdf.ImageOptions(name, x, y, width, 0, false, options, 0, "")
}

// Figure draws a picture at x, as large as fits a box, and moves down past it.
func (s *Sheet) Figure(picture *image.RGBA, x, width, height float64) {
	size := picture.Rect.Size()
	scale := min(width/float64(size.X), height/float64(size.Y))
	width, height = float64(size.X)*scale, float64(size.Y)*scale
	s.Need(height + 2)
	s.picture(picture, x, s.Y+1, width)
	s.pdf.SetDrawColor(150, 150, 150)
	s.pdf.Rect(x, s.Y+1, width, height, "D")
	s.Y += height + 2
}

// Finish marks every page, as pages get separated, and writes the PDF.
func (s *Sheet) Finish(out io.Writer, band, footer string) error {
	for page, pages := 1, s.pdf.PageCount(); page <= pages; page++ {
		s.pdf.SetPage(page)
		s.pdf.SetFontSize(1) // the library leaves out a change to what it thinks is set, even on another page
		if band != "" {
			s.pdf.SetFillColor(0xff, 0xd8, 0x3d)
			s.pdf.Rect(Left, 9, Right-Left, 7.5, "F")
			text, bold := "//////  "+band+"  //////", Bold(4)
			s.Put(bold, (Left+Right-s.Width(bold, text))/2, 12.7, text)
		}
		number := fmt.Sprint(page, " / ", pages)
		s.Put(Small, Left, 285, s.Spelt(footer))
		s.Put(Small, Right-s.Width(Small, number), 285, number)
	}
	return s.pdf.Output(out)
}

// Heading starts a section. It keeps room for the start of what follows it.
func (s *Sheet) Heading(text string, room float64) {
	s.Y += 4
	s.Need(7 + room)
	s.Wrap(Bold(4.2), Left, text, nil)
	s.Rule(60)
	s.Y++
}

// Cut shortens text to one line of a width.
func (s *Sheet) Cut(st Style, width float64, text string) string {
	for limit := len([]rune(text)); limit > 1 && s.Width(st, text) > width; limit-- {
		text = textfold.OneLine(text, limit)
	}
	return s.Spelt(text)
}
