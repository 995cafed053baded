// Package photo turns a stored photo into pictures for the screen.
package photo

import (
	"bytes"
	"errors"
	"image"
	"image/draw"
	"os"
	"slices"

	"github.com/disintegration/imaging"
	_ "golang.org/x/image/webp" // some phones' browsers upload it
)

const maxPixels = 120_000_000

// The reasons for which a photo that has been stored is not shown.
var (
	ErrTooManyPixels = errors.New("more than 120 megapixels")
	ErrUnreadable    = errors.New("not a JPEG, PNG or WebP that can be read")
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
	whole, err := imaging.Decode(bytes.NewReader(raw), imaging.AutoOrientation(true))
	if err != nil && format == "jpeg" {
		whole, err = imaging.Decode(bytes.NewReader(complete(raw, image.Pt(size.Width, size.Height))), imaging.AutoOrientation(true))
	}
	if err != nil {
		return nil, ErrUnreadable
	}
	return Derive(whole, longest, 0), nil
}

// Derive returns picture at most longest pixels across, turned clockwise by quarters.
func Derive(picture image.Image, longest, quarters int) *image.RGBA {
	size := picture.Bounds().Size()
	if side := max(size.X, size.Y); side > longest {
		picture = imaging.Resize(picture, max(1, size.X*longest/side), max(1, size.Y*longest/side), imaging.Linear)
	}
	for range quarters % 4 {
		picture = imaging.Rotate270(picture)
	}
	made := image.NewRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	draw.Draw(made, made.Rect, picture, picture.Bounds().Min, draw.Src)
	return made
}
