package maps

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/paint"
	"hinomi/maps/internal/tiles"
)

// ImportOptions are the choices of one import.
type ImportOptions struct {
	Credit string // shown on the map; tiles may bring their own
	Kind   string // "boundaries", "towns", "stations", "landmarks" or "aeds"; empty to tell from each file
	// Progress, if set, is called as each file is read, with the rows or tiles so far.
	Progress func(path string, count int)
}

// Imported is what became of one file.
type Imported struct {
	Path     string
	Contents string // such as "towns: 8699"; empty if the file was passed over
	Taken    int
	Skipped  int
	Notes    []string // why rows were skipped, and other remarks
}

// Import adds files, and the files in folders, to the maps in dir. A path that was imported before
// is replaced. If any file fails, nothing changes.
func Import(ctx context.Context, dir string, paths []string, options ImportOptions) (results []Imported, err error) {
	kind := formats.Unknown
	if options.Kind != "" {
		kinds := []formats.Kind{formats.Boundary, formats.Town, formats.Terminal, formats.Landmark, formats.AED}
		index := slices.IndexFunc(kinds, func(k formats.Kind) bool { return strings.EqualFold(k.String(), options.Kind) })
		if index < 0 {
			return nil, errors.New("the kind must be boundaries, towns, stations, landmarks or aeds")
		}
		kind = kinds[index]
	}
	sources, results, err := expand(paths, dir)
	if err != nil {
		return nil, err
	}
	err = revise(ctx, dir, func(w *gazetteer.Writer) error {
		i := importer{dir, w, options, kind}
		if err := i.dropFolders(ctx, paths); err != nil {
			return err
		}
		for _, source := range sources {
			result, err := i.importOne(ctx, source)
			if err != nil && !strings.HasPrefix(err.Error(), source) {
				err = fmt.Errorf("%s: %w", source, err)
			}
			if err != nil {
				return err
			}
			results = append(results, result)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

var extensions = strings.Fields(".mbtiles .pmtiles .geojson .topojson .json .csv .tsv")

// expand lists the files and tile folders to import, and what it passes over.
func expand(paths []string, own string) (sources []string, passed []Imported, err error) {
	ownFolder, _ := os.Stat(own)
	for _, root := range paths {
		stat, err := os.Stat(root)
		if err != nil {
			return nil, nil, err
		}
		if !stat.IsDir() {
			sources = append(sources, root)
			continue
		}
		err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
			path := filepath.Join(root, name)
			if err != nil {
				return fmt.Errorf("%s: %w", root, err)
			}
			stat, _ := entry.Info()
			switch hidden := name != "." && strings.HasPrefix(entry.Name(), "."); {
			case entry.IsDir() && (hidden || ownFolder != nil && os.SameFile(stat, ownFolder)):
				return fs.SkipDir
			case entry.IsDir() && tiles.IsFolder(path):
				sources = append(sources, path)
				return fs.SkipDir
			case entry.IsDir(), hidden:
			case slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))):
				sources = append(sources, path)
			default:
				passed = append(passed, Imported{Path: path, Notes: []string{"passed over: not a map file by its name"}})
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	if len(sources) == 0 {
		return nil, nil, errors.New("no map files were found; they end in " + strings.Join(extensions, ", ") + ", or are z/x/y folders")
	}
	return sources, passed, nil
}

type importer struct {
	dir     string
	writer  *gazetteer.Writer
	options ImportOptions
	kind    formats.Kind
}

// dropFolders removes what came from folders that are imported again, as some of it may have left them.
func (i importer) dropFolders(ctx context.Context, paths []string) error {
	earlier, err := i.writer.Datasets(ctx)
	for _, dataset := range earlier {
		holds := func(path string) bool {
			folder, err := filepath.Abs(path)
			return err == nil && strings.HasPrefix(dataset.Source, folder+string(filepath.Separator))
		}
		if err == nil && slices.ContainsFunc(paths, holds) {
			err = i.writer.Remove(ctx, dataset.ID)
		}
	}
	return err
}

func (i importer) progress(path string, count int) {
	if i.options.Progress != nil && count%5000 == 0 {
		i.options.Progress(path, count)
	}
}

func (i importer) importOne(ctx context.Context, path string) (result Imported, err error) {
	i.progress(path, 0)
	result.Path = path
	dataset := gazetteer.Dataset{ImportedAt: time.Now().Unix(), Credit: i.options.Credit}
	dataset.Source, err = filepath.Abs(path)
	if err != nil {
		return result, err
	}
	earlier, err := i.writer.Datasets(ctx)
	for _, old := range earlier {
		if old.Source == dataset.Source {
			err = i.writer.Remove(ctx, old.ID)
		}
	}
	if err != nil {
		return result, err
	}
	dataset.ID, err = i.writer.Save(ctx, dataset)
	if err != nil {
		return result, err
	}
	err = i.importTiles(ctx, &dataset, &result)
	if errors.Is(err, tiles.ErrNotTiles) && !strings.HasSuffix(strings.ToLower(path), "tiles") {
		err = i.importFeatures(ctx, dataset.ID, &result)
	}
	if err != nil {
		return result, err
	}
	dataset.Contents = result.Contents
	_, err = i.writer.Save(ctx, dataset)
	return result, err
}

func (i importer) importFeatures(ctx context.Context, dataset int64, result *Imported) error {
	var counts [formats.TownArea + 1]int
	reader := formats.Reader{Kind: i.kind}
	reader.Emit = func(feature formats.Feature) error {
		counts[feature.Kind]++
		i.progress(result.Path, reader.Taken)
		return i.writer.Add(ctx, dataset, feature)
	}
	if err := reader.Read(result.Path); err != nil {
		return err
	}
	var contents []string
	for kind, count := range counts {
		if count > 0 {
			contents = append(contents, fmt.Sprint(formats.Kind(kind), ": ", count))
		}
	}
	result.Contents = strings.Join(contents, ", ")
	result.Taken = reader.Taken
	for _, skip := range reader.Skipped {
		result.Skipped += skip.Count
		result.Notes = append(result.Notes, fmt.Sprintf("%d skipped for %s, first at %s", skip.Count, skip.Reason, skip.First))
	}
	return nil
}

// importTiles copies them, so that the map does not depend on a USB stick.
func (i importer) importTiles(ctx context.Context, dataset *gazetteer.Dataset, result *Imported) error {
	name := "tiles-" + strings.ToLower(rand.Text()[:10])
	target, count := filepath.Join(i.dir, name), 0
	if tiles.IsFolder(result.Path) {
		if err := tiles.PackFolder(ctx, result.Path, target, func() {
			count++
			i.progress(result.Path, count)
		}); err != nil {
			return err
		}
	} else if archive, err := tiles.Open(result.Path); err != nil {
		return err
	} else if err := errors.Join(archive.Close(), copyFile(ctx, result.Path, target)); err != nil {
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
		if !tile.Known && len(info.Sample) > 0 {
			result.Notes = append(result.Notes, "not in the OpenMapTiles schema, so drawn as plain lines and names")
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
