package paint

import (
	"image"
	"image/color"
	"image/draw"
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"hinomi/assets"
	"hinomi/internal/base/lru"
)

// Text is a name as it is to look.
type Text struct {
	Words          string
	Size           float64 // in pixels
	Bold, Vertical bool
	Ink, Halo      color.NRGBA
}

var (
	typefaces = sync.OnceValue(func() (both [2]*opentype.Font) {
		for i, file := range [][]byte{assets.RegularFont, assets.BoldFont} {
			var err error
			both[i], err = opentype.Parse(file)
			if err != nil {
				panic("paint: an embedded font is damaged: " + err.Error())
			}
		}
		return both
	})
	sprites = lru.New[Text, *image.RGBA](6 << 20)
	upright = strings.NewReplacer("ー", "｜", "(", "", ")", "", "（", "", "）", "")
)

// Sprite returns the text on a clear ground, with a halo. It must not be changed.
func (t Text) Sprite() *image.RGBA {
	if sprite, found := sprites.Get(t); found {
		return sprite
	}
	halo := max(1, int(t.Size/8+0.5))
	mask := t.mask(halo)
	sprite := image.NewRGBA(mask.Rect)
	for y := -halo; y <= halo; y++ {
		for x := -halo; x <= halo; x++ {
			if x*x+y*y <= halo*halo+1 {
				draw.DrawMask(sprite, sprite.Rect, image.NewUniform(t.Halo), image.Point{}, mask, image.Pt(x, y), draw.Over)
			}
		}
	}
	draw.DrawMask(sprite, sprite.Rect, image.NewUniform(t.Ink), image.Point{}, mask, image.Point{}, draw.Over)
	sprites.Put(t, sprite, len(sprite.Pix))
	return sprite
}

func (t Text) mask(margin int) *image.Alpha {
	typeface := typefaces()[0]
	if t.Bold {
		typeface = typefaces()[1]
	}
	face, _ := opentype.NewFace(typeface, &opentype.FaceOptions{Size: t.Size, DPI: 72}) // it returns no error
	lines := []string{t.Words}
	if t.Vertical {
		lines = strings.Split(upright.Replace(t.Words), "")
	}
	width, height := 0, int(t.Size+0.99)
	for _, line := range lines {
		width = max(width, font.MeasureString(face, line).Ceil())
	}
	mask := image.NewAlpha(image.Rect(0, 0, width+2*margin, height*len(lines)+2*margin+1))
	for i, line := range lines {
		dot := fixed.P(margin+(width-font.MeasureString(face, line).Ceil())/2, margin+i*height+int(t.Size*0.88+0.5))
		(&font.Drawer{Dst: mask, Src: image.Opaque, Face: face, Dot: dot}).DrawString(line)
	}
	return mask
}

// Stamp draws a sprite with its top left corner at a point.
func (c *Canvas) Stamp(sprite *image.RGBA, at image.Point) {
	draw.Draw(c.Image, sprite.Rect.Add(at), sprite, image.Point{}, draw.Over)
}
