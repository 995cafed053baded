package draw

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"hinomi/internal/render/glyphs"
)

// layer turns ops into Fyne objects, using the last frame's again.
type layer struct {
	objects []fyne.CanvasObject
	boxes   []*canvas.Rectangle
	clips   []*clipLayer
}

type clipLayer struct {
	layer
	clip    *container.Clip
	content *fyne.Container
}

func (l *layer) show(ops []op, origin image.Point, t *textures) {
	objects := make([]fyne.CanvasObject, 0, len(ops))
	boxes, clips := 0, 0
	for _, o := range ops {
		var object fyne.CanvasObject
		at, size := o.at.Sub(origin), o.size
		switch o.kind {
		case boxOp:
			if boxes == len(l.boxes) {
				l.boxes = append(l.boxes, new(canvas.Rectangle))
			}
			box := l.boxes[boxes]
			box.FillColor, box.StrokeColor = o.fill, o.stroke
			box.CornerRadius, box.StrokeWidth = o.radius/t.density, o.line/t.density
			object, boxes = box, boxes+1
		case clipOp:
			if clips == len(l.clips) {
				content := container.NewWithoutLayout()
				l.clips = append(l.clips, &clipLayer{clip: container.NewClip(content), content: content})
			}
			inner := l.clips[clips]
			inner.show(o.children, o.at, t)
			inner.content.Objects = inner.objects
			object, clips = inner.clip, clips+1
		case textOp, stripesOp, imageOp:
			picture := t.take(o.look)
			object = picture.object
			at = at.Sub(picture.origin)
			size = picture.size
		}
		object.Move(fyne.NewPos(float32(at.X)/t.density, float32(at.Y)/t.density))
		object.Resize(fyne.NewSize(float32(size.X)/t.density, float32(size.Y)/t.density))
		objects = append(objects, object)
	}
	l.objects = objects
}

// textures keeps each picture for as long as it stays on the screen, wherever it moves.
type textures struct {
	fonts       *glyphs.Fonts
	generation  int
	density     float32 // pixels to one of Fyne's units
	spare, used map[look][]texture
	// Fyne repaints the window a second time for each image object that it has not seen before.
	idle []*canvas.Image
}

type texture struct {
	object       *canvas.Image
	origin, size image.Point
}

// begin reports whether all pictures are out of date.
func (t *textures) begin(fonts *glyphs.Fonts, generation int, density float32) (stale bool) {
	stale = generation != t.generation || density != t.density
	if stale {
		*t = textures{fonts: fonts, generation: generation, density: density, used: map[look][]texture{}}
	}
	return stale
}

func (t *textures) take(l look) (picture texture) {
	if spare := t.spare[l]; len(spare) > 0 {
		picture, t.spare[l] = spare[0], spare[1:]
	} else {
		picture = t.paint(l)
	}
	t.used[l] = append(t.used[l], picture)
	return picture
}

// end frees what has left the screen. Fyne would keep it for a minute.
func (t *textures) end() {
	for _, pictures := range t.spare {
		for _, picture := range pictures {
			picture.object.Image = nil
			canvas.Refresh(picture.object)
			t.idle = append(t.idle, picture.object)
		}
	}
	t.spare, t.used = t.used, map[look][]texture{}
}

func (t *textures) paint(l look) texture {
	picture := texture{object: new(canvas.Image), size: l.size}
	if last := len(t.idle) - 1; last >= 0 {
		picture.object, t.idle = t.idle[last], t.idle[:last]
	}
	picture.object.ScaleMode = canvas.ImageScalePixels
	switch l.kind {
	case textOp:
		line, origin := t.fonts.Render(l.font, l.text, l.em, l.fill)
		picture.object.Image = line
		picture.origin = origin
		picture.size = line.Rect.Size()
	case stripesOp:
		picture.object.Image = stripes(l)
	default:
		picture.object.Image = l.image
		if own := l.image.Bounds().Size(); own.Sub(l.size).In(image.Rect(-1, -1, 2, 2)) {
			picture.size = own // as the map is: it needs no filter
		} else {
			picture.object.ScaleMode = canvas.ImageScaleFastest
		}
	}
	return picture
}

func stripes(l look) image.Image {
	picture := image.NewNRGBA(image.Rectangle{Max: l.size})
	width, radius := float64(l.line), float64(l.radius)
	for y := range l.size.Y {
		for x := range l.size.X {
			// The share of the first colour, with an edge one pixel soft.
			share := min(1, max(0, math.Abs(math.Mod(float64(x+y), 2*width)-width)-width/2+0.5))
			mix := func(a, b uint8) uint8 { return uint8(float64(a)*share + float64(b)*(1-share)) }
			cornerX, cornerY := radius-float64(min(x, l.size.X-1-x))-0.5, radius-float64(y)-0.5
			cover := 1.0
			if cornerX > 0 && cornerY > 0 {
				cover = min(1, max(0, radius-math.Hypot(cornerX, cornerY)+0.5))
			}
			picture.SetNRGBA(
				x,
				y,
				Color{R: mix(l.fill.R, l.stroke.R), G: mix(l.fill.G, l.stroke.G), B: mix(l.fill.B, l.stroke.B), A: uint8(255 * cover)},
			)
		}
	}
	return picture
}
