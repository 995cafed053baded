package maps_test

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"hinomi/maps"
)

var osakaCenters = maps.Options{Centers: []maps.Center{{ID: "osaka", Municipalities: []string{"大阪市"}}, {ID: "sakai", Municipalities: []string{"堺市"}}}}

func BenchmarkMaps(b *testing.B) {
	for _, data := range []struct {
		name  string
		files []string
	}{
		{"Osaka", []string{public(b, "osaka"), public(b, "places")}},
		{"Japan", []string{public(b, "japan"), public(b, "places"), public(b, "osaka/streets.mbtiles")}},
	} {
		dir, points := imported(b, data.files...), seeded(osaka, 1000)
		atlas, central := open(b, dir, osakaCenters), view(orb.Point{135.50981, 34.68102}, 17)
		central.Markers = []maps.Marker{{Kind: maps.CallerMarker, Point: central.View.Center, Accuracy: 25, Label: "GPS ±25 m"}}
		b.Run(data.name+"/Lookup", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(atlas.Locate(b.Context(), points[i%len(points)], 50))
			}
		})
		b.Run(data.name+"/FirstLookup", func(b *testing.B) {
			for b.Loop() {
				fresh := maps.Open(dir, osakaCenters)
				must(fresh.Locate(b.Context(), central.View.Center, 50))
				_ = fresh.Close()
			}
		})
		b.Run(data.name+"/Search", func(b *testing.B) {
			for b.Loop() {
				must(atlas.Search(b.Context(), "中央区久太郎町1-2-3", central.View.Center, 30))
			}
		})
		b.Run(data.name+"/FirstView", func(b *testing.B) {
			for b.Loop() {
				fresh := maps.Open(dir, osakaCenters)
				maps.NewPane(fresh).Draw(b.Context(), central)
				_ = fresh.Close()
			}
		})
		b.Run(data.name+"/CachedView", func(b *testing.B) {
			pane := maps.NewPane(atlas)
			for pane.Draw(b.Context(), central); b.Loop(); {
				pane.Draw(b.Context(), central)
			}
		})
	}
}

// liveHeap leaves out SQLite's own page cache.
func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

// BenchmarkMemory fills every cache: 1,000 lookups, and 200 views at all street zooms.
func BenchmarkMemory(b *testing.B) {
	dir := imported(b, public(b, "japan"), public(b, "places"), public(b, "osaka/streets.mbtiles"))
	for b.Loop() {
		before, atlas := liveHeap(), open(b, dir, osakaCenters)
		pane := maps.NewPane(atlas)
		for i, point := range seeded(orb.Bound{Min: orb.Point{135.45, 34.6}, Max: orb.Point{135.56, 34.73}}, 1000) {
			must(atlas.Locate(b.Context(), point, 50))
			if i%5 == 0 {
				pane.Draw(b.Context(), view(point, 12+i%8))
			}
		}
		b.ReportMetric(liveHeap()-before, "MiB")
		runtime.KeepAlive(pane)
	}
}

// generatedRegistry writes the registry's two files for a square city. Its towns have 20 blocks of 20 houses, 12 m apart.
func generatedRegistry(b *testing.B, houses int) (folder string, houseAt func(int) (string, orb.Point)) {
	folder = b.TempDir()
	side := int(math.Sqrt(float64(houses/400))) + 1
	syllables := []rune("山川田森林石竹松梅桜花草谷沢原野島崎橋井")
	townName := func(town int) string {
		return string([]rune{syllables[town/9%20], syllables[town/180%20], syllables[town/3600%20], '町'})
	}
	houseAt = func(i int) (string, orb.Point) {
		town := i / 400
		at := orb.Point{136 + float64(town%side*20+i%20)*0.00013, 33 + float64(town/side*20+i/20%20)*0.00011}
		return fmt.Sprintf("%s%d-%d-%d", townName(town), town%9+1, i/20%20+1, i%20+1), at
	}
	nameFile, pointFile := must(os.Create(filepath.Join(folder, "names.csv"))), must(os.Create(filepath.Join(folder, "pos.csv")))
	names, points := bufio.NewWriter(nameFile), bufio.NewWriter(pointFile)
	fmt.Fprintln(names, "lg_code,machiaza_id,blk_id,rsdt_id,city,oaza_cho,chome,blk_num,rsdt_num")
	fmt.Fprintln(points, "lg_code,machiaza_id,blk_id,rsdt_id,rep_lon,rep_lat")
	for i := range houses {
		_, at := houseAt(i)
		ids := fmt.Sprintf("992011,%07d,%03d,%03d", i/400+1, i/20%20+1, i%20+1)
		fmt.Fprintf(names, "%s,見本市,%s,%d丁目,%d,%d\n", ids, townName(i/400), i/400%9+1, i/20%20+1, i%20+1)
		fmt.Fprintf(points, "%s,%.7f,%.7f\n", ids, at[0], at[1])
	}
	if err := errors.Join(names.Flush(), points.Flush(), nameFile.Close(), pointFile.Close()); err != nil {
		b.Fatal(err)
	}
	return folder, houseAt
}

// peakMemory returns the most MiB that the process has held, on Linux.
func peakMemory() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, after, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, _ = fmt.Sscan(after, &kibibytes)
	return kibibytes / 1024
}

func BenchmarkHouses(b *testing.B) {
	for _, count := range []int{30_000, 3_000_000} {
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			folder, houseAt := generatedRegistry(b, count)
			start := time.Now()
			dir := imported(b, folder)
			took, peak := time.Since(start), peakMemory()
			atlas, random := open(b, dir, maps.Options{}), rand.New(rand.NewPCG(1, 6))
			b.Run("Lookup", func(b *testing.B) {
				for b.Loop() {
					if _, at := houseAt(random.IntN(count)); must(atlas.Locate(b.Context(), at, 10)).Number == "" {
						b.Fatal("no house at", at)
					}
				}
				b.ReportMetric(float64(took.Microseconds())/float64(count), "import-µs/house")
				b.ReportMetric(peak, "import-peak-MiB")
			})
			for name, spoil := range map[string]string{"Search": "", "SearchMissingHouse": "99"} {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						address, at := houseAt(random.IntN(count))
						if found := must(atlas.Search(b.Context(), address+spoil, at, 30)); len(found) == 0 || found[0].Rough != (spoil != "") {
							b.Fatal(address, found)
						}
					}
				})
			}
			b.Run("FirstLookup", func(b *testing.B) {
				for _, at := houseAt(0); b.Loop(); {
					fresh := maps.Open(dir, maps.Options{})
					must(fresh.Locate(b.Context(), at, 10))
					_ = fresh.Close()
				}
			})
		})
	}
}
