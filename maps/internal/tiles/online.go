package tiles

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
)

// A cached tile is asked for again after this long, and still used if that fails.
const cacheLife = 30 * 24 * time.Hour

// Online is a tile server behind a disk cache of bounded size.
type Online struct {
	Template string // with {z}, {x} and {y}
	CacheDir string
	Limit    int64 // bytes
	Client   *http.Client

	mu   sync.Mutex
	used int64 // 0 until it has been counted
}

// Tile implements Source.
func (o *Online) Tile(ctx context.Context, tile maptile.Tile) ([]byte, error) {
	address := strings.NewReplacer("{z}", fmt.Sprint(tile.Z), "{x}", fmt.Sprint(tile.X), "{y}", fmt.Sprint(tile.Y)).Replace(o.Template)
	path := filepath.Join(o.CacheDir, fmt.Sprintf("%.16x", sha256.Sum256([]byte(address))))
	cached, missing := os.ReadFile(path)
	if stat, err := os.Stat(path); missing == nil && err == nil && time.Since(stat.ModTime()) < cacheLife {
		return unpack(cached)
	}
	raw, err := o.fetch(ctx, address)
	switch {
	case err != nil && missing == nil:
		return unpack(cached)
	case raw == nil:
		return nil, err
	}
	o.keep(path, raw)
	return unpack(raw)
}

func (o *Online) fetch(ctx context.Context, address string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, phrase.New("the tile URL is malformed")
	}
	request.Header.Set("User-Agent", "Hinomi")
	response, err := o.Client.Do(request)
	if fault, ok := errors.AsType[*url.Error](err); ok {
		return nil, fault.Err // without the URL, which may hold a key and tells where the caller is
	} else if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	switch {
	case response.StatusCode == http.StatusNotFound, response.StatusCode == http.StatusNoContent:
		return nil, nil
	case response.StatusCode != http.StatusOK:
		return nil, phrase.Errorf("the tile server answered HTTP %d", response.StatusCode)
	case strings.HasPrefix(response.Header.Get("Content-Type"), "text/html"):
		return nil, phrase.New("the tile server sent a web page")
	}
	return readTile(response.Body)
}

// keep does its best: without a cache the map still shows.
func (o *Online) keep(path string, raw []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if atomicfile.Write(path, raw) != nil {
		return
	}
	if o.used != 0 && o.used+onDisk(int64(len(raw))) <= o.Limit {
		o.used += onDisk(int64(len(raw)))
		return
	}
	entries, _ := os.ReadDir(o.CacheDir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	o.used = 0
	for _, file := range files {
		if o.used+onDisk(file.Size()) <= o.Limit*9/10 || os.Remove(filepath.Join(o.CacheDir, file.Name())) != nil {
			o.used += onDisk(file.Size())
		}
	}
}

func onDisk(size int64) int64 { return (size/4096 + 1) * 4096 }

// Close implements Source.
func (o *Online) Close() error { return nil }
