// Package photo turns a stored photo into pictures for the screen.
package photo

import (
	"bytes"
	"image"
	_ "image/png" // screenshots
	"os"
	"slices"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
	_ "golang.org/x/image/webp" // some phones' browsers upload it

	"hinomi/internal/base/phrase"
)

const maxPixels = 120_000_000

// The reasons for which a photo that has been stored is not shown.
var (
	ErrTooManyPixels = phrase.New("more than 120 megapixels")
	ErrUnreadable    = phrase.New("not a JPEG, PNG or WebP that can be read")
)

// Load returns the photo upright, at most longest pixels across. Of a JPEG that was cut short it
// returns what there is. It can take seconds.
func Load(path string, longest int) (picture *image.RGBA, err error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // the file is a stranger's, and must not cost us the calls
			picture, err = nil, ErrUnreadable
		}
	}()
	size, format, err := image.DecodeConfig(bytes.NewReader(raw))
	if err != nil || !slices.Contains([]string{"jpeg", "png", "webp"}, format) || size.Width < 1 || size.Height < 1 {
		return nil, ErrUnreadable
	}
	if int64(size.Width)*int64(size.Height) > maxPixels {
		return nil, ErrTooManyPixels
	}
	var segments layout
	if format == "jpeg" {
		segments = readLayout(raw)
	}
	whole, _, err := image.Decode(bytes.NewReader(raw))
	if err != nil && format == "jpeg" {
		whole, err = segments.decodePart(raw, image.Pt(size.Width, size.Height))
	}
	if err != nil {
		return nil, ErrUnreadable
	}
	quarters, mirrored := orientation(segments.exif)
	return turn(shrink(whole, longest), quarters, mirrored), nil
}

// Derive returns picture at most longest pixels across, turned clockwise by quarters.
func Derive(picture image.Image, longest, quarters int) *image.RGBA {
	return turn(shrink(picture, longest), quarters, false)
}

// shrink goes by halves, as a filter wide enough for one step would take hundreds of MiB.
func shrink(picture image.Image, longest int) image.Image {
	for {
		size := picture.Bounds().Size()
		side := max(size.X, size.Y)
		if side <= longest {
			return picture
		}
		next := max(longest, side/2)
		smaller := image.NewRGBA(image.Rect(0, 0, max(1, size.X*next/side), max(1, size.Y*next/side)))
		draw.ApproxBiLinear.Scale(smaller, smaller.Rect, picture, picture.Bounds(), draw.Src, nil)
		picture = smaller
	}
}

// turn mirrors a picture from left to right if need be, and then turns it clockwise.
func turn(picture image.Image, quarters int, mirrored bool) *image.RGBA {
	size := picture.Bounds().Size()
	m := f64.Aff3{1, 0, 0, 0, 1, 0}
	if mirrored {
		m = f64.Aff3{-1, 0, float64(size.X), 0, 1, 0}
	}
	for range quarters % 4 {
		m = f64.Aff3{-m[3], -m[4], float64(size.Y) - m[5], m[0], m[1], m[2]}
		size = image.Pt(size.Y, size.X)
	}
	turned := image.NewRGBA(image.Rectangle{Max: size})
	draw.NearestNeighbor.Transform(turned, m, picture, picture.Bounds(), draw.Src, nil)
	return turned
}
