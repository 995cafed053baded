package glyphs

import (
	"image"
	"sync"

	"image/color"

	"github.com/go-text/typesetting/font"
	"github.com/srwiley/rasterx"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"hinomi/assets"
)

// typeface is a weight of the embedded typeface. It is shared by all goroutines.
//
// A lone character, which is nearly all text, is read straight from the file. Only a cluster of several needs the
// shaper, whose font takes 70 ms to parse and 10 MiB to keep.
type typeface struct {
	file     func() *sfnt.Font
	shapable func() *font.Font
}

var regular, bold = newTypeface(assets.RegularFont), newTypeface(assets.BoldFont)

func newTypeface(file []byte) *typeface {
	return &typeface{shapable: lazyFont(file), file: sync.OnceValue(func() *sfnt.Font {
		parsed, err := sfnt.Parse(file)
		if err != nil {
			panic("glyphs: an embedded font is damaged: " + err.Error())
		}
		return parsed
	})}
}

// glyph returns 0 for a character that the typeface lacks.
func (t *typeface) glyph(r rune) sfnt.GlyphIndex {
	index, _ := t.file().GlyphIndex(nil, r)
	return index
}

func (t *typeface) covers(runes []rune) bool {
	for _, r := range runes {
		if t.glyph(r) == 0 {
			return false
		}
	}
	return true
}

// advance returns a character's width in ems.
func (t *typeface) advance(r rune) float32 {
	width, _ := t.file().GlyphAdvance(nil, t.glyph(r), fixed.I(shapingSize), 0) // the glyph is there
	return ems(width)
}

// draw returns a character's mask, with its origin at x on the baseline.
func (t *typeface) draw(r rune, size, x float32, baseline int, bounds image.Rectangle) *image.Alpha {
	units := t.file().UnitsPerEm()
	segments, _ := t.file().LoadGlyph(nil, t.glyph(r), fixed.I(int(units)), nil) // one that fails is left blank
	mask := image.NewAlpha(bounds)
	pen := rasterx.NewFiller(bounds.Dx(), bounds.Dy(), rasterx.NewScannerGV(bounds.Dx(), bounds.Dy(), mask, bounds))
	pen.SetColor(color.White)
	scale := size / float32(units)
	for _, segment := range segments {
		var to [3]fixed.Point26_6
		for i, point := range segment.Args {
			to[i].X = fixed.Int26_6(x*64 + float32(point.X)*scale)
			to[i].Y = fixed.Int26_6(float32(baseline*64) + float32(point.Y)*scale)
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen.Start(to[0])
		case sfnt.SegmentOpLineTo:
			pen.Line(to[0])
		case sfnt.SegmentOpQuadTo:
			pen.QuadBezier(to[0], to[1])
		case sfnt.SegmentOpCubeTo:
			pen.CubeBezier(to[0], to[1], to[2])
		}
	}
	pen.Stop(true)
	pen.Draw()
	return mask
}

// lone returns the cluster of one character that the typeface has. A digit gets the width of the widest, so that
// a clock or a count stands still as it changes.
func (t *typeface) lone(r rune) *cluster {
	c := &cluster{typeface: t, character: r, advance: t.advance(r)}
	if r >= '0' && r <= '9' {
		for other := '0'; other <= '9'; other++ {
			c.advance = max(c.advance, t.advance(other))
		}
		c.indent = (c.advance - t.advance(r)) / 2
	}
	return c
}
