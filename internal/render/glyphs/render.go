package glyphs

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"github.com/go-text/render"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
)

// The box of a rendered line, in ems. It leaves room for stacked accents and Thai.
const (
	above  = 1.15 // the baseline
	below  = 0.4
	margin = 0.25 // on the left and right
	middle = 0.38 // of a kanji, above the baseline

	phases = 4 // horizontal positions within a pixel
)

type spriteKey struct {
	*cluster
	size  float32
	phase int
}

// sprite is a drawn cluster: white, to be used as a mask, unless it has colours of its own.
type sprite struct {
	image    image.Image
	coloured bool
}

// Render draws one line of text at size pixels to the em. Origin is the point of the image that
// lies at the text's left edge, half-way up a kanji.
func (f *Fonts) Render(style Font, text string, size float32, ink color.NRGBA) (line *image.RGBA, origin image.Point) {
	left := ceil(margin * size)
	baseline := ceil(above * size)
	line = image.NewRGBA(image.Rect(0, 0, ceil(f.Width(style, text)*size)+2*left, baseline+ceil(below*size)))
	paint, x := image.NewUniform(ink), float32(0)
	for _, next := range Clusters(text) {
		shaped := f.cluster(style, next)
		position := int(x*phases + 0.5)
		s := f.sprite(spriteKey{shaped, size, position % phases})
		target := s.image.Bounds().Add(image.Pt(position/phases, 0))
		if s.coloured {
			draw.Draw(line, target, s.image, image.Point{}, draw.Over)
		} else {
			draw.DrawMask(line, target, paint, image.Point{}, s.image, image.Point{}, draw.Over)
		}
		x += shaped.advance * size
	}
	return line, image.Pt(left, baseline-int(middle*size+0.5)-trimRows(line))
}

// trimRows cuts off the empty rows, which software GL would shade at every frame, and returns how many were on top.
func trimRows(line *image.RGBA) (top int) {
	first := slices.IndexFunc(line.Pix, func(b byte) bool { return b != 0 })
	if first < 0 {
		return 0
	}
	top = first / line.Stride
	bottom := (len(bytes.TrimRight(line.Pix, "\x00"))-1)/line.Stride + 1
	line.Pix, line.Rect.Max.Y = line.Pix[top*line.Stride:bottom*line.Stride], bottom-top
	return top
}

func (f *Fonts) sprite(key spriteKey) sprite {
	if known, found := f.sprites[key]; found {
		return known
	}
	left := ceil(margin * key.size)
	baseline := ceil(above * key.size)
	bounds := image.Rect(0, 0, ceil(key.advance*key.size)+2*left+1, baseline+ceil(below*key.size))
	var made sprite
	if key.typeface != nil {
		made.image = key.typeface.draw(key.character, key.size, float32(left)+key.indent*key.size+float32(key.phase)/phases, baseline, bounds)
	} else {
		made = drawShaped(key, image.Pt(left, baseline), bounds)
	}
	if len(f.sprites) >= maxCached {
		clear(f.sprites)
	}
	f.sprites[key] = made
	return made
}

func drawShaped(key spriteKey, origin image.Point, bounds image.Rectangle) (made sprite) {
	run := shaping.Output{Face: key.face}
	scale := func(length fixed.Int26_6) fixed.Int26_6 { return fixed.Int26_6(ems(length) * key.size * 64) }
	for _, glyph := range key.glyphs {
		_, isOutline := key.face.GlyphData(glyph.GlyphID).(font.GlyphOutline)
		made.coloured = made.coloured || !isOutline
		run.Glyphs = append(run.Glyphs, shaping.Glyph{
			GlyphID: glyph.GlyphID, XAdvance: scale(glyph.XAdvance),
			XOffset: scale(glyph.XOffset) + fixed.Int26_6(key.phase*64/phases), YOffset: scale(glyph.YOffset),
			Width: scale(glyph.Width), Height: scale(glyph.Height), XBearing: scale(glyph.XBearing), YBearing: scale(glyph.YBearing),
		})
	}
	var canvas draw.Image = image.NewAlpha(bounds)
	if made.coloured {
		canvas = image.NewRGBA(bounds)
	}
	(&render.Renderer{FontSize: key.size, Color: color.White}).DrawShapedRunAt(run, canvas, origin.X, origin.Y)
	made.image = canvas
	return made
}

func ceil(length float32) int { return int(math.Ceil(float64(length))) }
