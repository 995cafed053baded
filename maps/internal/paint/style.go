package paint

import (
	"image/color"
	"math"
)

// Ink is a colour by day and by night.
type Ink [2]uint32

// In returns the colour for a theme.
func (i Ink) In(dark bool) color.NRGBA {
	value := i[0]
	if dark {
		value = i[1]
	}
	return color.NRGBA{R: uint8(value >> 16), G: uint8(value >> 8), B: uint8(value), A: 0xff}
}

// The inks that both tiles and what stands on them use.
var (
	Land  = Ink{0xf2f0ea, 0x1d2431}
	Halo  = Ink{0xffffff, 0x141a25}
	Words = Ink{0x39435a, 0xd5dbe8}
)

// class is a kind of shape. They are drawn in this order.
type class int

const (
	none class = iota
	campus
	medical
	farmland
	wood
	park
	water
	stream
	river
	building
	other // of a layer that is not in the OpenMapTiles schema
	path
	service
	minor
	tertiary
	secondary
	primary
	rail
	motorway
	classCount
)

type style struct {
	fill, casing Ink
	width        float64 // of a line at zoom 17; 0 for an area
	minZoom      int
}

var styles = [classCount]style{
	campus:    {fill: Ink{0xece8d8, 0x242b38}, minZoom: 14},
	medical:   {fill: Ink{0xf3e4e2, 0x2c2834}, minZoom: 14},
	farmland:  {fill: Ink{0xe8edd8, 0x202a2c}},
	wood:      {fill: Ink{0xc9dfbd, 0x1d3329}},
	park:      {fill: Ink{0xd5e8c8, 0x20372b}},
	water:     {fill: Ink{0xb3d4ee, 0x1a3654}},
	stream:    {fill: Ink{0xb3d4ee, 0x1a3654}, width: 2.5, minZoom: 14},
	river:     {fill: Ink{0xb3d4ee, 0x1a3654}, width: 9},
	building:  {fill: Ink{0xe0dbd1, 0x2c3547}, casing: Ink{0xd1cabd, 0x37425a}, minZoom: 15},
	other:     {fill: Ink{0x9aa5b8, 0x5d6a84}, width: 1},
	path:      {fill: Ink{0xfbfaf6, 0x333d51}, width: 1.6, minZoom: 17},
	service:   {Ink{0xffffff, 0x3c475e}, Ink{0xddd8cc, 0x171d29}, 3, 16},
	minor:     {Ink{0xffffff, 0x46526b}, Ink{0xd6d0c3, 0x171d29}, 6.5, 14},
	tertiary:  {Ink{0xffffff, 0x535f79}, Ink{0xcbc4b4, 0x171d29}, 9, 12},
	secondary: {Ink{0xfdf3c4, 0x6a6a5e}, Ink{0xdccd90, 0x171d29}, 10, 10},
	primary:   {Ink{0xfce9a8, 0x7d7452}, Ink{0xd9bf6e, 0x171d29}, 11, 0},
	rail:      {Ink{0xffffff, 0x1d2431}, Ink{0x858d9c, 0x8894ad}, 2.2, 11},
	motorway:  {Ink{0xf8cd92, 0x96703f}, Ink{0xdba560, 0x171d29}, 10, 0},
}

// widthAt lets lines grow more slowly than the map, so that they stay visible when zoomed out.
func (s style) widthAt(zoom int) float64 { return max(0.8, s.width*math.Pow(1.55, float64(zoom-17))) }

// classOf reads the OpenMapTiles schema.
func classOf(layer, kind string, tunnel bool) class {
	switch layer {
	case "water":
		return water
	case "waterway":
		if tunnel {
			return none
		}
		if kind == "river" || kind == "canal" {
			return river
		}
		return stream
	case "park":
		return none // whole regions: it would paint towns green
	case "landcover", "landuse":
		return landClasses[kind]
	case "building":
		return building
	case "transportation", "aeroway":
		if found := roadClasses[kind]; !tunnel || found != rail && found != path {
			return found
		}
		return none
	case hidden, "boundary", "place", "poi", "housenumber", "transportation_name", "water_name", "mountain_peak", "aerodrome_label":
		return none
	}
	return other
}

var landClasses = map[string]class{
	"wood": wood, "grass": park, "wetland": park, "cemetery": park, "pitch": park, "playground": park, "stadium": park,
	"farmland": farmland, "school": campus, "college": campus, "university": campus, "kindergarten": campus, "hospital": medical,
}

var roadClasses = map[string]class{
	"motorway": motorway, "trunk": primary, "primary": primary, "secondary": secondary, "tertiary": tertiary, "runway": tertiary,
	"minor": minor, "service": service, "track": service, "pedestrian": service, "taxiway": service, "path": path,
	"rail": rail, "transit": rail, "tram": rail, "monorail": rail, "light_rail": rail, "narrow_gauge": rail,
}
