package maps_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/japanese"

	"hinomi/internal/testkit"
	"hinomi/maps"
)

func shiftJIS(text string) string { return must(japanese.ShiftJIS.NewEncoder().String(text)) }

// zipped takes names and contents in turn.
func zipped(entries ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(entries); i += 2 {
		must(must(archive.Create(entries[i])).Write([]byte(entries[i+1])))
	}
	_ = archive.Close()
	return packed.String()
}

// shapefile returns the .shp and the .dbf of one square with a hole, around a point.
func shapefile(at orb.Point, side float64, heading, name string) (shp, dbf string) {
	square := func(r float64) []float64 {
		return []float64{at[0] - r, at[1] - r, at[0] - r, at[1] + r, at[0] + r, at[1] + r, at[0] + r, at[1] - r, at[0] - r, at[1] - r}
	}
	x, y, r := at[0], at[1], side/10
	hole := []float64{x - r, y - r, x + r, y - r, x + r, y + r, x - r, y + r, x - r, y - r}
	var shape []byte
	for _, part := range []any{int32(5), [4]float64{}, []int32{2, 10, 0, 5}, square(side / 2), hole} {
		shape = must(binary.Append(shape, binary.LittleEndian, part))
	}
	shp = "\x00\x00\x27\x0a" + strings.Repeat("\x00", 96) + string(must(binary.Append(nil, binary.BigEndian, []int32{1, int32(len(shape) / 2)}))) + string(shape)
	pad := func(text string, size int, with string) string { return text + strings.Repeat(with, size-len(text)) }
	return shp, pad("\x03\x00\x00\x00\x01\x00\x00\x00\x41\x00\x29\x00", 32, "\x00") + pad(pad(heading, 11, "\x00")+"C\x00\x00\x00\x00\x28", 32, "\x00") + "\r " + pad(name, 40, " ")
}

func report(t *testing.T, path string, options maps.ImportOptions) string {
	results, err := maps.Import(t.Context(), t.TempDir(), []string{path}, options)
	if err != nil {
		return "refused: " + err.Error()
	}
	var lines []string
	for _, result := range results {
		lines = append(lines, result.Contents, result.Sample, strings.Join(result.Notes, "; "))
	}
	return strings.Join(lines, " | ")
}

func polygons(properties ...string) string {
	var features []string
	for i, each := range properties {
		x := 136.6 + float64(i)/50
		features = append(features, fmt.Sprintf(`{"properties":{%s},"geometry":{"type":"Polygon","coordinates":[[[%v,33.2],[%v,33.2],[%[3]v,33.22],[%[2]v,33.22]]]}}`, each, x, x+0.02))
	}
	return `{"features":[` + strings.Join(features, ",") + `],"type":"FeatureCollection"}`
}

func TestEachFileIsTakenForWhatItIsOrNamesTheFlagThatSettlesIt(t *testing.T) {
	shp, dbf := shapefile(orb.Point{-16000, -130000}, 2000, shiftJIS("町名"), shiftJIS("表町"))
	const kml = `<?xml version="1.0" encoding="Shift_JIS"?><kml><Document><Folder><name>消火栓</name><Placemark><Point><coordinates> 136.6, 33.2,0 </coordinates></Point></Placemark></Folder></Document></kml>`
	columns := func(pairs ...string) (o maps.ImportOptions) {
		for _, pair := range pairs {
			role, heading, _ := strings.Cut(pair, "=")
			o.Columns = append(o.Columns, maps.Column{Role: role, Heading: heading})
		}
		return o
	}
	surveyed := columns("north=X", "east=Y")
	surveyed.CRS = "zone8"
	for _, c := range []struct {
		name, content string
		options       maps.ImportOptions
		want          string
	}{
		{"a.geojson", polygons(`"名称":"森町"`, `"名称":"見本１丁目"`, `"名称":"手本"`), maps.ImportOptions{}, "town areas: 3 | 森町"},
		{"a.geojson", polygons(`"name":"堺市"`, `"name":"忠岡町"`), maps.ImportOptions{}, "boundaries: 2"},
		{"a.geojson", polygons(`"市町村コード":"27225"`), maps.ImportOptions{}, "boundaries: 1 | 大阪府高石市"},
		{"a.geojson", polygons(`"name":"第1区","code":1101`, `"name":"第2区","code":1102`), maps.ImportOptions{}, "--kind towns"},
		{"a.geojson", polygons(`"市町村名":"見本市","A":"東小学校"`, `"市町村名":"見本市","A":"西小学校"`), maps.ImportOptions{}, "districts: 2 | 東小学校"},
		{"a.geojson", polygons(`"A":"東","B":"ひがし"`, `"A":"西","B":"にし"`), maps.ImportOptions{}, "refused: .*A, B.*--column name="},
		{"a.geojson", polygons(`"A":"東","B":"ひがし"`), maps.ImportOptions{Kind: "towns", Columns: columns("name=a").Columns}, "town areas: 1 | 東 "},
		{"a.json", `{"features":[{"properties":{"name":"見本"},"geometry":{"type":"Point","coordinates":[139.7,35.6]}}],"crs":{"properties":{"name":"EPSG:4301"}}}`, maps.ImportOptions{}, "refused: .*--crs"},
		{"a.json", `[{"名称":"見本","lat":33.2,"lng":"136.6"}]`, maps.ImportOptions{}, "landmarks: 1 | 見本 .33.200000, 136.600000"},
		{"a.zip", zipped(shiftJIS(`町表\a.SHP`), shp, shiftJIS(`町表\A.dbf`), dbf), maps.ImportOptions{}, "refused: .*町表/a.SHP.*projected.*--crs"},
		{"a.zip", zipped(shiftJIS(`町表\a.SHP`), shp, shiftJIS(`町表\A.dbf`), dbf, "__MACOSX/._a.shp", "x"), maps.ImportOptions{CRS: "8"}, `town areas: 1 | 表町 .34.82803\d, 138.32507`},
		{"a.zip", zipped("a.shp", shp), maps.ImportOptions{}, "refused: .*dbf file is missing"},
		{"a.zip", zipped("a.shp", shp[:150], "a.dbf", dbf), maps.ImportOptions{}, "refused: .*cut short"},
		{"a.zip", zipped("../../in.kmz", zipped("doc.kml", shiftJIS(kml))), maps.ImportOptions{}, "hydrants: 1 | 消火栓 .33.2"},
		{"a.csv", "種別,緯度,経度,口径\n消火栓,33.2,136.6,100\n井戸,33.2,136.6,\n", maps.ImportOptions{}, "hydrants: 1, water tanks: 1"},
		{"a.csv", "名称,緯度(日本測地系),経度(日本測地系)\n見本,35.6,139.7\n", maps.ImportOptions{}, "35.60324.*Tokyo datum"},
		{"a.csv", "名称,X,Y\n見本,-130000,-16000\n", maps.ImportOptions{CRS: "zone8"}, "refused: .*--column north=X"},
		{"a.csv", "名称,X,Y\n見本,-130000,-16000\n", surveyed, "見本 .34.82803"},
		{"a.csv", "見本,33.2,136.6\n", maps.ImportOptions{}, "refused: .*--column lat="},
		{"a.csv", "見本,33.2,136.6\n", columns("name=1", "lat=2", "lon=3"), "landmarks: 1 | 見本"},
		{"a.csv", "名称,緯度,経度\n見本,33.2,136.6\n", columns("name=施設"), `refused: .*"施設".*名称, 緯度`},
		{"a.csv", "名称,緯度経度\n見本,\"33.2, 136.6\"\n", maps.ImportOptions{}, "見本 .33.2"},
		{"a.csv", "名称,緯度,経度\n一,33.2,136.6\n\"二,33.2,136.6\n三,33.2,136.6\n", maps.ImportOptions{}, "refused: .*line 3: unclosed quote"},
		{"a.csv", "名称,緯度,経度\n一,33.2,136.6\n二,38.2,136.6\n三,33.21,136.61\n", maps.ImportOptions{}, "line 3: warning: this point is 55\\d km from the rest"},
		{"駅前駐輪場.csv", "名称,緯度,経度\n見本,33.2,136.6\n", maps.ImportOptions{}, "landmarks: 1"},
		{"a.csv", "市区町村名,大字・丁目名,街区符号・地番,Ｘ座標,Ｙ座標,緯度,経度,住居表示フラグ,代表フラグ\n見本市,手本,1,5,6,33.2,136.6,1,1\n見本市,手本,1,5,6,33.2,136.6,1,0\n見本市,奥,9,5,6,33.2,136.6,0,1\n",
			maps.ImportOptions{}, "lots: 1, blocks: 1 | 見本市手本1 "},
	} {
		if got := report(t, file(t, c.name, c.content), c.options); !regexp.MustCompile(strings.ReplaceAll(c.want, "|", `\|`)).MatchString(got) {
			t.Errorf("%.80q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func TestAShapefileKeepsItsHolesAndNeedsNoCodePage(t *testing.T) {
	for _, encode := range []func(string) string{shiftJIS, strings.Clone} {
		shp, dbf := shapefile(home, 0.1, encode("町名"), encode("表町"))
		table := file(t, "a.dbf", dbf)
		path := filepath.Join(filepath.Dir(table), "a.shp")
		_ = os.WriteFile(path, []byte(shp), 0o600)
		atlas := open(t, imported(t, table, path), maps.Options{})
		if got := must(atlas.Locate(t.Context(), orb.Point{home[0] + 0.04, home[1]}, 0)); got.Town != "表町" {
			t.Errorf("got %+v", got)
		}
		if got := must(atlas.Locate(t.Context(), orb.Point{home[0] + 0.009, home[1] + 0.009}, 0)); got.Town != "" {
			t.Errorf("in the hole: %+v", got)
		}
	}
}

func TestWhatUnpacksPastTheLimitIsRefusedByItsOwnWord(t *testing.T) {
	var bomb, gzipped bytes.Buffer
	archive := zip.NewWriter(&bomb)
	must(archive.CreateRaw(&zip.FileHeader{Name: "a.csv", UncompressedSize64: 2 << 30}))
	_ = archive.Close()
	packer := must(gzip.NewWriterLevel(&gzipped, gzip.NoCompression))
	must(packer.Write(make([]byte, 3<<20)))
	_ = packer.Close()
	binary.LittleEndian.PutUint32(gzipped.Bytes()[gzipped.Len()-4:], 2<<30)
	for name, content := range map[string]string{"a.zip": bomb.String(), "a.csv.gz": gzipped.String()} {
		if got := report(t, file(t, name, content), maps.ImportOptions{}); !strings.Contains(got, "limit of 1 GiB") {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAnImportShowsWhatItFoundBeforeAnythingChanges(t *testing.T) {
	dir, good, bad := filepath.Join(t.TempDir(), "maps"), file(t, "a.csv", "名称,緯度,経度\n見本,33.2,136.6\n"), file(t, "b.csv", "名称\n見本\n")
	var seen []maps.Imported
	_, err := maps.Import(t.Context(), dir, []string{bad, good}, maps.ImportOptions{SkipFaulty: true, Confirm: func(results []maps.Imported) bool {
		seen = results
		return len(must(maps.List(t.Context(), dir))) > 0
	}})
	if _, gone := os.Stat(dir); !errors.Is(err, maps.ErrDeclined) || gone == nil || len(seen) != 2 || seen[0].Taken != 0 || !strings.HasPrefix(seen[1].Sample, "見本") {
		t.Errorf("got %v, %+v", err, seen)
	}
}

func TestAGazetteerOfTheFirstReleaseOpensAndIsUpgraded(t *testing.T) {
	dir := filepath.Dir(testkit.WriteFile(t, "gazetteer-1.db", testkit.Unzipped(t, "testdata/gazetteer-v1.db.gz")))
	for _, version := range []int{1, 2} {
		atlas := open(t, dir, maps.Options{Centers: centers})
		got := must(atlas.Locate(t.Context(), home, 0))
		if got.City != "見本市" || !got.Jurisdiction.Ours || got.AED.Name != "見本会館" || got.Town != []string{"", "さくら町一丁目", "面町"}[version] {
			t.Errorf("version %d: %+v", version, got)
		}
		if found := must(atlas.Search(t.Context(), "さくら町1-2-3", home, 5)); len(found) != 1 || found[0].Name != "見本市さくら町一丁目2-3" {
			t.Errorf("version %d: %+v", version, found)
		}
		must(maps.Import(t.Context(), dir, []string{file(t, "a.csv", "名称,緯度,経度\n見本,33.2,136.6\n")}, maps.ImportOptions{}))
	}
}

func TestTheFilesOfTheFieldGiveTheirResults(t *testing.T) {
	dir := t.TempDir()
	paths := []string{public(t, "field/polygons"), public(t, "field/shapefile"), public(t, "field/places"), public(t, "field/tiles"),
		public(t, "addresses/47000-17.0b.zip"), public(t, "japan/municipalities.topojson")}
	got := map[string]string{}
	for _, result := range must(maps.Import(t.Context(), dir, paths, maps.ImportOptions{})) {
		got[filepath.Base(result.Path)] = result.Contents + " " + result.Sample + strings.Join(result.Notes, "")
	}
	for name, want := range map[string]string{
		"yaizu.geojson": "town areas: 152", "shinjuku-minato.json": "town areas: 269", "r2ka27205.shp": "town areas: 193", "小学校区.shp": "districts: 13 大井川東小学校 (34.81",
		"222127_fire_hydrant.csv": "water tanks: 193 防火水そう", "yohairyosya.csv": "care homes: 277", "災害ごみ受入場所.csv": "landmarks: 2", "272051.json": "shelters: 111",
		"fire_station.xlsx": "landmarks: 13", "fire_station.csv": "landmarks: 13", "20141211_AEDmap.kml": "AEDs: 202", "47_2023.csv": "towns: 1228",
		"gsi": "vector tiles: 1,", "protomaps.pmtiles": "vector tiles: 72,",
	} {
		if !strings.HasPrefix(got[name], want) || strings.Contains(got[name], "plain lines") {
			t.Errorf("%s: got %s", name, got[name])
		}
	}
	atlas := open(t, dir, maps.Options{})
	for want, at := range map[string]orb.Point{
		"焼津市石津中町": {138.324864, 34.84223}, "焼津市祢宜島": {138.304373, 34.840603}, "新宿区西新宿２丁目": {139.6917, 35.6895},
		"吹田市泉町一丁目": {135.5168, 34.7594}, "那覇市泉崎一丁目": {127.6809, 26.2124},
	} {
		if got := must(atlas.Locate(t.Context(), at, 0)); got.City+got.Town != want {
			t.Errorf("%s: got %+v", want, got)
		}
	}
}
