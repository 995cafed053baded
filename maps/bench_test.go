package maps_test

import (
	"runtime"
	"testing"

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
