package tiles

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb/maptile"
)

func FuzzPMTiles(f *testing.F) {
	header := pmHeader{Version: 3, Root: span{pmHeaderSize, 5}, Metadata: span{pmHeaderSize + 5, 2}, Data: span{pmHeaderSize + 7, 4}, InnerPacking: 1, TilePacking: 1, TileType: 1, MaxZoom: 2}
	copy(header.Magic[:], "PMTiles")
	var seed bytes.Buffer
	_ = binary.Write(&seed, binary.LittleEndian, header)
	f.Add(append(append(seed.Bytes(), make([]byte, pmHeaderSize-seed.Len())...), "\x01\x00\x01\x04\x01{}tile"...))
	path := filepath.Join(f.TempDir(), "a.pmtiles")
	f.Fuzz(func(t *testing.T, raw []byte) {
		if err := os.WriteFile(path, append([]byte("PMTiles"), raw[min(7, len(raw)):]...), 0o600); err != nil {
			t.Fatal(err)
		}
		archive, err := Open(path)
		if err != nil {
			return
		}
		defer archive.Close()
		_, _ = archive.Describe(t.Context())
		for _, tile := range []maptile.Tile{{}, {X: 1, Y: 2, Z: 2}} {
			if content, _ := archive.Tile(t.Context(), tile); len(content) > maxTile {
				t.Errorf("a tile of %d bytes", len(content))
			}
		}
	})
}
