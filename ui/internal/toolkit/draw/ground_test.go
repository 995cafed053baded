package draw

import (
	"bytes"
	"image"
	"image/draw"
	"math/rand/v2"
	"testing"
)

func TestDrawingOnThePanelsColourGivesTheSamePicture(t *testing.T) {
	palette, window, random := Light(), image.Rect(0, 0, 400, 300), rand.New(rand.NewPCG(1, 19))
	paint := func(ground Color, ops []op) []byte {
		picture := image.NewRGBA(window)
		draw.Draw(picture, window, image.NewUniform(ground), image.Point{}, draw.Src)
		for _, o := range ops {
			draw.Draw(picture, o.area(), image.NewUniform(o.fill), image.Point{}, draw.Over)
		}
		return picture.Pix
	}
	leftOut := 0
	for range 100 {
		ops := make([]op, 6)
		for i := range ops {
			fill := []Color{palette.Panel, palette.Panel, palette.Urgent, {R: 9, A: 100}}[random.IntN(4)]
			ops[i].shape = shape{image.Pt(random.IntN(300), random.IntN(200)), look{size: image.Pt(50+random.IntN(150), 50+random.IntN(150)), fill: fill}}
		}
		turned := onPanel(ops, window, &palette)
		if !bytes.Equal(paint(palette.Desk, ops), paint(palette.Panel, turned)) {
			t.Fatalf("%v became %v", ops, turned)
		}
		leftOut += len(ops)
		for _, o := range turned {
			if o.fill != palette.Desk {
				leftOut--
			}
		}
	}
	if leftOut == 0 {
		t.Error("no panel was left out")
	}
}
