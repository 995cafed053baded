package maps_test

import (
	"archive/zip"
	"encoding/csv"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/maps"
)

const (
	registryNames = "lg_code,machiaza_id,blk_id,rsdt_id,rsdt2_id,city,ward,oaza_cho,chome,koaza,blk_num,rsdt_num,rsdt_num2,ablt_date\n" +
		"992011,0001007,003,001,,見本市,,竜ケ沢,７丁目,,3,1,,\n992011,0001007,003,012,,見本市,,竜ケ沢,７丁目,,3,12,,\n" +
		"992011,0001007,004,001,,見本市,,竜ケ沢,７丁目,,4,1,,2020-01-01\n992011,0002000,001,002,,見本市,,三番町,,,1,2,,\n"
	registryPoints = "lg_code,machiaza_id,blk_id,rsdt_id,rsdt2_id,rep_lon,rep_lat\n" +
		"992011,1007,3,1,,136.6023,33.2041\n992011,1007,3,12,,136.6027,33.2041\n992011,1007,4,1,,136.6031,33.2041\n992011,2000,1,2,,136.61,33.21\n"
	registryTowns = "lg_code,machiaza_id,pref,county,city,ward,oaza_cho,oaza_cho_kana,chome,koaza\n992011,0001007,架空県,,見本市,,竜ケ沢,リュウガサワ,７丁目,\n"
	lots          = "都道府県名,市区町村名,大字,小字,地番,緯度,経度\n架空県,見本郡手本町,大字奥,谷,1200-3,33.3,136.7\n架空県,見本郡手本町,大字奥,峠,85,33.31,136.7\n"
)

func registry(t *testing.T) *maps.Atlas {
	return open(t, imported(t, file(t, "pos.csv.zip", zipped("pos.csv", registryPoints)), file(t, "towns.csv", registryTowns),
		file(t, "names.csv", registryNames), file(t, "lots.csv", lots)), maps.Options{})
}

func TestAnAddressIsAsExactAsTheFix(t *testing.T) {
	atlas := registry(t)
	for accuracy, want := range map[float64]string{0: "3-1", 30: "3-1", 60: "3", 300: ""} {
		got := must(atlas.Locate(t.Context(), orb.Point{136.6023, 33.2042}, accuracy))
		if got.Town != "竜ケ沢７丁目" || got.Reading != "りゅうがさわななちょうめ" || got.Number != want || want != "" && got.NumberMetres != 11 {
			t.Errorf("±%v m: %+v", accuracy, got)
		}
	}
	for accuracy, want := range map[float64]string{0: "1200-3", 60: ""} {
		if got := must(atlas.Locate(t.Context(), orb.Point{136.7, 33.3}, accuracy)); got.Koaza != "谷" || got.Number != want {
			t.Errorf("±%v m: %+v", accuracy, got)
		}
	}
}

func TestASearchTakesAHouseAsPeopleTypeItAndSaysHowFarItMatched(t *testing.T) {
	atlas := registry(t)
	for want, queries := range map[string]string{
		"見本市竜ケ沢７丁目3-1 house": "竜ケ沢7-3-1|竜ヶ沢七丁目3番1号|龍が澤７－３－１|架空県見本市 竜ガ沢 7ー3ー1|竜ケ沢7‐3―1|竜ケ沢７丁目３番地の１|竜ケ沢七丁目三番一号|竜ケ沢七の三の一|" +
			"りゅうがさわ7の3の1|竜ケ沢7一3一1|竜ケ沢7 - 3 - 1|〒000-0000 見本市竜ケ沢07-03-01です。|竜ケ沢7丁目 3−1",
		"見本市竜ケ沢７丁目3-12 house":        "竜ケ沢七丁目三番十二号",
		"見本市竜ケ沢７丁目3-1 見本ビル2階 house":  "竜ケ沢7-3-1見本ビル２階|竜ケ沢7丁目3番1号 見本ビル2階です",
		"見本市竜ケ沢７丁目3-1 2階 house":      "竜ケ沢7-3-1 2階",
		"見本市竜ケ沢７丁目3-1-405 house 405": "竜ケ沢7-3-1-405",
		"見本市竜ケ沢７丁目3-2 block 2":       "竜ケ沢7-3-2",
		"見本市竜ケ沢７丁目4-1 town 4-1":      "竜ケ沢7-4-1",
		"見本市三番町1-2 house":            "三番町1-2|3番町1番2号",
		"見本郡手本町大字奥谷1200-3 lot":       "奥1200-3|手本町大字奥字谷千二百番地三|架空県見本郡手本町奥1200番地3",
		"見本郡手本町大字奥峠85-2 block 2":     "奥85-2",
	} {
		for query := range strings.SplitSeq(queries, "|") {
			got := must(atlas.Search(t.Context(), query, home, 5))
			if len(got) != 1 || strings.TrimSpace(got[0].Name+" "+string(got[0].Level)+" "+got[0].Unmatched) != want {
				t.Errorf("%q finds %+v", query, got)
			}
		}
	}
	for _, query := range []string{"架空市竜ケ沢7-3-1", "北竜ケ沢7-3-1", "竜ケ沢17-3-1", "奥3丁目85"} {
		if got := must(atlas.Search(t.Context(), query, home, 5)); len(got) > 0 && !got[0].Rough {
			t.Errorf("%q finds %+v", query, got)
		}
	}
}

func TestOnlyAnAddressIsFoundInAMessage(t *testing.T) {
	atlas := registry(t)
	for message, want := range map[string]string{
		"火事です。住所は竜ケ沢7-3-1です。早く": "見本市竜ケ沢７丁目3-1", "いま手本町奥にいます": "見本郡手本町大字奥",
		"奥に2人いる": "", "奥85歳": "", "奥さんが倒れた 38.5度": "", "3番目の部屋": "",
	} {
		got := ""
		for _, match := range must(atlas.AddressesIn(t.Context(), message, home, 1)) {
			got = match.Name
		}
		if !strings.HasPrefix(got, want) || want == "" && got != "" || strings.Contains(got, " ") {
			t.Errorf("%s: got %q", message, got)
		}
	}
}

func TestNamesAndPositionsJoinAcrossImportsAndPartAgain(t *testing.T) {
	dir, names, points := t.TempDir(), file(t, "names.csv", registryNames), file(t, "pos.csv", registryPoints)
	number := func() string { return must(open(t, dir, maps.Options{}).Locate(t.Context(), home, 0)).Number }
	if got := must(maps.Import(t.Context(), dir, []string{names}, maps.ImportOptions{})); !strings.Contains(strings.Join(got[0].Notes, ""), "_pos") || number() != "" {
		t.Errorf("got %+v", got)
	}
	for _, path := range []string{points, names} {
		must(maps.Import(t.Context(), dir, []string{path}, maps.ImportOptions{}))
		joined := number()
		must(maps.Remove(t.Context(), dir, []string{path}))
		if joined != "3-1" || number() != "" {
			t.Errorf("with %s: %q, and without: %q", path, joined, number())
		}
		must(maps.Import(t.Context(), dir, []string{path}, maps.ImportOptions{}))
	}
}

func zippedRows(path string) [][]string {
	archive := must(zip.OpenReader(path))
	defer archive.Close()
	return must(csv.NewReader(must(archive.File[0].Open())).ReadAll())[1:]
}

func TestAThousandHousesOfBunkyoAreFoundBothWays(t *testing.T) {
	folder := public(t, "addresses/bunkyo")
	atlas := open(t, imported(t, folder, public(t, "japan/municipalities.topojson")), maps.Options{Centers: []maps.Center{{ID: "us", Municipalities: []string{"文京区"}}}})
	points, sharing := map[string]orb.Point{}, map[orb.Point]int{}
	for _, row := range zippedRows(folder + "/mt_rsdtdsp_rsdt_pos_pref13.csv.zip") {
		point := orb.Point{must(strconv.ParseFloat(row[7], 64)), must(strconv.ParseFloat(row[8], 64))}
		points[strings.Join(row[:5], ",")] = point
		sharing[point]++
	}
	rows, random, shared := zippedRows(folder+"/mt_rsdtdsp_rsdt_pref13.csv.zip"), rand.New(rand.NewPCG(16, 1)), 0
	for range 1000 {
		row := rows[random.IntN(len(rows))]
		point, town, number := points[strings.Join(row[:5], ",")], row[7]+row[8], strings.TrimSuffix(strings.Join(row[11:14], "-"), "-")
		found := must(atlas.Search(t.Context(), strings.Replace(town, "丁目", "-", 1)+number, point, 1))
		if len(found) == 0 || found[0].Level != maps.HouseLevel || geo.Distance(found[0].Point, point) > 0.1 {
			t.Errorf("%s%s finds %+v", town, number, found)
		}
		got := must(atlas.Locate(t.Context(), point, 0))
		if sharing[point] > 1 {
			shared++
		}
		if got.City != "文京区" || !got.Jurisdiction.Ours || got.NumberMetres != 0 || sharing[point] == 1 && got.Town+got.Number != town+number {
			t.Errorf("%s%s is located as %+v", town, number, got)
		}
	}
	t.Log(shared, "share their point with another house")
}
