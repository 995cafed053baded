package paint

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
)

// meaning is what a feature is, in the words of the OpenMapTiles schema. Other schemas are translated into it.
type meaning struct {
	layer, class, subclass string
	name                   string
	nameLayer              string // of its name, where OpenMapTiles keeps that apart from the shape
	tunnel                 bool
}

// hidden is the layer of what a known schema has and our map leaves out.
const hidden = "hidden"

type schema func(layer string, feature *geojson.Feature) meaning

func schemaOf(layers mvt.Layers) schema {
	switch {
	case isGSI(layers):
		return gsi
	case slices.ContainsFunc(layers, func(l *mvt.Layer) bool { return l.Name == "earth" }), anyHas(layers, "pmap:kind", "sort_rank"):
		return protomaps
	}
	return openMapTiles
}

func isGSI(layers mvt.Layers) bool { return anyHas(layers, "ftCode", "vt_code") }

func anyHas(layers mvt.Layers, names ...string) bool {
	return slices.ContainsFunc(layers, func(layer *mvt.Layer) bool {
		return len(layer.Features) > 0 && slices.ContainsFunc(names, func(name string) bool { return layer.Features[0].Properties[name] != nil })
	})
}

func text(feature *geojson.Feature, names ...string) string {
	for _, name := range names {
		if value, _ := feature.Properties[name].(string); value != "" {
			return value
		}
	}
	return ""
}

// number returns -1 if the feature has none of the properties.
func number(feature *geojson.Feature, names ...string) int {
	for _, name := range names {
		if value, found := feature.Properties[name].(float64); found {
			return int(value)
		}
	}
	return -1
}

func openMapTiles(layer string, feature *geojson.Feature) meaning {
	return meaning{
		layer: layer, class: text(feature, "class"), subclass: text(feature, "subclass"), tunnel: text(feature, "brunnel") == "tunnel",
		name: text(feature, "name:ja", "name", "name:nonlatin", "name:latin", "name_int", "housenumber"),
	}
}

// protomapsClasses has the kinds whose names differ from those of OpenMapTiles.
var protomapsClasses = map[string]string{
	"highway": "motorway", "major_road": "secondary", "medium_road": "tertiary", "minor_road": "minor", "other": "service",
	"forest": "wood", "park": "park", "garden": "grass", "golf_course": "grass", "recreation_ground": "grass", "scrub": "grass",
	"locality": "city", "region": "state", "macrohood": "quarter",
	"townhall": "town_hall", "university": "college", "post_office": "post", "hotel": "lodging", "supermarket": "grocery", "bus_stop": "bus",
}

// protomaps reads versions 3 and 4 of the Protomaps basemap.
func protomaps(layer string, feature *geojson.Feature) meaning {
	kind, detail := text(feature, "kind", "pmap:kind"), text(feature, "kind_detail", "pmap:kind_detail")
	name := text(feature, "name:ja", "name", "addr_housenumber")
	m := meaning{layer: hidden, class: cmp.Or(protomapsClasses[kind], kind), subclass: kind, name: name}
	underground := number(feature, "pmap:level", "layer") < -1 || number(feature, "pmap:level") == -1 && kind == "rail"
	m.tunnel = feature.Properties["is_tunnel"] == true || underground
	isArea := feature.Geometry.Dimensions() == 2
	switch layer {
	case "roads", "transit":
		m.layer, m.nameLayer = "transportation", "transportation_name"
		if exact := strings.TrimSuffix(detail, "_link"); roadClasses[exact] != none && kind != "path" {
			m.class = exact
		}
	case "buildings":
		m.layer = "building"
		if kind == "address" {
			m.layer = "housenumber"
		}
	case "water", "physical_line":
		m.layer = []string{"water_name", "waterway", "water"}[feature.Geometry.Dimensions()]
	case "landuse", "natural":
		m.layer = "landuse"
		if isArea && kind == "park" {
			m.class = "grass"
		}
	case "places":
		m.layer = "place"
	case "pois":
		m.layer = "poi"
		if kind == "station" {
			m.class = "railway"
		}
	}
	return m
}

// gsi reads 地理院地図Vector, and its successor 最適化ベクトルタイル.
func gsi(layer string, feature *geojson.Feature) meaning {
	code := number(feature, "ftCode", "vt_code") % 10_000 // small scales put a 5 before it
	switch layer {
	case "road", "RdCL":
		if code >= 2700 && code < 2800 { // the others are the edges of roads
			return meaning{layer: "transportation", class: gsiRoad(code, feature)}
		}
	case "railway", "RailCL":
		state := number(feature, "railState")
		underground := state == 2 || state == 3 || slices.Contains([]string{"トンネル", "地下"}, text(feature, "vt_railstate"))
		return meaning{layer: "transportation", class: "rail", tunnel: underground}
	case "building", "BldA":
		return meaning{layer: "building"}
	case "waterarea", "WA":
		return meaning{layer: "water"}
	case "river", "RvrCL":
		return meaning{layer: "waterway", tunnel: code < 5300 && code >= 5200 || code == 5322} // banks, and culverts
	case "label", "Anno", "symbol":
		return gsiName(max(number(feature, "annoCtg"), number(feature, "vt_code")), text(feature, "knj", "vt_text"))
	}
	return meaning{layer: hidden}
}

func gsiRoad(code int, feature *geojson.Feature) string {
	category := max(number(feature, "rdCtg"), slices.Index([]string{"国道", "都道府県道", "市区町村道等", "高速自動車国道等"}, text(feature, "vt_rdctg")))
	widths := []string{"3m未満", "3m-5.5m未満", "5.5m-13m未満", "13m-19.5m未満", "19.5m以上"}
	width := max(number(feature, "rnkWidth"), slices.Index(widths, text(feature, "vt_rnkwidth")))
	switch {
	case category == 3, number(feature, "motorway", "vt_motorway") == 1:
		return "motorway"
	case category == 0:
		return "primary"
	case category == 1:
		return "secondary"
	case code >= 2720:
		return "path"
	case code >= 2710, width == 0:
		return "service"
	case width == 3 || width == 4:
		return "tertiary"
	}
	return "minor"
}

// gsiName goes by the class of an annotation (注記分類).
func gsiName(category int, name string) meaning {
	m := meaning{layer: "place", name: name}
	switch {
	case category < 200, category >= 1300 && category < 1400:
		m.class = "city"
	case category < 300, category == 800:
		m.class = "neighbourhood"
	case category == 422:
		m.layer, m.class, m.subclass = "poi", "railway", "station"
	case category >= 320 && category < 330, category >= 340 && category < 350:
		m.layer = "water_name"
	default:
		m.layer, m.class = "poi", "museum" // any class that is shown as a landmark
	}
	return m
}
