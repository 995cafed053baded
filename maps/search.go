package maps

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/maps/internal/address"
	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// Level says how far a search has matched.
type Level string

// The levels.
const (
	HouseLevel Level = "house" // 住居表示
	LotLevel   Level = "lot"   // 地番
	BlockLevel Level = "block" // the 街区, or a lot without the branch that was typed
	TownLevel  Level = "town"
	PlaceLevel Level = "place" // a station, a landmark or the like, or coordinates
	AreaLevel  Level = "area"  // the middle of a district
)

// Match is an address or place that a search has found.
type Match struct {
	Name   string // with any block and house numbers that were typed
	Detail string // its municipality or address
	Point  orb.Point
	Rough  bool // Point is that of a whole town, block or district

	Level     Level
	Unmatched string // the typed numbers that the data does not have
}

// Search returns up to limit addresses and places that match query, those nearest to near first.
// A latitude and a longitude match themselves.
func (a *Atlas) Search(ctx context.Context, query string, near orb.Point, limit int) ([]Match, error) {
	if point, err := ParsePoint(query); err == nil && strings.ContainsAny(coordinatesIn(query)[0], ".．") {
		return []Match{{Name: fmt.Sprintf("%.5f, %.5f", point.Lat(), point.Lon()), Point: point, Level: PlaceLevel}}, nil
	}
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return nil, e.fault
	}
	addresses, err := e.gazetteer.Addresses(ctx, query, near)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(addresses, gazetteer.Address.IsExact) {
		return matchesOf(addresses, limit), nil
	}
	found, err := e.gazetteer.Search(ctx, query, near, limit)
	addresses = slices.DeleteFunc(addresses, func(a gazetteer.Address) bool { return a.Typed == "" && (len(found) > 0 || !a.Sure) })
	if !strings.ContainsAny(textfold.Fold(query), "0123456789") { // a town comes before the places that only stand in it
		slices.SortStableFunc(found, func(a, b gazetteer.Match) int { return cmp.Compare(rankByName(a, query), rankByName(b, query)) })
	}
	var matches []Match
	for _, f := range found {
		if f.Kind != formats.Town || len(addresses) == 0 {
			matches = append(matches, matchOf(f))
		}
	}
	matches = append(matches, matchesOf(addresses, limit)...)
	return matches[:min(len(matches), limit)], err
}

// AddressesIn returns the addresses that a message may mean, the likeliest first. Unlike Search
// it finds none in words that only happen to hold a town's name.
func (a *Atlas) AddressesIn(ctx context.Context, message string, near orb.Point, limit int) ([]Match, error) {
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return nil, e.fault
	}
	addresses, err := e.gazetteer.Addresses(ctx, message, near)
	return matchesOf(slices.DeleteFunc(addresses, func(a gazetteer.Address) bool { return !a.Sure }), limit), err
}

func rankByName(match gazetteer.Match, query string) int {
	if match.Kind == formats.Town || strings.Contains(address.Key(match.Name+match.Kana), address.Key(query)) {
		return 0
	}
	return 1
}

func matchesOf(addresses []gazetteer.Address, limit int) (matches []Match) {
	for _, a := range addresses[:min(len(addresses), max(0, limit))] {
		match := Match{Detail: a.Pref, Point: a.Point, Rough: !a.IsExact(), Level: levelOf(a.Kind)}
		match.Name = strings.TrimSpace(a.City + a.Name + a.Koaza + a.Typed + " " + textfold.OneLine(a.Rest, 40))
		match.Unmatched = strings.TrimPrefix(strings.TrimPrefix(a.Typed, a.Number), "-")
		matches = append(matches, match)
	}
	return matches
}

func matchOf(f gazetteer.Match) Match {
	match := Match{Name: f.Name + f.Rest, Detail: strings.TrimSpace(f.Address + " " + f.Note), Point: f.Point, Level: levelOf(f.Kind)}
	match.Rough = match.Level != PlaceLevel
	if f.Kind == formats.Town {
		match.Name, match.Detail = f.City+f.Name+f.Koaza+f.Rest, f.Pref
		match.Unmatched, _, _ = strings.Cut(f.Rest, " ")
	}
	return match
}

func levelOf(kind formats.Kind) Level {
	levels := [formats.KindCount]Level{
		formats.House: HouseLevel, formats.Lot: LotLevel, formats.Block: BlockLevel, formats.Town: TownLevel, formats.District: AreaLevel,
	}
	return cmp.Or(levels[kind], PlaceLevel)
}

func coordinatesIn(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", ，、　", r) })
}

// ParsePoint reads a latitude and a longitude as people write them, divided by a space or a comma.
func ParsePoint(text string) (orb.Point, error) {
	pair := coordinatesIn(text)
	if len(pair) != 2 {
		return orb.Point{}, phrase.New("give a latitude and a longitude, as in 34.681 135.510")
	}
	lat, hasLat := formats.Degrees(pair[0])
	lon, hasLon := formats.Degrees(pair[1])
	switch {
	case !hasLat || !hasLon:
		return orb.Point{}, phrase.New("the latitude and longitude must be numbers, in degrees")
	case math.Abs(lat) > 90 && math.Abs(lat) <= 180 && math.Abs(lon) <= 90:
		return orb.Point{}, phrase.New("latitude and longitude are swapped; give the latitude first")
	case math.Abs(lat) > 90 || math.Abs(lon) > 180:
		return orb.Point{}, phrase.New("these are not degrees; they may be projected coordinates")
	}
	return orb.Point{lon, lat}, nil
}
