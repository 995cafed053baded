package mapdata

import (
	"context"

	"github.com/paulmach/orb"

	"hinomi/internal/config"
	"hinomi/internal/text/words"
	"hinomi/internal/voice/sites"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// PlaceSites gives a point to each site whose address fits one place alone, and counts those left without.
func PlaceSites(ctx context.Context, settings *config.Config, table sites.Table) (unmapped int) {
	atlas := OpenAtlas(settings)
	defer atlas.Close()
	for number, site := range table {
		if site.Point != (wire.Point{}) {
			continue
		}
		if found, _ := atlas.Search(ctx, site.Address, orb.Point{}, 2); len(found) == 1 {
			site.Point = words.WirePoint(found[0].Point)
			site.Rough = found[0].Rough
			table[number] = site
		} else {
			unmapped++
		}
	}
	return unmapped
}

// Find returns where an address is, if it fits one place alone, or else the zero Position.
func Find(ctx context.Context, atlas *maps.Atlas, address string) (at session.Position) {
	const townRadius = 2 * session.CoarseFix
	found, _ := atlas.Search(ctx, address, orb.Point{}, 2) // the map reports its own faults
	if len(found) != 1 {
		return at
	}
	at.Point = words.WirePoint(found[0].Point)
	if found[0].Rough {
		at.Accuracy = townRadius
	}
	return at
}
