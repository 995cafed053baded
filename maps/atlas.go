// Package maps is the offline map: it imports map data, finds addresses and jurisdictions, and
// draws the map into images. Points are orb's: longitude first.
package maps

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"

	"hinomi/internal/base/lru"
	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/paint"
)

// Options says what an Atlas adds to the imported data.
type Options struct {
	Centers []Center // our own first
	Online  Online
}

// Online is a tile server, used where no imported tiles are. Its requests tell where a caller is.
type Online struct {
	URL        string // with {z}, {x} and {y}, or "gsi" for 地理院タイル; empty for none
	Credit     string
	MaxZoom    int
	CacheBytes int64
	Client     *http.Client
}

// Atlas reads what has been imported into a folder. It is safe for concurrent use, also beside an import.
type Atlas struct {
	vectors *lru.Cache[vectorKey, *paint.VectorTile]

	mu      sync.RWMutex
	dir     string
	options Options
	edition *edition // nil until it is first needed, and after a change of options
	serial  int
}

// edition is the data between two imports.
type edition struct {
	serial    int // differs whenever anything does
	number    int // of the gazetteer; 0 if there is none
	gazetteer *gazetteer.Reader
	layers    []*layer
	credits   []string // of the data other than tiles
	centers   centers
	knowsOurs func() bool
	fault     error
}

// Open returns the atlas of a folder, which need not exist. It reads nothing yet.
func Open(dir string, options Options) *Atlas {
	return &Atlas{dir: dir, options: options, vectors: lru.New[vectorKey, *paint.VectorTile](9 << 20)}
}

// Configure replaces the options. It waits for lookups and tiles that are under way.
func (a *Atlas) Configure(options Options) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.options = options
	return a.drop()
}

// MoveTo makes it the atlas of another folder. It waits as Configure does.
func (a *Atlas) MoveTo(dir string) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.dir = dir
	return a.drop()
}

// Refresh takes up any import or removal since the data was read, and reports whether there was one.
func (a *Atlas) Refresh() (changed bool, err error) {
	a.mu.RLock()
	number, err := latestGazetteer(a.dir)
	changed = a.edition != nil && err == nil && a.edition.number != number
	a.mu.RUnlock()
	if !changed {
		return false, err
	}
	return true, a.Close()
}

// Close closes the files. Any further use opens them again.
func (a *Atlas) Close() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.drop()
}

func (a *Atlas) drop() (err error) {
	if a.edition == nil {
		return nil
	}
	if a.edition.gazetteer != nil {
		err = a.edition.gazetteer.Close()
	}
	for _, l := range a.edition.layers {
		err = errors.Join(err, l.close())
	}
	a.edition = nil
	return err
}

// use returns the present edition, which stays open until release is called.
func (a *Atlas) use(ctx context.Context) (e *edition, release func()) {
	for {
		a.mu.RLock()
		if a.edition != nil {
			return a.edition, a.mu.RUnlock
		}
		a.mu.RUnlock()
		a.mu.Lock()
		if a.edition == nil {
			a.serial++
			a.edition = &edition{serial: a.serial, centers: newCenters(a.options.Centers)}
			a.edition.fault = a.edition.load(context.WithoutCancel(ctx), a.dir)
			a.edition.addOnline(a.dir, a.options.Online)
		}
		a.mu.Unlock()
	}
}

func (e *edition) load(ctx context.Context, dir string) (err error) {
	e.number, err = latestGazetteer(dir)
	if err != nil || e.number == 0 {
		return err
	}
	e.gazetteer, err = gazetteer.Open(ctx, gazetteerPath(dir, e.number))
	if err != nil {
		return err
	}
	e.knowsOurs = sync.OnceValue(func() bool {
		coverage, err := e.coverage(ctx)
		return err == nil && len(coverage) > 0 && coverage[0].Municipalities > 0
	})
	datasets, err := e.gazetteer.Datasets(ctx)
	for _, dataset := range datasets {
		if dataset.File != "" {
			e.layers = append(e.layers, importedLayer(dir, dataset))
		} else {
			e.credits = appendCredit(e.credits, dataset.Credit)
		}
	}
	return err
}

var gazetteerName = regexp.MustCompile(`^gazetteer-(\d{1,9})\.db$`)

func gazetteerPath(dir string, number int) string {
	return filepath.Join(dir, "gazetteer-"+strconv.Itoa(number)+".db")
}

func latestGazetteer(dir string) (latest int, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	for _, entry := range entries {
		if parts := gazetteerName.FindStringSubmatch(entry.Name()); parts != nil {
			number, _ := strconv.Atoi(parts[1]) // the pattern has only digits
			latest = max(latest, number)
		}
	}
	return latest, err
}
