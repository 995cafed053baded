// Package tiles reads map tiles from MBTiles, PMTiles, folders and the web.
package tiles

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"html"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/phrase"
)

const (
	maxTile = 32 << 20 // also after unpacking
	maxZoom = 24
)

var errTooLarge = phrase.New("a tile is larger than 32 MiB")

// Source gives tiles. It is safe for concurrent use.
type Source interface {
	// Tile returns a tile unpacked, or nil if there is none. An empty tile is empty, not nil.
	Tile(ctx context.Context, tile maptile.Tile) ([]byte, error)
	Close() error
}

// Archive is a Source in one file.
type Archive interface {
	Source
	// Describe reads what the file covers, which may take a scan of it.
	Describe(ctx context.Context) (Info, error)
}

// Info describes a set of tiles.
type Info struct {
	MinZoom, MaxZoom maptile.Zoom
	Bound            orb.Bound
	Count            int
	Credit           string
	Sample           []byte // one tile
}

// ErrNotTiles says that a file is neither MBTiles nor PMTiles.
var ErrNotTiles = phrase.New("not an MBTiles or PMTiles file")

// Open tells the two formats apart by their content.
func Open(path string) (Archive, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	head := make([]byte, pmHeaderSize)
	count, _ := io.ReadFull(file, head)
	if bytes.HasPrefix(head, []byte("PMTiles")) {
		archive, err := openPMTiles(file, head[:count])
		if err != nil {
			return nil, errors.Join(err, file.Close())
		}
		return archive, nil
	}
	if err := file.Close(); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("SQLite format 3")) {
		return openMBTiles(path)
	}
	return nil, ErrNotTiles
}

func unpack(raw []byte) ([]byte, error) {
	if !bytes.HasPrefix(raw, []byte{0x1f, 0x8b}) {
		return append([]byte{}, raw...), nil
	}
	reader, err := gzip.NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	return readTile(reader)
}

func readTile(reader io.Reader) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(reader, maxTile+1))
	if len(content) > maxTile {
		return nil, errTooLarge
	}
	return content, err
}

var markup = regexp.MustCompile(`<[^>]*>`)

// plainCredit reads an attribution, which is often HTML.
func plainCredit(attribution string) string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(attribution, " "))), " ")
}
