package draw

import (
	"image"
	"maps"
	"math"
	"runtime/debug"

	"hinomi/internal/render/glyphs"
)

// Pen draws one frame, and collects what its keys and clicks do.
type Pen struct {
	*Palette
	Bounds Rect
	// Generation changes when text must be measured again.
	Generation int

	fonts  *glyphs.Fonts
	blocks blocks
	scale  float32 // pixels to the unit
	clip   Rect
	ops    *[]op
	frame  *frame
}

// frame is all that a Pen produced.
type frame struct {
	ops     []op
	regions []region
	keys    map[Key]func()
	held    []Key // as in Reserve
	typist  Typist
	caret   Point
	texts   []Label
	again   bool // drawing it has changed what should be drawn
}

// Label is a text on the screen, for tests and screen checks.
type Label struct {
	Text string
	Rect Rect
	Cut  bool // it did not fit, and ends in …
}

type opKind int

const (
	boxOp opKind = iota
	textOp
	stripesOp
	imageOp
	clipOp
)

// op is one thing to draw, in pixels.
type op struct {
	shape
	children []op
}

type shape struct {
	at image.Point
	look
}

// look is an op but for its position. Equal looks can share a texture.
type look struct {
	kind         opKind
	size         image.Point
	fill, stroke Color
	radius, line float32
	text         string
	font         glyphs.Font
	em           float32
	image        image.Image
}

func (p *Pen) pixels(r Rect) image.Rectangle {
	round := func(length float32) int { return int(math.Round(float64(length * p.scale))) }
	return image.Rect(round(r.X), round(r.Y), round(r.Right()), round(r.Bottom()))
}

// Visible reports whether any of r would be seen.
func (p *Pen) Visible(r Rect) bool { return !r.Intersect(p.clip).Empty() }

func (p *Pen) add(r Rect, l look) {
	if area := p.pixels(r); p.Visible(r) && !area.Empty() {
		l.size = area.Size()
		*p.ops = append(*p.ops, op{shape: shape{area.Min, l}})
	}
}

// Fill draws a box with round corners.
func (p *Pen) Fill(r Rect, radius float32, fill Color) {
	// Software GL shades a rounded box several times more slowly, so only the ends of a long one are rounded.
	rim := radius + 1
	switch ends := (look{fill: fill, radius: radius * p.scale}); {
	case radius == 0 || fill.A != 0xff || max(r.W, r.H) < 12*rim || min(r.W, r.H) < 2*rim:
		p.add(r, ends)
	case r.H > r.W:
		p.add(Rect{r.X, r.Y, r.W, 2 * rim}, ends)
		p.add(Rect{r.X, r.Bottom() - 2*rim, r.W, 2 * rim}, ends)
		p.add(r.Inset(0, rim).Intersect(p.clip), look{fill: fill})
	default:
		p.add(Rect{r.X, r.Y, 2 * rim, r.H}, ends)
		p.add(Rect{r.Right() - 2*rim, r.Y, 2 * rim, r.H}, ends)
		p.add(r.Inset(rim, 0).Intersect(p.clip), look{fill: fill})
	}
}

// Box draws a box with a border of the given width.
func (p *Pen) Box(r Rect, radius float32, fill, border Color, width float32) {
	box := look{fill: fill, stroke: border, radius: radius * p.scale, line: max(1, float32(math.Round(float64(width*p.scale))))}
	rim := radius + width + 1
	if fill.A != 0xff || r.W < 12*rim {
		p.add(r, box)
		return
	}
	p.add(Rect{r.X, r.Y, 2 * rim, r.H}, box) // as in Fill
	p.add(Rect{r.Right() - 2*rim, r.Y, 2 * rim, r.H}, box)
	if middle, line := p.pixels(r.Inset(rim, 0)), int(box.line); p.Visible(r) {
		edge := look{size: image.Pt(middle.Dx(), line), fill: border}
		*p.ops = append(*p.ops, op{shape: shape{middle.Min, look{size: middle.Size(), fill: fill}}},
			op{shape: shape{middle.Min, edge}}, op{shape: shape{image.Pt(middle.Min.X, middle.Max.Y-line), edge}})
	}
}

// Stripes fills r with the diagonal stripes of a test or a drill. Its top corners are rounded.
func (p *Pen) Stripes(r Rect, radius float32) {
	p.add(r, look{kind: stripesOp, fill: p.Stripe, stroke: p.StripeGap, radius: radius * p.scale, line: 12 * p.scale})
}

// Image stretches an image, which must never change, over r.
func (p *Pen) Image(r Rect, picture image.Image) { p.add(r, look{kind: imageOp, image: picture}) }

// Clip cuts what draw draws, and what can be clicked in it, to r.
func (p *Pen) Clip(r Rect, draw func()) {
	outerOps, outerClip := p.ops, p.clip
	area := p.pixels(r.Intersect(p.clip))
	layer := op{shape: shape{area.Min, look{kind: clipOp, size: area.Size()}}}
	p.ops, p.clip = &layer.children, r.Intersect(p.clip)
	draw()
	p.ops, p.clip = outerOps, outerClip
	if !area.Empty() {
		*p.ops = append(*p.ops, layer)
	}
}

// Inert runs draw, and keeps what it draws but none of its keys, clicks or focus.
func (p *Pen) Inert(draw func()) {
	outer := p.frame
	p.frame = &frame{keys: map[Key]func(){}}
	draw()
	p.frame = outer
}

// Guard runs draw and, if that panics, takes back what it drew and returns where it failed.
func (p *Pen) Guard(draw func()) (trace []byte) {
	saved := *p
	ops := *p.ops
	frame := *p.frame
	frame.keys = maps.Clone(frame.keys)
	defer func() {
		if recover() != nil {
			*p = saved
			*saved.ops = ops
			*saved.frame = frame
			trace = debug.Stack()
		}
	}()
	draw()
	return nil
}

// Measure runs draw without drawing or binding anything, for the sake of what it works out.
func (p *Pen) Measure(draw func()) {
	outerFrame, outerClip := p.frame, p.clip
	p.frame, p.clip = &frame{keys: map[Key]func(){}}, Rect{}
	draw()
	p.frame, p.clip = outerFrame, outerClip
}
