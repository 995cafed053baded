package maps

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/paint"
	"hinomi/maps/internal/tiles"
)

// importTiles copies them, so that the map does not depend on a USB stick.
func (i *importer) importTiles(ctx context.Context, path string, dataset *gazetteer.Dataset, result *Imported) error {
	name := "tiles-" + strings.ToLower(rand.Text()[:10])
	target := filepath.Join(i.dir, name)
	if err := copyTiles(ctx, path, target, func(count int) { i.progress(result.Path, count) }); err != nil {
		return err
	}
	archive, err := tiles.Open(target)
	if err != nil {
		return err
	}
	defer archive.Close()
	info, err := archive.Describe(ctx)
	if err != nil {
		return err
	}
	form := "raster"
	dataset.Vector = !paint.IsRaster(info.Sample)
	if dataset.Vector {
		tile, err := paint.DecodeVector(info.Sample)
		if err != nil {
			return err
		}
		form = "vector"
		dataset.Credit = cmp.Or(dataset.Credit, tile.Credit)
		if !tile.Known && len(info.Sample) > 0 {
			result.remark(phrase.New("its schema is not that of OpenMapTiles, Protomaps or 地理院地図Vector, so it is drawn as plain lines and names"))
		}
	} else if _, err := paint.DecodeRaster(info.Sample); err != nil {
		return err
	}
	dataset.File = name
	dataset.MinZoom = info.MinZoom
	dataset.MaxZoom = info.MaxZoom
	dataset.Bound = info.Bound
	dataset.Credit = cmp.Or(info.Credit, dataset.Credit)
	result.Taken = info.Count
	result.Contents = fmt.Sprintf("%s tiles: %d, zoom %d to %d", form, info.Count, info.MinZoom, info.MaxZoom)
	return os.Chmod(target, 0o600)
}

func copyTiles(ctx context.Context, path, target string, progress func(count int)) error {
	if tiles.IsFolder(path) {
		count := 0
		return tiles.PackFolder(ctx, path, target, func() {
			count++
			progress(count)
		})
	}
	archive, err := tiles.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(archive.Close(), copyFile(ctx, path, target))
}
