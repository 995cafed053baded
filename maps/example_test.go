package maps_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"hinomi/maps"
)

// A table of towns is imported, and a point is given its address.
func Example() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "maps")
	defer os.RemoveAll(dir)
	towns := filepath.Join(dir, "towns.csv")
	_ = os.WriteFile(towns, []byte("都道府県名,市区町村名,大字町丁目名,緯度,経度\n架空県,見本市,本町一丁目,33.2,136.6\n"), 0o600)
	if _, err := maps.Import(ctx, filepath.Join(dir, "maps"), []string{towns}, maps.ImportOptions{}); err != nil {
		fmt.Println(err)
		return
	}

	atlas := maps.Open(filepath.Join(dir, "maps"), maps.Options{})
	defer atlas.Close()
	place, _ := atlas.Locate(ctx, orb.Point{136.6003, 33.2001}, 30)
	fmt.Println(place.City, place.Town)
	// Output: 見本市 本町一丁目
}
