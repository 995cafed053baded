package player

import (
	"context"

	"github.com/paulmach/orb/geo"

	"hinomi/internal/config"
	"hinomi/internal/drill/town"
	"hinomi/internal/gateway"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session/wire"
)

// BusyCenter is the invented neighbour that never takes a call.
const BusyCenter = "shiken"

// Center is the drill town's center.
func Center() config.Center {
	return config.Center{ID: "mihon", Name: "見本市消防局", Desk: "1番卓", Municipalities: []string{town.City}}
}

// Neighbours are its neighbours: the first takes a transfer, and the second is always busy.
func Neighbours() []config.Neighbour {
	return []config.Neighbour{
		{ID: "kakuu", Name: "架空市消防本部", Tel: "0300001119", Municipalities: []string{town.Neighbour}},
		{ID: BusyCenter, Name: "試験町消防本部", Tel: "0300002119"},
	}
}

// GatewayFor returns a gateway's settings for a terminal's own center and its neighbours.
func GatewayFor(ctx context.Context, settings *config.Config, atlas *maps.Atlas) gateway.Config {
	centers := []gateway.Center{{ID: settings.Center.ID, Name: settings.CenterName(settings.Center.ID), Tel: "0300000119"}}
	for _, neighbour := range settings.Neighbours {
		if neighbour.ID != settings.Center.ID {
			centers = append(centers, gateway.Center{ID: neighbour.ID, Name: settings.CenterName(neighbour.ID), Tel: neighbour.Tel})
		}
	}
	return gateway.Config{Host: "drill.invalid", Centers: centers, Route: Router(ctx, atlas), PhotoURL: "https://drill.invalid"}
}

// Router finds the center that covers a point or, at sea, the nearest within 20 km (4.3.4).
// A map that cannot be read covers nothing, so the call goes to the fallback center.
func Router(ctx context.Context, atlas *maps.Atlas) func(wire.Point) string {
	return func(at wire.Point) string {
		from := words.PointOf(at)
		if l, _ := atlas.Locate(ctx, from, 0); l.City != "" {
			return l.Jurisdiction.Center
		}
		for metres := 100.0; metres <= 20_000; metres *= 1.5 {
			for bearing := 0.0; bearing < 360; bearing += 22.5 {
				if l, _ := atlas.Locate(ctx, geo.PointAtBearingAndDistance(from, bearing, metres), 0); l.City != "" {
					return l.Jurisdiction.Center
				}
			}
		}
		return ""
	}
}
