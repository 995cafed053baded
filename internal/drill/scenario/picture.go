package scenario

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"math"
)

// Picture draws a pan on fire in a kitchen, as a JPEG.
func Picture() []byte {
	const width, height = 960, 720
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			picture.SetRGBA(x, y, kitchenAt(float64(x)/width, float64(y)/height))
		}
	}
	var encoded bytes.Buffer
	_ = jpeg.Encode(&encoded, picture, nil) // a buffer takes every write
	return encoded.Bytes()
}

func kitchenAt(x, y float64) color.RGBA {
	rgb := func(r, g, b float64) color.RGBA { return color.RGBA{R: uint8(r), G: uint8(g), B: uint8(b), A: 255} }
	across := math.Abs(x-0.48) / 0.17
	flame := (1 - across*across) * (0.34 + 0.06*math.Sin(x*70) + 0.04*math.Sin(x*31+y*14))
	switch heat := 1 - (0.62-y)/flame; {
	case y < 0.62 && across < 1 && heat > 0:
		return rgb(255, 70+170*heat, 20+120*heat*heat*heat)
	case y >= 0.62 && y < 0.71 && across < 1.15-(y-0.62)*2, y > 0.625 && y < 0.645 && x > 0.6 && x < 0.85:
		return rgb(35, 35, 40)
	case y >= 0.71 && y < 0.76:
		return rgb(150, 155, 160)
	case y >= 0.76 && math.Mod(x, 0.25) < 0.006:
		return rgb(80, 55, 35)
	case y >= 0.76:
		return rgb(140, 100, 65)
	}
	light := math.Min(1, 0.25+y*1.1+0.05*math.Sin(x*9+y*7)) // smoke gathers under the ceiling
	if math.Mod(x, 0.075) < 0.003 || math.Mod(y, 0.1) < 0.004 {
		light *= 0.85
	}
	return rgb(232*light, 222*light, 205*light)
}
