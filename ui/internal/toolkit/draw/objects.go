package draw

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"hinomi/internal/render/glyphs"
)

// piece is an op as it lands in the window, with the Fyne object that draws it.
type piece struct {
	mark
	clip   image.Rectangle
	object fyne.CanvasObject
}

// mark is all that decides which pixels a piece gives.
type mark struct {
	shape
	reach image.Rectangle // no pixel outside it is touched
}

// scene turns ops into Fyne objects, using the last frame's again.
type scene struct {
	textures textures
	window   image.Rectangle
	height   float32 // of the window in Fyne's units, which need not be whole pixels
	pieces   []piece
	objects  []fyne.CanvasObject // what Fyne is to draw

	boxes     []*canvas.Rectangle
	usedBoxes int
	clips     []*container.Clip
}

// set makes the pieces of a frame, and has all of them drawn.
func (s *scene) set(ops []op, window image.Rectangle, height float32) {
	s.height = height
	s.window, s.pieces, s.usedBoxes = window, make([]piece, 0, len(s.pieces)), 0
	s.add(ops, window)
	s.textures.end()
	s.drawIn([]image.Rectangle{window})
}

func (s *scene) add(ops []op, clip image.Rectangle) {
	for _, o := range ops {
		area := image.Rectangle{o.at, o.at.Add(o.size)}
		var object fyne.CanvasObject
		switch o.kind {
		case clipOp:
			s.add(o.children, clip.Intersect(area))
			continue
		case boxOp:
			object = s.box(o.look)
		case textOp, stripesOp, imageOp:
			picture := s.textures.take(o.look)
			object = picture.object
			area = image.Rectangle{Max: picture.size}.Add(o.at.Sub(picture.origin))
		}
		s.place(object, area)
		softEdge := 1 + int(math.Ceil(float64(s.textures.density)))
		s.pieces = append(s.pieces, piece{mark{o.shape, area.Inset(-softEdge).Intersect(clip)}, clip, object})
	}
}

func (s *scene) box(l look) *canvas.Rectangle {
	if s.usedBoxes == len(s.boxes) {
		s.boxes = append(s.boxes, new(canvas.Rectangle))
	}
	box := s.boxes[s.usedBoxes]
	s.usedBoxes++
	box.FillColor, box.StrokeColor = l.fill, l.stroke
	box.CornerRadius, box.StrokeWidth = l.radius/s.textures.density, l.line/s.textures.density
	return box
}

func (s *scene) place(object fyne.CanvasObject, area image.Rectangle) {
	density := s.textures.density
	object.Move(fyne.NewPos(float32(area.Min.X)/density, float32(area.Min.Y)/density))
	object.Resize(fyne.NewSize(float32(area.Dx())/density, float32(area.Dy())/density))
}

// drawIn has only these areas drawn, which must not overlap. Each run of pieces under one clip becomes one object.
func (s *scene) drawIn(areas []image.Rectangle) {
	s.objects = nil
	for _, area := range areas {
		var run *fyne.Container
		var runsClip image.Rectangle
		for _, p := range s.pieces {
			if !p.reach.Overlaps(area) {
				continue
			}
			if run == nil || p.clip != runsClip {
				run, runsClip = s.startRun(p.clip.Intersect(area)), p.clip
			}
			run.Objects = append(run.Objects, p.object)
		}
	}
}

// startRun returns an empty container that is cut to an area, and in which positions are still the window's.
func (s *scene) startRun(area image.Rectangle) *fyne.Container {
	if len(s.objects) == len(s.clips) {
		s.clips = append(s.clips, container.NewClip(container.NewWithoutLayout()))
	}
	clip := s.clips[len(s.objects)]
	s.objects = append(s.objects, clip)
	run, _ := clip.Content.(*fyne.Container)
	run.Objects = nil
	s.place(clip, area)
	// Fyne measures a clip from the bottom. In a window that ends on half a pixel, one that is placed
	// from the top would be rounded either way, and miss a row that has been cleared.
	fromBottom := float32(s.window.Max.Y-area.Min.Y) / s.textures.density
	clip.Move(fyne.NewPos(clip.Position().X, s.height-fromBottom))
	run.Move(fyne.NewPos(-clip.Position().X, -clip.Position().Y))
	return run
}

// textures keeps each picture for as long as it stays on the screen, wherever it moves.
type textures struct {
	canvas      fyne.Canvas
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
		t.end()
		t.fonts, t.generation, t.density = fonts, generation, density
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
			t.canvas.Refresh(picture.object) // which frees its texture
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
