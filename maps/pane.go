package maps

import (
	"context"
	"image"
	"math"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"hinomi/internal/base/lru"
	"hinomi/maps/internal/paint"
)

// The bytes of drawn tiles to keep: about three views on a large screen.
const tileBudget = 12 << 20

// A tile that could not be read is tried again after this long.
const retryDelay = 20 * time.Second

// Request is a picture to be drawn.
type Request struct {
	Tag     string // comes back in the picture
	View    View
	Dark    bool
	Markers []Marker // the first is on top, and in the middle of the range rings
	Track   orb.LineString
	Hidden  []image.Rectangle // by what the window draws on top; no label goes there
	Fire    bool              // hydrants and water tanks are shown
}

// Picture is a drawn map. It is never changed.
type Picture struct {
	Request
	Image    *image.RGBA
	Complete bool  // no tile is still to come
	Covered  bool  // there are tiles for the middle of the view
	Fault    error // what could not be read
}

// Pane draws one changing view in the background: at once from the tiles that it has, and again
// as the others come. Its methods never wait.
type Pane struct {
	atlas *Atlas
	tiles *lru.Cache[tileKey, *drawnTile]

	request       atomic.Pointer[Request]
	picture       atomic.Pointer[Picture]
	generation    atomic.Int64
	compose, load chan struct{}
}

type tileKey struct {
	paint.Job
	generation int64
}

// NewPane returns a pane that draws nothing before Run.
func NewPane(atlas *Atlas) *Pane {
	return &Pane{atlas: atlas, tiles: lru.New[tileKey, *drawnTile](tileBudget), compose: make(chan struct{}, 1), load: make(chan struct{}, 1)}
}

func nudge(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

// Show asks for a picture in place of any asked for before, and returns the newest that there is, or nil.
func (p *Pane) Show(request Request) *Picture {
	if last := p.request.Load(); last == nil || !reflect.DeepEqual(*last, request) {
		p.request.Store(&request)
		nudge(p.compose)
	}
	return p.picture.Load()
}

// Settled reports whether the picture last asked for has been drawn in full.
func (p *Pane) Settled() bool {
	request := p.request.Load()
	picture := p.picture.Load()
	return picture != nil && picture.Complete && reflect.DeepEqual(*request, picture.Request)
}

// Redraw forgets the tiles, after the atlas has changed.
func (p *Pane) Redraw() {
	p.generation.Add(1)
	nudge(p.compose)
}

// Run draws until ctx ends, and calls ready after each picture.
func (p *Pane) Run(ctx context.Context, ready func()) {
	var loading sync.WaitGroup
	defer loading.Wait()
	loading.Go(func() { p.loadTiles(ctx) })
	var retry <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-retry:
			nudge(p.load)
		case <-p.compose:
			request := p.request.Load()
			if request == nil {
				continue
			}
			picture := composed(*request, p.cached)
			if !picture.Complete {
				nudge(p.load)
			}
			retry = nil
			if picture.Fault != nil {
				retry = time.After(retryDelay)
			}
			p.picture.Store(picture)
			ready()
		}
	}
}

func (p *Pane) cached(job paint.Job) *drawnTile {
	tile, _ := p.tiles.Get(tileKey{job, p.generation.Load()})
	return tile
}

// loadTiles draws the missing tiles of the newest request, from the middle outwards.
func (p *Pane) loadTiles(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.load:
		}
		request := p.request.Load()
		generation := p.generation.Load()
		view := request.View
		jobs := slices.DeleteFunc(view.jobs(request.Dark), func(job paint.Job) bool {
			tile := p.cached(job)
			return tile != nil && (tile.fault == nil || time.Since(tile.drawnAt) < retryDelay)
		})
		offCentre := func(job paint.Job) float64 {
			at := view.originOf(job).Add(image.Pt(job.Size/2, job.Size/2)).Sub(view.Size.Div(2))
			return math.Hypot(float64(at.X), float64(at.Y))
		}
		slices.SortFunc(jobs, func(a, b paint.Job) int { return int(offCentre(a) - offCentre(b)) })
		// However large the screen, the cache must hold one view, or this would never end.
		weight := min(4*view.tileSize()*view.tileSize(), tileBudget/(len(view.jobs(request.Dark))+4))
		shown := time.Now()
		for _, job := range jobs {
			if p.request.Load().View.Zoom != view.Zoom || ctx.Err() != nil {
				break
			}
			p.tiles.Put(tileKey{job, generation}, p.atlas.drawTile(ctx, job), weight)
			if time.Since(shown) > 150*time.Millisecond { // each picture costs the window a repaint
				shown = time.Now()
				nudge(p.compose)
			}
		}
		if len(jobs) > 0 {
			nudge(p.compose)
		}
	}
}

// Draw returns a complete picture, taking as long as that needs.
func (p *Pane) Draw(ctx context.Context, request Request) *Picture {
	return composed(request, func(job paint.Job) *drawnTile {
		tile := p.cached(job)
		if tile == nil {
			tile = p.atlas.drawTile(ctx, job)
			p.tiles.Put(tileKey{job, p.generation.Load()}, tile, len(tile.image.Pix))
		}
		return tile
	})
}
