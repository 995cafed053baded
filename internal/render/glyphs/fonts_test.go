package glyphs

import (
	"image/color"
	"testing"
)

func TestLessThanPointsLeft(t *testing.T) {
	for sign, wantLeft := range map[string]bool{"<": true, "≤": true, "≥": false} {
		picture, _ := NewWaiting().Render(Font{}, sign, 100, color.NRGBA{A: 0xff})
		// The highest ink is the tip of the arm, on the open side.
		first := 0
		for picture.Pix[first+3] < 0x80 {
			first += 4
		}
		if opensRight := first%picture.Stride/4 > picture.Rect.Dx()/2; opensRight != wantLeft {
			t.Errorf("%s is drawn the wrong way round", sign)
		}
	}
}

func TestAllDigitsHaveOneWidth(t *testing.T) {
	fonts := NewWaiting()
	for _, style := range []Font{{}, {Bold: true}} {
		if ones, eights := fonts.Width(style, "11:17"), fonts.Width(style, "08:40"); ones != eights {
			t.Errorf("%+v: %v and %v", style, ones, eights)
		}
	}
}
