package paint

import (
	"bytes"
	"image"
	_ "image/jpeg" // the formats of raster tiles
	_ "image/png"
	"net/http"
	"strings"

	"github.com/paulmach/orb/maptile"
	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
	_ "golang.org/x/image/webp" // likewise

	"hinomi/internal/base/phrase"
)

// IsRaster reports whether a tile is a picture.
func IsRaster(raw []byte) bool { return strings.HasPrefix(http.DetectContentType(raw), "image/") }

// DecodeRaster reads a PNG, JPEG or WebP tile.
func DecodeRaster(raw []byte) (image.Image, error) {
	const longest = 4096
	size, _, err := image.DecodeConfig(bytes.NewReader(raw))
	if err != nil || size.Width > longest || size.Height > longest || size.Width < 1 || size.Height < 1 {
		return nil, phrase.New("a raster tile is damaged, or more than 4096 pixels across")
	}
	picture, _, err := image.Decode(bytes.NewReader(raw))
	return picture, err
}

// Raster draws the job from the picture of the tile at from.
func (j Job) Raster(c *Canvas, picture image.Image, from maptile.Tile) {
	window := j.window(from)
	size := picture.Bounds().Size()
	whole := float64(j.Size) / (window.Max[0] - window.Min[0])
	draw.BiLinear.Transform(c.Image, f64.Aff3{
		whole / float64(size.X), 0, -window.Min[0] * whole,
		0, whole / float64(size.Y), -window.Min[1] * whole,
	}, picture, picture.Bounds(), draw.Over, nil)
}
