package tiles

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"os"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/lru"
	"hinomi/internal/base/phrase"
)

const (
	pmHeaderSize = 127
	pmMaxDepth   = 4
)

var errDamaged = phrase.New("the PMTiles file is damaged or cut short")

type span struct{ Offset, Length uint64 }

// pmHeader is the header of version 3, in the order of its bytes.
type pmHeader struct {
	Magic                                [7]byte
	Version                              uint8
	Root, Metadata, Leaves, Data         span
	Addressed, Entries, Contents         uint64
	Clustered, InnerPacking, TilePacking uint8
	TileType, MinZoom, MaxZoom           uint8
	West, South, East, North             int32 // in 10⁻⁷ degrees
}

// pmEntry with a run of 0 points to a further directory.
type pmEntry struct {
	id, run uint64
	span
}

type pmTiles struct {
	file        *os.File
	header      pmHeader
	directories *lru.Cache[span, []pmEntry]
}

func openPMTiles(file *os.File, head []byte) (Archive, error) {
	const gzipped = 2
	p := &pmTiles{file: file, directories: lru.New[span, []pmEntry](200_000)}
	stat, err := file.Stat()
	if err != nil {
		return nil, err
	}
	size, h := uint64(stat.Size()), &p.header
	switch {
	case binary.Read(bytes.NewReader(head), binary.LittleEndian, h) != nil:
		return nil, errDamaged
	case h.Version != 3:
		return nil, phrase.Errorf("PMTiles version %d; only version 3 is read", h.Version)
	case h.InnerPacking > gzipped || h.TilePacking > gzipped:
		return nil, phrase.New("it is packed with Brotli or Zstandard; only gzip is read")
	case h.Data.Offset > size || h.Data.Length > size-h.Data.Offset || h.MaxZoom > maxZoom || h.MinZoom > h.MaxZoom:
		return nil, errDamaged
	}
	return p, nil
}

func (p *pmTiles) read(at span) ([]byte, error) {
	if at.Length > maxTile {
		return nil, errTooLarge
	}
	raw := make([]byte, at.Length)
	if _, err := p.file.ReadAt(raw, int64(at.Offset)); err != nil {
		return nil, errDamaged
	}
	return unpack(raw)
}

func (p *pmTiles) directory(at span) ([]pmEntry, error) {
	if entries, found := p.directories.Get(at); found {
		return entries, nil
	}
	raw, err := p.read(at)
	if err != nil {
		return nil, err
	}
	entries, err := parseDirectory(raw)
	if err == nil {
		p.directories.Put(at, entries, len(entries))
	}
	return entries, err
}

// parseDirectory reads a count and then four columns of varints.
func parseDirectory(raw []byte) (entries []pmEntry, err error) {
	reader := bytes.NewReader(raw)
	next := func() uint64 {
		number, fault := binary.ReadUvarint(reader)
		if fault != nil {
			err = errDamaged
		}
		return number
	}
	count := next()
	if count == 0 || count > uint64(len(raw))/4 {
		return nil, errDamaged
	}
	entries = make([]pmEntry, count)
	var id uint64
	for i := range entries {
		id += next()
		entries[i].id = id
	}
	for i := range entries {
		entries[i].run = next()
	}
	for i := range entries {
		entries[i].Length = next()
	}
	for i := range entries {
		if offset := next(); offset == 0 && i > 0 { // it follows the one before
			entries[i].Offset = entries[i-1].Offset + entries[i-1].Length
		} else {
			entries[i].Offset = offset - 1
		}
	}
	return entries, err
}

// tileID counts the tiles of all lower zooms, and then along a Hilbert curve.
func tileID(tile maptile.Tile) uint64 {
	id := (uint64(1)<<(2*tile.Z) - 1) / 3
	x := uint64(tile.X)
	y := uint64(tile.Y)
	for half := uint64(1) << tile.Z >> 1; half > 0; half >>= 1 {
		east, south := x/half, y/half
		x, y = x%half, y%half
		id += half * half * (3*east ^ south)
		if south == 0 {
			x, y = y, x
			if east == 1 {
				x, y = half-1-x, half-1-y
			}
		}
	}
	return id
}

// find follows pick from the root down to a tile.
func (p *pmTiles) find(pick func([]pmEntry) (pmEntry, bool)) ([]byte, error) {
	at := p.header.Root
	for range pmMaxDepth {
		entries, err := p.directory(at)
		if err != nil {
			return nil, err
		}
		entry, found := pick(entries)
		if !found {
			return nil, nil
		}
		if entry.run > 0 {
			return p.read(span{p.header.Data.Offset + entry.Offset, entry.Length})
		}
		at = span{p.header.Leaves.Offset + entry.Offset, entry.Length}
	}
	return nil, errDamaged
}

func (p *pmTiles) Tile(_ context.Context, tile maptile.Tile) ([]byte, error) {
	id := tileID(tile)
	return p.find(func(entries []pmEntry) (pmEntry, bool) {
		index := sort.Search(len(entries), func(i int) bool { return entries[i].id > id }) - 1
		if index < 0 {
			return pmEntry{}, false
		}
		return entries[index], entries[index].run == 0 || id-entries[index].id < entries[index].run
	})
}

func (p *pmTiles) Describe(context.Context) (info Info, err error) {
	h := p.header
	info = Info{MinZoom: maptile.Zoom(h.MinZoom), MaxZoom: maptile.Zoom(h.MaxZoom), Count: int(h.Addressed), Bound: orb.Bound{
		Min: orb.Point{float64(h.West) / 1e7, float64(h.South) / 1e7}, Max: orb.Point{float64(h.East) / 1e7, float64(h.North) / 1e7},
	}}
	if info.Bound.IsZero() {
		info.Bound = maptile.New(0, 0, 0).Bound()
	}
	var metadata struct{ Attribution string }
	if raw, err := p.read(h.Metadata); err == nil && json.Unmarshal(raw, &metadata) == nil {
		info.Credit = plainCredit(metadata.Attribution)
	}
	info.Sample, err = p.find(func(entries []pmEntry) (pmEntry, bool) { return entries[0], true })
	return info, err
}

func (p *pmTiles) Close() error { return p.file.Close() }
