package maps_test

import (
	"cmp"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/drill/town"
	"hinomi/maps"
)

func seeded(bound orb.Bound, count int) (points []orb.Point) {
	random := rand.New(rand.NewPCG(4, 1))
	for range count {
		points = append(points, orb.Point{bound.Min[0] + random.Float64()*(bound.Max[0]-bound.Min[0]), bound.Min[1] + random.Float64()*(bound.Max[1]-bound.Min[1])})
	}
	return points
}

// agreeWithBruteForce tries every polygon and every town. The towns' table has its code first and its position last.
func agreeWithBruteForce(t *testing.T, dir string, boundaries []string, townsFile string, nameColumn int, within orb.Bound) {
	polygons := map[string]orb.MultiPolygon{}
	for _, path := range boundaries {
		for _, feature := range must(geojson.UnmarshalFeatureCollection(must(os.ReadFile(path)))).Features {
			code, _ := feature.Properties["N03_007"].(string)
			code = cmp.Or(code, filepath.Base(path)[:5])
			switch g := feature.Geometry.(type) {
			case orb.Polygon:
				polygons[code] = append(polygons[code], g)
			case orb.MultiPolygon:
				polygons[code] = append(polygons[code], g...)
			}
		}
	}
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(townsFile))))).ReadAll())
	atlas, addressed := open(t, dir, maps.Options{}), 0
	for _, point := range seeded(within, 1000) {
		wantCode, wantTowns, nearest := "", []string{""}, 5000.0
		for code, polygon := range polygons {
			if planar.MultiPolygonContains(polygon, point) {
				wantCode = code
			}
		}
		for _, row := range rows {
			if row[0] != wantCode {
				continue
			}
			lat, _ := strconv.ParseFloat(row[len(row)-2], 64)
			lon, _ := strconv.ParseFloat(row[len(row)-1], 64)
			if metres := geo.DistanceHaversine(point, orb.Point{lon, lat}); metres == nearest {
				wantTowns = append(wantTowns, row[nameColumn])
			} else if metres < nearest {
				wantTowns, nearest = []string{row[nameColumn]}, metres
			}
		}
		got := must(atlas.Locate(t.Context(), point, 0))
		if got.Code != wantCode || !slices.Contains(wantTowns, got.Town) {
			t.Errorf("%v: got %s %s, want %s %v", point, got.Code, got.Town, wantCode, wantTowns)
		}
		if got.Town != "" {
			addressed++
		}
	}
	t.Log(addressed, "points have an address")
	if addressed < 300 {
		t.Error("too few to show anything")
	}
}

func TestAThousandPointsInTheDrillTownAgreeWithBruteForce(t *testing.T) {
	source, _ := installTown(t)
	boundaries, towns := filepath.Join(source, "boundaries.geojson"), filepath.Join(source, "towns.csv")
	agreeWithBruteForce(t, imported(t, boundaries, towns), []string{boundaries}, towns, 3, town.Bound().Pad(0.004))
}

var osaka = orb.Bound{Min: orb.Point{135.3, 34.35}, Max: orb.Point{135.7, 34.9}}

func TestAThousandPointsInOsakaAgreeWithBruteForce(t *testing.T) {
	boundaries, towns := public(t, "osaka/boundaries"), public(t, "osaka/towns.csv")
	agreeWithBruteForce(t, imported(t, boundaries, towns), must(filepath.Glob(boundaries+"/*")), towns, 4, osaka)
}

func TestTheBorderIsNearExactlyWhenTheCircleCrossesIt(t *testing.T) {
	source, dir := installTown(t)
	ours := must(geojson.UnmarshalFeatureCollection(must(os.ReadFile(filepath.Join(source, "boundaries.geojson"))))).Features[0].Geometry.(orb.Polygon)
	flat := func(p orb.Point) orb.Point {
		return orb.Point{p[0] * 111_320 * math.Cos(home[1]*math.Pi/180), p[1] * 111_320}
	}
	atlas, near := open(t, dir, maps.Options{Centers: centers}), 0
	for _, point := range seeded(town.Bound(), 300) {
		metres := math.Inf(1)
		for i := 1; i < len(ours[0]); i++ {
			metres = min(metres, planar.DistanceFromSegment(flat(ours[0][i-1]), flat(ours[0][i]), flat(point)))
		}
		got, inside := must(atlas.Locate(t.Context(), point, 300)).Jurisdiction, planar.PolygonContains(ours, point)
		if math.Abs(metres-300) > 3 && got.Border != (metres < 300) || got.Ours != inside || !got.Known || !inside && got.Center != "kakuu" {
			t.Errorf("%v, %.0f m from the border: %+v", point, metres, got)
		}
		if got.Border {
			near++
		}
	}
	if near == 0 || near == 300 {
		t.Errorf("%d points are near the border", near)
	}
}

func TestABorderBetweenOurOwnMunicipalitiesIsNone(t *testing.T) {
	_, dir := installTown(t)
	byTheRiver := orb.Point{136.5945, 33.2041}
	for municipalities, want := range map[string]maps.Jurisdiction{
		"見本市": {Known: true, Ours: true, Border: true, Center: "us"},
		"架空県": {Known: true, Ours: true, Center: "us"},
		"無い市": {},
	} {
		atlas := open(t, dir, maps.Options{Centers: []maps.Center{{ID: "us", Municipalities: []string{municipalities}}}})
		if got := must(atlas.Locate(t.Context(), byTheRiver, 200)).Jurisdiction; got != want {
			t.Errorf("%s: got %+v", municipalities, got)
		}
	}
}

func TestAPointFarFromAllDataHasNoAddress(t *testing.T) {
	source, dir := installTown(t)
	for _, dir := range []string{dir, imported(t, filepath.Join(source, "towns.csv")), t.TempDir()} {
		if got := must(open(t, dir, maps.Options{}).Locate(t.Context(), orb.Point{136.7, 33.3}, 0)); got != (maps.Location{}) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestATownPolygonWinsOverANearerPoint(t *testing.T) {
	source, _ := installTown(t)
	polygon := file(t, "a.geojson", `{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"CITY_NAME":"見本市","S_NAME":"面町二丁目"},
		"geometry":{"type":"Polygon","coordinates":[[[136.60,33.20],[136.61,33.20],[136.61,33.21],[136.60,33.21],[136.60,33.20]]]}}]}`)
	if got := must(open(t, imported(t, filepath.Join(source, "towns.csv"), polygon), maps.Options{}).Locate(t.Context(), home, 0)); got.Town != "面町二丁目" {
		t.Errorf("got %+v", got)
	}
}

func TestSearchTakesAnAddressHoweverItIsWritten(t *testing.T) {
	_, dir := installTown(t)
	atlas := open(t, dir, maps.Options{})
	for want, queries := range map[string]string{
		"見本市さくら町一丁目2-3":        "さくら町1-2-3|さくら町一丁目2番3号|さくら町１－２－３|さくら町 1丁目2-3|架空県見本市さくら町1ー2ー3|サクラマチ1-2-3|ｻｸﾗﾏﾁ1-2-3|さくらまち1の2の3|〒000-0000 さくら町1-2-3です。",
		"見本市さくら町一丁目2-3 見本ビル5階": "さくら町1-2-3 見本ビル5階|さくら町1丁目2番3号見本ビル５階",
		"33.20000, 136.60000":  "33.2,136.6",
		"見本中央駅":                "見本中央駅|中央駅|中央駅の近く",
		"さくら公園":                "さくら公園",
	} {
		for query := range strings.SplitSeq(queries, "|") {
			if got := must(atlas.Search(t.Context(), query, home, 5)); len(got) == 0 || got[0].Name != want {
				t.Errorf("%q finds %v", query, got)
			}
		}
	}
	for _, query := range []string{"", " ", "%", "' OR 1=1 --", "無い町1-2-3"} {
		if got := must(atlas.Search(t.Context(), query, home, 5)); len(got) > 0 {
			t.Errorf("%q finds %v", query, got)
		}
	}
}

func TestSearchNeverPutsAnotherPlaceBeforeTheTypedAddress(t *testing.T) {
	source, _ := installTown(t)
	clinic := file(t, "a.csv", "名称,住所,緯度,経度\n見本医院,見本市さくら町1-9-99,33.2120,136.6020\n")
	atlas, northOfHome := open(t, imported(t, source, clinic), maps.Options{}), orb.Point{136.6020, 33.2120} // in 北さくら町
	for query, want := range map[string]string{"さくら町1-2-3": "見本市さくら町一丁目2-3", "さくら町1-9-99": "見本医院"} {
		if got := must(atlas.Search(t.Context(), query, northOfHome, 5)); got[0].Name != want {
			t.Errorf("%q finds %v", query, got)
		}
	}
	if got := must(atlas.Search(t.Context(), "さくら町9-2-3", home, 5)); strings.Contains(got[0].Name, "9-2-3") {
		t.Errorf("there is no 九丁目, yet it finds %v", got)
	}
}

func TestAMissingBoundaryOfOursIsNotCalledOutside(t *testing.T) {
	source, _ := installTown(t)
	ward := file(t, "a.csv", "市区町村名,町名,緯度,経度\n見本市,離れ町,33.3,136.7\n")
	if got := must(open(t, imported(t, source, ward), maps.Options{Centers: centers}).Locate(t.Context(), orb.Point{136.7, 33.3}, 0)); got.Town == "" || got.Jurisdiction.Known {
		t.Errorf("got %+v", got)
	}
}
