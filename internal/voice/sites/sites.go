// Package sites is the table of large buildings' location numbers (ELINs).
package sites

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/telephone"
	"hinomi/session"
)

// A site's expiry, in minutes.
const (
	DefaultExpiry = 180
	LeastExpiry   = 2
	MostExpiry    = 48 * 60
)

const version = 1

// Table has the sites by their national numbers.
type Table map[string]session.Site

// stored is a released format.
type stored struct {
	Version int   `json:"version"`
	Sites   Table `json:"sites"`
}

// Find returns the zero Site for a number that is not listed.
func (t Table) Find(number string) session.Site {
	number, _ = telephone.Parse(number)
	return t[number]
}

// Path returns the table's file in a data folder.
func Path(dataDir string) string { return filepath.Join(dataDir, "sites.json") }

// Load returns an empty table if none has been saved.
func Load(dataDir string) (Table, error) {
	file := stored{Sites: Table{}}
	encoded, err := os.ReadFile(Path(dataDir))
	if errors.Is(err, fs.ErrNotExist) {
		return file.Sites, nil
	}
	if err == nil {
		err = json.Unmarshal(encoded, &file)
	}
	if err == nil && (file.Version != version || file.Sites == nil) {
		err = phrase.New("it is damaged, or was written by a newer Hinomi")
	}
	if err != nil {
		return nil, phrase.Errorf("%s: %w", Path(dataDir), err)
	}
	return file.Sites, nil
}

// Save replaces the table, whole or not at all.
func (t Table) Save(dataDir string) error {
	encoded, err := json.MarshalIndent(stored{version, t}, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(Path(dataDir), encoded)
}
