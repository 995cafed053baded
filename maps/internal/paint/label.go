package paint

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"hinomi/internal/text/textfold"
)

// Rank orders labels: where two would collide, the lower is shown.
type Rank int

// The ranks.
const (
	AEDRank Rank = iota // this and the next four are drawn as symbols
	HydrantRank
	TankRank
	CareHomeRank
	ShelterRank
	CityRank
	StationRank
	TownRank
	RoadRank
	WaterRank
	LandmarkRank
	ShopRank
	NumberRank // of a house
)

// Label is a name that may be shown.
type Label struct {
	Text             string
	At               orb.Point
	Rank             Rank
	Vertical         bool
	MinZoom, MaxZoom int
}

const anyZoom = 30

func (t *VectorTile) addLabels(meant meaning, dimensions int, lines []orb.LineString) {
	name := textfold.OneLine(meant.name, 16)
	label, wanted := labelOf(meant.layer, meant.class, meant.subclass)
	if name == "" || !wanted {
		return
	}
	label.Text = name
	if label.Rank == StationRank && !strings.HasSuffix(name, "駅") && name[0] >= utf8.RuneSelf {
		label.Text += "駅"
	}
	if dimensions != 1 {
		label.At = lines[0].Bound().Center()
		t.labels = append(t.labels, label)
		t.Bytes += 100
		return
	}
	// Japanese can be set across or down, so a line is named wherever it runs one of those ways.
	const spacing, slope = 0.035, 0.3
	for _, line := range lines {
		next := spacing / 2
		for i := 1; i < len(line); i++ {
			dx, dy := line[i][0]-line[i-1][0], line[i][1]-line[i-1][1]
			length := math.Hypot(dx, dy)
			for ; next < min(length, 2); next += spacing {
				label.At = orb.Point{line[i-1][0] + dx*next/length, line[i-1][1] + dy*next/length}
				label.Vertical = math.Abs(dy) > math.Abs(dx)
				if min(math.Abs(dx), math.Abs(dy)) < slope*length && (!label.Vertical || name[0] >= 0x80) {
					t.labels = append(t.labels, label)
					t.Bytes += 70
				}
			}
			next = max(0, next-length)
		}
	}
}

func labelOf(layer, kind, subclass string) (label Label, wanted bool) {
	show := func(rank Rank, minZoom, maxZoom int) (Label, bool) {
		return Label{Rank: rank, MinZoom: minZoom, MaxZoom: maxZoom}, true
	}
	switch layer {
	case "place":
		switch kind {
		case "country", "state", "province":
			return show(CityRank, 0, 8)
		case "city", "town", "village":
			return show(CityRank, 0, 13)
		case "suburb":
			return show(CityRank, 12, 15)
		case "quarter":
			return show(TownRank, 14, 15)
		}
		return show(TownRank, 16, anyZoom)
	case "poi":
		switch kind {
		case "railway":
			if subclass == "station" || subclass == "halt" || subclass == "subway" {
				return show(StationRank, 14, anyZoom)
			}
		case "hospital", "school", "college", "town_hall", "police", "fire_station", "park", "castle", "stadium", "museum", "library":
			if subclass == "clinic" || subclass == "doctors" {
				return show(ShopRank, 19, anyZoom)
			}
			return show(LandmarkRank, 17, anyZoom)
		case "post", "bank", "lodging", "place_of_worship", "attraction", "grocery", "fuel", "bus":
			return show(ShopRank, 18, anyZoom)
		}
		if subclass == "convenience" {
			return show(ShopRank, 18, anyZoom)
		}
		return show(ShopRank, 19, anyZoom)
	case "transportation_name":
		if road := roadClasses[kind]; road >= secondary && road != rail {
			return show(RoadRank, 16, anyZoom)
		} else if road == tertiary || road == minor {
			return show(ShopRank, 18, anyZoom)
		}
	case "transportation", "water", "landuse", "building", hidden:
	case "housenumber":
		return show(NumberRank, 19, anyZoom)
	case "waterway", "water_name":
		return show(WaterRank, 15, anyZoom)
	case "mountain_peak", "aerodrome_label":
		return show(LandmarkRank, 11, anyZoom)
	default:
		return Label{Rank: CityRank, MaxZoom: anyZoom}, classOf(layer, "", false) == other
	}
	return label, false
}
