package maps

import (
	"context"
	"errors"
	"image"
	"time"

	"github.com/paulmach/orb"

	"hinomi/internal/text/textfold"
	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/paint"
)

var (
	ourBorder   = paint.Ink{0x7a3fb0, 0xc9a2f0}
	otherBorder = paint.Ink{0xa595b8, 0x776b8f}
)

// drawnTile is one tile of the screen, with the borders on it. Its labels are placed per view.
type drawnTile struct {
	image   *image.RGBA
	labels  []paint.Label // in its pixels
	covered bool          // by a layer
	credits []string
	fault   error
	drawnAt time.Time
}

// drawTile always gives a tile. What could not be read is left out and reported in it.
func (a *Atlas) drawTile(ctx context.Context, job paint.Job) *drawnTile {
	e, release := a.use(ctx)
	defer release()
	canvas := job.NewCanvas()
	t := &drawnTile{image: canvas.Image, fault: e.fault, drawnAt: time.Now()}
	for _, c := range e.choices(job.Tile) {
		var err error
		t.labels, t.covered, err = a.drawFrom(ctx, e, c, job, canvas)
		if t.covered {
			t.credits = appendCredit(nil, c.Credit)
			break
		}
		t.fault = errors.Join(t.fault, err)
	}
	if e.gazetteer == nil {
		return t
	}
	for _, credit := range e.credits {
		t.credits = appendCredit(t.credits, credit)
	}
	view := View{Zoom: int(job.Tile.Z), Scale: job.Scale}
	inTile := func(at orb.Point) orb.Point {
		world := view.world(at)
		return orb.Point{world[0] - float64(job.Tile.X)*float64(job.Size), world[1] - float64(job.Tile.Y)*float64(job.Size)}
	}
	t.fault = errors.Join(t.fault, e.drawBorders(ctx, job, canvas, inTile), e.addPlaces(ctx, job, t, inTile))
	return t
}

func (e *edition) drawBorders(ctx context.Context, job paint.Job, canvas *paint.Canvas, inTile func(orb.Point) orb.Point) error {
	const leastZoom = 8
	if job.Tile.Z < leastZoom {
		return nil
	}
	reach := job.Tile.Bound(0.03)
	areas, err := e.gazetteer.Areas(ctx, formats.Boundary, reach)
	all := e.borders(areas, reach)
	stroke := func(edges []edge, width float64, ink paint.Ink, alpha uint8) {
		for _, line := range edges {
			canvas.Line(orb.LineString{inTile(line[0]), inTile(line[1])}, width*job.Scale)
		}
		canvas.Paint(faint(ink.In(job.Dark), alpha))
	}
	stroke(all.others, 1.1, otherBorder, 200)
	stroke(all.ours, 8, ourBorder, 50)
	stroke(all.ours, 2, ourBorder, 255)
	return err
}

// addPlaces labels imported places and, where the tiles name nothing, the towns.
func (e *edition) addPlaces(ctx context.Context, job paint.Job, t *drawnTile, inTile func(orb.Point) orb.Point) error {
	const most = 40 // of a kind in one tile
	for _, k := range []struct {
		kind    formats.Kind
		rank    paint.Rank
		minZoom int
	}{
		{formats.AED, paint.AEDRank, 16}, {formats.Hydrant, paint.HydrantRank, 16}, {formats.WaterTank, paint.TankRank, 16},
		{formats.CareHome, paint.CareHomeRank, 16}, {formats.Shelter, paint.ShelterRank, 15},
		{formats.Terminal, paint.StationRank, 13}, {formats.Landmark, paint.LandmarkRank, 17}, {formats.Town, paint.TownRank, 15},
	} {
		if int(job.Tile.Z) < k.minZoom || k.kind == formats.Town && t.covered {
			continue
		}
		places, err := e.gazetteer.Points(ctx, gazetteer.Query{Least: k.kind, Most: k.kind}, job.Tile.Bound(), most)
		if err != nil {
			return err
		}
		for _, place := range places {
			t.labels = append(t.labels, paint.Label{Text: textfold.OneLine(place.Name+place.Koaza, 16), At: inTile(place.Point), Rank: k.rank})
		}
	}
	return e.addNumbers(ctx, job, t, inTile)
}

func (e *edition) addNumbers(ctx context.Context, job paint.Job, t *drawnTile, inTile func(orb.Point) orb.Point) error {
	const leastZoom, most = 18, 400
	if job.Tile.Z < leastZoom {
		return nil
	}
	houses, err := e.gazetteer.HousesIn(ctx, job.Tile.Bound(), most)
	for _, house := range houses {
		if job.Tile.Bound().Contains(house.Point) {
			t.labels = append(t.labels, paint.Label{Text: house.Number, At: inTile(house.Point), Rank: paint.NumberRank})
		}
	}
	return err
}
