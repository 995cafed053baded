package maps

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// Holding says which kinds of data there are for one of our municipalities.
type Holding struct {
	Code, Prefecture, Municipality string // as the boundary has them; the first two may be empty

	Streets   int // the per cent of its area that lies within the extent of a street map
	Towns     bool
	Houses    bool // or lots, or blocks
	Landmarks bool // or stations
	AEDs      bool
	Water     bool // hydrants or tanks
}

// Holdings returns one for each of our own municipalities that has a boundary. It may take a second.
func (a *Atlas) Holdings(ctx context.Context) (all []Holding, err error) {
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return nil, e.fault
	}
	municipalities, err := e.gazetteer.Municipalities(ctx)
	if err != nil {
		return nil, err
	}
	for _, m := range municipalities {
		if e.centers.of(m) != 0 {
			continue
		}
		holding, err := e.holding(ctx, m)
		if err != nil {
			return nil, err
		}
		all = append(all, holding)
	}
	return all, nil
}

func (e *edition) holding(ctx context.Context, m formats.Feature) (Holding, error) {
	shape, err := e.gazetteer.Boundary(ctx, m)
	if err != nil {
		return Holding{}, err
	}
	datasets, err := e.gazetteer.Datasets(ctx)
	if err != nil {
		return Holding{}, err
	}
	// Those nearest the middle of its extent are enough to find one that is its own.
	const sample = 2000
	has := func(least, most formats.Kind) bool {
		points, fault := e.gazetteer.Points(ctx, gazetteer.Query{Least: least, Most: most}, shape.Bound(), sample)
		if fault != nil {
			err = fault
		}
		return slices.ContainsFunc(points, func(f formats.Feature) bool { return planar.MultiPolygonContains(shape, f.Point) })
	}
	holding := Holding{
		Code:         m.Code,
		Prefecture:   m.Pref,
		Municipality: m.City,
		Streets:      streetShare(shape, datasets),
		Towns:        has(formats.Town, formats.Town),
		Landmarks:    has(formats.Terminal, formats.Landmark),
		AEDs:         has(formats.AED, formats.AED),
		Water:        has(formats.Hydrant, formats.WaterTank),
	}
	if err != nil {
		return Holding{}, err
	}
	holding.Houses, err = e.gazetteer.HasHouses(ctx, m)
	if err != nil || holding.Towns {
		return holding, err
	}
	towns, err := e.gazetteer.Areas(ctx, formats.TownArea, shape.Bound())
	holding.Towns = slices.ContainsFunc(towns, func(town *gazetteer.Area) bool { return planar.MultiPolygonContains(shape, town.Bound.Center()) })
	return holding, err
}

// streetShare tries a grid of points over the shape.
func streetShare(shape orb.MultiPolygon, datasets []gazetteer.Dataset) int {
	const steps = 24
	extent := shape.Bound()
	inside, covered := 0, 0
	for i := range steps * steps {
		at := orb.Point{
			extent.Left() + (extent.Right()-extent.Left())*(float64(i%steps)+0.5)/steps,
			extent.Bottom() + (extent.Top()-extent.Bottom())*(float64(i/steps)+0.5)/steps,
		}
		if !planar.MultiPolygonContains(shape, at) {
			continue
		}
		inside++
		if slices.ContainsFunc(datasets, func(d gazetteer.Dataset) bool { return d.MaxZoom >= streetZoom && d.Bound.Contains(at) }) {
			covered++
		}
	}
	return 100 * covered / max(1, inside)
}
