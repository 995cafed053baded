package maps

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/paulmach/orb"

	"hinomi/internal/base/phrase"
	"hinomi/maps/internal/gazetteer"
)

const (
	draftName = "draft.db"
	lockName  = "import.lock"
)

// revise makes its changes in a copy of the gazetteer, and publishes that by one rename. A running
// terminal keeps reading the old one meanwhile, and a failure or a crash leaves that as it was.
func revise(ctx context.Context, dir string, change func(*gazetteer.Writer) error) (err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return phrase.New("another import is running on these maps")
	}
	number, err := latestGazetteer(dir)
	defer func() {
		sweep(context.WithoutCancel(ctx), dir)
		err = errors.Join(err, lock.Unlock())
		if err != nil && number == 0 {
			_ = os.Remove(lock.Path())
			_ = os.Remove(dir) // only if it is empty
		}
	}()
	if err != nil {
		return err
	}
	draft := filepath.Join(dir, draftName)
	if number > 0 {
		err = copyFile(ctx, gazetteerPath(dir, number), draft)
	} else {
		err = os.WriteFile(draft, nil, 0o600)
	}
	if err != nil {
		return err
	}
	writer, err := gazetteer.Edit(ctx, draft)
	if err != nil {
		return phrase.Errorf("%s: %w; if it is damaged, delete the folder and import again", gazetteerPath(dir, number), err)
	}
	err = change(writer)
	if err == nil {
		err = writer.Commit(ctx)
	}
	if err = errors.Join(err, writer.Close()); err != nil {
		return err
	}
	return os.Rename(draft, gazetteerPath(dir, number+1))
}

// sweep deletes what the latest gazetteer does not need. What Windows keeps open goes next time.
func sweep(ctx context.Context, dir string) {
	_ = os.Remove(filepath.Join(dir, draftName))
	_ = os.RemoveAll(filepath.Join(dir, unpackedName))
	number, datasets, err := stored(ctx, dir)
	if err != nil {
		return
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		inUse := path == gazetteerPath(dir, number) || slices.ContainsFunc(datasets, func(d gazetteer.Dataset) bool { return d.File == entry.Name() })
		if !inUse && (gazetteerName.MatchString(entry.Name()) || strings.HasPrefix(entry.Name(), "tiles-")) {
			_ = os.Remove(path)
		}
	}
}

func stored(ctx context.Context, dir string) (number int, datasets []gazetteer.Dataset, err error) {
	number, err = latestGazetteer(dir)
	if err != nil || number == 0 {
		return 0, nil, err
	}
	reader, err := gazetteer.Open(ctx, gazetteerPath(dir, number))
	if err != nil {
		return 0, nil, phrase.Errorf("%s: %w", gazetteerPath(dir, number), err)
	}
	defer reader.Close()
	datasets, err = reader.Datasets(ctx)
	return number, datasets, err
}

func copyFile(ctx context.Context, from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	for err == nil {
		_, err = io.CopyN(target, source, 64<<20)
		if err == nil {
			err = ctx.Err()
		}
	}
	if errors.Is(err, io.EOF) {
		err = target.Sync()
	}
	return errors.Join(err, target.Close())
}

// Dataset is one imported file.
type Dataset struct {
	ID         int
	Source     string
	ImportedAt time.Time
	Contents   string
	Credit     string
	Streets    orb.Bound // what it covers, if it is tiles detailed enough to find a house
}

// Files returns the paths of those in dir that hold what has been imported. Copied into another folder, they are the same maps.
func Files(ctx context.Context, dir string) (paths []string, err error) {
	number, datasets, err := stored(ctx, dir)
	if err != nil || number == 0 {
		return nil, err
	}
	for _, dataset := range datasets {
		if dataset.File != "" {
			paths = append(paths, filepath.Join(dir, filepath.Base(dataset.File)))
		}
	}
	return append(paths, gazetteerPath(dir, number)), nil
}

// List returns what has been imported into dir, oldest first.
func List(ctx context.Context, dir string) ([]Dataset, error) {
	_, datasets, err := stored(ctx, dir)
	list := make([]Dataset, len(datasets))
	for i, d := range datasets {
		list[i] = Dataset{ID: int(d.ID), Source: d.Source, ImportedAt: time.Unix(d.ImportedAt, 0), Contents: d.Contents, Credit: d.Credit}
		if d.MaxZoom >= streetZoom {
			list[i].Streets = d.Bound
		}
	}
	return list, err
}

// Remove takes datasets out of dir, and returns how many. Each name is a dataset's ID, its path,
// its file's name or a folder that it came from. If any name matches none, nothing changes.
func Remove(ctx context.Context, dir string, names []string) (count int, err error) {
	err = revise(ctx, dir, func(w *gazetteer.Writer) error {
		datasets, err := w.Datasets(ctx)
		if err != nil {
			return err
		}
		doomed := map[int64]bool{}
		for _, name := range names {
			matched, err := named(datasets, name)
			if err != nil {
				return err
			}
			for _, dataset := range matched {
				doomed[dataset.ID] = true
			}
		}
		for id := range doomed {
			if err := w.Remove(ctx, id); err != nil {
				return err
			}
		}
		count = len(doomed)
		return nil
	})
	return count, err
}

func named(datasets []gazetteer.Dataset, name string) ([]gazetteer.Dataset, error) {
	path, err := filepath.Abs(name)
	if err != nil || name == "" {
		return nil, errors.Join(err, phrase.New("a dataset's name cannot be empty"))
	}
	keep := func(matches func(gazetteer.Dataset) bool) []gazetteer.Dataset {
		return slices.DeleteFunc(slices.Clone(datasets), func(d gazetteer.Dataset) bool { return !matches(d) })
	}
	if exact := keep(func(d gazetteer.Dataset) bool {
		return strconv.FormatInt(d.ID, 10) == name || d.Source == path || strings.HasPrefix(d.Source, path+string(filepath.Separator))
	}); len(exact) > 0 {
		return exact, nil
	}
	switch byName := keep(func(d gazetteer.Dataset) bool { return filepath.Base(d.Source) == name }); len(byName) {
	case 0:
		inFolder := keep(func(d gazetteer.Dataset) bool { return filepath.Base(filepath.Dir(d.Source)) == filepath.Clean(name) })
		if len(inFolder) > 0 {
			return inFolder, nil
		}
		return nil, phrase.Errorf("%q has not been imported", name)
	case 1:
		return byName, nil
	default:
		return nil, phrase.Errorf("%d datasets are named %q; give a number or a path", len(byName), name)
	}
}
