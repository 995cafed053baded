package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"hinomi/storage"
)

const leastFree, amplyFree = 50 << 20, 1 << 30

func (d Doctor) disk(ctx context.Context) Finding {
	dir, err := d.Settings.Data()
	var free uint64
	if err == nil {
		free, err = tryWriting(dir)
	}
	if err != nil {
		return Finding{
			Grade: Failed,
			Found: d.Why(err),
			Mend:  d.T("空きを作るか、書き込めるフォルダを data_dir に指定してください。", "Free some space, or name a folder that can be written in data_dir."),
		}
	}
	finding := Finding{Found: fmt.Sprintf(d.T("%s  空き %.1f GB", "%s, %.1f GB free"), dir, float64(free)/1e9)}
	journal, err := storage.OpenReader(ctx, dir)
	if err == nil {
		_, err = journal.Verify(ctx, "")
		err = errors.Join(err, journal.Close())
	}
	switch {
	case err != nil && !errors.Is(err, storage.ErrNoJournal):
		return Finding{
			Grade: Failed,
			Found: d.Why(err),
			Mend: d.T(
				"フォルダを写して残し、hinomi records restore でバックアップから戻してください。",
				`Keep a copy of the folder, and go back to a backup with "hinomi records restore".`,
			),
		}
	case free < amplyFree:
		finding.Grade = Warning
		finding.Mend = d.T("1 GB 以上の空きを作ってください。", "Free at least 1 GB.")
		if free < leastFree {
			finding.Grade = Failed
		}
	}
	return finding
}

// nearestFolder returns dir or, if that is not there yet, the folder in which it would be made.
func nearestFolder(dir string) string {
	for _, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) && filepath.Dir(dir) != dir; _, err = os.Stat(dir) {
		dir = filepath.Dir(dir)
	}
	return dir
}

func tryWriting(dir string) (free uint64, err error) {
	dir = nearestFolder(dir)
	file, err := os.CreateTemp(dir, ".doctor-")
	if err != nil {
		return 0, err
	}
	_, err = file.WriteString("try")
	if err = errors.Join(err, file.Sync(), file.Close(), os.Remove(file.Name())); err != nil {
		return 0, err
	}
	return freeBytes(dir)
}
