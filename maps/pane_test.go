package maps_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"

	"hinomi/maps"
)

var blue = color.RGBA{B: 255, A: 255}

func blueTile() string {
	tile, encoded := image.NewRGBA(image.Rect(0, 0, 256, 256)), new(bytes.Buffer)
	draw.Draw(tile, tile.Rect, image.NewUniform(blue), image.Point{}, draw.Src)
	_ = png.Encode(encoded, tile)
	return encoded.String()
}

func view(center orb.Point, zoom int) maps.Request {
	return maps.Request{View: maps.View{Center: center, Zoom: zoom, Size: image.Pt(620, 470), Scale: 1.32}}
}

func share(picture *maps.Picture, hex uint32) float64 {
	return float64(bytes.Count(picture.Image.Pix, binary.BigEndian.AppendUint32(nil, hex<<8|0xff))) * 4 / float64(len(picture.Image.Pix))
}

func TestVectorTilesAreAStreetMapThatStaysSharpBeyondTheirLastZoom(t *testing.T) {
	_, dir := installTown(t)
	pane := maps.NewPane(open(t, dir, maps.Options{Centers: centers}))
	const land, water, building, street, border = 0xf2f0ea, 0xb3d4ee, 0xe0dbd1, 0xffffff, 0x7a3fb0
	byTheRiver := pane.Draw(t.Context(), view(orb.Point{136.5945, 33.2041}, 17))
	for _, ink := range []uint32{water, building, street, border} {
		if share(byTheRiver, ink) < 0.001 {
			t.Errorf("nothing is drawn in %06x", ink)
		}
	}
	// Enlarging a drawn tile 32 times would blend much of it.
	closest := pane.Draw(t.Context(), view(orb.Point{136.6012, 33.2050}, 19))
	if pure := share(closest, land) + share(closest, building) + share(closest, street); pure < 0.9 || share(closest, building) < 0.1 || closest.Fault != nil {
		t.Errorf("%.2f of it is sharp; %v", pure, closest.Fault)
	}
}

func TestRasterTilesComeFromAFolderAndFromPMTiles(t *testing.T) {
	tile := blueTile()
	directory := append(binary.AppendUvarint([]byte{1, 0, 1}, uint64(len(tile))), 1) // one entry: tile 0, at the start
	header := make([]byte, 127)
	copy(header, "PMTiles\x03")
	for i, value := range []int{127, len(directory), 0, 0, 0, 0, 127 + len(directory), len(tile), 1, 1, 1} {
		binary.LittleEndian.PutUint64(header[8+8*i:], uint64(value))
	}
	copy(header[96:], []byte{1, 1, 1, 2, 0, 0})
	for i, degrees := range []int32{-180, -85, 180, 85} {
		binary.LittleEndian.PutUint32(header[102+4*i:], uint32(degrees*1e7))
	}
	for path, zoom := range map[string]int{
		file(t, "a.pmtiles", string(header)+string(directory)+tile):     3,
		filepath.Join(file(t, "t/5/28/12.png", tile), "..", "..", ".."): 7,
	} {
		if got := maps.NewPane(open(t, imported(t, path), maps.Options{})).Draw(t.Context(), view(home, zoom)); got.Image.At(310, 235) != blue || !got.Covered {
			t.Errorf("%s: %v, %v", path, got.Image.At(310, 235), got.Fault)
		}
	}
}

func TestOnlineTilesAreCachedWithinTheirLimitAndAskedOnlyWhereNoneAreImported(t *testing.T) {
	var asked atomic.Int32
	tile := blueTile()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		asked.Add(1)
		_, _ = w.Write([]byte(tile))
	}))
	_, dir := installTown(t)
	const limit = 100_000
	atlas := open(t, dir, maps.Options{Online: maps.Online{URL: server.URL + "/{z}/{x}/{y}.png", CacheBytes: limit}})
	maps.NewPane(atlas).Draw(t.Context(), view(home, 17))
	if asked.Load() > 0 {
		t.Error("the server was told of a place that has a map")
	}
	var last maps.Request
	for i := range 25 {
		last = view(orb.Point{140 + float64(i), 33}, 15)
		maps.NewPane(atlas).Draw(t.Context(), last)
	}
	server.Close()
	if got := maps.NewPane(atlas).Draw(t.Context(), last); got.Image.At(310, 235) != blue {
		t.Errorf("not from the cache: %v", got.Fault)
	}
	if got := maps.NewPane(atlas).Draw(t.Context(), view(orb.Point{130, 33}, 15)); got.Fault == nil || got.Covered {
		t.Error("a dead server went unnoticed")
	}
	size := int64(0)
	_ = filepath.WalkDir(filepath.Join(dir, "cache"), func(_ string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			size += must(entry.Info()).Size()
		}
		return nil
	})
	if size > limit || int(asked.Load())*len(tile) < limit {
		t.Errorf("%d bytes are cached after %d tiles", size, asked.Load())
	}
}

func TestShowReturnsAtOnceAndThePictureFollows(t *testing.T) {
	_, dir := installTown(t)
	pane, request := maps.NewPane(open(t, dir, maps.Options{})), view(home, 16)
	request.Markers = []maps.Marker{{Kind: maps.CallerMarker, Point: home, Accuracy: 40}}
	if pane.Show(request) != nil {
		t.Error("Show drew by itself")
	}
	ctx, stop := context.WithCancel(t.Context())
	pane.Run(ctx, func() {
		if pane.Settled() {
			stop()
		}
	})
	if got := pane.Show(request); !bytes.Equal(got.Image.Pix, pane.Draw(t.Context(), request).Image.Pix) || got.Image.At(310, 235) != (color.RGBA{0xc4, 0x1e, 0x2a, 0xff}) {
		t.Error("not the whole picture with the caller in the middle")
	}
}
