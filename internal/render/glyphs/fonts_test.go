package glyphs

import (
	"image"
	"image/color"
	"math"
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

func TestALoneCharacterIsDrawnAsTheShaperWouldDrawIt(t *testing.T) {
	fonts := NewWaiting()
	for _, r := range "あ鬱髙𠮟Ag@ー①ｶé〓" {
		lone := fonts.cluster(Font{}, string(r))
		glyphs := fonts.shape(fonts.regular(), []rune{r})
		shaped := &cluster{face: fonts.regular(), glyphs: glyphs.Glyphs, advance: lone.advance}
		if lone.typeface == nil || math.Abs(float64(lone.advance-ems(glyphs.Advance))) > 0.001 {
			t.Fatalf("%c is %v wide, and the shaper says %v", r, lone.advance, ems(glyphs.Advance))
		}
		ours, theirs := fonts.sprite(spriteKey{lone, 20, 1}).image.(*image.Alpha), fonts.sprite(spriteKey{shaped, 20, 1}).image.(*image.Alpha)
		var ink, off float64
		for i, alpha := range theirs.Pix {
			ink += float64(alpha)
			off += math.Abs(float64(alpha) - float64(ours.Pix[i]))
		}
		if !(off/ink < 0.02) {
			t.Errorf("%c: %.0f%% of its ink is elsewhere", r, 100*off/ink)
		}
	}
}
