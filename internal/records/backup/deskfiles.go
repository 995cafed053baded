package backup

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/voice/sites"
	"hinomi/maps"
)

// Where a desk's files are, in a backup and in exported settings.
const (
	settingsName    = "desk/hinomi.toml"
	filesFolder     = "desk/files"
	sitesName       = "desk/sites.json"
	scenariosFolder = "desk/scenarios"
	mapsFolder      = "desk/maps"
)

// file is one that goes into a backup. It has either a source or its content.
type file struct {
	name    string // with forward slashes
	source  string
	content string
}

// namedFile is a key of the settings that names a file.
type namedFile struct {
	folder string
	path   *string
}

func namedFiles(c *config.Config) []namedFile {
	return []namedFile{
		{"cards", &c.Cards.File},
		{"signs", &c.Cards.SignsFile},
		{"readings", &c.Furigana.ReadingsFile},
		{"ca", &c.Callee.CAFile},
		{"certificate", &c.Callee.CertFile},
		{"key", &c.Callee.KeyFile},
	}
}

// deskFiles lists what a new machine needs besides the journal. The settings in it name the copies, and no folder of this machine's data.
func deskFiles(ctx context.Context, settings config.Config, withMaps bool) (files []file, err error) {
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(sites.Path(dataDir)); err == nil {
		files = append(files, file{name: sitesName, source: sites.Path(dataDir)})
	}
	scenariosDir, _ := settings.ScenariosDir() // it fails only as Data does
	scenarios, err := filesUnder(scenariosDir, scenariosFolder)
	if err != nil {
		return nil, err
	}
	files = append(files, scenarios...)
	for _, named := range namedFiles(&settings) {
		if _, err := os.Stat(*named.path); err != nil { // the desk's banner tells of a file that has gone
			continue
		}
		name := path.Join(named.folder, filepath.Base(*named.path))
		files = append(files, file{name: path.Join(filesFolder, name), source: *named.path})
		*named.path = path.Join(path.Base(filesFolder), name)
	}
	if withMaps {
		mapsDir, _ := settings.MapsDir()
		sources, err := maps.Files(ctx, mapsDir)
		if err != nil {
			return nil, err
		}
		for _, source := range sources {
			files = append(files, file{name: path.Join(mapsFolder, filepath.Base(source)), source: source})
		}
	}
	usual := new(config.Config).RecordsIn(dataDir)
	if settings.Records.BackupDir == usual.BackupDir {
		settings.Records.BackupDir = ""
	}
	if settings.Records.ExportDir == usual.ExportDir {
		settings.Records.ExportDir = ""
	}
	settings.DataDir = ""
	settings.Maps.Dir = ""
	settings.Drills.ScenariosDir = ""
	text, err := settings.Encode()
	return append(files, file{name: settingsName, content: text}), err
}

// filesUnder lists a folder, which need not exist, with each name starting from prefix.
func filesUnder(dir, prefix string) (files []file, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			files = append(files, file{name: path.Join(prefix, name), source: filepath.Join(dir, name)})
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) && len(files) == 0 {
		return nil, nil
	}
	return files, err
}

// installDesk puts the files of an unpacked backup where the settings at present keep theirs. What was there is kept under another name.
func installDesk(unpacked string, present config.Config, now time.Time) error {
	restored, err := config.Load(filepath.Join(unpacked, settingsName))
	if err != nil {
		return err
	}
	dataDir, err := present.Data()
	if err != nil {
		return err
	}
	mapsDir, _ := present.MapsDir() // they fail only as Data does
	scenariosDir, _ := present.ScenariosDir()
	filesDir := filepath.Join(filepath.Dir(present.Path), "restored-"+stamp(now))
	for _, move := range []struct{ from, to string }{
		{filesFolder, filesDir}, {sitesName, sites.Path(dataDir)}, {scenariosFolder, scenariosDir}, {mapsFolder, mapsDir},
	} {
		if err := replace(filepath.Join(unpacked, move.from), move.to, now); err != nil {
			return err
		}
	}
	inside, err := filepath.Abs(filepath.Join(unpacked, filesFolder))
	if err != nil {
		return err
	}
	for _, named := range namedFiles(&restored) {
		if rest, copied := strings.CutPrefix(*named.path, inside); copied {
			*named.path = filepath.Base(filesDir) + rest
		}
	}
	for _, folder := range []*string{&restored.Records.BackupDir, &restored.Records.ExportDir} {
		if strings.HasPrefix(*folder, filepath.Dir(inside)) { // a path of another system, which reads as a relative one here
			*folder = ""
		}
	}
	restored.Path = present.Path
	restored.DataDir = present.DataDir
	restored.Maps.Dir = present.Maps.Dir
	restored.Drills.ScenariosDir = present.Drills.ScenariosDir
	seal, err := restored.SealedSince(config.Callee{})
	if err != nil {
		return err
	}
	seal(&restored)
	text, err := restored.Encode()
	if err == nil {
		err = setAside(present.Path, now)
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(present.Path, []byte(text))
}

// replace moves a file or a folder, if there is one at from.
func replace(from, to string, now time.Time) error {
	if _, err := os.Stat(from); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(to), 0o700), setAside(to, now)); err != nil {
		return err
	}
	if os.Rename(from, to) == nil {
		return nil
	}
	return copyAcross(from, to)
}

func setAside(path string, now time.Time) error {
	if err := os.Rename(path, path+".replaced-"+stamp(now)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return phrase.Errorf("cannot set aside what is there: %w", err)
	}
	return nil
}

// copyAcross copies a file or a folder to another disk.
func copyAcross(from, to string) error {
	return filepath.WalkDir(from, func(source string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return file{source: source}.saveAs(to + strings.TrimPrefix(source, from))
	})
}
