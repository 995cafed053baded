package draw

import (
	"image"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"hinomi/internal/render/glyphs"
	"hinomi/internal/render/typeset"
)

// Stage is the widget that fills the window, whose background must be the palette's Panel. Use it on Fyne's goroutine only.
type Stage struct {
	widget.BaseWidget
	Look    func() (palette Palette, textSize float32) // textSize is 1 for normal
	Paint   func(*Pen)
	OnCaret func(image.Point) // told, in pixels, when the cursor has moved
	Paste   func() string     // reads the clipboard
	Now     func() time.Time
	Post    func(do func()) // runs something on Fyne's goroutine, from any other; set it before the first frame

	canvas fyne.Canvas
	fonts  *glyphs.Fonts
	frame  frame
	zoom   float32 // Fyne's units to ours
	pen    Pen     // the same for every frame, as a view that keeps it would else keep its whole frame
	blocks blocks
	scene  scene
	ground Color
	buffer backBuffer
	nudge  *canvas.Rectangle

	active, shift    bool
	held             Key
	heldAt           time.Time
	grabbed          region
	grabbedAt, mouse Point
	clicked          Point
	clickedAt        time.Time
	acting           bool // the frame in hand shows what the user has just done
	vacancies        []vacancy
	closedAt         time.Time // when Ctrl+Enter took the cursor to another field, if no key has come since
}

// NewStage returns a stage for the given canvas.
func NewStage(on fyne.Canvas) *Stage {
	s := &Stage{canvas: on, zoom: 1, nudge: new(canvas.Rectangle), Now: time.Now, Post: fyne.Do}
	s.scene.textures.canvas = on
	s.Paste = func() string { return fyne.CurrentApp().Clipboard().Content() }
	spare := glyphs.Spare{
		Latin:     theme.DefaultTextFont().Content(),
		LatinBold: theme.DefaultTextBoldFont().Content(),
		Emoji:     theme.DefaultEmojiFont().Content(),
	}
	s.fonts = glyphs.New(spare, func() { s.Post(s.Redraw) })
	s.ExtendBaseWidget(s)
	return s
}

// Active reports whether the window has the keyboard.
func (s *Stage) Active() bool { return s.active }

// Labels returns the texts that are on the screen, in Fyne's units.
func (s *Stage) Labels() []Label {
	labels := slices.Clone(s.frame.texts)
	for i, label := range labels {
		r := label.Rect
		labels[i].Rect = Rect{r.X * s.zoom, r.Y * s.zoom, r.W * s.zoom, r.H * s.zoom}
	}
	return labels
}

// Pictures returns where images are on the screen, in pixels.
func (s *Stage) Pictures() []image.Rectangle { return picturesIn(s.frame.ops) }

func picturesIn(ops []op) (areas []image.Rectangle) {
	for _, o := range ops {
		if o.kind == imageOp {
			areas = append(areas, image.Rectangle{Min: o.at, Max: o.at.Add(o.size)})
		}
		areas = append(areas, picturesIn(o.children)...)
	}
	return areas
}

// zoomFor keeps one layout from 1366×768 up, and shrinks it only for a window that is smaller still.
func zoomFor(size fyne.Size) float32 {
	if large := min(size.Width/1456, size.Height/819); large > 1 {
		return large
	}
	return min(1, size.Width/1280, size.Height/680)
}

// Redraw paints a frame, and has the window repainted if it differs from the last.
func (s *Stage) Redraw() {
	size := s.Size()
	if s.Paint == nil || size.Width < 1 || size.Height < 1 {
		return
	}
	thousand, _ := s.canvas.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
	density := float32(thousand) / 1000
	palette, textSize := s.Look()
	s.zoom = zoomFor(size) * textSize
	bounds := Rect{W: size.Width / s.zoom, H: size.Height / s.zoom}
	next := frame{keys: map[Key]func(){}}
	s.blocks = blocks{now: map[blockKey]*typeset.Block{}, before: s.blocks.now}
	pen := &s.pen
	*pen = Pen{
		Palette: &palette, Bounds: bounds, Generation: s.fonts.Refresh(),
		fonts: s.fonts, blocks: s.blocks, scale: s.zoom * density, clip: bounds, ops: &next.ops, frame: &next,
	}
	s.Paint(pen)
	if next.again {
		next = frame{keys: map[Key]func(){}}
		s.Paint(pen)
	}

	last := s.frame
	s.frame = next
	if !s.acting {
		s.noteVacancies(last.regions, next.regions)
	}
	if next.caret != last.caret && s.OnCaret != nil {
		s.OnCaret(pen.pixels(Rect{X: next.caret.X, Y: next.caret.Y}).Min)
	}
	if s.scene.textures.begin(s.fonts, pen.Generation, density) {
		s.buffer.lost = max(s.buffer.lost, 1)
	} else if sameOps(next.ops, last.ops) && s.scene.window == pen.pixels(bounds) {
		return
	}
	s.scene.set(onPanel(next.ops, pen.pixels(bounds), &palette), pen.pixels(bounds), size.Height)
	s.ground, s.buffer.behind = palette.Panel, true
	// Refreshing the stage itself would throw away every texture in it.
	s.canvas.Refresh(s.nudge)
}

func sameOps(a, b []op) bool {
	return slices.EqualFunc(a, b, func(a, b op) bool { return a.shape == b.shape && sameOps(a.children, b.children) })
}

// CreateRenderer implements fyne.Widget.
func (s *Stage) CreateRenderer() fyne.WidgetRenderer { return &stageRenderer{stage: s} }

type stageRenderer struct {
	stage *Stage
	size  fyne.Size
}

func (r *stageRenderer) Layout(size fyne.Size) {
	if size != r.size {
		r.size = size
		r.stage.Redraw()
		r.stage.Lose()
	}
}

// MinSize is in pixels whatever the display's scaling, or at 150% the window would not fit a small display.
func (r *stageRenderer) MinSize() fyne.Size {
	scale := max(1, r.stage.canvas.Scale())
	return fyne.NewSize(960/scale, 540/scale)
}

func (r *stageRenderer) Refresh()                     { r.stage.Redraw() }
func (r *stageRenderer) Objects() []fyne.CanvasObject { return r.stage.scene.objects }
func (r *stageRenderer) Destroy()                     {}
