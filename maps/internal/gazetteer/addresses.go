package gazetteer

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/address"
	"hinomi/maps/internal/formats"
)

const (
	selectTownsKeyed = `SELECT town_keys.key, town, code, pref, city, name, koaza, lon, lat
		FROM json_each(?1) CROSS JOIN town_keys ON town_keys.key = value CROSS JOIN points ON points.id = point`
	// A house comes before a lot with the same number. With ?2 ending in a dash, it finds the middle of a block.
	selectHousesNumbered = `SELECT kind, avg(x) / 1e7, avg(y) / 1e7 FROM houses
		WHERE town = ?1 AND number BETWEEN ?2 AND ?3 AND cell IS NOT NULL GROUP BY kind ORDER BY kind LIMIT 1`
)

// mostTowns bounds the work for a name like 本町, which hundreds of towns have.
const mostTowns = 300

// Address is a town, block, lot or house that a text names.
type Address struct {
	formats.Feature        // whose Number is the part of Typed that the data has
	Typed           string // all the numbers of the text, as 3-1-405
	Rest            string // what follows them, such as a building's name
	Sure            bool   // as in address.Reading
}

type keyedTown struct {
	formats.Feature
	key     string
	reading address.Reading
}

// Addresses finds the address in a text, which may be a whole sentence. Of those that fit it
// equally, the ones within some 30 km of near come first, and among those the more exact.
func (r *Reader) Addresses(ctx context.Context, text string, near orb.Point) (all []Address, err error) {
	towns, err := r.townsIn(ctx, text)
	if err != nil {
		return nil, err
	}
	distance := func(f formats.Feature) float64 { return geo.Distance(near, f.Point) }
	slices.SortStableFunc(towns, func(a, b keyedTown) int { return cmp.Compare(distance(a.Feature), distance(b.Feature)) })
	for _, town := range towns[:min(len(towns), mostTowns)] {
		found, err := r.refine(ctx, town)
		if err != nil {
			return nil, err
		}
		all = append(all, found)
	}
	slices.SortStableFunc(all, func(a, b Address) int {
		const nearby = 30_000
		return cmp.Or(
			firstIf(distance(a.Feature) < nearby, distance(b.Feature) < nearby),
			firstIf(a.IsExact(), b.IsExact()),
			firstIf(a.Number != "", b.Number != ""),
			firstIf(a.Koaza == "", b.Koaza == ""))
	})
	return withoutRepeats(all), nil
}

// IsExact reports whether the address is a house's or a lot's.
func (a Address) IsExact() bool { return a.Kind == formats.House || a.Kind == formats.Lot }

func firstIf(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// withoutRepeats keeps one address for each town, as several files may have it. Lots of different 小字 all stay.
func withoutRepeats(all []Address) []Address {
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(a Address) bool {
		town := address.Key(a.Pref + a.City + a.Name)
		lot := town + "/" + a.Koaza
		repeated := seen[lot] || seen[town] && !a.IsExact()
		seen[town], seen[lot] = true, true
		return repeated
	})
}

// townsIn returns the towns whose names, with their municipalities, cover the most of the text.
func (r *Reader) townsIn(ctx context.Context, text string) ([]keyedTown, error) {
	if r.townsKeyed == nil {
		return nil, nil
	}
	spelt := address.Spell(text)
	keys, _ := json.Marshal(spelt.Keys()) // strings always encode
	keyed, err := sqlitefile.Collect(func(rows *sql.Rows) (t keyedTown, err error) {
		t.Kind = formats.Town
		err = rows.Scan(&t.key, &t.TownID, &t.Code, &t.Pref, &t.City, &t.Name, &t.Koaza, &t.Point[0], &t.Point[1])
		return t, err
	})(r.townsKeyed.QueryContext(ctx, string(keys)))
	var towns []keyedTown
	for _, town := range keyed {
		var fits bool
		town.reading, fits = spelt.Read(town.key, town.Pref, town.City)
		if fits {
			towns = append(towns, town)
		}
	}
	return slices.DeleteFunc(slices.Clone(towns), func(a keyedTown) bool {
		return slices.ContainsFunc(towns, func(b keyedTown) bool { return outdoes(b, a) })
	}), err
}

// outdoes reports whether b reads more of the text than a. 石津1-2 may be in 石津一丁目 or be a lot
// of 石津, so a town with houses is not outdone by its own 丁目.
func outdoes(b, a keyedTown) bool {
	if b.reading.Sure != a.reading.Sure {
		return b.reading.Sure
	}
	covers := b.reading.Start <= a.reading.Start && b.reading.End >= a.reading.End
	longer := b.reading.End-b.reading.Start > a.reading.End-a.reading.Start
	asLot := a.TownID != 0 && len(a.reading.Numbers) > 0 && b.reading.Start == a.reading.Start
	return covers && longer && !asLot
}

// refine follows a town's numbers as far as the data has them.
func (r *Reader) refine(ctx context.Context, town keyedTown) (Address, error) {
	numbers := town.reading.Numbers
	found := Address{town.Feature, strings.Join(numbers, "-"), town.reading.Rest(), town.reading.Sure}
	if town.TownID == 0 {
		return found, nil
	}
	const mostNumbers = 4
	for count := min(len(numbers), mostNumbers); count > 0; count-- {
		number := strings.Join(numbers[:count], "-")
		for _, bounds := range [][2]string{{number, number}, {number + "-", number + "."}} {
			houses, err := sqlitefile.Collect(func(rows *sql.Rows) (f formats.Feature, err error) {
				err = rows.Scan(&f.Kind, &f.Point[0], &f.Point[1])
				return f, err
			})(r.housesNumbered.QueryContext(ctx, town.TownID, bounds[0], bounds[1]))
			if err != nil {
				return found, err
			}
			if len(houses) == 0 {
				continue
			}
			found.Kind, found.Point, found.Number = houses[0].Kind, houses[0].Point, number
			otherLot := found.Kind == formats.Lot && count < min(len(numbers), 2) // 187-9 is not 187; a further number may be a room's
			if bounds[0] != number || otherLot {
				found.Kind = formats.Block
			}
			return found, nil
		}
	}
	return found, nil
}
