package maps

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"hinomi/internal/lru"
	"hinomi/internal/textfold"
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
	center     int
	typed      string
	name, code string
}

type centers struct {
	list    []Center
	entries []entry
	known   *lru.Cache[[3]string, int] // what of has found
}

var nameVariants = strings.NewReplacer("ゖ", "け", " ", "")

func plainName(name string) string { return nameVariants.Replace(textfold.Fold(name)) }

func newCenters(list []Center) centers {
	c := centers{list: list, known: lru.New[[3]string, int](4096)}
	for i, center := range list {
		for _, typed := range center.Municipalities {
			e := entry{center: i, typed: typed, name: plainName(typed), code: formats.Code(typed)}
			if len(e.name) == 2 && strings.Trim(e.name, "0123456789") == "" {
				e.code = e.name + "000"
			}
			c.entries = append(c.entries, e)
		}
	}
	return c
}

// The codes of the designated cities and of Tokyo's special wards. Each one's wards follow it.
var citiesWithWards = strings.Fields(`01100 04100 11100 12100 13100 14100 14130 14150 15100 22100 22130
	23100 26100 27100 27140 28100 33100 34100 40100 40130 43100`)

func parentCity(code string) (parent string) {
	for _, city := range citiesWithWards {
		if len(code) == 5 && city[:3] == code[:3] && city <= code {
			parent = city
		}
	}
	return parent
}

var (
	inCounty = regexp.MustCompile(`^(.+?郡)(.+[町村])$`)
	inCity   = regexp.MustCompile(`^(.+市)(.+区)$`)
)

// closeness is 0 if the entry does not cover the municipality, and higher the narrower it is.
func (e entry) closeness(m formats.Feature) int {
	if e.code != "" {
		prefCode := ""
		if m.Code != "" {
			prefCode = m.Code[:2] + "000"
		}
		return slices.Index([]string{prefCode, parentCity(m.Code), m.Code}, e.code) + 1
	}
	pref, city := plainName(m.Pref), plainName(m.City)
	is := func(name string) bool { return e.name == name || e.name == pref+name }
	county, designated := inCounty.FindStringSubmatch(city), inCity.FindStringSubmatch(city)
	switch {
	case e.name == "":
	case is(city), county != nil && is(county[2]):
		return 3
	case county != nil && is(county[1]), designated != nil && is(designated[1]):
		return 2
	case e.name == pref:
		return 1
	}
	return 0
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
		if coverage := &all[entry.center]; len(prefectures) == 0 {
			coverage.Unmatched = append(coverage.Unmatched, entry.typed)
		} else if delete(prefectures, ""); len(prefectures) > 1 {
			coverage.Ambiguous = append(coverage.Ambiguous, entry.typed)
		}
	}
	return all, nil
}
