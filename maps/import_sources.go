package maps

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/maps/internal/archive"
	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/tiles"
)

// unpackedName is the folder, among the maps, in which an archive lies while it is imported.
const unpackedName = "unpacked"

var (
	extensions = strings.Fields(".mbtiles .pmtiles .geojson .topojson .json .geojsonl .ndjson .csv .tsv .xlsx .shp .kml .kmz .zip")
	// companions are the other files of a shapefile.
	companions = strings.Fields(".dbf .shx .prj .cpg .sbn .sbx .qix .qpj .qmd")

	errNoMapFile = phrase.New("passed over: not a map file by its name")
	errTwin      = phrase.New("passed over: the same data is beside it in another format")
)

// source is a file, or a folder of tiles.
type source struct {
	path  string // on the disk
	shown string // as the user knows it, which for an entry is the archive's path and then its own
	hint  string // its name, after that of any archive
}

func extensionOf(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// importAll imports a file, or all that is in a folder or an archive.
func (i *importer) importAll(ctx context.Context, root source) error {
	stat, err := os.Stat(root.path)
	switch {
	case err != nil:
		return err
	case stat.IsDir():
		return i.importFolder(ctx, root)
	case archive.Is(root.path):
		return i.importArchive(ctx, root)
	}
	if shapefile := formats.Companion(root.path, ".shp"); shapefile != "" && slices.Contains(companions, extensionOf(root.path)) {
		root = source{shapefile, shapefile, filepath.Base(shapefile)}
	}
	return i.importFile(ctx, root)
}

func (i *importer) importArchive(ctx context.Context, packed source) error {
	folder := filepath.Join(i.dir, unpackedName)
	if strings.HasPrefix(packed.path, folder) {
		return i.failed(ctx, packed, phrase.New("the archives are nested too deeply; unpack them first"))
	}
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	i.progress(packed.shown, 0)
	unpacker := archive.Unpacker{Check: func(name string, size uint64) error {
		if size > formats.MaxFile && !slices.Contains([]string{".mbtiles", ".pmtiles", ".zip"}, extensionOf(name)) {
			return formats.ErrTooLarge
		}
		return nil
	}}
	if err := unpacker.Unpack(ctx, packed.path, folder); err != nil {
		return i.failed(ctx, packed, err)
	}
	return i.importFolder(ctx, source{folder, packed.shown, packed.hint})
}

func (i *importer) importFolder(ctx context.Context, root source) error {
	ownFolder, _ := os.Stat(i.dir)
	inArchive := root.path != root.shown
	return fs.WalkDir(os.DirFS(root.path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return phrase.Errorf("%s: %w", root.shown, err)
		}
		found := source{filepath.Join(root.path, name), filepath.Join(root.shown, name), entry.Name()}
		if inArchive {
			found.hint = root.hint + "/" + name
		}
		stat, _ := entry.Info()
		hidden := name != "." && (strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$"))
		switch {
		case entry.IsDir() && (hidden || os.SameFile(stat, ownFolder)):
			return fs.SkipDir
		case entry.IsDir() && tiles.IsFolder(found.path):
			if err := i.importFile(ctx, found); err != nil {
				return err
			}
			return fs.SkipDir
		case entry.IsDir(), hidden, slices.Contains(companions, extensionOf(name)):
		case !slices.Contains(extensions, extensionOf(name)):
			i.passOver(found, errNoMapFile)
		case inArchive && extensionOf(name) == ".geojson" && formats.Companion(found.path, ".shp") != "":
			i.passOver(found, errTwin) // 国土数値情報 packs both
		default:
			return i.importAll(ctx, found)
		}
		return nil
	})
}

func (i *importer) passOver(file source, reason error) {
	result := Imported{Path: file.shown}
	result.remark(reason)
	i.results = append(i.results, result)
}
