package maps_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"hinomi/maps"
)

func TestATableReadsTheSameHoweverItWasSaved(t *testing.T) {
	const clean = "市区町村名,町丁目名,町丁目名カナ,緯度,経度\n見本市,手本町八丁目,テホンマチ 8,33.2041,136.6023\n"
	want := maps.Location{City: "見本市", Town: "手本町八丁目", Reading: "てほんまちはっちょうめ"}
	for name, content := range map[string]string{
		"clean":       clean,
		"Shift_JIS":   must(japanese.ShiftJIS.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))),
		"UTF-16 tabs": must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))),
		"title":       "\ufeff町の一覧,,,,\n,,,,\n" + clean + ",,,,\n",
		"English":     "LON;Lat;Town;Town_Kana;City\n１３６．６０２３;33,2041;手本町八丁目;ﾃﾎﾝﾏﾁ 8;見本市\n",
	} {
		if got := must(open(t, imported(t, file(t, "a.csv", content)), maps.Options{}).Locate(t.Context(), home, 0)); got != want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestTopoJSONSharesItsArcs(t *testing.T) {
	topology := file(t, "a.topojson", `{"type":"Topology","transform":{"scale":[0.1,0.1],"translate":[136,33]},
		"arcs":[[[1,0],[0,1]],[[1,1],[-1,0],[0,-1],[1,0]],[[1,0],[1,0],[0,1],[-1,0]]],
		"objects":{"a":{"type":"GeometryCollection","geometries":[
			{"type":"Polygon","arcs":[[0,1]],"properties":{"N03_004":"西見本市","N03_007":null}},
			{"type":"MultiPolygon","arcs":[[[2,-1]]],"properties":{"N03_003":"見本郡","N03_004":"東町","N03_007":"99301"}}]}}}`)
	atlas := open(t, imported(t, topology), maps.Options{})
	for lon, want := range map[float64]string{136.05: "西見本市", 136.15: "見本郡東町", 136.25: ""} {
		if got := must(atlas.Locate(t.Context(), orb.Point{lon, 33.05}, 0)); got.City != want {
			t.Errorf("%v: got %+v", lon, got)
		}
	}
}

func listing(dir string) (names []string) {
	for _, entry := range must(os.ReadDir(dir)) {
		names = append(names, entry.Name())
	}
	return names
}

func TestAFailedImportNamesItsCauseAndChangesNothing(t *testing.T) {
	source, dir := installTown(t)
	before, files := must(maps.List(t.Context(), dir)), listing(dir)
	for _, c := range [][3]string{
		{"a.csv", "名称,緯度,経度\n見本,136.6,33.2\n", "swapped"},
		{"a.csv", "名称,X,Y\n見本,-45012.5,-146233.1\n", "projected"},
		{"a.geojson", `{"type":"Feature","properties":{"name":"見本"},"geometry":{"type":"Point","coordinates":[33.2,136.6]}}`, "swapped"},
		{"a.csv", "名称,住所\n見本,見本市\n", "latitude"},
		{"a.geojson", `{"type":"FeatureCollection","features":[`, "JSON"},
		{"a.mbtiles", "SQLite format 3\x00 and no more", "a.mbtiles"},
		{"a.pmtiles", "PMTiles\x03", "a.pmtiles"},
		{"a.csv", "PK\x03\x04", "Excel"},
	} {
		_, err := maps.Import(t.Context(), dir, []string{filepath.Join(source, "tiles"), file(t, c[0], c[1])}, maps.ImportOptions{})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q gives %v", c[1], err)
		}
		if !reflect.DeepEqual(must(maps.List(t.Context(), dir)), before) || !reflect.DeepEqual(listing(dir), files) {
			t.Fatalf("%q left %v", c[1], listing(dir))
		}
	}
}

func TestImportCountsReplacesAndRemovesBesideAnOpenAtlas(t *testing.T) {
	dir, aeds := t.TempDir(), file(t, "aed.csv", "名称,緯度,経度\n見本会館,33.2050,136.6023\n場所なし,,\n")
	atlas := open(t, dir, maps.Options{})
	nearest := func() maps.Nearby {
		must(atlas.Refresh())
		return must(atlas.Locate(t.Context(), home, 0)).AED
	}
	nearest()
	for range 2 {
		if got := must(maps.Import(t.Context(), dir, []string{aeds}, maps.ImportOptions{})); got[0].Taken != 1 || got[0].Skipped != 1 || !strings.Contains(got[0].Notes[0], "line 3") {
			t.Errorf("got %+v", got)
		}
	}
	if got := nearest(); got != (maps.Nearby{Name: "見本会館", Metres: 100, Bearing: 180}) || len(must(maps.List(t.Context(), dir))) != 1 {
		t.Errorf("got %+v", got)
	}
	if _, err := maps.Remove(t.Context(), dir, []string{"other.csv"}); err == nil {
		t.Error("removed what is not there")
	}
	if must(maps.Remove(t.Context(), dir, []string{"aed.csv"})) != 1 || nearest().Name != "" {
		t.Error("it is still there")
	}
}

func TestThePublicFilesImportAsTheyAre(t *testing.T) {
	for _, result := range must(maps.Import(t.Context(), t.TempDir(), []string{public(t, "osaka"), public(t, "places"), public(t, "tiles"), public(t, "japan/municipalities.topojson")}, maps.ImportOptions{})) {
		if result.Taken == 0 || result.Skipped*100 > result.Taken {
			t.Errorf("%+v", result)
		}
	}
}
