package maps

import (
	"context"

	"github.com/paulmach/orb"

	"hinomi/internal/base/lru"
	"hinomi/internal/text/japan"
	"hinomi/maps/internal/formats"
)

// Center is a command center with its area.
type Center struct {
	ID string
	// Municipalities are names or codes. A prefecture, a county or a designated city covers all
	// that is in it, and where two centers cover a place the narrower entry wins.
	Municipalities []string
}

type entry struct {
	center int
	typed  string
	area   japan.Area
}

type centers struct {
	list    []Center
	entries []entry
	known   *lru.Cache[[3]string, int] // what of has found
}

func newCenters(list []Center) centers {
	c := centers{list: list, known: lru.New[[3]string, int](4096)}
	for i, center := range list {
		for _, typed := range center.Municipalities {
			c.entries = append(c.entries, entry{i, typed, japan.ParseArea(typed)})
		}
	}
	return c
}

func (e entry) closeness(m formats.Feature) int {
	return e.area.Closeness(japan.Municipality{Code: m.Code, Prefecture: m.Pref, Name: m.City})
}

// of returns the index of the center that covers a municipality, or -1.
func (c centers) of(m formats.Feature) int {
	key := [3]string{m.Code, m.Pref, m.City}
	if center, found := c.known.Get(key); found {
		return center
	}
	best, center := 0, -1
	for _, e := range c.entries {
		if closeness := e.closeness(m); closeness > best {
			best, center = closeness, e.center
		}
	}
	c.known.Put(key, center, 1)
	return center
}

func (c centers) id(index int) string {
	if index < 0 {
		return ""
	}
	return c.list[index].ID
}

// Coverage says how a center's list meets the imported boundaries.
type Coverage struct {
	Center         string
	Municipalities int
	Unmatched      []string    // entries that cover no boundary
	Ambiguous      []string    // names that are found in more than one prefecture
	Middles        []orb.Point // of each municipality's extent, which need not lie inside it
}

// Coverage checks each center's list. It returns nothing while no boundaries have been imported.
func (a *Atlas) Coverage(ctx context.Context) ([]Coverage, error) {
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return nil, e.fault
	}
	return e.coverage(ctx)
}

func (e *edition) coverage(ctx context.Context) ([]Coverage, error) {
	municipalities, err := e.gazetteer.Municipalities(ctx)
	if len(municipalities) == 0 {
		return nil, err
	}
	all := make([]Coverage, len(e.centers.list))
	for i, center := range e.centers.list {
		all[i].Center = center.ID
	}
	for _, entry := range e.centers.entries {
		prefectures := map[string]bool{}
		for _, m := range municipalities {
			if entry.closeness(m) > 0 {
				prefectures[m.Pref] = true
				all[entry.center].Municipalities++
				all[entry.center].Middles = append(all[entry.center].Middles, m.Point)
			}
		}
		coverage := &all[entry.center]
		if len(prefectures) == 0 {
			coverage.Unmatched = append(coverage.Unmatched, entry.typed)
		}
		delete(prefectures, "")
		if len(prefectures) > 1 {
			coverage.Ambiguous = append(coverage.Ambiguous, entry.typed)
		}
	}
	return all, nil
}
